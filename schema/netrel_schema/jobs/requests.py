"""On-demand jobs: a kind and a JSON request, and later a JSON result."""

import uuid
from typing import Any, Literal

from netrel.record import Record
from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import ACTIVE, ANALYSIS, Job, Ticket
from netrel_schema.networks.catalog import NotFoundError

_KEPT_HOURS = 24


class JobState(Record):
    id: str
    kind: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    stage: str | None = None
    progress: float | None = None
    error: str | None = None
    result: Any = None
    """Given once the status is done."""


def submit(run: Run, kind: str, request: Properties, is_large: bool, creates: str | None = None) -> Ticket:
    """`creates` names the network that the job is to make."""
    job = {"jobId": uuid.uuid4().hex, "jobKind": kind, "requestBlob": blobs.save(run, request)}
    run(
        "CREATE (j:NetrelJob {status: 'queued', dueAt: timestamp(), isLarge: $large}) SET j += $job",
        job=job | {"creates": creates},
        large=is_large,
    )
    return Ticket(job["jobId"], is_large)


def is_being_created(run: Run, name: str) -> bool:
    query = "MATCH (j:NetrelJob {creates: $name}) WHERE j.status IN $active RETURN 1 LIMIT 1"
    return bool(run(query, name=name, active=ACTIVE))


def complete(job: Job, result: Any) -> None:
    blobs.remove(job.run, job["requestBlob"])
    job.set(requestBlob=None, resultBlob=blobs.save(job.run, result))
    job.finish("done")


def state(run: Run, job_id: str) -> JobState:
    rows = run(
        "MATCH (j:NetrelJob {jobId: $id}) WHERE j.jobKind <> $kind RETURN j {.*}", id=job_id, kind=ANALYSIS
    )
    if not rows:
        raise NotFoundError(f"There is no job {job_id!r}. Finished jobs are kept for {_KEPT_HOURS} hours.")
    job = rows[0][0]
    return JobState(
        id=job_id,
        kind=job["jobKind"],
        result=blobs.load(run, job["resultBlob"]) if "resultBlob" in job else None,
        **{name: job.get(name) for name in ("status", "stage", "progress", "error")},
    )


def remove_expired(run: Run) -> None:
    run(
        "MATCH (j:NetrelJob) WHERE j.jobKind <> $kind AND j.endedAt < timestamp() - $age DELETE j",
        kind=ANALYSIS,
        age=_KEPT_HOURS * 3_600_000,
    )
