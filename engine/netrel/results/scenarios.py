"""Two analysed networks side by side."""

from typing import Literal

from netrel.record import Record
from netrel.results.estimate import Measure, Question


class FigurePair(Record):
    """A headline figure in words, each side with its method and error."""

    name: str
    first: tuple[str, str] | None
    second: tuple[str, str] | None


class Effect(Record):
    """On one node, or one service."""

    id: str
    name: str
    minutes_first: float
    """Minutes a year that it is without supply, down or cut off."""
    minutes_second: float
    error: float
    """Of the difference between the two."""


class LinkDifference(Record):
    id: str
    name: str
    change: Literal["added", "removed"]
    length_km: float | None = None
    cost: float | None = None
    """Of one that is added: as it was recommended, or else by the second network's costs."""


class Scenarios(Record):
    first: str
    second: str
    question: Question
    verdict: str
    minutes_saved_per_year: Measure
    """In the second, for the average unit of traffic or demand, or else for the network as a whole."""
    figures: tuple[FigurePair, ...]
    gainer_count: int
    """The nodes or services that are better off in the second, by more than the error plus 0.1%."""
    loser_count: int
    gainers: tuple[Effect, ...]
    """The first 20 of them, from the largest change."""
    losers: tuple[Effect, ...]
    links: tuple[LinkDifference, ...]
    """The first 100 that only one has."""
    added_link_count: int
    removed_link_count: int
    added_length_km: float | None
    added_switch_count: int
    cost: float | None
    """Of the links and switches that only the second has. Null unless each has one."""
    warnings: tuple[str, ...]
