"""The choice of method: the first of exact, bounded and sampled that fits the budgets."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from netrel import exact, sampling
from netrel.errors import InputError, TooLargeError
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.elements import Importance, Supply
from netrel.results.estimate import Estimate
from netrel.runner import Runner
from netrel.wording import in_words

Result = TypeVar("Result")


def estimate(problem: Problem, options: Options, runner: Runner) -> Estimate:
    """The probability that the network works."""

    def error(result: Estimate) -> float:
        return _share(result.unreliability_high - result.unreliability_low, 2 * result.unreliability)

    return _best(exact.estimate, sampling.estimate, error, problem, options, runner)


def importance(problem: Problem, options: Options, runner: Runner) -> Importance:
    """How much each node and link matters to that."""

    def error(result: Importance) -> float:
        errors = np.concatenate([result.link_errors, result.node_errors])
        return _share(errors.sum(), np.abs(result.links).sum() + np.abs(result.nodes).sum())

    return _best(exact.importance, sampling.importance, error, problem, options, runner)


def supply(problem: Problem, options: Options, runner: Runner) -> Supply:
    """How likely each node is to lose all sources."""

    def error(result: Supply) -> float:
        lost = result.demand_not_supplied
        return _share(lost.high - lost.low, 2 * lost.value)

    return _best(exact.supply, sampling.supply, error, problem, options, runner)


def _best(
    solve: Callable[[Problem, Options], Result],
    sample: Callable[[Problem, Options, Runner], Result],
    relative_error: Callable[[Result], float],
    problem: Problem,
    options: Options,
    runner: Runner,
) -> Result:
    if options.method in ("exact", "bounded"):
        if options.sampling_only:
            raise InputError(
                f"The {options.method} method cannot honour {in_words(options.sampling_only)}. "
                "Use --method auto or sampled."
            )
        return solve(problem, options)
    if options.method == "sampled" or options.sampling_only:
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
