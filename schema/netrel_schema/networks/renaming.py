"""Giving a network another name. If this is interrupted, a worker finishes it."""

from netrel_schema.database.batches import repeat_until_done
from netrel_schema.database.connection import Database, Run, quoted
from netrel_schema.database.values import prefixed
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job, Ticket
from netrel_schema.networks import catalog
from netrel_schema.services.reading import SERVICE
from netrel_schema.undo import log


def rename_network(database: Database, name: str, new: str, lease_seconds: float) -> Ticket | None:
    """Its results, history, subgraphs and changes to undo go with it."""

    def begin(run: Run) -> Lease:
        job = catalog.lock(run, name)
        catalog.require_settled(job.properties)
        catalog.require_free(run, new, job["kind"])
        for subgraph in catalog.lock_subgraphs(job):
            if (scope := catalog.scope_of(subgraph.properties)).within == name:
                subgraph.set(scope=scope.model_copy(update={"within": new}).model_dump_json())
        log.rename(run, job.properties, new)
        log.begin(job, "rename")
        job.set(name=new, formerName=name, wasCurrent=job["status"] == "current")
        return Lease.take(database, job, lease_seconds)

    return database.transaction(begin).finish(finish_rename, or_else=lambda: None)


def finish_rename(lease: Lease) -> Ticket | None:
    lease.report("Renaming")
    stored = lease.write(lambda job: job.properties)
    named = [(f"(e:{SERVICE})", "network"), ("()-[e:RECOMMENDED_LINK]->()", "network")]
    named.append(("(:NetrelJob {name: $new})-[:HAS_ANALYSIS]->(e)", "network"))
    if stored["kind"] == "imported":
        named.append(("(e:NetworkNode)", "network"))
    else:
        owner = quoted(prefixed(stored["prefix"], "network"))
        named += [("(e)", owner), (f"()-[e:{catalog.scope_of(stored).types}]->()", owner)]
    for pattern, key in named:
        match, action = f"MATCH {pattern} WHERE e.{key} = $old", f"SET e.{key} = $new"
        repeat_until_done(lease.run, match, action, old=stored["formerName"], new=stored["name"])
    return lease.write(_conclude)


def _conclude(job: Job) -> Ticket | None:
    was_current = job["wasCurrent"]
    job.set(**log.NO_CHANGE, formerName=None, wasCurrent=None)
    if was_current:
        job.finish("current")
    else:
        job.restart("request")
    catalog.queue_subgraphs(job)
    return job.ticket()
