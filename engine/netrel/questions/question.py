"""What every question can compute. A new one needs the four abstract methods; the rest have defaults."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.errors import TooLargeError
from netrel.measures.study import Findings, Study
from netrel.network import Network
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.problem import Problem
from netrel.questions.answer import answer_to
from netrel.questions.loss import Loss
from netrel.results.estimate import MINUTES_PER_YEAR, Measure, difference, scaled
from netrel.results.notices import Notice
from netrel.runner import Runner


class Stakes(NamedTuple):
    """What is lost when nodes are cut off. The search for new links is guided by it."""

    problem: Problem
    worth: Floats
    """What depends on each node."""
    sources: Flags | None = None
    """What the nodes must reach, if not the rest of the network."""
    is_by_share: bool = True
    """Whether being cut off costs what those nodes are worth, and not all."""
    place: Integers | None = None
    """If the problem's nodes each stand for several of the network's: which one stands for each."""


class Side(NamedTuple):
    """One of the two networks of a what-if."""

    study: Study
    found: Findings


class Verdict(NamedTuple):
    """What a change comes to, by one question."""

    words: str = ""
    gain: Measure | None = None
    """None, with no words, if a figure that it needs was left out."""
    found: Findings = Findings()
    """Fields of `WhatIf`, and notices."""


@dataclass(frozen=True, eq=False)
class Question(ABC):
    """A question with all its inputs, put to one network's failures. Other workers get only its arrays."""

    name: ClassVar[str]
    """Its key in `QUESTIONS`."""
    needs: ClassVar[str] = "inputs that were not given."
    """Ends the sentence that refuses its objective where it is not asked."""
    problem_type: ClassVar[type[Problem]] = Problem
    follows_from_cuts: ClassVar[bool] = False
    """Whether the `stakes` tell the loss in any one state, so that plans can be compared on random ones."""

    problem: Problem

    @classmethod
    @abstractmethod
    def of(cls, study: Study) -> "Question | None":
        """The question, if the network and the options ask it."""

    @abstractmethod
    def findings(self, study: Study) -> Findings:
        """The figures of an analysis or a what-if, with `lost_share`, and columns such as the blame."""

    @abstractmethod
    def solve(self, options: Options, runner: Runner) -> Loss:
        """The share that is lost and nothing else, for the planner, which asks many times."""

    @abstractmethod
    def stakes(self) -> Stakes: ...

    @classmethod
    def assuming(cls, network: Network, options: Options) -> Options:
        """The options with the defaults that suit it, if it leads. Those that were given stay."""
        return options

    @classmethod
    def unused(cls, study: Study) -> tuple[Notice, ...]:
        """Where it is not asked: what was given for it in vain."""
        return ()

    def may_lead(self, options: Options) -> bool:
        return True

    def details(self, study: Study) -> Findings:
        """What only an analysis reports."""
        return Findings()

    def when_disconnected(self, study: Study) -> str:
        """What it means for the answer that the network is in parts."""
        return ""

    def story(self, study: Study, changes: Changes) -> Findings:
        """Fields of `WhatIf` that tell of the changed network alone."""
        return Findings()

    def verdict(self, later: Self, before: Side, after: Side) -> Verdict:
        """`later` is this question after the change. Each side has its own findings."""
        gain = difference(*(side.found.figures["lost_share"] for side in (before, after)))
        return Verdict(f"The change {answer_to(self.name).effect(scaled(gain, MINUTES_PER_YEAR))}.", gain)

    def aimed_at(self, objective: str) -> Self:
        """The form of it whose loss is this one of its answer's `objectives`."""
        return self

    def loss(self, options: Options, runner: Runner) -> Loss:
        try:
            return self.solve(options, runner)
        except TooLargeError:
            # A new link can put the method asked for out of reach, which must not fail the whole analysis.
            return self.solve(options.model_copy(update={"method": "auto"}), runner)

    def loss_without(self, elements: Flags, study: Study) -> Measure:
        """The share that would be lost if these elements never failed."""
        problem = self.problem.with_down(np.where(elements, 0.0, self.problem.down))
        faults = None if problem.faults is None else np.where(elements, 0.0, problem.faults)
        return (
            replace(self, problem=replace(problem, faults=faults)).loss(study.options, study.runner).measure
        )

    def with_links(self, ends: Integers, down: Floats, km: Floats | None = None) -> Self:
        return replace(self, problem=self.problem.with_links(ends, down, km))

    def pass_count(self) -> int:
        """About how many passes over the network `solve` takes."""
        return 1

    def unheeded(self, options: Options) -> tuple[str, ...]:
        """The options that change the loss, and that the search for links cannot go by."""
        return ()

    def cut_stakes(self) -> Stakes:
        """The `stakes` on the graph whose cuts matter, where that is not the network's own."""
        return self.stakes()

    def loss_beyond_cuts(self) -> float:
        """The share that is lost without being cut off. It must be known exactly."""
        return 0.0

    def needs_joining(self, component: Integers) -> Flags:
        """Given each node's component: by component, whether it suffers from being apart."""
        return np.ones(len(component), np.bool_)

    def wanted_pairs(self) -> list[list[int]]:
        """Nodes that would gain from a link of their own though no cut shows it, the neediest first."""
        return []

    def why_link_helps(self, later: Self, network: Network) -> str:
        """`later` has one more link. Empty, if the cuts that it crosses say it best."""
        return ""

    def arrays(self) -> dict[str, Array]:
        own = {field.name: getattr(self, field.name) for field in fields(self)}
        return self.problem.arrays() | {name: one for name, one in own.items() if isinstance(one, np.ndarray)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> "Question":
        rest = dict(arrays)
        own: dict[str, Any] = {
            field.name: rest.pop(field.name) for field in fields(cls) if field.name in rest
        }
        return cls(cls.problem_type.from_arrays(rest), **own)
