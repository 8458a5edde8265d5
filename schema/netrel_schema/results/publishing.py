"""Writing an analysis back: onto the elements, as recommendations, into the history, and last the Network."""

import json
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.options import Options
from netrel.record import Record
from netrel.results.analysis import Analysis
from netrel.results.elements import IDENTITY_FIELDS, LinkResult, NodeResult, ResultTable
from netrel.results.notices import notice
from netrel_schema.database import blobs
from netrel_schema.database.batches import (
    EACH_ROW,
    VALUES_PER_ELEMENT,
    Statement,
    cell,
    column_batches,
    repeat_until_done,
)
from netrel_schema.database.connection import Properties, Run, quoted
from netrel_schema.database.relinking import DELETE_RELATIONSHIP, create_relationship
from netrel_schema.database.values import flattened, prefixed, storable_column
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job, Ticket
from netrel_schema.networks import catalog, checking
from netrel_schema.networks.columns import property_names
from netrel_schema.networks.snapshot import Elements, Snapshot
from netrel_schema.results.changes import describe_changes
from netrel_schema.services.results import clear_service_results, service_statements

_HISTORY_ONLY = ("curves", "recommendations")
_ROWS = ("recommendations", "riskGroups", "switches", "areas")
_SUMMARY_ONLY = ("steps", "notes", "defaultKinds", "failureClasses")
_MAYBE_TORN = notice(
    "torn-read",
    "decisive",
    "The network was being edited while it was read, so these results may have caught an edit halfway. "
    "It is being analysed again.",
)


@dataclass(frozen=True)
class Outcome:
    """An analysis, and what it is an analysis of."""

    analysis: Analysis
    options: Options
    revision: int
    fingerprint: str
    is_confirmed: bool
    """Whether a second read showed that the first was not torn by an edit."""
    seconds: float


def publish(
    lease: Lease,
    outcome: Outcome,
    *,
    transaction_limit: int,
    history_limit: int,
    debounce: float,
    check_lasts: float = checking.CHECK_LASTS_SECONDS,
) -> Ticket | None:
    """If the network changed meanwhile, the results keep their own revision and it is queued again."""
    analysis, started = outcome.analysis, time.monotonic()
    tables = analysis.nodes, analysis.links, analysis.services
    values = sum(len(table) * len(_given_fields(table)) for table in tables)
    is_small = max(sum(map(len, tables)), values / VALUES_PER_ELEMENT) <= transaction_limit
    document: Properties = {
        "summary": analysis.model_dump(mode="json"),
        "options": outcome.options.to_dict(),
        "nodes": analysis.nodes.columns,
        "links": analysis.links.columns,
        "services": analysis.services.columns,
    }

    def prepare(run: Run, stored: Properties) -> tuple[Snapshot, list[Statement], list[str]]:
        snapshot = catalog.snapshot_of(run, stored)
        if snapshot.fingerprint != outcome.fingerprint and not outcome.is_confirmed:
            # Dropping them would leave a network that is edited all the time without any.
            document["summary"] = analysis.noting(_MAYBE_TORN).model_dump(mode="json")
        before = stored.get("resultBlob") and blobs.load(run, stored["resultBlob"])
        changes = describe_changes(before, document) if before else []
        return snapshot, _element_statements(run, stored, snapshot, outcome), changes

    def conclude(job: Job, snapshot: Snapshot, blob: str, changes: list[str]) -> Ticket | None:
        _recommend(job, snapshot, document["summary"]["recommendations"])
        _record(job, outcome, document["summary"], changes, history_limit)
        blobs.remove(job.run, job["resultBlob"])
        job.set(resultBlob=blob)
        checking.stamp(job.run, {job["jobId"]: time.monotonic() - started}, check_lasts)
        if snapshot.fingerprint != outcome.fingerprint and job["revision"] == outcome.revision:
            job.set(revision=job["revision"] + 1, fingerprint=snapshot.fingerprint, rerun="change")
        job.finish("current", debounce=debounce)
        return job.ticket()

    def at_once(job: Job) -> Ticket | None:
        snapshot, statements, changes = prepare(job.run, job.properties)
        for query, parameters in statements:
            job.run(query, **parameters)
        clear_results(job.run, job.properties, keep_revision=outcome.revision)
        return conclude(job, snapshot, blobs.save(job.run, document), changes)

    lease.report("Writing results")
    if is_small:
        return lease.write(at_once)
    stored = lease.write(lambda job: job.properties)
    snapshot, statements, changes = prepare(lease.database.read, stored)
    lease.run_all("Writing results", statements)
    clear_results(lease.run, stored, keep_revision=outcome.revision)
    blob = blobs.save(lease.run, document)
    return lease.write(lambda job: conclude(job, snapshot, blob, changes))


def clear_results(run: Run, stored: Properties, keep_revision: int | None = None) -> None:
    """Take the results off the services, and attached elements, that are no longer part of the network."""
    clear_service_results(run, stored, keep_revision)
    if stored["kind"] != "attached":
        return
    prefix = stored["prefix"]
    owner, revision = (quoted(prefixed(prefix, name)) for name in ("network", "revision"))
    nothing = dict.fromkeys(catalog.written_properties(prefix))
    for pattern in ("(e)", f"()-[e:{catalog.scope_of(stored).types}]->()"):
        match = f"MATCH {pattern} WHERE e.{owner} = $name AND ($keep IS NULL OR e.{revision} <> $keep)"
        repeat_until_done(
            run, match, "SET e += $nothing", name=stored["name"], keep=keep_revision, nothing=nothing
        )


def clear_recommendations(run: Run, name: str) -> None:
    run(f"MATCH ()-[e:RECOMMENDED_LINK {{network: $name}}]->() {DELETE_RELATIONSHIP}", name=name)


def _element_statements(
    run: Run, stored: Properties, snapshot: Snapshot, outcome: Outcome
) -> list[Statement]:
    scope, prefix = catalog.scope_of(stored), stored["prefix"]
    stamp: Properties = {"revision": outcome.revision}
    if stored["kind"] == "attached":
        stamp["network"] = stored["name"]
    stamp = {prefixed(prefix, name): value for name, value in stamp.items()}
    known = property_names(run)

    def statements(match: str, elements: Elements, table: ResultTable, row: type[Record]) -> list[Statement]:
        fields = _given_fields(table)
        values = {prefixed(prefix, name): cell(at) for at, name in enumerate(fields, 1)}
        values |= {name: f"$stamp.{quoted(name)}" for name in stamp}
        # A field that this analysis lacks is set to null, so that no earlier value lingers.
        lacking = known.intersection(prefixed(prefix, name) for name in catalog.result_fields(row))
        values |= dict.fromkeys(sorted(lacking - values.keys()), "null")
        assignments = ", ".join(f"e.{quoted(name)} = {value}" for name, value in values.items())
        columns = [
            _keys(elements, table.columns["id"]),
            *(storable_column(table.columns[name]) for name in fields),
        ]
        return [
            (f"{EACH_ROW} {match} SET {assignments}", {"columns": batch, "stamp": stamp} | scope.parameters())
            for _, batch in column_batches(columns)
        ]

    # Neo4j reuses element ids, so each element is checked to belong to the network still. The WITH keeps
    # the planner from starting at that check.
    found = f"WHERE elementId(e) = {cell(0)}"
    node = f"MATCH (e) {found} WITH e, row SKIP 0 WHERE {scope.node_condition('e')}"
    link = f"MATCH (a)-[e:{scope.types}]->() {found} WITH a, e, row SKIP 0 WHERE {scope.node_condition('a')}"
    if scope.link_labels:
        link = f"MATCH (e) {found} WITH e, row SKIP 0 WHERE e:{scope.link_node_labels}"
    return [
        *statements(node, snapshot.nodes, outcome.analysis.nodes, NodeResult),
        *statements(link, snapshot.links, outcome.analysis.links, LinkResult),
        *service_statements(
            stored,
            snapshot.services,
            outcome.analysis.services,
            outcome.revision,
            is_all_pairs=outcome.options.services == "all-pairs",
        ),
    ]


def _keys(elements: Elements, ids: Any) -> list[str | None]:
    """Their element ids. None, which matches nothing, for those that have gone since they were read."""
    if list(ids) == elements.ids:
        return list(elements.keys)
    return list(map(dict(zip(elements.ids, elements.keys, strict=True)).get, ids))


def _given_fields(table: ResultTable) -> list[str]:
    given = (name for name, column in table.columns.items() if not _is_null(column))
    return [name for name in given if name not in IDENTITY_FIELDS]


def _is_null(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind == "f" and bool(np.isnan(column).all())


def _recommend(job: Job, snapshot: Snapshot, recommendations: list[Properties]) -> None:
    clear_recommendations(job.run, job["name"])
    key_of = dict(zip(snapshot.nodes.ids, snapshot.nodes.keys, strict=True))
    scope = catalog.scope_of(job.properties)
    if not scope.recommended_links:
        return
    job.run(
        f"""
        UNWIND $rows AS row
        MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]
        WITH a, b, row SKIP 0 WHERE {scope.node_condition("a")} AND {scope.node_condition("b")}
        {create_relationship("r:RECOMMENDED_LINK")} SET r = row[2], r.network = $name
        """,
        rows=[
            [key_of.get(row["source"]), key_of.get(row["target"]), flattened(row)] for row in recommendations
        ],
        name=job["name"],
        **scope.parameters(),
    )


def _figures(summary: Properties) -> Properties:
    """The summary as properties. The network's facts and the combined model go without a prefix."""
    rest = {
        name: value for name, value in summary.items() if name not in ("network", "combined", *_SUMMARY_ONLY)
    }
    for name in _ROWS:
        if not rest.get(name):
            rest.pop(name, None)  # An empty list would be stored as a property of that name.
    return flattened(rest) | flattened(summary["network"]) | flattened(summary["combined"])


def _record(job: Job, outcome: Outcome, summary: Properties, changes: list[str], history_limit: int) -> None:
    headline = _figures({name: value for name, value in summary.items() if name not in _HISTORY_ONLY})
    job.set(
        **dict.fromkeys(job["resultProperties"] or ()) | headline,
        resultProperties=sorted(headline),
        analyzedRevision=outcome.revision,
        analysisCount=(job["analysisCount"] or 0) + 1,
    )
    entry = _figures(summary) | {
        "network": job["name"],
        "number": job["analysisCount"],
        "revision": outcome.revision,
        "reason": job["reason"],
        "changes": changes,
        "seconds": outcome.seconds,
        # With the defaults, which a later release may change.
        "options": json.dumps(outcome.options.to_dict(), sort_keys=True),
        "summary": json.dumps(summary),
    }
    job.run(
        """
        MATCH (n:NetrelJob {jobId: $id})
        CREATE (n)-[:HAS_ANALYSIS]->(a:Analysis)
        SET a = $entry, a.finishedAt = datetime.statement(), n.analyzedAt = datetime.statement()
        WITH n MATCH (n)-[:HAS_ANALYSIS]->(old:Analysis) WHERE old.number <= $entry.number - $limit
        DETACH DELETE old
        """,
        id=job["jobId"],
        entry=entry,
        limit=history_limit,
    )
