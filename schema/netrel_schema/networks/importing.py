"""Storing a network, as the difference from what is there.

A small import is one transaction. A large one is first saved whole as a blob, and only then applied in
batches: until it is saved nothing has changed, and from then on any worker can finish it.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.network import Network, rows_of
from netrel.network.properties import Column
from netrel.options import Options
from netrel.record import Record
from netrel_schema.database import blobs
from netrel_schema.database.connection import Database, Properties, Run, UnavailableError
from netrel_schema.database.values import prefixed, storable
from netrel_schema.jobs.lease import Lease, Statement, in_batches
from netrel_schema.jobs.state import Job, Ticket
from netrel_schema.networks import catalog
from netrel_schema.networks.snapshot import POSITION

_LONGEST_ID = 1000

_REMOVE_LINKS = """UNWIND $rows AS key MATCH (a)-[r:LINK]->() WHERE elementId(r) = key AND a.network = $name
DELETE r"""
_REMOVE_NODES = """UNWIND $rows AS key
MATCH (n) WHERE elementId(n) = key AND n:NetworkNode AND n.network = $name
DETACH DELETE n"""
_ADD_NODES = "UNWIND $rows AS row CREATE (n:NetworkNode {network: $name}) SET n += row"
_CHANGE_NODES = "UNWIND $rows AS row MATCH (n:NetworkNode {network: $name, id: row[0]}) SET n += row[1]"
_ADD_LINKS = """UNWIND $rows AS row
MATCH (a:NetworkNode {network: $name, id: row[0]}) USING INDEX a:NetworkNode(network, id)
MATCH (b:NetworkNode {network: $name, id: row[1]}) USING INDEX b:NetworkNode(network, id)
CREATE (a)-[r:LINK]->(b) SET r = row[2]"""
_CHANGE_LINKS = """UNWIND $rows AS row
MATCH (a)-[r:LINK]->() WHERE elementId(r) = row[0] AND a.network = $name
SET r += row[1]"""


class ImportReport(Record):
    nodes_added: int
    nodes_removed: int
    nodes_changed: int
    links_added: int
    links_removed: int
    links_changed: int
    renamed_columns: dict[str, str]
    """The file's columns whose names netrel uses itself, and the names they were stored under."""


@dataclass
class _Difference:
    added: list[Any] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    changed: list[Any] = field(default_factory=list)
    """Elements that only moved within the file are here too."""

    def counts(self) -> tuple[int, int, int]:
        changed = sum(changes.keys() != {POSITION} for _, changes in self.changed)
        return len(self.added), len(self.removed), changed


def import_network(
    database: Database,
    name: str,
    network: Network,
    typed: Options,
    *,
    keep_options: bool,
    transaction_limit: int,
    lease_seconds: float,
) -> tuple[ImportReport, Ticket | None]:
    """Make the stored network equal to this one, keeping properties that were added by hand."""
    from netrel.problem import Problem

    journal = _journal(network)
    size = network.node_count + network.link_count

    def begin(run: Run) -> tuple[ImportReport, Ticket | None] | Lease:
        job = catalog.lock_or_create(run, name, "imported")
        options = catalog.options_of(job.properties if keep_options else {}, typed)
        Problem.of(network, options)  # Refuses what no worker could analyse.
        settings = {"options": catalog.options_text(options), "notices": list(network.notices)}
        is_as_before = job["status"] == "current" and all(job[key] == settings[key] for key in settings)
        job.set(
            **settings,
            importBlobs=[*(job["importBlobs"] or ()), blobs.save(run, journal)],
            isLarge=catalog.is_large(size, options),
        )
        if size + _stored_size(run, name) > transaction_limit:
            job.set(pending="import", attempts=0, error=None)
            return Lease(database, job["jobId"], job.start(lease_seconds), lease_seconds)
        statements, report = _plan(run, job.properties, journal)
        for query, parameters in statements:
            run(query, **parameters)
        return report, _complete(job, journal, is_changed=bool(statements) or not is_as_before)

    begun = database.transaction(begin)
    if not isinstance(begun, Lease):
        return begun
    with begun as lease:
        try:
            return finish_import(lease, journal)
        except UnavailableError as error:
            raise UnavailableError(f"{error}\nThe import is saved, and a worker will finish it.") from None


def finish_import(lease: Lease, journal: Properties | None = None) -> tuple[ImportReport, Ticket | None]:
    """Apply whatever part of the saved import has not been applied yet."""
    lease.report("Importing")
    stored = lease.write(lambda job: job.properties)
    wanted = journal or blobs.load(lease.database.read, stored["importBlobs"][-1])
    statements, report = _plan(lease.database.read, stored, wanted)
    lease.run_all("Importing", statements)
    return report, lease.write(lambda job: _complete(job, wanted, is_changed=True))


def _complete(job: Job, journal: Properties, is_changed: bool) -> Ticket | None:
    # The newest journal stays: it tells the next import which properties came from a file.
    blobs.remove(job.run, job["importBlobs"][:-1])
    job.set(importBlobs=job["importBlobs"][-1:], pending=None)
    if is_changed:
        catalog.revise(job, nodeCount=len(journal["nodes"]["id"]), linkCount=len(journal["links"]["id"]))
        job.restart("import")
    return job.ticket()


def _stored_size(run: Run, name: str) -> int:
    query = "MATCH (n:NetworkNode {network: $name}) RETURN count(n) + sum(COUNT { (n)-[:LINK]->() })"
    return int(run(query, name=name)[0][0])


def _journal(network: Network) -> Properties:
    """The network as columns that Neo4j can hold, under names that are free."""
    node_ids, link_ids = list(map(str, network.node_ids)), list(map(str, network.link_ids))
    if len(set(node_ids)) < len(node_ids):
        raise InputError("Two nodes have ids that are the same as text, such as 1 and '1'. Rename one.")
    if len(longest := max(node_ids, key=len, default="")) > _LONGEST_ID:
        raise InputError(
            f"The node id {longest[:40]!r}… is longer than {_LONGEST_ID} characters. Shorten it."
        )
    reserved = catalog.written_properties(catalog.DEFAULT_PREFIX) | {"id", POSITION, ""}
    renamed: dict[str, str] = {}

    def columns(given: Mapping[str, Column], ids: list[str], taken: set[str]) -> Properties:
        stored: Properties = {"id": ids, POSITION: np.arange(len(ids))}
        for original, column in given.items():
            name = original.replace("\0", " ")
            while name in taken or (name != original and (name in given or name in stored)):
                name = prefixed("file", name)
            if name != original:
                renamed[original] = name
            is_numeric = isinstance(column, np.ndarray) and column.dtype.kind in "fib"
            stored[name] = column if is_numeric else list(map(storable, column))
        return stored

    return {
        "nodes": columns(network.node_properties, node_ids, reserved | {"network"}),
        "links": columns(network.link_properties, link_ids, reserved),
        "ends": network.link_ends,
        "renamed": renamed,
    }


def _rows(columns: Properties) -> list[Properties]:
    return rows_of(columns, len(columns["id"]))


def _plan(run: Run, stored: Properties, journal: Properties) -> tuple[list[Statement], ImportReport]:
    name = stored["name"]
    earlier = [blobs.load(run, key) for key in stored["importBlobs"][:-1]]
    existing = run(
        """
        MATCH (a:NetworkNode {network: $name})
        RETURN elementId(a), a {.*},
               [(a)-[r:LINK]->(b:NetworkNode WHERE b.network = $name) | [elementId(r), r {.*}, b.id]]
        """,
        name=name,
    )
    nodes = _node_difference(existing, journal, _imported_names(earlier, "nodes"))
    links = _link_difference(existing, journal, _imported_names(earlier, "links"))
    steps: list[tuple[str, list[Any]]] = [
        (_REMOVE_LINKS, links.removed),
        (_REMOVE_NODES, nodes.removed),
        (_CHANGE_NODES, nodes.changed),
        (_CHANGE_LINKS, links.changed),
        (_ADD_NODES, nodes.added),
        (_ADD_LINKS, links.added),
    ]
    report = dict(
        zip(ImportReport.model_fields, (*nodes.counts(), *links.counts(), journal["renamed"]), strict=True)
    )
    statements = [statement for query, rows in steps for statement in in_batches(query, rows, name=name)]
    return statements, ImportReport.of(**report)


def _imported_names(journals: list[Properties], table: str) -> dict[str, set[str]]:
    """For each id, the properties that earlier files gave it."""
    names: dict[str, set[str]] = defaultdict(set)
    for journal in journals:
        for row in _rows(journal[table]):
            names[row["id"]].update(row)
    return names


def _changes(present: Properties, wanted: Properties, imported: dict[str, set[str]]) -> Properties:
    dropped = {name: None for name in imported.get(str(present.get("id")), ()) if name in present}
    return {name: value for name, value in (dropped | wanted).items() if present.get(name) != value}


def _node_difference(existing: list[Any], journal: Properties, imported: dict[str, set[str]]) -> _Difference:
    difference = _Difference()
    wanted = {row["id"]: row for row in _rows(journal["nodes"])}
    for key, present, _ in existing:
        row = wanted.pop(present["id"], None) if isinstance(present.get("id"), str) else None
        if row is None:
            difference.removed.append(key)
        elif changes := _changes(present, row, imported):
            difference.changed.append([row["id"], changes])
    difference.added = list(wanted.values())
    return difference


def _link_difference(existing: list[Any], journal: Properties, imported: dict[str, set[str]]) -> _Difference:
    """Links are matched by their ends, and only among parallel ones by id: many files number them by line."""
    node_ids = journal["nodes"]["id"]
    kept = set(node_ids)
    difference = _Difference()
    between: dict[frozenset[str], list[tuple[str, Properties]]] = defaultdict(list)
    for _, node, links in existing:
        for key, present, target in links:
            if all(isinstance(end, str) and end in kept for end in (node.get("id"), target)):
                between[frozenset((node["id"], target))].append((key, present))
            else:
                difference.removed.append(key)

    rows = zip(journal["ends"].tolist(), _rows(journal["links"]), strict=True)
    unmatched: list[Any] = [[node_ids[source], node_ids[target], row] for (source, target), row in rows]
    for needs_same_id in (True, False) if between else ():
        waiting, unmatched = unmatched, []
        for link in waiting:
            candidates = between.get(frozenset(link[:2]), [])
            fitting = (c for c in candidates if not needs_same_id or c[1].get("id") == link[2]["id"])
            if (match := next(fitting, None)) is None:
                unmatched.append(link)
                continue
            candidates.remove(match)
            if changes := _changes(match[1], link[2], imported):
                difference.changed.append([match[0], changes])
    difference.added = unmatched
    difference.removed += [key for candidates in between.values() for key, _ in candidates]
    return difference
