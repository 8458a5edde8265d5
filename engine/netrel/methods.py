"""The choice of method: the first of exact, bounded and sampled that fits the budgets."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from netrel import exact, sampling
from netrel.arrays import Flags
from netrel.errors import InputError, TooLargeError
from netrel.exact.decomposition import Decomposition
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.supply import SupplyProblem
from netrel.results.elements import Causes, Importance, Supply
from netrel.results.estimate import Estimate
from netrel.runner import Runner
from netrel.sampling.causes import supply_causes as sampled_causes
from netrel.wording import in_words

Posed = TypeVar("Posed", bound=Problem)
Result = TypeVar("Result")


def estimate(problem: Problem, options: Options, runner: Runner) -> Estimate:
    """The probability that the network works."""

    def error(result: Estimate) -> float:
        return _share(result.unreliability_high - result.unreliability_low, 2 * result.unreliability)

    return _best(exact.estimate, sampling.estimate, error, problem, options, runner)


def importance(problem: Problem, options: Options, runner: Runner, wanted: Flags | None = None) -> Importance:
    """How much each element matters to that. Of those that never fail, only the `wanted` need be right."""

    def error(result: Importance) -> float:
        return _share(np.nansum(result.errors), np.nansum(np.abs(result.values)))

    return _best(
        partial(exact.importance, wanted=wanted), sampling.importance, error, problem, options, runner
    )


def supply(
    problem: SupplyProblem, options: Options, runner: Runner, order: Decomposition | None = None
) -> Supply:
    """How likely each node is to lose all sources."""

    def error(result: Supply) -> float:
        lost = result.demand_not_supplied
        return _share(lost.high - lost.low, 2 * lost.value)

    solve = partial(exact.supply, order=order)
    return _best(solve, sampling.supply, error, problem, _about_connection(options), runner)


def supply_causes(
    problem: SupplyProblem,
    options: Options,
    runner: Runner,
    wanted: Flags | None = None,
    order: Decomposition | None = None,
) -> Causes:
    """How much each element matters to that, and how often it happens."""

    def error(result: Causes) -> float:
        return _share(
            (problem.down * result.importance_errors).max(), (problem.down * result.importance).max()
        )

    solve = partial(exact.supply_causes, wanted=wanted, order=order)
    return _best(solve, sampled_causes, error, problem, _about_connection(options), runner)


def _about_connection(options: Options) -> Options:
    return options.model_copy(update=dict.fromkeys(options.further_conditions))


def _best(
    solve: Callable[[Posed, Options], Result],
    sample: Callable[[Posed, Options, Runner], Result],
    relative_error: Callable[[Result], float],
    problem: Posed,
    options: Options,
    runner: Runner,
) -> Result:
    if options.method in ("exact", "bounded"):
        if options.further_conditions:
            raise InputError(
                f"The {options.method} method cannot honour {in_words(options.further_conditions)}. "
                "Use --method auto or sampled."
            )
        return solve(problem, options)
    if options.method == "sampled" or options.further_conditions:
        return sample(problem, options, runner)
    try:
        solved = solve(problem, options)
    except TooLargeError:
        return sample(problem, options, runner)
    if relative_error(solved) <= options.relative_error:
        return solved
    return min(solved, sample(problem, options, runner), key=relative_error)


def _share(error: float, value: float) -> float:
    return 0.0 if error == 0 else error / value if value else np.inf
