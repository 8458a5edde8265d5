"""Reading analyses back. They come from one stored document, so they are never a mix of two runs."""

import json
from typing import Any, Literal, TypeVar

import numpy as np

from netrel.errors import InputError
from netrel.network.properties import take
from netrel.questions.answer import answer_to
from netrel.record import Record
from netrel.results.analysis import Analysis, Outages, Summary
from netrel.results.elements import LinkResult, NodeResult, ResultTable
from netrel.results.estimate import Estimate, Measure, QuestionName
from netrel.results.notices import notice
from netrel.results.services import ServiceResult, ServiceTotals
from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, Run, UnavailableError
from netrel_schema.database.values import plain
from netrel_schema.networks import catalog

Results = TypeVar("Results", bound=Summary)
Table = Literal["nodes", "links", "services"]
_ROWS: dict[str, type[Record]] = {"nodes": NodeResult, "links": LinkResult, "services": ServiceResult}
_last_read: dict[str, Properties] = {}


class HistoryEntry(Record):
    number: int
    """Counts the network's analyses from 1."""
    revision: int
    finished_at: str
    reason: str
    """What started it: import, attach, edit, change (noticed by polling), undo, schedule or request."""
    changes: tuple[str, ...]
    """How topology, devices, services, availabilities and options differ from the analysis before."""
    seconds: float
    node_count: int
    link_count: int
    link: Estimate
    node: Estimate
    combined: Estimate
    downtime_minutes_per_year: float
    question: QuestionName = "connectivity"
    lost_share: Measure | None = None
    """What that question counts as lost: the share of the time, of the demand or of the traffic."""
    supplied_share: Measure | None = None
    outages: Outages | None = None
    served_share: Measure | None = None
    service_totals: ServiceTotals | None = None


class Page(Record):
    total: int
    rows: tuple[dict[str, Any], ...]
    is_stale: bool = False


def _require_results(stored: Properties) -> None:
    if not stored.get("resultBlob"):
        why = f"Its analysis failed: {stored['error']}" if stored["status"] == "failed" else None
        raise catalog.NotFoundError(
            f"{stored['name']!r} has no results yet. {why or 'Its status is ' + stored['status'] + '.'}"
        )


def _document(run: Run, name: str) -> tuple[Properties, Properties]:
    """The Network's properties and its results. The document read last is kept, for paging."""
    stored = catalog.find(run, name)
    _require_results(stored)
    key = stored["resultBlob"]
    if (document := _last_read.get(key)) is None:
        try:
            document = {"services": {"id": []}} | blobs.load(run, key)
        except UnavailableError:
            if catalog.find(run, name).get("resultBlob") == key:
                raise
            return _document(run, name)
        _last_read.clear()
        _last_read[key] = document
    return stored, document


def summary(run: Run, name: str) -> Properties:
    """The JSON of the latest `Summary`."""
    rows = run(
        "MATCH (n:NetrelJob {name: $name})-[:HAS_ANALYSIS]->(a {number: n.analysisCount}) RETURN a.summary",
        name=name,
    )
    return dict(json.loads(rows[0][0]) if rows else _document(run, name)[1]["summary"])


def analysis(run: Run, name: str) -> Properties:
    """What `analyze --json` gives, and the network's status."""
    stored, document = _document(run, name)
    tables = {table: list(ResultTable(document[table])) for table in _ROWS}
    return status_fields(stored) | dict(document["summary"]) | tables


def stored_analysis(run: Run, name: str) -> tuple[Properties, Analysis]:
    """The Network's properties, and its results with their rows still as columns."""
    stored, document = _document(run, name)
    tables = {table: ResultTable(document[table]) for table in _ROWS}
    return stored, Analysis.model_validate(document["summary"] | tables)


def with_caveat(found: Results, caveat: str | None) -> Results:
    return found.noting(notice("not-current", "decisive", caveat)) if caveat else found


def status_fields(stored: Properties) -> Properties:
    fields = ("name", "status", "error", "revision", "analyzedRevision", "analyzedAt", "checkedAt")
    return {field: plain(stored.get(field)) for field in fields} | {"status": catalog.status_of(stored)}


def elements(
    run: Run, name: str, table: Table, sort: str | None, descending: bool, offset: int, limit: int
) -> Page:
    """A page of node, link or service results. Rows that lack the sort field come last."""
    stored, document = _document(run, name)
    columns = document[table]
    order = np.arange(len(columns["id"]))
    if sort is not None:
        if sort not in (known := {*columns, *catalog.result_fields(_ROWS[table])}):
            raise InputError(
                f"The {table} cannot be sorted by {sort!r}. Choose from {', '.join(sorted(known))}."
            )
        if sort in columns and len(order):
            order = np.argsort(_ranks(columns[sort]) * (-1 if descending else 1), kind="stable")
    chosen = order[offset : offset + limit]
    page = {field: take(column, chosen) for field, column in columns.items()}
    return Page(
        total=len(order), rows=tuple(ResultTable(page)), is_stale=catalog.status_of(stored) != "current"
    )


def _ranks(column: Any) -> Any:
    if isinstance(column[0], str):
        return np.unique(np.array(column, dtype=object), return_inverse=True)[1]
    if isinstance(column, list):  # Lists of ids go by their length.
        column = [len(value) if isinstance(value, list) else value for value in column]
    return np.array(column, dtype=np.float64)


def history(run: Run, name: str) -> list[HistoryEntry]:
    """Oldest first."""
    rows = run(
        """
        MATCH (:NetrelJob {jobId: $id})-[:HAS_ANALYSIS]->(a)
        RETURN a.summary, a {.number, .revision, .finishedAt, .reason, .changes, .seconds, .nodeCount,
                             .linkCount, .downtimeMinutesPerYear}
        ORDER BY a.number
        """,
        id=catalog.find(run, name)["jobId"],
    )
    entries = []
    for text, entry in rows:
        figures = json.loads(text)
        if "lostShare" not in figures:  # Earlier releases have it only under each question's own name.
            stored = Summary.model_validate(figures)
            figures["lostShare"] = answer_to(stored.question).lost(stored)
        names = figures.keys() & {str(field.alias) for field in HistoryEntry.model_fields.values()}
        entries.append(HistoryEntry.model_validate(plain(entry) | {name: figures[name] for name in names}))
    return entries
