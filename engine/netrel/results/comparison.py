"""Two networks side by side."""

from typing import Literal

from netrel.record import Record
from netrel.results.curves import ModelCurve
from netrel.results.estimate import Estimate, Measure


class ComparedNetwork(Record):
    name: str
    node_count: int
    link_count: int
    combined: Estimate
    """At the network's own availabilities, with links and nodes failing."""


class ComparedCurves(Record):
    first: ModelCurve
    second: ModelCurve
    crossings: tuple[Measure, ...]
    """The availabilities, rising, at which the more reliable network changes."""
    has_all_crossings: bool
    """True if they come from exact polynomials. Otherwise only those that the grid resolves are found."""
    better_near_one: Literal["first", "second"] | None = None
    """The more reliable network above the last crossing. Null if the curves cannot be told apart."""


class Comparison(Record):
    first: ComparedNetwork
    second: ComparedNetwork
    availabilities: tuple[float, ...]
    """Where the curves are given."""
    target_reliability: float
    link: ComparedCurves
    """Only links fail, all with the same availability."""
    node: ComparedCurves
    """Only nodes fail, all with the same availability."""
    warnings: tuple[str, ...] = ()
