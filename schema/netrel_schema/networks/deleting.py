"""Removing a network. Of an attached one, only what netrel wrote goes."""

from netrel.errors import InputError
from netrel_schema.database import blobs
from netrel_schema.database.connection import BATCH_SIZE, Database, Run
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.results.publishing import clear_recommendations, clear_results


def delete_network(database: Database, name: str, lease_seconds: float) -> None:
    """If this is interrupted, a worker finishes it."""

    def begin(run: Run) -> Lease:
        job = catalog.lock(run, name)
        subgraphs = [
            repr(other["name"])
            for other in catalog.all_networks(run)
            if other["kind"] == "attached" and catalog.scope_of(other).within == name
        ]
        if subgraphs and job["kind"] == "imported":
            raise InputError(
                f"{name!r} has subgraphs defined on it: {', '.join(subgraphs)}. Delete them first."
            )
        job.set(pending="delete", attempts=0)
        return Lease(database, job["jobId"], job.start(lease_seconds), lease_seconds)

    with database.transaction(begin) as lease:
        finish_delete(lease)


def finish_delete(lease: Lease) -> None:
    lease.report("Deleting")
    stored = lease.write(lambda job: job.properties)
    clear_recommendations(lease.run, stored["name"])
    clear_results(lease.run, stored)
    if stored["kind"] == "imported":
        nodes = "MATCH (n:NetworkNode {network: $name})"
        for match, delete in (("-[e:LINK]->()", "DELETE e"), (" WITH n AS e", "DETACH DELETE e")):
            query = f"{nodes}{match} WITH e LIMIT $limit {delete} RETURN count(*)"
            while lease.run(query, name=stored["name"], limit=BATCH_SIZE)[0][0] == BATCH_SIZE:
                pass
    lease.write(_remove_definition)


def _remove_definition(job: Job) -> None:
    blobs.remove(job.run, [job["resultBlob"], *(job["importBlobs"] or ())])
    job.run(
        """
        MATCH (n:NetrelJob {jobId: $id})
        FOREACH (analysis IN [(n)-[:HAS_ANALYSIS]->(a:Analysis) | a] | DETACH DELETE analysis)
        DETACH DELETE n
        """,
        id=job["jobId"],
    )
