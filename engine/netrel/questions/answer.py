"""How the results of one question are put into words. Every surface draws these, and words none itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from pkgutil import resolve_name
from typing import ClassVar, NamedTuple

import numpy as np

from netrel.arrays import Floats
from netrel.questions import QUESTIONS
from netrel.results.elements import ResultTable, given_in
from netrel.results.estimate import Measure, scaled
from netrel.results.scenarios import FigurePair
from netrel.results.summary import Summary
from netrel.results.what_if import Headline
from netrel.wording import amount

Figures = Summary | Headline
Column = Callable[[ResultTable], tuple[Floats, Floats]]
"""From a table of results, a value for each row and its error. NaN where there is none."""


class Row(NamedTuple):
    """One figure of a headline."""

    name: str
    value: str
    how: str
    """Its method and error."""
    detail: str = ""
    is_key: bool = True
    """Whether it is among the few that a meeting starts with."""


class ElementFigure(NamedTuple):
    """A figure that nodes, links or risk groups each have."""

    label: str
    of: Column
    unit: str = ""
    """A share has "%". More words after that mark a reliability, which the page shows with all its nines."""
    meaning: str = ""
    """Given for those that elements are ranked by, with the method."""
    key: str = ""
    """What the cookbook's query weak-points calls it."""
    in_tables: bool = True
    """If not, it is shown only where there is room for all."""


class Objective(NamedTuple):
    share: str
    """What it is as a share, as in "the share of demand not supplied"."""
    time: str
    """The same as a time, as in "cut the downtime"."""


class Answer(ABC):
    title: ClassVar[str]
    unit: ClassVar[str]
    """What the lost share is, once multiplied by the minutes of a year."""
    state: ClassVar[str]
    """What is lost is "down", say, or "without supply"."""
    objectives: ClassVar[Mapping[str, Objective]]
    """What a plan can lower, the default first."""
    sufferers: ClassVar[str] = "nodes"
    """The table of results that `time_lost` reads."""
    reach: ClassVar[tuple[str, str]] = "nodesCutOff", "node"
    """The field that counts what an element's loss cuts off, and its noun."""
    point_prefix: ClassVar[str] = ""
    """Of the fields of `WhatIf` that list its single points of failure. Empty for bridges and cut nodes."""
    query: ClassVar[str] = ""
    """The one in the cookbook that gives the headline."""

    @abstractmethod
    def rows(self, figures: Figures) -> Iterator[Row]:
        """The headline."""

    @abstractmethod
    def causes(self, summary: Summary, services: ResultTable) -> list[ElementFigure]:
        """What each element is to blame for. The weak points go by the first."""

    def rows_aside(self, summary: Summary) -> Iterator[Row]:
        """The headline where another question leads."""
        return self.rows(summary)

    def exposures(self, summary: Summary) -> list[ElementFigure]:
        """What each node suffers."""
        return []

    def lost(self, figures: Figures) -> Measure | None:
        """The share lost, or None if there is no answer. One with fields of its own reads it from those."""
        return figures.lost_share

    def time_lost(self, table: ResultTable) -> tuple[Floats, Floats]:
        """The share of the time that each sufferer is in the `state`, as a `Column`."""
        return np.full(len(table), np.nan), np.zeros(len(table))

    def effect(self, saved: Measure) -> str:
        """So many minutes a year saved, as in "The change saves 5 minutes…"."""
        unit, method = self.unit, saved.method
        if saved.low <= 0 <= saved.high:
            if saved.low == saved.high:
                return f"makes no difference to the {unit} ({method})"
            return f"makes a difference of at most {amount(max(saved.high, -saved.low))} {unit} ({method})"
        size = scaled(saved, 1 if saved.value > 0 else -1)
        spread = max(size.high - size.value, size.value - size.low)
        error = "" if method == "exact" else f", within {amount(spread)}"
        return f"{'saves' if saved.value > 0 else 'adds'} {amount(size.value)} {unit} ({method}{error})"

    def side_by_side(self, first: Figures, second: Figures) -> tuple[FigurePair, ...]:
        one, other = ({row.name: (row.value, row.how) for row in self.rows(side)} for side in (first, second))
        return tuple(
            FigurePair(name=name, first=one.get(name), second=other.get(name)) for name in one | other
        )


def answer_to(question: str) -> Answer:
    found: Answer = resolve_name(QUESTIONS[question][1])()
    return found


def owner_of(objective: str) -> str:
    """The question that has this objective."""
    return next(name for name in QUESTIONS if objective in answer_to(name).objectives)


def objective_named(objective: str) -> Objective:
    return answer_to(owner_of(objective)).objectives[objective]


def answers_in(figures: Figures, leading: str) -> dict[str, Answer]:
    """By question, those that the figures answer. The leading one is first, unless it was left out."""
    answers = {name: answer_to(name) for name in (leading, *reversed(QUESTIONS))}
    others = figures.model_copy(update={"lost_share": None})
    return {name: one for name, one in answers.items() if one.lost(figures if name == leading else others)}


def leading_answer(figures: Figures, leading: str) -> Answer:
    return next(iter(answers_in(figures, leading).values()))


def column(field: str, error: str = "", scale: float = 1.0) -> Column:
    """A field of the rows, and the one with its error, both times `scale`."""
    return lambda table: (scale * given_in(table, field), scale * np.nan_to_num(given_in(table, error)))


def blame(field: str, importance_error: str, lost: float) -> Column:
    """A share of what is `lost`, whose error follows from that of the element's importance."""

    def of(table: ResultTable) -> tuple[Floats, Floats]:
        values, errors = column(field, importance_error)(table)
        return values, (1 - given_in(table, "availability")) * errors / (lost or 1)

    return of
