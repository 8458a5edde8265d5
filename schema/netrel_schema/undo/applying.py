"""Carrying out a `Change`. It always gives the same statements, so a count of them says how far it got."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from netrel_schema.database.batches import Statement, in_batches, weight
from netrel_schema.database.connection import Properties, quoted
from netrel_schema.database.relinking import DELETE_NODE, DELETE_RELATIONSHIP, create_relationship
from netrel_schema.database.typed_values import decoded
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job
from netrel_schema.undo.change import Change
from netrel_schema.undo.image import capture, label_text, locate

# Neo4j reuses element ids, so each element is checked to belong to the network still.
_NODE = """UNWIND $rows AS row MATCH (e) WHERE elementId(e) = row[0]
WITH e, row SKIP 0 WHERE e.network = $name"""
_RELATIONSHIP = """UNWIND $rows AS row MATCH (a)-[e]->(b) WHERE elementId(e) = row[0]
WITH a, b, e, row SKIP 0 WHERE $name IN [a.network, b.network]"""
_ENDS = "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]"


def apply_change(lease: Lease, stored: Properties, change: Change) -> None:
    """Goes on after the Network's `stepsDone`, and counts them if there is such a count."""
    image, name, step = change.image, stored["name"], 0

    def run_all(statements: list[Statement]) -> None:
        nonlocal step
        for done, statement in enumerate(statements):
            if (step := step + 1) > stored.get("stepsDone", 0):
                lease.report("Undoing", done / len(statements))
                lease.write(lambda job, statement=statement: run(job, *statement))  # type: ignore[misc]

    def run(job: Job, query: str, parameters: Properties) -> None:
        if job["stepsDone"] is None:
            job.run(query, **parameters)
        elif job["stepsDone"] < step:  # A commit whose answer was lost is sent again.
            job.run(query, **parameters)
            job.set(stepsDone=step)

    # Links go before their nodes do, so that no transaction has to delete an unknown number of them.
    run_all([*_removals(change, name), *_writes(change, name), *_new_nodes(change, name)])
    if links := [key for key in image.relationships if key in change.added and change.is_made(key)]:
        read = lease.database.read
        now = locate(read, image, capture(read, stored, image.ids, image.has_services), change.removed)
        run_all(list(_new_relationships(change, links, now)))


def _removals(change: Change, name: str) -> Iterator[Statement]:
    image = change.image
    for query, table in (
        (f"{_RELATIONSHIP} {DELETE_RELATIONSHIP}", image.relationships),
        (f"{_NODE} {DELETE_NODE}", image.nodes),
    ):
        keys = [key for key in table if key in change.removed and change.is_made(key)]
        weights = [weight(image[key].properties) for key in keys]
        yield from in_batches(query, [[key] for key in keys], weights, name=name)


def _writes(change: Change, name: str) -> Iterator[Statement]:
    rows: dict[str, list[Any]] = {_NODE: [], _RELATIONSHIP: []}
    for key, values in change.written.items():
        if due := {field: value for field, (_, value) in values.items() if change.is_made(key, field)}:
            rows[_NODE if key in change.image.nodes else _RELATIONSHIP].append([key, decoded(due)])
    for match, batch in rows.items():
        yield from in_batches(f"{match} SET e += row[1]", batch, name=name)


def _new_nodes(change: Change, name: str) -> Iterator[Statement]:
    rows: dict[str, list[Any]] = defaultdict(list)
    for key, node in change.image.nodes.items():
        if key not in change.added or not change.is_made(key):
            continue
        if "NetrelJob" in node.labels:  # It is there already, since it holds the lease.
            yield f"MATCH (e:NetrelJob {{name: $name}}) SET e{label_text(node.labels)}", {"name": name}
        else:
            rows[label_text(node.labels)].append(decoded(node.properties))
    for labels, batch in rows.items():
        yield from in_batches(f"UNWIND $rows AS row CREATE (e{labels}) SET e = row", batch)


def _new_relationships(change: Change, keys: list[str], now: dict[str, str]) -> Iterator[Statement]:
    """One that lacks an end keeps its row, which matches nothing."""
    rows: dict[str, list[Any]] = defaultdict(list)
    for one in map(change.image.relationships.__getitem__, keys):
        rows[one.type].append([now.get(one.start), now.get(one.end), decoded(one.properties)])
    for kind, batch in rows.items():
        query = f"{_ENDS} {create_relationship('e:' + quoted(kind))} SET e = row[2]"
        yield from in_batches(query, batch, [2 + weight(row[2]) for row in batch])
