"""Results for each service, and for all of them."""

from typing import Literal

from netrel.record import Record
from netrel.results.estimate import Method


class ServiceResult(Record):
    id: str
    source: str
    target: str
    traffic: float
    protection: Literal["rerouted", "none", "1+1"]
    target_availability: float | None = None
    route: tuple[str, ...] | None = None
    """Ids of the nodes along the route that was used. Null if it is rerouted, or there is none."""
    backup_route: tuple[str, ...] | None = None
    route_links: tuple[str, ...] | None = None
    """Ids of the links along it."""
    backup_route_links: tuple[str, ...] | None = None
    unavailability: float
    """Summed directly, so that a tiny value keeps its digits."""
    unavailability_low: float
    unavailability_high: float
    method: Method
    downtime_minutes_per_year: float
    meets_target: bool | None = None
    """Null without a target, or if the target lies inside the interval."""
    depends_on: tuple[str, ...] | None = None
    """Ids of the links whose loss alone takes it down."""
    depends_on_nodes: tuple[str, ...] | None = None
    """Ids of the nodes whose loss alone does, apart from its own ends."""
    depends_on_risk_groups: tuple[str, ...] | None = None
    """Names of the risk groups, such as ducts, whose loss alone does."""
    shared: tuple[str, ...] | None = None
    """For 1+1: the links, nodes and risk groups that its route and its backup share, in words."""
    shared_downtime_minutes_per_year: float | None = None
    """The downtime that would go away if those never failed."""


class ServiceTotals(Record):
    count: int
    traffic: float
    with_target_count: int
    missed_count: int
    """Services that miss their target."""
    single_point_count: int
    """Links whose loss alone takes a service down."""
    single_point_node_count: int | None = None
    """Nodes whose loss alone takes down a service that does not end there. Older analyses have null."""
    single_point_risk_group_count: int | None = None
    """Risk groups whose loss alone takes a service down."""
