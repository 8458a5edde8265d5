"""Results for each node and link. The row classes describe the fields; the values are kept as columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.network.properties import Column, plain_values
from netrel.record import Record
from netrel.results.estimate import Measure, Method


class ElementResult(Record):
    id: str
    availability: float
    """The availability used: the element's own, or the default."""
    importance: float | None = None
    """Reliability with the element always up, minus with it always down. May be negative for a node."""
    importance_error: float | None = None
    """How far the importance may be off, by the analysis's importanceMethod."""
    criticality: float | None = None
    """Share of the unreliability that goes away if the element never fails."""
    nodes_cut_off: int
    """Other nodes that lose the largest component (or all sources) if only this element fails."""


class NodeResult(ElementResult):
    name: str
    is_cut_node: bool
    """Whether losing this node alone splits its component."""
    isolation_probability: float | None = None
    """Probability that the node is up but outside the largest surviving component."""
    isolation_probability_error: float | None = None
    """How far that may be off, at 95% confidence."""
    supply_availability: float | None = None
    """With sources: probability that the node is up and connected to a source that is up."""
    supply_availability_error: float | None = None
    """How far that may be off, by the method of demandNotSupplied."""


class LinkResult(ElementResult):
    source: str
    target: str
    is_bridge: bool
    """Whether losing this link alone splits its component."""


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


@dataclass(frozen=True, eq=False)
class Supply:
    """What a method returns for a network with sources."""

    unsupplied: Floats
    """For each node, the probability that it is down or has no path to a source that is up."""
    errors: Floats
    demand_not_supplied: Measure


@dataclass(frozen=True, eq=False)
class Isolation:
    """What sampling returns about the largest surviving component."""

    probability: Floats
    errors: Floats
    connected_share: Measure
