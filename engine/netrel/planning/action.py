"""What every kind of action tells the planner: its candidates, and the cost, changes and promise of each."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, Generic, NamedTuple, TypeVar

import numpy as np

from netrel.arrays import Floats
from netrel.measures.study import Findings, Study
from netrel.network.editing import apply_changes
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.planning.effort import Effort
from netrel.questions.asking import Asked
from netrel.questions.loss import Loss
from netrel.questions.question import Question
from netrel.results.plan import Step

Candidate = TypeVar("Candidate")

BUDGET_SLACK = 1 + 1e-12
"""Costs that add up to the budget exactly must fit in it, whatever the rounding."""
_FEWEST_TRIED, _MOST_TRIED = 3, 200
_CLOSE = 0.97
"""A candidate whose estimate is this share of the best may still turn out to gain most."""


class Choice(NamedTuple, Generic[Candidate]):
    candidate: Candidate
    gain: Loss
    reason: str


class Action(ABC, Generic[Candidate]):
    """One kind of thing to build, in one network. A candidate is whatever tells one of them from the others.

    `chosen` is always the candidates of this kind that count as built already.
    """

    kind: ClassVar[str]

    def __init__(self, asked: Asked, options: Options) -> None:
        """The options have what is left of the budget."""
        self.asked, self.options = asked, options
        self.network, self.runner = asked.study.network, asked.study.runner
        self.effort = Effort(self.network.node_count + self.network.link_count, options.time_budget)

    @property
    @abstractmethod
    def limit(self) -> int:
        """The most that may be recommended."""

    @abstractmethod
    def candidates(self, chosen: tuple[Candidate, ...]) -> Sequence[Candidate]:
        """Those worth estimating. About `tried` can be afforded."""

    @abstractmethod
    def estimates(self, chosen: tuple[Candidate, ...], candidates: Sequence[Candidate]) -> Floats:
        """A cheap guess at each one's gain, in any unit. 0 rules a candidate out."""

    @abstractmethod
    def cost(self, candidate: Candidate) -> float | None: ...

    @abstractmethod
    def changes(self, candidate: Candidate) -> Changes:
        """What a what-if or an edit must do to build it."""

    @abstractmethod
    def description(self, candidate: Candidate) -> str:
        """What is built and where, as in "A switch on A – B, at A"."""

    @abstractmethod
    def reason(self, chosen: tuple[Candidate, ...], candidate: Candidate, estimate: float) -> str: ...

    @property
    def objective(self) -> str:
        return self.asked.objective

    @cached_property
    def question(self) -> Question:
        return self.asked.aimed_at(self.objective)

    @property
    def tried(self) -> int:
        return int(np.clip(2 * self.effort.per_link / self.effort.per_pass, _FEWEST_TRIED, _MOST_TRIED))

    def built(self, chosen: tuple[Candidate, ...]) -> Question:
        """The question once these are there. A kind that can change the numbers directly is quicker."""
        network = self.network
        for candidate in chosen:
            network = apply_changes(network, self.changes(candidate), self.options)
        return Asked.of(Study.of(network, self.options, self.runner)).aimed_at(self.objective)

    def choose(self) -> list[Choice[Candidate]]:
        """One at a time: those with the best estimates are solved in full, and the best of them is taken."""
        quick = self.options.model_copy(update=self.effort.figure_options(self.options))
        found: list[Choice[Candidate]] = []
        before, left = self.question.loss(quick, self.runner), self.options.budget
        while len(found) < self.limit:
            self.runner.report(f"Choosing the next {self.kind}", len(found) / self.limit)
            chosen = tuple(choice.candidate for choice in found)
            spare = (
                np.inf if left is None else left * BUDGET_SLACK - sum(self.cost(one) or 0 for one in chosen)
            )
            candidates = [one for one in self.candidates(chosen) if (self.cost(one) or 0) <= spare]
            if not candidates or (estimates := self.estimates(chosen, candidates)).max() <= 0:
                break
            count = min(np.sum(estimates >= _CLOSE * estimates.max()), self.tried // 4 or 1)
            close = np.argsort(-estimates, kind="stable")[: 1 if before.method == "sampled" else count]
            afters = [self.built((*chosen, candidates[at])).loss(quick, self.runner) for at in close]
            best = int(np.argmin([after.value for after in afters]))
            candidate, estimate = candidates[close[best]], estimates[close[best]]
            found.append(
                Choice(candidate, before.minus(afters[best]), self.reason(chosen, candidate, estimate))
            )
            before = afters[best]
        return found

    def step(self, rank: int, choice: Choice[Candidate]) -> Step:
        candidate, gain, reason = choice
        return Step(
            rank=rank,
            kind=self.kind,
            description=self.description(candidate),
            reason=reason,
            cost=self.cost(candidate),
            changes=self.changes(candidate).model_dump(mode="json", exclude_defaults=True),
            objective=self.objective,
            gain=gain.value,
            gain_low=gain.low,
            gain_high=gain.high,
            method=gain.method,
        )

    def report(self, chosen: tuple[Candidate, ...], steps: Sequence[Step]) -> Findings:
        """Notices, and any fields of `Summary` that show this kind's steps in a form of its own."""
        return Findings()
