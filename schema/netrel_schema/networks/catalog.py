"""The `Network` nodes: finding them, and what they say about themselves."""

import json
import uuid
from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, Literal

from pydantic.alias_generators import to_camel, to_snake

from netrel.errors import InputError
from netrel.options import Options
from netrel.record import Record
from netrel.results.elements import IDENTITY_FIELDS, LinkResult, NodeResult
from netrel.results.estimate import QuestionName
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.values import plain, prefixed
from netrel_schema.jobs.state import ANALYSIS, Job
from netrel_schema.networks.scope import Scope
from netrel_schema.networks.snapshot import Snapshot, read_snapshot
from netrel_schema.services.reading import read_services

DEFAULT_PREFIX = "netrel"
STATE = "n {.*, isOverdue: n.status = 'current' AND n.checkDueAt < datetime()}"
"""The properties of the Network `n`. Whether it is overdue cannot be stored: nothing may be left to do it."""
_REQUESTS_REMEMBERED = 20
_LARGE_ELEMENTS = 20_000
_LARGE_WITH_SERVICES = 500
_LARGE_ELEMENT_SAMPLES = 10**9


class NotFoundError(InputError):
    """There is no network, job or analysis by that name."""


class OutdatedError(InputError):
    """The results, or what the caller has seen, do not belong to the network as it is."""


class NetworkState(Record):
    """Where a stored network stands, with its latest headline figures."""

    name: str
    kind: Literal["imported", "attached"]
    status: Literal["stale", "queued", "running", "current", "failed"]
    error: str | None = None
    stage: str | None = None
    """What the running job is doing."""
    progress: float | None = None
    """How much of that stage is done, from 0 to 1."""
    revision: int
    analyzed_revision: int | None = None
    """The revision that the results belong to."""
    analyzed_at: str | None = None
    checked_at: str | None = None
    """When the network was last compared with what was analysed."""
    is_overdue: bool = False
    """Whether the status is stale only because that is too long ago."""
    prefix: str
    schedule: str | None = None
    schedule_timezone: str | None = None
    node_count: int | None = None
    link_count: int | None = None
    reliability: float | None = None
    log_reliability: float | None = None
    unreliability: float | None = None
    unreliability_low: float | None = None
    unreliability_high: float | None = None
    method: str | None = None
    downtime_minutes_per_year: float | None = None
    question: QuestionName | None = None
    """supply or services if those figures below are the headline, and not the reliability."""
    supplied_share_value: float | None = None
    supplied_share_low: float | None = None
    supplied_share_high: float | None = None
    supplied_share_method: str | None = None
    served_share_value: float | None = None
    served_share_low: float | None = None
    served_share_high: float | None = None
    served_share_method: str | None = None
    service_totals_missed_count: int | None = None


def status_of(network: Properties) -> str:
    return "stale" if network.get("isOverdue") else str(network["status"])


def state_of(network: Properties) -> NetworkState:
    names = (str(field.alias) for field in NetworkState.model_fields.values())
    given = {name: plain(network[name]) for name in names if network.get(name) is not None}
    return NetworkState.model_validate(given | {"status": status_of(network)})


def caveat(state: NetworkState) -> str | None:
    """What must be said beside the results, unless they are current."""
    if state.is_overdue:
        return (
            f"These results may be out of date: {state.name!r} has not been checked for changes since "
            f"{(state.checked_at or state.analyzed_at or '')[:19]}. `netrel status` says what is not running."
        )
    if state.status == "current":
        return None
    return (
        f"These are the last good results, of revision {state.analyzed_revision}, and may be out of date. "
        f"Revision {state.revision} is {state.status}. {state.error or ''}"
    ).strip()


def scope_of(network: Properties) -> Scope:
    if network["kind"] == "imported":
        return Scope(within=network["name"])
    return Scope.model_validate_json(network["scope"])


def options_of(network: Properties, typed: Options | None = None, clear: Collection[str] = ()) -> Options:
    """The stored options but for those to `clear`, overridden by those that were set in `typed`."""
    aliases = {to_camel(name): name for name in clear}
    known = [str(field.alias) for field in Options.model_fields.values()]
    for alias in aliases.keys() - known:
        close = [to_snake(name).replace("_", "-") for name in get_close_matches(alias, known, n=1)]
        raise InputError(f"There is no option {aliases[alias]!r} to clear.{_suggestion(close)}")
    kept = {
        key: value for key, value in json.loads(network.get("options") or "{}").items() if key not in aliases
    }
    return Options.of(**kept | (typed.given() if typed else {}))


def _suggestion(close: list[str]) -> str:
    return f" Did you mean {' or '.join(map(repr, close))}?" if close else ""


def options_text(options: Options) -> str:
    """Services are nodes of their own, unless they are all pairs."""
    left_out = set() if options.services == "all-pairs" else {"services"}
    return json.dumps(options.model_dump(mode="json", exclude_unset=True, exclude=left_out), sort_keys=True)


def snapshot_of(run: Run, stored: Properties, *, all_properties: bool = False) -> Snapshot:
    graph = read_snapshot(run, scope_of(stored), all_properties=all_properties, options=options_of(stored))
    return replace(graph, services=read_services(run, stored["name"]))


def is_large(element_count: int, options: Options, has_services: bool = False) -> bool:
    """Whether an analysis may take so long that it belongs in the lane for large jobs."""
    return (
        element_count > (_LARGE_WITH_SERVICES if has_services or options.services else _LARGE_ELEMENTS)
        or element_count * (options.samples or 0) > _LARGE_ELEMENT_SAMPLES
        or options.time_budget > Options().time_budget
    )


def result_fields(row: type[Record]) -> list[str]:
    return [str(field.alias) for field in row.model_fields.values() if field.alias not in IDENTITY_FIELDS]


def written_properties(prefix: str) -> set[str]:
    """Every property that an analysis may put on a node or link."""
    fields = [*result_fields(NodeResult), *result_fields(LinkResult), "revision", "network"]
    return {prefixed(prefix, field) for field in fields}


def all_networks(run: Run, even_deleting: bool = False) -> list[Properties]:
    rows = run(f"MATCH (n:Network:NetrelJob) RETURN {STATE} ORDER BY n.name")
    return [row[0] for row in rows if even_deleting or row[0].get("pending") != "delete"]


def definitions(run: Run, kind: str | None = None) -> list[Properties]:
    """What each network is, or each of this kind, without its state and its hundreds of figures."""
    rows = run(
        "MATCH (n:Network:NetrelJob) WHERE coalesce(n.pending, '') <> 'delete' "
        "AND n.kind = coalesce($kind, n.kind) "
        "WITH n ORDER BY n.name RETURN collect(n {.name, .jobId, .networkKey, .kind, .prefix, .scope})",
        kind=kind,
    )
    return list(rows[0][0])


def all_written_properties(run: Run) -> set[str]:
    """All that any network's analysis may have put on a node or link."""
    query = "MATCH (n:Network:NetrelJob) RETURN collect(DISTINCT n.prefix)"
    return set().union(*map(written_properties, {DEFAULT_PREFIX, *run(query)[0][0]}))


def find_or_none(run: Run, name: str) -> Properties | None:
    rows = run(f"MATCH (n:NetrelJob {{name: $name}}) RETURN {STATE}", name=name)
    return dict(rows[0][0]) if rows else None


def find(run: Run, name: str) -> Properties:
    if stored := find_or_none(run, name):
        return stored
    close = get_close_matches(name, [network["name"] for network in definitions(run)], n=3)
    hint = _suggestion(close) or " `netrel list` shows those there are."
    raise NotFoundError(f"There is no stored network {name!r}.{hint}")


def lock(run: Run, name: str) -> Job:
    if job := Job.lock(run, find(run, name)["jobId"]):
        return job
    raise NotFoundError(f"The network {name!r} has just been deleted.")


def require_free(run: Run, name: str, kind: str) -> None:
    """For the new name of a network that exists."""
    _require_valid(name)
    if find_or_none(run, name):
        raise InputError(f"There is a network {name!r} already. Choose another name.")
    _require_unused(run, name, kind)


def _require_valid(name: str) -> None:
    if not name.strip() or len(name) > 200 or not name.isprintable():
        raise InputError(f"{name!r} cannot name a network. Give 1 to 200 printable characters.")
    if name in (".", ".."):
        raise InputError(f"{name!r} cannot name a network, since no web address can hold it. Choose another.")


def lock_or_create(run: Run, name: str, kind: str, key: str | None = None) -> Job:
    """A network's key outlasts its name and its deletion. One that is brought back is given its old `key`."""
    first = {"jobId": uuid.uuid4().hex, "jobKind": ANALYSIS, "kind": kind, "status": "stale", "revision": 0}
    first["networkKey"] = key or first["jobId"]
    if find_or_none(run, name) is None:  # A MERGE that finds it would deadlock with its deletion.
        _require_valid(name)
        run(
            "MERGE (n:NetrelJob {name: $name}) ON CREATE SET n:Network, n += $first",
            name=name,
            first=first | {"prefix": DEFAULT_PREFIX},
        )
    job = lock(run, name)
    if job["jobId"] == first["jobId"]:
        _require_unused(run, name, kind)
    require_usable(job.properties, kind)
    return job


def require_usable(stored: Properties, kind: str) -> None:
    name = stored["name"]
    if stored.get("pending") == "delete":
        raise InputError(f"{name!r} is still being deleted. Try again when that has finished.")
    if stored["kind"] != kind:
        raise InputError(f"{name!r} is an {stored['kind']} network. Delete it first, or choose another name.")


def _require_unused(run: Run, name: str, kind: str) -> None:
    """The planner's own graph may use netrel's labels, and an import would replace such nodes."""
    patterns = {"a Network": "(n:Network&!NetrelJob {name: $name})"}
    if kind == "imported":
        patterns["NetworkNodes of a network"] = "(n:NetworkNode {network: $name})"
    for found, pattern in patterns.items():
        if run(f"MATCH {pattern} RETURN 1 LIMIT 1", name=name):
            raise InputError(
                f"The database has {found} {name!r} that netrel did not make. Choose another name."
            )


def require_settled(network: Properties) -> None:
    if pending := network.get("pending"):
        raise InputError(f"The {pending} of {network['name']!r} is still under way. Wait for it to finish.")


def require_revision(network: Properties, seen: int | None) -> None:
    if seen not in (None, network["revision"]):
        raise OutdatedError(
            f"{network['name']!r} has changed since you saw it, from revision {seen} to "
            f"{network['revision']}, so nothing was done. Look at it as it is now, and then try again."
        )


def revise(job: Job, **changes: Any) -> None:
    """Count a change made through netrel. The next read supplies its fingerprint."""
    job.set(revision=job["revision"] + 1, fingerprint=None, **changes)


def is_repeat(job: Job, key: str) -> bool:
    """Whether the request with this key has been here before, as it has if its worker died."""
    if key in (entry.partition(" ")[0] for entry in job["editKeys"] or ()):
        return True
    job.set(editKeys=[*(job["editKeys"] or ()), key][-_REQUESTS_REMEMBERED:])
    return False


def note_change_for(job: Job, key: str, change_id: str | None) -> None:
    """So that a repeat of the request gets the same answer."""
    job.set(editKeys=[f"{key} {change_id}" if entry == key else entry for entry in job["editKeys"]])


def change_made_for(job: Job, key: str) -> str | None:
    return dict(entry.partition(" ")[::2] for entry in job["editKeys"]).get(key) or None


def counts(job: Job) -> dict[str, int]:
    """Of an imported network, as it is now."""
    query = "MATCH (n:NetworkNode {network: $name}) RETURN count(n), sum(COUNT { (n)-[:LINK]->() })"
    return dict(zip(("nodeCount", "linkCount"), job.run(query, name=job["name"])[0], strict=True))


def lock_subgraphs(job: Job) -> list[Job]:
    """The attached networks that may hold nodes of this one. Lock them before writing to those nodes."""
    scopes = {one["jobId"]: scope_of(one) for one in definitions(job.run, "attached")}
    locked = (
        Job.lock(job.run, job_id)
        for job_id, scope in scopes.items()
        if job["kind"] == "imported"
        and "NetworkNode" in scope.node_labels
        and scope.within in (job["name"], None)
    )
    return [subgraph for subgraph in locked if subgraph and not subgraph["pending"]]


def queue_subgraphs(job: Job, debounce: float = 0) -> None:
    """After a change to their network. The next sweep announces them."""
    for subgraph in lock_subgraphs(job):
        subgraph.queue("change", debounce)
