"""A network as read from Neo4j, in an order that does not depend on how the rows arrived."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.network import Network, columns_of
from netrel.network.properties import Column
from netrel_schema.database.connection import Run, quoted
from netrel_schema.database.values import plain
from netrel_schema.networks.scope import Scope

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
    id_property: str

    @property
    def size(self) -> int:
        return len(self.nodes.keys) + len(self.links.keys)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the topology and of every property that an analysis reads. It is stored."""
        digest = hashlib.sha256(np.array(self.link_ends, dtype="<i4").tobytes())
        for elements in (self.nodes, self.links):
            digest.update(json.dumps([elements.ids, elements.inputs], sort_keys=True, default=str).encode())
        return digest.hexdigest()

    def network(self, name: str, notices: Sequence[str] = ()) -> Network:
        if None in self.nodes.ids:
            key = self.nodes.keys[self.nodes.ids.index(None)]
            raise InputError(
                f"The node with elementId {key!r} has no {self.id_property!r}, which is its id. Give it one."
            )
        for identifier, count in Counter(self.nodes.ids).most_common(1):
            if count > 1:
                raise InputError(f"{count} nodes have {self.id_property} {identifier!r}. It must be unique.")
        loops = [f"Self-loops left out: {self.loop_count}."] if self.loop_count else []
        return Network(
            self.nodes.ids,
            np.array(self.link_ends, dtype=np.int32),
            list(map(str, self.links.ids)),
            self.nodes.inputs,
            self.links.inputs,
            name,
            (*notices, *loops),
        )


def read_snapshot(run: Run, scope: Scope, *, all_properties: bool = False) -> Snapshot:
    """With `all_properties`, the columns that no analysis reads come along too."""
    node_inputs, link_inputs = scope.node_inputs("a"), scope.link_inputs("r")

    def fields(element: str, id_property: str, inputs: dict[str, str]) -> str:
        own = f"properties({element})" if all_properties else "null"
        return (
            f"elementId({element}), {element}.{quoted(id_property)}, {element}.{POSITION}, {own}, "
            f"[{', '.join(inputs.values())}]"
        )

    # One record a node, holding its links, because the driver's cost is mostly by the record.
    nodes = [
        record[0]
        for record in run(
            f"""
            MATCH (a) WHERE {scope.node_condition("a")}
            RETURN [{fields("a", scope.id_property, node_inputs)},
                    [(a)-[r:{scope.types}]->(b) WHERE {scope.link_condition("r")} |
                     [{fields("r", scope.link_id_property, link_inputs)}, elementId(b)]]]
            """,
            **scope.parameters(),
        )
    ]
    _put_in_order(nodes, lambda row: _text(row[_ID]) or "")
    position = {row[_KEY]: index for index, row in enumerate(nodes)}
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
    node_ids = [_text(row[_ID]) for row in nodes]
    return Snapshot(
        _elements(nodes, node_ids, list(node_inputs)),
        _elements(links, _link_ids(links, node_ids), list(link_inputs)),
        [row[_ENDS] for row in links],
        loop_count,
        scope.id_property,
    )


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
        columns.pop(name, None)
        if column.count(None) < len(column):
            columns[name] = column
    return Elements([row[_KEY] for row in rows], ids, columns)
