"""Two analysed networks side by side."""

from typing import Literal

from netrel.record import Record
from netrel.results.estimate import Measure, QuestionName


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


class DeviceDifference(Record):
    """On a link that both networks have."""

    kind: Literal["breaker", "switch", "open point", "reclosing", "remote control"]
    """An open point is what makes a link a normally open tie. The last two are abilities of a device."""
    change: Literal["added", "removed"]
    link: str
    """Its id, in the network that has the device."""
    link_name: str
    node: str | None = None
    """Id of the end that it is at. Null for an open point."""
    node_name: str | None = None


class Scenarios(Record):
    first: str
    second: str
    question: QuestionName
    verdict: str
    minutes_saved_per_year: Measure
    """In the second, for the average unit of traffic or demand, or else for the network as a whole."""
    figures: tuple[FigurePair, ...]
    effect_state: str = ""
    """What the minutes of the gainers and losers count, such as "without supply"."""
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
    removed_switch_count: int = 0
    added_breaker_count: int = 0
    removed_breaker_count: int = 0
    device_count: int = 0
    """The breakers, switches and open points that only one has, on links that both have."""
    devices: tuple[DeviceDifference, ...] = ()
    """The first 100 of them, starting with those that are removed."""
    cost: float | None
    """Of the links and switches that only the second has. Null unless each has one. Breakers are left out."""
    warnings: tuple[str, ...]
