"""What one run finds about a network as a whole."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from netrel.record import Record
from netrel.results.curves import Curves
from netrel.results.elements import RiskGroupResult
from netrel.results.estimate import Estimate, Measure, Method, QuestionName
from netrel.results.notices import Notice
from netrel.results.plan import Plan, Recommendation, Step, SwitchRecommendation
from netrel.results.services import ServiceTotals


class NetworkFacts(Record):
    node_count: int
    link_count: int
    """Parallel links are counted; self-loops and links out of service are not."""
    component_count: int
    bridge_count: int
    cut_node_count: int
    source_count: int
    default_node_count: int
    """Nodes that took the default availability."""
    default_link_count: int
    """Links that took the default availability."""
    default_node_availability: float
    default_link_availability: float
    supply_bridge_count: int | None = None
    """With sources: links whose loss alone cuts off demand."""
    supply_cut_node_count: int | None = None
    """With sources: nodes whose loss alone cuts off the demand of others."""
    segment_count: int | None = None
    """With breakers, switches or ties."""


class AssetCount(Record):
    """The nodes or links of one kind or class."""

    name: str
    element: Literal["link", "node"]
    count: int
    length_km: float | None = None


class Outages(Record):
    """What the average customer sees in a year. The indices are those of IEEE 1366."""

    saifi: Measure | None = None
    """Interruptions that last longer than momentaryMinutes. It needs repair times."""
    maifi: Measure | None = None
    """Momentary interruptions, which last no longer than that. Each event counts once."""
    saidi_hours: Measure
    """Hours without supply."""
    caidi_hours: Measure | None = None
    """Hours for each interruption: SAIDI ÷ SAIFI."""
    asai: Measure
    """Share of the time with supply: 1 − SAIDI ÷ 8,760."""
    energy_not_supplied: Measure
    """Of all nodes: demand × hours. That is MWh where demand is in MW."""
    customer_count: float
    """If no node has customers, each node with demand counts as one."""


class Area(Record):
    """What the average customer of one area sees in a year. Without customers, it has no such indices."""

    name: str
    customers: float
    saifi: float | None = None
    saifi_error: float | None = None
    saidi_hours: float | None = None
    saidi_hours_error: float | None = None
    maifi: float | None = None
    maifi_error: float | None = None
    energy_not_supplied: float
    """Of all its nodes: demand × hours."""
    energy_not_supplied_error: float
    method: Method
    """The weakest of those behind its figures."""


class LargestComponent(Record):
    """The headline figures for the largest part of a disconnected network."""

    node_count: int
    link_count: int
    link: Estimate
    node: Estimate
    combined: Estimate


class Summary(Record):
    """The results that belong to the network as a whole."""

    network: NetworkFacts
    question: QuestionName = "connectivity"
    """What to read first: services if there are any; else supply, with sources and no terminals."""
    headline_notice: str | None = None
    """The first of the warnings without which the headline would mislead, as with a single terminal."""
    lost_share: Measure | None = None
    """What that question counts as lost: the share of the time, of the demand or of the traffic."""
    default_share: Measure | None = None
    """The part of that loss which goes away if the elements that took a default availability never fail."""
    default_kinds: tuple[AssetCount, ...] = ()
    """The elements without failure data, by kind."""
    failure_classes: tuple[AssetCount, ...] = ()
    """The elements that took data from each failure class."""
    link: Estimate
    """Only links fail."""
    node: Estimate
    """Only nodes fail."""
    combined: Estimate
    """Both fail."""
    downtime_minutes_per_year: float
    """The combined unreliability as minutes a year."""
    largest_component: LargestComponent | None = None
    """Given if the network is disconnected."""
    connected_share: Measure
    """Expected share of the nodes that are up and in the largest surviving component."""
    demand_not_supplied: Measure | None = None
    """With sources: expected demand that is down or cut off, in the unit of the demand property."""
    supplied_share: Measure | None = None
    """With sources: expected share of the demand that is supplied."""
    outages: Outages | None = None
    """With sources."""
    areas: tuple[Area, ...] = ()
    """With the option areas: the same for each area, the one with the most customer-hours lost first."""
    supply_importance_method: Method | None = None
    """How supply importance and interruptions were obtained."""
    traffic_not_served: Measure | None = None
    """With services: the sum of traffic × unavailability."""
    served_share: Measure | None = None
    """With services: expected share of the traffic that is served."""
    service_totals: ServiceTotals | None = None
    risk_groups: tuple[RiskGroupResult, ...] = ()
    """Those that can fail."""
    importance_method: Method | None = None
    """How importance and criticality were obtained."""
    curves: Curves | None = None
    steps: tuple[Step, ...] = ()
    """All that the plan builds. `recommendations` and `switches` say more about those two kinds."""
    recommendations: tuple[Recommendation, ...] = ()
    plan: Plan | None = None
    switches: tuple[SwitchRecommendation, ...] = ()
    """Where new switches or valves help most. Their ranks follow those of the links."""
    seed: int
    warnings: tuple[str, ...] = ()
    notes: tuple[Notice, ...] = ()
    """The warnings as values, the weightiest first."""

    def noting(self, *notices: Notice) -> Self:
        """With these before all others."""
        warnings = (*(notice.text for notice in notices), *self.warnings)
        return self.model_copy(update={"notes": (*notices, *self.notes), "warnings": warnings})

    @property
    def further_steps(self) -> list[Step]:
        """Those of the kinds that have no list of their own."""
        listed = {link.rank for link in self.recommendations} | {switch.rank for switch in self.switches}
        return [step for step in self.steps if step.rank not in listed]


def summary_in(analysis: Mapping[str, Any]) -> Summary:
    """From the JSON of an analysis, which may have rows and a status too."""
    fields = {field.alias for field in Summary.model_fields.values()}
    return Summary.model_validate({name: value for name, value in analysis.items() if name in fields})
