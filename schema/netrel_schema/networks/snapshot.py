"""A network as read from Neo4j, in an order that does not depend on how the rows arrived."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from neo4j.time import Duration

from netrel.arrays import Integers
from netrel.errors import InputError
from netrel.network import Network, columns_of
from netrel.network.properties import DEVICE_PROPERTIES, LINK_INPUTS, NODE_INPUTS, Column
from netrel.network.selecting import KIND, loosely
from netrel.options import Options
from netrel_schema.database.connection import Run
from netrel_schema.database.values import plain
from netrel_schema.networks.columns import Table, places, read_tables
from netrel_schema.networks.folding import folded
from netrel_schema.networks.scope import Scope
from netrel_schema.services.reading import StoredServices

_UNPLACED = 2**62


@dataclass(frozen=True, eq=False)
class Elements:
    keys: Sequence[str]
    """Neo4j's element ids."""
    ids: Sequence[str | None]
    inputs: dict[str, Column]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Nothing is validated yet, so that a network with a bad value has a fingerprint too."""

    nodes: Elements
    links: Elements
    link_ends: Integers
    loop_count: int
    scope: Scope
    services: StoredServices = field(default_factory=StoredServices)
    watched: frozenset[str] = frozenset()
    """The further properties that its failure data or areas depend on, as `loosely` writes them."""

    @property
    def size(self) -> int:
        return len(self.nodes.keys) + len(self.links.keys)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the topology and of every property that an analysis reads. It is stored."""
        digest = hashlib.sha256(np.array(self.link_ends, dtype="<i4").tobytes())
        for elements, names in ((self.nodes, NODE_INPUTS), (self.links, LINK_INPUTS)):
            inputs = {
                name: column
                for name, column in elements.inputs.items()
                if name in names or loosely(name) in self.watched
            }
            digest.update(json.dumps([elements.ids, inputs], sort_keys=True, default=str).encode())
        if self.services.rows:  # Without any, the digest stays what format 1 stored.
            digest.update(json.dumps(self.services.rows, sort_keys=True).encode())
        return digest.hexdigest()

    def network(self, name: str, notices: Sequence[str] = ()) -> Network:
        scope = self.scope
        if None in self.nodes.ids:
            key = self.nodes.keys[self.nodes.ids.index(None)]
            raise InputError(
                f"The node with elementId {key!r} has no {scope.id_property!r}, which is its id. Give it one."
            )
        for identifier, count in Counter(self.nodes.ids).most_common(1):
            if count > 1:
                may_differ = len(scope.node_labels) > 1 and not scope.id_with_label
                raise InputError(
                    f"{count} nodes have {scope.id_property} {identifier!r}. It must be unique."
                    + (" If it is so within each label, attach with --id-with-label." if may_differ else "")
                )
        loops = [f"Self-loops left out: {self.loop_count}."] if self.loop_count else []
        network = Network(
            self.nodes.ids,
            self.link_ends,
            list(map(str, self.links.ids)),
            self.nodes.inputs,
            self.links.inputs,
            name,
            (*notices, *loops),
        )
        if scope.within is not None and scope.repeated_links == "auto":
            return network
        return folded(network, scope.repeated_links, is_physical=bool(scope.link_labels))


def read_snapshot(
    run: Run,
    scope: Scope,
    *,
    all_properties: bool = False,
    among: Sequence[str] | None = None,
    options: Options | None = None,
) -> Snapshot:
    """With `all_properties`, the columns that no analysis reads come along too.

    `among` has the element ids of some of its nodes, to read only those and the links between them.
    With `options`, the kinds are read too, and whatever their failure classes select by or
    their areas go by.
    """
    classes = (options and options.failure_classes) or ()
    watched = {loosely(test.property) for row in classes for test in row.filters}
    if options and options.areas:
        watched.add(loosely(options.areas))
    nodes, links = read_tables(run, scope, all_properties, among, watched | {KIND} if options else ())
    # Otherwise the kinds change no figure, and the fingerprint stays what earlier formats stored.
    if classes or (options and options.outages_per_km_year is not None):
        watched.add(KIND)
    nodes = nodes.at(_order(nodes, lambda row: _text(nodes.fields["id"][row]) or ""))
    numbers = nodes.fields["number"]
    if scope.link_labels:
        ends = _ends_of_link_nodes(links.fields.pop("ends"), numbers, scope.link_types)
    else:
        ends = np.column_stack([places(numbers, links.fields.pop(end)) for end in ("start", "end")])
    is_inside, is_loop = (ends >= 0).all(axis=1), ends[:, 0] == ends[:, 1]

    def content(row: int) -> tuple[Any, ...]:
        inputs = [links.inputs[name][row] if name in links.inputs else None for name in LINK_INPUTS]
        further = [column[row] for name, column in links.inputs.items() if loosely(name) in watched]
        return ends[row].tolist(), _text(links.fields["id"][row]) or "", repr(inputs), repr(further)

    order = _order(links, content)
    order = order[(is_inside & ~is_loop)[order]]
    links, ends = links.at(order), ends[order]
    node_ids = _texts(nodes.fields["id"])
    link_table = _elements(links, _link_ids(_texts(links.fields["id"]), ends, node_ids), LINK_INPUTS)
    for name in link_table.inputs.keys() & DEVICE_PROPERTIES if scope.id_with_label else ():
        cells = zip(link_table.inputs[name], ends.tolist(), strict=True)
        link_table.inputs[name] = [_with_label(cell, [node_ids[end] for end in pair]) for cell, pair in cells]
    loop_count = int((is_inside & is_loop).sum())
    return Snapshot(
        _elements(nodes, node_ids, NODE_INPUTS),
        link_table,
        ends,
        loop_count,
        scope,
        watched=frozenset(watched),
    )


def _ends_of_link_nodes(links: list[Any], numbers: list[int], types: tuple[str, ...]) -> Integers:
    """A link that is a node starts at the end that points to it, or else at that of the first link type."""
    position = {number: index for index, number in enumerate(numbers)}
    ends = np.full((len(links), 2), -1)
    for row, found in enumerate(links):
        if len(found) == 2 and all(number in position for number, _, _ in found):
            found.sort(key=lambda one: (one[1], types.index(one[2]), position[one[0]]))
            ends[row] = [position[one[0]] for one in found]
    return ends


def _with_label(cell: Any, ends: list[str | None]) -> Any:
    """The graph names the end with a device by its bare id."""
    if isinstance(cell, list):
        return [_with_label(item, ends) for item in cell]
    meant = [end for end in ends if end and end.endswith(f":{cell}")]
    return meant[0] if len(meant) == 1 else cell


def _text(value: Any) -> str | None:
    return None if value is None else str(value)


def _texts(values: list[Any]) -> list[str | None]:
    return values if set(map(type, values)) <= {str} else list(map(_text, values))


def _order(table: Table, by_content: Callable[[int], Any]) -> Integers:
    """The rows in the file's order, followed by what was added since."""
    positions = np.array([at if type(at) is int else _UNPLACED for at in table.fields["position"]], np.int64)
    order = np.argsort(positions, kind="stable")
    is_repeat = np.diff(positions[order]) == 0
    tied = np.union1d(np.flatnonzero(is_repeat), np.flatnonzero(is_repeat) + 1)
    rows = np.array(sorted(order[tied].tolist(), key=by_content), np.int64)
    order[tied] = rows[np.argsort(positions[rows], kind="stable")]
    return order


def _link_ids(given: list[str | None], link_ends: Integers, node_ids: list[str | None]) -> list[str | None]:
    """A link without an id is called after its ends, and a repeated id gets a number."""
    taken = set(given)
    if len(taken) == len(given) and None not in taken:
        return given
    ids: list[str | None] = []
    seen: Counter[str] = Counter()
    for own, ends in zip(given, link_ends.tolist(), strict=True):
        stem = identifier = "-".join(str(node_ids[end]) for end in ends) if own is None else own
        if own is None or seen[own]:
            while identifier in taken:
                seen[stem] += 1
                identifier = f"{stem}#{max(seen[stem], 2)}"
        seen[stem] = seen[stem] or 1
        taken.add(identifier)
        ids.append(identifier)
    return ids


def _elements(table: Table, ids: list[str | None], names: Sequence[str]) -> Elements:
    columns = columns_of(map(plain, table.fields.get("properties", ())))
    for name in names:
        columns.pop(name, None)
    for name, column in table.inputs.items():
        if name.endswith("Hours") and Duration in set(map(type, column)):
            column = [_hours(value) if isinstance(value, Duration) else value for value in column]
        if name not in names and not set(map(type, column)) <= {str, int, float, bool, type(None)}:
            column = [plain({name: value}).get(name) for value in column]
        if column.count(None) < len(column):
            columns[name] = column
    return Elements(table.fields["key"], ids, columns)


def _hours(span: Duration) -> float:
    """A month is a twelfth of 8,760 hours."""
    return 730 * span.months + 24 * span.days + (span.seconds + span.nanoseconds / 1e9) / 3600
