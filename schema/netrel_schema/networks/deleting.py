"""Removing a network. Of an attached one, only what netrel wrote goes."""

from collections.abc import Callable

from netrel.errors import InputError
from netrel.wording import counted
from netrel_schema.database import blobs
from netrel_schema.database.batches import BATCH_VALUES, repeat_until_done
from netrel_schema.database.connection import BATCH_SIZE, Database, Properties, Run
from netrel_schema.database.relinking import DELETE_NODE, DELETE_RELATIONSHIP
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.results.publishing import clear_recommendations, clear_results
from netrel_schema.services.reading import SERVICE
from netrel_schema.undo import log
from netrel_schema.undo.change import Change
from netrel_schema.undo.describing import own_work
from netrel_schema.undo.losses import ChangeReport, reported


def delete_network(
    database: Database,
    name: str,
    lease_seconds: float,
    *,
    can_undo: bool = True,
    undoing: Properties | None = None,
    require: Callable[[Run], None] = lambda run: None,
) -> ChangeReport:
    """If this is interrupted, a worker finishes it. `undoing` is the change that had made the network.

    `require` may refuse, once the network is locked.
    """

    def begin(run: Run) -> Lease:
        job = catalog.lock(run, name)
        require(run)
        _require_no_subgraphs(run, job.properties)
        if job["pending"] == "rename" or (
            job["pending"] == "undo" and can_undo and job["status"] != "failed"
        ):
            catalog.require_settled(job.properties)
        if job["pending"] != "delete":
            log.begin(job, "delete", undoing["key"] if undoing else None)
        if not can_undo:
            job.set(changeKey=None)
            log.remove(run, log.of_network(run, job.properties))
        job.set(attempts=0)
        return Lease.take(database, job, lease_seconds)

    return database.transaction(begin).finish(finish_delete, or_else=ChangeReport)


def deletion_report(run: Run, name: str) -> ChangeReport:
    stored = catalog.find(run, name)
    _require_no_subgraphs(run, stored)
    return _report(Change.deletion(run, stored))


def _require_no_subgraphs(run: Run, stored: Properties) -> None:
    name = stored["name"]
    subgraphs = [
        repr(other["name"])
        for other in catalog.definitions(run, "attached")
        if catalog.scope_of(other).within == name
    ]
    if subgraphs and stored["kind"] == "imported":
        raise InputError(f"{name!r} has subgraphs defined on it: {', '.join(subgraphs)}. Delete them first.")


def _report(deletion: Change, change_id: str | None = None) -> ChangeReport:
    image, removed = deletion.image, set(deletion.image.members().values())
    nodes = sum("NetworkNode" in image.nodes[key].labels for key in removed)
    links = sum(one.type == "LINK" for one in image.relationships.values())
    graph = f"{counted(nodes, 'node')} and {counted(links, 'link')}, with " if nodes else ""
    if services := sum(SERVICE in image.nodes[key].labels for key in removed):
        graph += f"{counted(services, 'service')}, "
    report = reported(own_work(image, removed))
    report["losses"] += (f"{graph}the results and their history",)
    return ChangeReport(**report, change_id=change_id)


def finish_delete(lease: Lease) -> ChangeReport:
    lease.report("Deleting")
    stored, report = lease.write(lambda job: job.properties), ChangeReport()
    if stored.get("changeKey") and not log.under_way(lease.database.read, stored):
        deletion = Change.deletion(lease.database.read, stored)
        kept_as = lease.write(
            lambda job: log.record(job, "delete", "deleted the network", deletion, "deletes")
        )
        report = _report(deletion, kept_as)
    _delete_all(lease, stored["name"], f"MATCH (e:{SERVICE} {{network: $name}})", DELETE_NODE)
    clear_recommendations(lease.run, stored["name"])
    clear_results(lease.run, stored)
    if stored["kind"] == "imported":
        nodes = "MATCH (n:NetworkNode {network: $name})"
        _delete_all(lease, stored["name"], f"{nodes}-[e:LINK]->()", DELETE_RELATIONSHIP)
        _delete_all(lease, stored["name"], f"{nodes} WITH n AS e", DELETE_NODE)
    lease.write(_remove_definition)
    return report


def _delete_all(lease: Lease, name: str, match: str, action: str) -> None:
    widest = lease.database.read(f"{match} RETURN max(size(keys(e)))", name=name)[0][0]
    limit = max(1, min(BATCH_SIZE, BATCH_VALUES // (widest or 1)))
    repeat_until_done(lease.run, match, action, limit, name=name)


def _remove_definition(job: Job) -> None:
    log.conclude(job)
    job.run(
        """
        MATCH (n:NetrelJob {jobId: $id})
        FOREACH (analysis IN [(n)-[:HAS_ANALYSIS]->(a:Analysis) | a] | DETACH DELETE analysis)
        DETACH DELETE n
        """,
        id=job["jobId"],
    )
    blobs.release(job.run, [job["resultBlob"], job["servicesBlob"], *(job["importBlobs"] or ())])
    job.properties["lease"] = None
