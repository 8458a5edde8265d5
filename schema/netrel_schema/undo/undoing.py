"""Taking back one change, or making it again. If this is interrupted, a worker finishes it."""

import json
from dataclasses import replace

from netrel.errors import InputError
from netrel_schema.database import blobs
from netrel_schema.database.connection import Database, Properties, Run
from netrel_schema.database.typed_values import decoded
from netrel_schema.database.values import plain
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job, Ticket
from netrel_schema.networks import catalog
from netrel_schema.networks.deleting import delete_network, deletion_report
from netrel_schema.networks.mending import warnings_after
from netrel_schema.undo import log
from netrel_schema.undo.applying import apply_change
from netrel_schema.undo.change import OPTIONS, Change, updated
from netrel_schema.undo.image import capture
from netrel_schema.undo.losses import ChangeReport, reported
from netrel_schema.undo.recalling import recall
from netrel_schema.undo.restoring import begin_restoring, deletion_of, restoration_report
from netrel_schema.undo.reversing import Reversal

_SET_AT_THE_START = ("name", "scope", "prefix", "networkKey")


class UndoReport(ChangeReport):
    name: str
    """The network that is changed: for a link accepted in a subgraph, the imported one."""
    action: str
    """What is undone or redone: import, attach, edit, accept, services, settings or delete."""
    description: str = ""
    """What that change did."""
    made_at: str
    """When that was done or, for a redo, undone."""
    exists: bool
    """Whether there is such a network afterwards."""


def undo_change(
    database: Database,
    chosen: Properties,
    lease_seconds: float,
    *,
    dry_run: bool = False,
    new_name: str | None = None,
) -> tuple[UndoReport, Ticket | None]:
    """`chosen` is what `choose_change` gave. A deleted network can come back under a `new_name`."""
    entry, ticket = log.require_entry(database.read, chosen), None
    if new_name is not None and entry["effect"] != "deletes":
        raise InputError(
            "Only a deleted network can come back under another name. `netrel rename` renames one."
        )
    name = entry["network"] if new_name is None else new_name
    if entry["effect"] == "creates":

        def require_unchanged(run: Run) -> None:
            _network_of(run, log.require_entry(run, chosen))
            _require_none_in_the_way(
                entry, [one for one in _later(run, entry) if one["action"] != log.SETTINGS]
            )

        require_unchanged(database.read)
        if dry_run:
            report = deletion_report(database.read, name)
        else:
            report = delete_network(database, name, lease_seconds, undoing=entry, require=require_unchanged)
    elif dry_run and entry["effect"] == "deletes":
        report = restoration_report(database.read, deletion_of(database.read, entry, name))
    elif dry_run:
        report = _reversal(database.read, entry)[1]
    else:
        begin = begin_restoring if entry["effect"] == "deletes" else _begin_reversing

        def start(run: Run) -> tuple[ChangeReport, Lease]:
            report = begin(run, log.require_entry(run, chosen), name)
            return report, Lease.take(database, catalog.lock(run, name), lease_seconds)

        report, lease = database.transaction(start)
        ticket = lease.finish(finish_undo, or_else=lambda: None)
    facts = {name: entry[name] for name in ("action", "description")} | {"change_id": entry["changeId"]}
    exists, made_at = entry["effect"] != "creates", plain(entry["createdAt"])
    return UndoReport.of(**dict(report) | facts, name=name, made_at=made_at, exists=exists), ticket


def _network_of(run: Run, entry: Properties) -> Properties:
    stored = catalog.find_or_none(run, entry["network"])
    if stored is None or stored["networkKey"] != entry["networkKey"]:
        ends = [one for one in _siblings(run, entry) if one["effect"] == "deletes"]
        how = "".join(f": {'redo' if one['isRedo'] else 'undo'} the change {one['changeId']}" for one in ends)
        raise InputError(
            f"That change is to a network {entry['network']!r} that is deleted. Bring it back{how}."
        )
    return stored


def _siblings(run: Run, entry: Properties) -> list[Properties]:
    return log.of_network(run, {"name": entry["network"], "networkKey": entry["networkKey"]})


def _later(run: Run, entry: Properties) -> list[Properties]:
    """The changes in force that were first made after this one."""
    return [one for one in _siblings(run, entry) if one["ordinal"] > entry["ordinal"] and not one["isRedo"]]


def _require_none_in_the_way(entry: Properties, blockers: list[Properties]) -> None:
    if blockers:
        listed = "".join(
            f"\n  {one['changeId']}, {one['action']}: {one['description']}" for one in blockers[::-1]
        )
        raise InputError(
            f"The change {entry['changeId']} cannot be {'redone' if entry['isRedo'] else 'undone'}, because "
            f"later changes are in the way. Undo these first:{listed}"
        )


def _reversal(run: Run, entry: Properties) -> tuple[Change, ChangeReport]:
    """Later work in Cypher is named. A later change of ours could be undone, so it stops this one."""
    stored = _network_of(run, entry)
    old = recall(run, entry, stored)
    reversal = Reversal(run, stored, old, capture(run, stored, old.image.ids, old.image.has_services))

    def is_in_the_way(later: Properties) -> bool:
        # A bare undo passes over settings, so they must not stop it.
        if later["action"] == log.SETTINGS != entry["action"]:
            return False
        if later["action"] == "import" == entry["action"]:
            return True
        return bool(reversal.contested) and not reversal.contested.isdisjoint(
            recall(run, later, stored).footprint()
        )

    _require_none_in_the_way(entry, list(filter(is_in_the_way, _later(run, entry))))
    after = stored | {"options": _options_after(stored, reversal.change)}
    warnings = [*warnings_after(run, after, reversal.change), *reversal.warnings]
    return reversal.change, ChangeReport(**reported(reversal.losses(), warnings))


def _options_after(stored: Properties, change: Change) -> str:
    due = {name: value for name, (_, value) in change.options.items() if change.is_made(OPTIONS, name)}
    return json.dumps(updated(json.loads(stored.get("options") or "{}"), due), sort_keys=True)


def _begin_reversing(run: Run, entry: Properties, name: str) -> ChangeReport:
    _network_of(run, entry)
    job = catalog.lock(run, name)
    if job["undoing"] == entry["key"]:
        return ChangeReport()
    # An import that cannot finish is just what one may want to take back.
    if (job["pending"], job["changeKey"]) != ("import", entry["key"]):
        catalog.require_settled(job.properties)
    change, report = _reversal(run, log.require_entry(run, entry))
    log.begin(job, "undo", entry["key"])
    job.set(stepsDone=0)
    log.record(job, entry["action"], entry["description"], change)
    return report


def finish_undo(lease: Lease) -> Ticket | None:
    """Carry out whatever has not been carried out yet."""
    lease.report("Undoing")
    read, stored = lease.database.read, lease.write(lambda job: job.properties)
    entry = log.require_entry(read, {"network": stored["name"], "key": stored["undoing"]})
    is_restoring, recorded = entry["effect"] == "deletes", log.under_way(read, stored)
    if stored.get("stepsDone") is None or recorded is None:
        # Format 2 began it, and counted no steps. What differs says what is left to do.
        old = recall(read, entry, stored)
        change = Reversal(
            read, stored, old, capture(read, stored, old.image.ids, old.image.has_services)
        ).change
        if recorded is None:
            kept = Change() if is_restoring else change
            lease.write(lambda job: log.record(job, "", "", kept, "creates" if is_restoring else "alters"))
    elif is_restoring:
        old = recall(read, entry, None)
        records = {name: pair[::-1] for name, pair in old.network.items()}
        change = replace(old, added=old.removed, removed=set(), network=records)
    else:
        change = recall(read, recorded, stored)
    apply_change(lease, stored, change)
    return lease.write(lambda job: _conclude(job, change))


def _conclude(job: Job, change: Change) -> Ticket | None:
    replaced = [job["servicesBlob"], *(job["importBlobs"] or ())]
    records = {name: value for name, (_, value) in change.network.items()}
    records = {
        name: value for name, value in records.items() if name not in _SET_AT_THE_START or not job[name]
    }
    if change.options:
        records["options"] = _options_after(job.properties, change)
    job.set(**decoded(records))
    log.conclude(job)
    blobs.release(job.run, replaced)
    catalog.revise(job, **(catalog.counts(job) if job["kind"] == "imported" else {}))
    job.restart("undo")
    catalog.queue_subgraphs(job)
    return job.ticket()
