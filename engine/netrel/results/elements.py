"""Results for each node and link. The row classes describe the fields; the values are kept as columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.network.properties import Column, plain_values, take
from netrel.record import Record
from netrel.results.estimate import Measure, Method


class ElementResult(Record):
    id: str
    availability: float
    """The availability used."""
    data_origin: Literal["own", "class", "options", "default"] | None = None
    """Where that came from: its own data, a failure class, outagesPerKmYear, or the default availability."""
    failure_class: str | None = None
    """The failure class that gave its rate or availability, or else its repair time."""
    importance: float | None = None
    """Reliability with the element always up, minus with it always down. May be negative for a node."""
    importance_error: float | None = None
    """How far the importance may be off, by the analysis's importanceMethod."""
    criticality: float | None = None
    """Share of the unreliability that goes away if the element never fails."""
    nodes_cut_off: int
    """Other nodes that lose the largest component (or all sources) if only this element fails."""
    supply_importance: float | None = None
    """With sources: expected demand not supplied with the element down, minus with it up."""
    supply_importance_error: float | None = None
    """How far that may be off, by the analysis's supplyImportanceMethod."""
    supply_criticality: float | None = None
    """With sources: share of the demand not supplied that goes away if the element never fails."""
    demand_cut_off: float | None = None
    """With sources: demand that is lost while it alone is being repaired. A node's own counts."""
    customers_cut_off: float | None = None
    """The customers that are."""
    service_criticality: float | None = None
    """With services: share of the traffic not served that goes away if the element never fails."""
    service_criticality_error: float | None = None
    """How far that may be off."""
    segment: int | None = None
    """With devices: shared by all that is out together while any of it is being repaired."""
    zone: int | None = None
    """With devices: shared by all that is out together until a fault in it is isolated."""
    ties_to_close: tuple[str, ...] | None = None
    """With devices and sources: ids of the ties that restore supply while it is being repaired."""
    trip_first: int | None = None
    """Its fault at first puts out the nodes whose tripOrder lies from this to tripLast."""
    trip_last: int | None = None
    repair_first: int | None = None
    """Until its repair, the nodes stay out whose repairOrder lies from this to repairLast."""
    repair_last: int | None = None


class NodeResult(ElementResult):
    name: str
    is_cut_node: bool
    """Whether losing this node alone splits its component."""
    isolation_probability: float | None = None
    """Probability that the node is up but outside the largest surviving component."""
    isolation_probability_error: float | None = None
    """How far that may be off, at 95% confidence."""
    demand: float | None = None
    """With sources: the demand used, which is the node's own unless no node has any."""
    customers: float | None = None
    """With sources: the customers counted. If no node has any, 1 for each node with demand."""
    supply_availability: float | None = None
    """With sources: probability that the node is up and connected to a source that is up."""
    supply_availability_error: float | None = None
    """How far that may be off, by the method of demandNotSupplied."""
    hours_without_supply_per_year: float | None = None
    """With sources: 8,760 × the probability of not being supplied."""
    hours_without_supply_per_year_error: float | None = None
    """How far that may be off, by the method of demandNotSupplied."""
    interruptions_per_year: float | None = None
    """With sources and repair times: how often it loses supply for longer than momentaryMinutes."""
    interruptions_per_year_error: float | None = None
    """How far that may be off, by the analysis's supplyImportanceMethod."""
    momentary_per_year: float | None = None
    """With sources and repair times: how often it loses supply for no longer than that."""
    momentary_per_year_error: float | None = None
    """How far that may be off, by the analysis's supplyImportanceMethod."""
    area_name: str | None = None
    """With the option areas: the area that it counts in."""
    trip_order: int | None = None
    """See tripFirst. −1 if the node has no supply with the ties open."""
    repair_order: int | None = None
    """See repairFirst. −1 if the node has no supply at all."""


class LinkResult(ElementResult):
    source: str
    target: str
    is_bridge: bool
    """Whether losing this link alone splits its component."""
    breaker_at: tuple[str, ...] | None = None
    """With devices: ids of the ends with a breaker, as they were analysed."""
    switch_at: tuple[str, ...] | None = None
    normally_open: bool | None = None
    recloser_at: tuple[str, ...] | None = None
    """Those of the ends with a breaker at which it closes again by itself."""
    remote_at: tuple[str, ...] | None = None
    """The ends whose device is worked from afar."""
    open_at: tuple[str, ...] | None = None
    """The ends at which a tie is open."""


class RiskGroupResult(Record):
    """Links that fail together. The fields mean what they do for a link."""

    name: str
    availability: float
    link_count: int
    importance: float | None = None
    importance_error: float | None = None
    criticality: float | None = None
    supply_importance: float | None = None
    supply_importance_error: float | None = None
    supply_criticality: float | None = None
    demand_cut_off: float | None = None
    customers_cut_off: float | None = None
    service_criticality: float | None = None
    service_criticality_error: float | None = None


IDENTITY_FIELDS = frozenset({"id", "name", "source", "target"})
"""The fields that say which element a row is about. All others are results."""


@dataclass(frozen=True, eq=False)
class ResultTable:
    """Columns under their camelCase names, in the network's order. Iterating gives JSON rows."""

    columns: Mapping[str, Column]

    def __len__(self) -> int:
        return len(self.columns["id"])

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = list(self.columns)
        for values in zip(*map(plain_values, self.columns.values()), strict=True):
            yield dict(zip(names, values, strict=True))


def given_in(table: ResultTable, field: str) -> Floats:
    """NaN where there is no value. Results that an older release stored lack whole columns."""
    if field not in table.columns:
        return np.full(len(table), np.nan)
    return np.asarray(table.columns[field], dtype=np.float64)


def numbers_in(table: ResultTable, field: str) -> Floats:
    return np.nan_to_num(given_in(table, field))


def rows_at(table: ResultTable, positions: Integers) -> ResultTable:
    return ResultTable({name: take(column, positions) for name, column in table.columns.items()})


def worst_services(services: ResultTable, count: int) -> ResultTable:
    """Those that miss their target first, and then those that are down the longest."""
    is_missed = given_in(services, "meetsTarget") == 0
    return rows_at(services, np.lexsort((-numbers_in(services, "unavailability"), ~is_missed))[:count])


def table_of(row: type[Record], columns: Mapping[str, Column]) -> ResultTable:
    """A column for each field of the row, null where none is given. Ids and names come first."""
    names = [str(field.alias) for field in row.model_fields.values()]
    nothing = np.full(len(columns["id"]), np.nan)
    names.sort(key=lambda name: name not in IDENTITY_FIELDS)
    return ResultTable(dict.fromkeys(names, nothing) | dict(columns))


@dataclass(frozen=True, eq=False)
class Importance:
    """What a method returns for the importance of every element."""

    nodes: Floats
    node_errors: Floats
    links: Floats
    link_errors: Floats
    method: Method
    groups: Floats
    group_errors: Floats

    @property
    def values(self) -> Floats:
        """In the order of `Problem.down`."""
        return np.concatenate([self.nodes, self.links, self.groups])

    @property
    def errors(self) -> Floats:
        return np.concatenate([self.node_errors, self.link_errors, self.group_errors])


@dataclass(frozen=True, eq=False)
class Supply:
    """What a method returns for a network with sources."""

    unsupplied: Floats
    """For each node, the probability that it is down or has no path to a source that is up."""
    errors: Floats
    demand_not_supplied: Measure


@dataclass(frozen=True, eq=False)
class Causes:
    """What a method returns about why supply is lost, and how often."""

    importance: Floats
    """The supply importance of each element, in the order of `Problem.down`."""
    importance_errors: Floats
    interruptions: Floats
    """Of each node, a year. NaN unless every element's faults are known."""
    interruption_errors: Floats
    method: Method
    supply: Supply | None = None
    """If it came along, and as good as a run of its own would give it."""
    momentary: Floats | None = None
    """Two rows by node, once they are told from `interruptions`: the momentary ones, and their errors."""


@dataclass(frozen=True, eq=False)
class Isolation:
    """What sampling returns about the largest surviving component."""

    probability: Floats
    errors: Floats
    connected_share: Measure
