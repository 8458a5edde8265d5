"""A network's nodes and links as columns collected on the server, since the driver's cost is by the row."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from netrel.arrays import Integers
from netrel.network.properties import take
from netrel.network.selecting import KIND, loosely
from netrel_schema.database.connection import Run, quoted
from netrel_schema.networks.scope import Scope

POSITION = "netrelPosition"
"""An imported element's place in its file. Keeping that order keeps seeded results the same as the file's."""
PAGE_SIZE = 5_000
"""The nodes whose columns, and whose links', Neo4j holds at a time."""
_FEW_INPUTS = 4
"""Looking for this many on every element costs as much as finding out which of them any element has."""
_NEVER_NULL = {"key", "properties", "number", "start", "end", "ends"}

Columns = dict[str, list[Any]]


@dataclass(frozen=True, eq=False)
class Table:
    """Nodes or links, with their values as Neo4j gave them."""

    fields: Columns
    """`key`, `id`, `position`, perhaps `properties`, and what ties links to their ends."""
    inputs: Columns
    """An input that is left out is null throughout."""

    def at(self, rows: Integers) -> "Table":
        fields, inputs = (
            {name: take(column, rows) for name, column in columns.items()}
            for columns in (self.fields, self.inputs)
        )
        return Table(fields, inputs)


def read_tables(
    run: Run, scope: Scope, all_properties: bool, among: Sequence[str] | None, further: Collection[str] = ()
) -> tuple[Table, Table]:
    """Nodes have a `number`, which links give as their `start` and `end`.

    A link that is a node has `ends` instead: the number of each, whether it points there, and the type.
    The properties that `loosely` turns into one of `further` come as inputs too.
    """
    parameters = scope.parameters() | {"among": among}
    match = "MATCH (a)"
    if among is not None:
        match = "UNWIND $among AS key MATCH (a) WHERE elementId(a) = key WITH a SKIP 0"
    match += f" WHERE {scope.node_condition('a')}"
    is_wanted = scope.link_condition("r")
    # id() is far cheaper than elementId(), and only has to hold while we read.
    if scope.link_labels:
        of_any_part = scope.model_copy(update={"node_filters": ()}).node_condition("b")
        ends = {
            "ends": f"[(r)-[c:{scope.types}]-(b) WHERE {of_any_part} | [id(b), startNode(c) = r, type(c)]]"
        }
        link_match = f"MATCH (r:{scope.link_node_labels}) WHERE {is_wanted}"
        link_pages = _pages(link_match, "r", scope.link_labels)
    else:
        ends = {"start": "id(a)", "end": "id(b)"}
        outgoing = f"MATCH (a)-[r:{scope.types}]->(b) WHERE {is_wanted}"
        link_match, link_pages = f"{match} {outgoing}", f"{_pages(match, 'a', scope.node_labels)} {outgoing}"
    known = property_names(run)

    def absent(match: str, element: str, names: Sequence[str], mapping: dict[str, str]) -> set[str]:
        """Neo4j goes through all of an element's properties for each one that it lacks."""
        stored = {name: mapping.get(name, name) for name in names}
        present = known.intersection(stored.values())
        if len(present) > _FEW_INPUTS:
            query = (
                f"{match} WITH DISTINCT keys({element}) AS names UNWIND names AS name RETURN DISTINCT name"
            )
            present = {row[0] for row in run(query, **parameters)}
        return {name for name in names if stored[name] not in present}

    def table(pages: str, element: str, fields: dict[str, str], inputs: dict[str, str]) -> Table:
        fields = {"key": f"elementId({element})", "position": f"{element}.{POSITION}"} | fields
        if all_properties:
            fields["properties"] = f"properties({element})"
        # collect() drops nulls, so an empty map stands in: no property is a map.
        collected = ", ".join(
            f"collect({text})" if name in _NEVER_NULL else f"collect(coalesce({text}, {{}}))"
            for name, text in (fields | inputs).items()
        )
        rows = run(f"{pages} RETURN [{collected}] AS columns }} RETURN columns", **parameters)
        columns = {
            name: list(chain.from_iterable(row[0][at] for row in rows))
            for at, name in enumerate(fields | inputs)
        }
        for name in columns.keys() - _NEVER_NULL:
            if dict in set(map(type, columns[name])):
                columns[name] = [None if type(value) is dict else value for value in columns[name]]
        return Table({name: columns[name] for name in fields}, {name: columns[name] for name in inputs})

    def inputs_of(match: str, element: str, inputs: dict[str, str], kind: str | None) -> dict[str, str]:
        is_node = element == "a"
        extra = [name for name in sorted(known) if loosely(name) in further and name not in (*inputs, "id")]
        unread = absent(
            match, element, [*inputs, *extra], scope.node_properties if is_node else scope.link_properties
        )
        unread -= scope.derived_inputs if is_node else set()
        inputs = inputs | {name: f"{element}.{quoted(name)}" for name in extra}
        inputs = {name: text for name, text in inputs.items() if name not in unread}
        return inputs | {KIND: f"coalesce({element}.{KIND}, {kind})"} if kind and KIND in further else inputs

    node_inputs = inputs_of(match, "a", scope.node_inputs("a"), scope.node_kind("a"))
    link_inputs = inputs_of(link_match, "r", scope.link_inputs("r"), scope.link_kind("r"))
    node_fields = {"id": scope.node_id("a"), "number": "id(a)"}
    return (
        table(_pages(match, "a", scope.node_labels), "a", node_fields, node_inputs),
        table(link_pages, "r", {"id": f"r.{quoted(scope.link_id_property)}"} | ends, link_inputs),
    )


def property_names(run: Run) -> set[str]:
    """Every name that a property in the database has, or once had."""
    return set(run("CALL db.propertyKeys() YIELD propertyKey RETURN collect(propertyKey)")[0][0])


def _pages(match: str, node: str, labels: Sequence[str]) -> str:
    """Opens a subquery that runs for each page. A node that was deleted meanwhile has lost its labels."""
    return f"""
        {match} WITH collect({node}) AS found
        UNWIND range(0, size(found) - 1, {PAGE_SIZE}) AS first
        WITH found[first..first + {PAGE_SIZE}] AS page
        CALL {{ WITH page UNWIND page AS {node} WITH {node} WHERE {node}:{"|".join(map(quoted, labels))}
        """


def places(numbers: Sequence[int], wanted: Sequence[int]) -> Integers:
    """Where each wanted number stands among the numbers, or -1."""
    known, sought = np.array(numbers, dtype=np.int64), np.array(wanted, dtype=np.int64)
    if not len(known):
        return np.full(len(sought), -1)
    order = np.argsort(known)
    found = order[np.minimum(np.searchsorted(known, sought, sorter=order), len(known) - 1)]
    return np.where(known[found] == sought, found, -1)
