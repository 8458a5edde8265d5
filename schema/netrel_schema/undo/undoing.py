"""Taking back a network's last change, or making it again. If this is interrupted, a worker finishes it."""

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
from netrel_schema.undo import log
from netrel_schema.undo.image import Image, capture
from netrel_schema.undo.losses import ChangeReport, abridged
from netrel_schema.undo.restoring import node_steps, relationship_steps


class UndoReport(ChangeReport):
    name: str
    """The network that is changed: for a link accepted in a subgraph, the imported one."""
    action: str
    """What is undone or redone: import, attach, edit, accept, services or delete."""
    made_at: str
    """When that was done or, for a redo, undone."""
    exists: bool
    """Whether there is such a network afterwards."""


def undo_change(
    database: Database, change: Properties, lease_seconds: float, *, dry_run: bool = False
) -> tuple[UndoReport, Ticket | None]:
    """`change` is what `last_change` gave."""
    name = change["network"]
    if (entry := log.entry(database.read, name, change["key"])) is None:
        raise InputError(f"That change to {name!r} has been taken back already, or is no longer kept.")
    image = log.image_of(database.read, entry)
    ticket = None
    if image.network is None and dry_run:
        report = deletion_report(database.read, name)
    elif image.network is None:
        report = delete_network(database, name, lease_seconds, undoing=entry)
    elif dry_run:
        report = _preview(database.read, entry, image)
    else:
        lease = database.transaction(lambda run: _begin(database, run, entry, image, lease_seconds))
        report, ticket = lease.finish(finish_undo)
    facts = {"name": name, "action": entry["action"], "made_at": plain(entry["createdAt"])}
    return UndoReport.of(**dict(report), **facts, exists=image.network is not None), ticket


def last_change(run: Run, name: str, redo: bool) -> Properties:
    """The `network` and `key` of what an undo, or a redo, would take back."""
    entry = _latest(run, name, redo)
    return {"network": entry["network"], "key": entry["key"]}


def _latest(run: Run, name: str, redo: bool) -> Properties:
    stored = catalog.find_or_none(run, name)
    if stored and (owner := catalog.scope_of(stored).within) not in (None, name):
        accepted = log.latest(run, str(owner), redo)
        if accepted and accepted.get("through") == name:
            return accepted
    if (entry := log.latest(run, name, redo)) is None:
        raise (InputError if stored else catalog.NotFoundError)(
            f"There is nothing to {'redo' if redo else 'undo'} for {name!r}. The last {log.KEPT_CHANGES} "
            "changes made through netrel are kept for NETREL_UNDO_DAYS."
        )
    if entry["action"] == "attach" and not redo and stored and catalog.scope_of(stored).within:
        changes = log.entries(run, str(catalog.scope_of(stored).within))
        if any(one.get("through") == name and not one["isRedo"] for one in changes):
            raise InputError(f"The network of {name!r} has changed since its last accept. Undo that first.")
    return entry


def _preview(run: Run, entry: Properties, image: Image) -> ChangeReport:
    stored = {"name": entry["network"], "kind": entry["kind"], "prefix": catalog.DEFAULT_PREFIX}
    present = capture(run, stored, image)
    nodes, links = node_steps(image, present), relationship_steps(run, image, present)
    return ChangeReport(losses=abridged(nodes.losses + links.losses), warnings=abridged(links.warnings))


def _begin(database: Database, run: Run, entry: Properties, image: Image, lease_seconds: float) -> Lease:
    job = catalog.lock_or_create(run, entry["network"], entry["kind"])
    # An import that cannot finish is just what one may want to take back.
    is_importing = job["pending"] == "import" and job["changeKey"] == entry["key"]
    if not is_importing and job["undoing"] != entry["key"]:
        catalog.require_settled(job.properties)
    log.require_latest(run, entry)
    if image.ids is None and image.network and (scope := image.network.get("scope")):
        if (within := catalog.scope_of(image.network).within) and not catalog.find_or_none(run, within):
            raise InputError(f"{job['name']!r} is part of {within!r}. Bring that back first.")
        job.set(scope=scope)
    if job["undoing"] != entry["key"]:
        log.begin(job, "undo", entry["key"])
    return Lease(database, job["jobId"], job.start(lease_seconds), lease_seconds)


def finish_undo(lease: Lease) -> tuple[ChangeReport, Ticket | None]:
    """Put back whatever has not been put back yet."""
    lease.report("Undoing")
    read, stored = lease.database.read, lease.write(lambda job: job.properties)
    name = stored["name"]
    image = log.image_of(read, log.entry(read, name, stored["undoing"]))
    network = decoded(image.network or {})
    present = capture(read, stored, image)
    if not log.is_recorded(read, stored):
        settings = {key: stored.get(key) for key in network}
        opposite = Image() if image.ids is None else replace(present, network=settings)
        lease.write(lambda job: log.record(job, "undo", opposite))
    # Links go before their nodes do, so that no transaction has to delete an unknown number of them.
    nodes, links = node_steps(image, present), relationship_steps(read, image, present)
    lease.run_all("Undoing", links.statements(name) + nodes.statements(name))
    if nodes.rows:
        rest = relationship_steps(read, image, capture(read, stored, image))
        lease.run_all("Undoing", rest.statements(name))

    def conclude(job: Job) -> Ticket | None:
        replaced = job["importBlobs"] or ()
        job.set(**network)
        log.conclude(job)
        blobs.release(job.run, replaced)
        catalog.revise(job, **(catalog.counts(job) if job["kind"] == "imported" else {}))
        job.restart("undo")
        catalog.queue_subgraphs(job)
        return job.ticket()

    report = ChangeReport(losses=abridged(nodes.losses + links.losses), warnings=abridged(links.warnings))
    return report, lease.write(conclude)
