"""Comparing plans by solving the network again with each."""

import math
from collections.abc import Sequence

import numpy as np

from netrel.arrays import Floats
from netrel.exact.solver import Guided
from netrel.options import Options
from netrel.planning.effort import Effort
from netrel.planning.links.choices import Links, Offer, built, canonical
from netrel.questions.asking import question_type
from netrel.questions.loss import Loss
from netrel.questions.question import Question
from netrel.results.estimate import METHODS
from netrel.runner import Arrays, Piece, Runner, divisible

# A smaller relative difference is rounding, or the bounded method's tolerance.
_EXACT_TIE, _BOUNDED_TIE = 1e-10, 2e-7
_WORTH_HURRYING_SECONDS = 0.003
_SECONDS_PER_PIECE = 0.1


class Solver:
    """Exact or bounded figures for plans, each computed once."""

    def __init__(
        self, question: Question, before: Loss, options: Options, runner: Runner, seconds_each: float
    ) -> None:
        self._question, self._options, self._runner = question, options, runner
        self._known: dict[Links, Loss] = {(): before}
        self.seconds_each = seconds_each
        self.spent = 0.0

    def hurried(self, effort: Effort) -> "Solver":
        """A solver for the search: by the bounded method, if that is as good on this network.

        Every long new link widens the network, which slows the exact method far more than the bounded one.
        """
        if self.seconds_each < _WORTH_HURRYING_SECONDS or not self._question.follows_from_cuts:
            return self
        budget = min(self._options.time_budget, 0.05 + 3 * effort.per_pass)
        options = self._options.model_copy(update={"method": "bounded", "time_budget": budget})
        before = self._question.loss(options, self._runner)
        if before.method == "sampled" or not math.isclose(before.score, self._known[()].score, rel_tol=1e-6):
            return self
        # If the budget cut that figure short, a pass that aims straight at the tolerance would not fit.
        if before.high - before.low <= _BOUNDED_TIE * before.value:
            options = Guided.of(**options.given(), likely_figure=before.value)
        seconds = min(self.seconds_each, effort.per_pass + budget / 2)
        return Solver(self._question, before, options, self._runner, seconds)

    def losses(self, plans: Sequence[Links]) -> list[Loss]:
        keys = list(map(canonical, plans))
        new = [key for key in dict.fromkeys(keys) if key not in self._known]
        self.spent += len(new) * self.seconds_each
        self._known.update(zip(new, self._solve(new), strict=True))
        return [self._known[key] for key in keys]

    def _solve(self, plans: list[Links]) -> list[Loss]:
        question, step = self._question, math.ceil(_SECONDS_PER_PIECE / self.seconds_each)
        if len(plans) <= step:
            return [built(question, plan).loss(self._options, self._runner) for plan in plans]
        options = self._options.model_dump(mode="json", exclude_defaults=True)
        pieces = [
            {
                "question": question.name,
                "options": options,
                "plans": [[link[:4] for link in plan] for plan in plans[at : at + step]],
            }
            for at in range(0, len(plans), step)
        ]
        return [
            Loss(value, low, high, METHODS[int(method)], score)
            for result in self._runner.map(solve_plans, question.arrays(), pieces)
            for value, low, high, method, score in result["losses"].tolist()
        ]

    def best(self, base: Links, additions: Sequence[Links], prices: Floats) -> int:
        """Which addition to `base` gains most for its price. The first wins a tie."""
        if len(additions) == 1:
            return 0
        losses = self.losses([base + links for links in additions])
        scores = np.array([loss.score for loss in losses])
        tie = _EXACT_TIE if all(loss.method == "exact" for loss in losses) else _BOUNDED_TIE
        if np.ptp(prices) and math.isfinite(before := self.losses([base])[0].score):
            scores = (scores - before) / prices
        least = scores.min()
        return int(np.argmax(scores <= least + tie * abs(least)))

    def is_useless(self, rest: Links, plan: Links) -> bool:
        """Whether the plan is no better than `rest`, which is a part of it."""
        without, with_it = (loss.score for loss in self.losses([rest, plan]))
        return without <= with_it < math.inf


@divisible
def solve_plans(shared: Arrays, piece: Piece) -> Arrays:
    question, options = question_type(piece["question"]).from_arrays(shared), Guided.of(**piece["options"])
    rows = []
    for plan in piece["plans"]:
        loss = built(question, [Offer(*link) for link in plan]).loss(options, Runner(1))
        rows.append([loss.value, loss.low, loss.high, METHODS.index(loss.method), loss.score])
    return {"losses": np.array(rows, dtype=np.float64)}
