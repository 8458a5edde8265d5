"""A network before and after a change."""

from typing import Literal

from netrel.record import Record
from netrel.results.estimate import Estimate, Measure, QuestionName
from netrel.results.notices import Notice
from netrel.results.scenarios import FigurePair
from netrel.results.services import ServiceTotals
from netrel.results.summary import NetworkFacts, Outages


class Headline(Record):
    """The headline figures of a network."""

    network: NetworkFacts
    lost_share: Measure | None = None
    """What the question counts as lost: the share of the time, of the demand or of the traffic."""
    link: Estimate
    """Only links fail."""
    node: Estimate
    """Only nodes fail."""
    combined: Estimate
    """Both fail."""
    downtime_minutes_per_year: float
    """The combined unreliability as minutes a year."""
    connected_share: Measure | None = None
    """Expected share of the nodes in the largest surviving component. Always given without sources."""
    demand_not_supplied: Measure | None = None
    """With sources: expected demand that is down or cut off, in the unit of the demand property."""
    supplied_share: Measure | None = None
    """With sources: expected share of the demand that is supplied."""
    outages: Outages | None = None
    """With sources."""
    traffic_not_served: Measure | None = None
    """With services: the sum of traffic × unavailability."""
    served_share: Measure | None = None
    """With services: expected share of the traffic that is served."""
    service_totals: ServiceTotals | None = None


class Device(Record):
    link: str
    node: str
    """The end of the link that it is at."""


class FaultStage(Record):
    """One step between a fault and its repair."""

    hours: float | None
    """Since the fault. Null for a repair whose time is not known."""
    by: Literal["breaker", "remote", "crew", "repair"]
    """Who or what acts."""
    opened: tuple[Device, ...]
    ties_closed: tuple[str, ...]
    restored: tuple[str, ...]
    """The nodes that have supply again."""
    customers_restored: float
    customers_still_off: float


class Fault(Record):
    """What happens when one element fails and nothing else has. Nodes and links are given by id."""

    kind: Literal["node", "link"]
    id: str
    segment: int
    tripped: tuple[Device, ...]
    """The breakers that open by themselves."""
    devices_to_open: tuple[Device, ...]
    """Those that isolate its segment."""
    ties_to_close: tuple[str, ...]
    off_until_switching: tuple[str, ...]
    off_until_repair: tuple[str, ...]
    customers_until_switching: float
    customers_until_repair: float
    stages: tuple[FaultStage, ...] = ()
    """The same in the order of time."""


class WhatIf(Record):
    before: Headline
    after: Headline
    question: QuestionName = "connectivity"
    verdict: str = ""
    """The answer to that question, in words."""
    figures: tuple[FigurePair, ...] = ()
    """Its headline in words, first before and then after."""
    supply_gain: Measure | None = None
    """With sources: demand not supplied before, minus after, at the nodes that are there both times."""
    service_gain: Measure | None = None
    """With services: traffic not served before, minus after. One that loses an end or its route is down."""
    newly_missing: tuple[str, ...] = ()
    """Ids of the services that miss their target only after the change."""
    newly_meeting: tuple[str, ...] = ()
    gain: Measure
    """Combined unreliability before, minus after. Without terminals, losing a node can make it positive."""
    minutes_saved_per_year: float
    """The gain as minutes a year."""
    new_bridges: tuple[str, ...]
    """Ids of the links that are bridges only after the change."""
    former_bridges: tuple[str, ...]
    """Ids of the links that remain but stop being bridges."""
    new_cut_nodes: tuple[str, ...]
    former_cut_nodes: tuple[str, ...]
    new_supply_bridges: tuple[str, ...] = ()
    """With sources: ids of the links whose loss alone cuts off demand only after the change."""
    former_supply_bridges: tuple[str, ...] = ()
    new_supply_cut_nodes: tuple[str, ...] = ()
    former_supply_cut_nodes: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    """With devices and sources: one for each element whose availability the changes set to 0."""
    warnings: tuple[str, ...] = ()
    notes: tuple[Notice, ...] = ()
    """The warnings as values, the weightiest first."""
