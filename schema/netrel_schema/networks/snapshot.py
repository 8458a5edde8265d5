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

from netrel.errors import InputError
from netrel.network import Network, columns_of
from netrel.network.properties import DEVICE_PROPERTIES, Column
from netrel_schema.database.connection import Run, quoted
from netrel_schema.database.values import plain
from netrel_schema.networks.folding import folded
from netrel_schema.networks.scope import Scope
from netrel_schema.services.reading import StoredServices

POSITION = "netrelPosition"
"""An imported element's place in its file. Keeping that order keeps seeded results the same as the file's."""

# The places in a row as it is read. The last holds a node's links, or a link's far end and later both ends.
_KEY, _ID, _POSITION, _PROPERTIES, _INPUTS, _LINKS = range(6)
_ENDS = _LINKS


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
    link_ends: list[tuple[int, int]]
    loop_count: int
    scope: Scope
    services: StoredServices = field(default_factory=StoredServices)

    @property
    def size(self) -> int:
        return len(self.nodes.keys) + len(self.links.keys)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the topology and of every property that an analysis reads. It is stored."""
        digest = hashlib.sha256(np.array(self.link_ends, dtype="<i4").tobytes())
        for elements in (self.nodes, self.links):
            digest.update(json.dumps([elements.ids, elements.inputs], sort_keys=True, default=str).encode())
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
            np.array(self.link_ends, dtype=np.int32),
            list(map(str, self.links.ids)),
            self.nodes.inputs,
            self.links.inputs,
            name,
            (*notices, *loops),
        )
        if scope.within is not None and scope.repeated_links == "auto":
            return network
        return folded(network, scope.repeated_links, is_physical=bool(scope.link_labels))


def read_snapshot(run: Run, scope: Scope, *, all_properties: bool = False) -> Snapshot:
    """With `all_properties`, the columns that no analysis reads come along too."""
    node_inputs, link_inputs = scope.node_inputs("a"), scope.link_inputs("r")

    def fields(element: str, identifier: str, inputs: dict[str, str]) -> str:
        own = f"properties({element})" if all_properties else "null"
        return (
            f"elementId({element}), {identifier}, {element}.{POSITION}, {own}, [{', '.join(inputs.values())}]"
        )

    def rows(query: str) -> list[Any]:
        return [record[0] for record in run(query, **scope.parameters())]

    link, is_wanted = (
        fields("r", f"r.{quoted(scope.link_id_property)}", link_inputs),
        scope.link_condition("r"),
    )
    # One record a node, holding its links, because the driver's cost is mostly by the record.
    outgoing = f"[(a)-[r:{scope.types}]->(b) WHERE {is_wanted} | [{link}, elementId(b)]]"
    nodes = rows(
        f"MATCH (a) WHERE {scope.node_condition('a')} "
        f"RETURN [{fields('a', scope.node_id('a'), node_inputs)}, {'[]' if scope.link_labels else outgoing}]"
    )
    _put_in_order(nodes, lambda row: _text(row[_ID]) or "")
    position = {row[_KEY]: index for index, row in enumerate(nodes)}
    if scope.link_labels:
        of_any_part = scope.model_copy(update={"node_filters": ()}).node_condition("b")
        ends = f"[(r)-[c:{scope.types}]-(b) WHERE {of_any_part} | [elementId(b), startNode(c) = r, type(c)]]"
        found = rows(f"MATCH (r:{scope.link_node_labels}) WHERE {is_wanted} RETURN [{link}, {ends}]")
        _hand_to_their_starts(found, nodes, position, scope.link_types)
    links, loop_count = [], 0
    for source, node in enumerate(nodes):
        for row in node[_LINKS]:
            target = position.get(row[_ENDS])
            if target == source:
                loop_count += 1
            elif target is not None:
                row[_ENDS] = (source, target)
                links.append(row)
    _put_in_order(links, lambda row: (row[_ENDS], _text(row[_ID]) or "", repr(row[_INPUTS])))
    node_ids, link_ends = [_text(row[_ID]) for row in nodes], [row[_ENDS] for row in links]
    link_table = _elements(links, _link_ids(links, node_ids), list(link_inputs))
    for name in link_table.inputs.keys() & DEVICE_PROPERTIES if scope.id_with_label else ():
        cells = zip(link_table.inputs[name], link_ends, strict=True)
        link_table.inputs[name] = [_with_label(cell, [node_ids[end] for end in ends]) for cell, ends in cells]
    return Snapshot(_elements(nodes, node_ids, list(node_inputs)), link_table, link_ends, loop_count, scope)


def _hand_to_their_starts(
    links: list[Any], nodes: list[Any], position: dict[str, int], types: tuple[str, ...]
) -> None:
    """A link that is a node starts at the end that points to it, or else at that of the first link type."""
    for row in links:
        if len(row[_ENDS]) == 2 and all(key in position for key, _, _ in row[_ENDS]):
            start, end = sorted(row[_ENDS], key=lambda one: (one[1], types.index(one[2]), position[one[0]]))
            row[_ENDS] = end[0]
            nodes[position[start[0]]][_LINKS].append(row)


def _with_label(cell: Any, ends: list[str | None]) -> Any:
    """The graph names the end with a device by its bare id."""
    if isinstance(cell, list):
        return [_with_label(item, ends) for item in cell]
    meant = [end for end in ends if end and end.endswith(f":{cell}")]
    return meant[0] if len(meant) == 1 else cell


def _text(value: Any) -> str | None:
    return None if value is None else str(value)


def _put_in_order(rows: list[Any], by_content: Callable[[Any], Any]) -> None:
    """The file's order, followed by what was added since."""

    def position(row: Any) -> int:
        return row[_POSITION] if type(row[_POSITION]) is int else 2**62

    if len(set(map(position, rows))) < len(rows):
        rows.sort(key=by_content)
    rows.sort(key=position)


def _link_ids(links: list[Any], node_ids: list[str | None]) -> list[str | None]:
    """A link without an id is called after its ends, and a repeated id gets a number."""
    taken = {_text(row[_ID]) for row in links}
    if len(taken) == len(links) and None not in taken:
        return [str(row[_ID]) for row in links]
    ids: list[str | None] = []
    seen: Counter[str] = Counter()
    for row in links:
        own = _text(row[_ID])
        stem = identifier = "-".join(str(node_ids[end]) for end in row[_ENDS]) if own is None else own
        if own is None or seen[own]:
            while identifier in taken:
                seen[stem] += 1
                identifier = f"{stem}#{max(seen[stem], 2)}"
        seen[stem] = seen[stem] or 1
        taken.add(identifier)
        ids.append(identifier)
    return ids


def _elements(rows: list[Any], ids: list[str | None], names: list[str]) -> Elements:
    columns = columns_of(plain(row[_PROPERTIES]) for row in rows if row[_PROPERTIES] is not None)
    for index, name in enumerate(names):
        column = [row[_INPUTS][index] for row in rows]
        if name.endswith("Hours") and Duration in set(map(type, column)):
            column = [_hours(value) if isinstance(value, Duration) else value for value in column]
        columns.pop(name, None)
        if column.count(None) < len(column):
            columns[name] = column
    return Elements([row[_KEY] for row in rows], ids, columns)


def _hours(span: Duration) -> float:
    """A month is a twelfth of 8,760 hours."""
    return 730 * span.months + 24 * span.days + (span.seconds + span.nanoseconds / 1e9) / 3600
