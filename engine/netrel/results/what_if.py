"""A network before and after a change."""

from netrel.record import Record
from netrel.results.analysis import NetworkFacts
from netrel.results.estimate import Estimate, Measure


class Headline(Record):
    """The headline figures of a network."""

    network: NetworkFacts
    link: Estimate
    """Only links fail."""
    node: Estimate
    """Only nodes fail."""
    combined: Estimate
    """Both fail."""
    downtime_minutes_per_year: float
    """The combined unreliability as minutes a year."""
    connected_share: Measure | None = None
    """Expected share of the nodes in the largest surviving component. Given if reliability is nearly 0."""
    demand_not_supplied: Measure | None = None
    """With sources: expected demand that is down or cut off, in the unit of the demand property."""


class WhatIf(Record):
    before: Headline
    after: Headline
    gain: Measure
    """Combined unreliability before, minus after. Negative if the change does harm."""
    minutes_saved_per_year: float
    """The gain as minutes a year."""
    new_bridges: tuple[str, ...]
    """Ids of the links that are bridges only after the change."""
    former_bridges: tuple[str, ...]
    """Ids of the links that remain but stop being bridges."""
    new_cut_nodes: tuple[str, ...]
    former_cut_nodes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
