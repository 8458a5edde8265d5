"""Comparing plans by solving the network again with each."""

import math
from collections.abc import Sequence

import numpy as np

from netrel.arrays import Floats
from netrel.exact.solver import Guided
from netrel.options import Options
from netrel.planning.choices import Links, Offer, built, canonical
from netrel.planning.effort import Effort
from netrel.planning.goal import Figure, measure
from netrel.problem import Problem
from netrel.results.estimate import METHODS
from netrel.runner import Arrays, Piece, Runner, divisible

# A smaller relative difference is rounding, or the bounded method's tolerance.
_EXACT_TIE, _BOUNDED_TIE = 1e-10, 2e-7
_WORTH_HURRYING_SECONDS = 0.003
_SECONDS_PER_PIECE = 0.1


class Solver:
    """Exact or bounded figures for plans, each computed once."""

    def __init__(
        self, problem: Problem, before: Figure, options: Options, runner: Runner, seconds_each: float
    ) -> None:
        self._problem, self._options, self._runner = problem, options, runner
        self._known: dict[Links, Figure] = {(): before}
        self.seconds_each = seconds_each
        self.spent = 0.0

    def hurried(self, effort: Effort) -> "Solver":
        """A solver for the search: by the bounded method, if that is as good on this network.

        Every long new link widens the network, which slows the exact method far more than the bounded one.
        """
        if self.seconds_each < _WORTH_HURRYING_SECONDS or self._problem.services is not None:
            return self
        budget = min(self._options.time_budget, 0.05 + 3 * effort.per_pass)
        options = self._options.model_copy(update={"method": "bounded", "time_budget": budget})
        before = measure(self._problem, options, self._runner)
        if before.method == "sampled" or not math.isclose(before.loss, self._known[()].loss, rel_tol=1e-6):
            return self
        # If the budget cut that figure short, a pass that aims straight at the tolerance would not fit.
        if before.high - before.low <= _BOUNDED_TIE * before.value:
            options = Guided.of(**options.given(), likely_figure=before.value)
        seconds = min(self.seconds_each, effort.per_pass + budget / 2)
        return Solver(self._problem, before, options, self._runner, seconds)

    def figures(self, plans: Sequence[Links]) -> list[Figure]:
        keys = list(map(canonical, plans))
        new = [key for key in dict.fromkeys(keys) if key not in self._known]
        self.spent += len(new) * self.seconds_each
        self._known.update(zip(new, self._solve(new), strict=True))
        return [self._known[key] for key in keys]

    def _solve(self, plans: list[Links]) -> list[Figure]:
        problem, step = self._problem, math.ceil(_SECONDS_PER_PIECE / self.seconds_each)
        if len(plans) <= step:
            return [measure(built(problem, plan), self._options, self._runner) for plan in plans]
        options = self._options.model_dump(mode="json", exclude_defaults=True)
        pieces = [
            {
                "options": options,
                "plans": [[link[:4] for link in plan] for plan in plans[at : at + step]],
            }
            for at in range(0, len(plans), step)
        ]
        return [
            Figure(value, low, high, METHODS[int(method)], loss)
            for result in self._runner.map(solve_plans, problem.arrays(), pieces)
            for value, low, high, method, loss in result["figures"].tolist()
        ]

    def best(self, base: Links, additions: Sequence[Links], prices: Floats) -> int:
        """Which addition to `base` gains most for its price. The first wins a tie."""
        if len(additions) == 1:
            return 0
        figures = self.figures([base + links for links in additions])
        scores = np.array([figure.loss for figure in figures])
        tie = _EXACT_TIE if all(figure.method == "exact" for figure in figures) else _BOUNDED_TIE
        if np.ptp(prices) and math.isfinite(before := self.figures([base])[0].loss):
            scores = (scores - before) / prices
        least = scores.min()
        return int(np.argmax(scores <= least + tie * abs(least)))

    def is_useless(self, rest: Links, plan: Links) -> bool:
        """Whether the plan is no better than `rest`, which is a part of it."""
        without, with_it = (figure.loss for figure in self.figures([rest, plan]))
        return without <= with_it < math.inf


@divisible
def solve_plans(shared: Arrays, piece: Piece) -> Arrays:
    problem, options = Problem.from_arrays(shared), Guided.of(**piece["options"])
    rows = []
    for plan in piece["plans"]:
        figure = measure(built(problem, [Offer(*link) for link in plan]), options, Runner(1))
        rows.append([figure.value, figure.low, figure.high, METHODS.index(figure.method), figure.loss])
    return {"figures": np.array(rows, dtype=np.float64)}
