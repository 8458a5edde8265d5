"""Job state in Neo4j. A `Network` node is its own standing job, so one lock guards all of a network's state.

    queued -> running -> current (a network), done (a request), failed, or queued again

Whoever runs a job holds its lease, a token that every write checks. Times are the server's milliseconds.
"""

import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from netrel.errors import NetrelError
from netrel_schema.database.connection import BlockedError, Database, Properties, Result, Run

ANALYSIS = "analysis"
"""The kind of a network's standing job."""
ACTIVE = ("queued", "running")
RELEASED: Properties = dict.fromkeys(("lease", "leaseUntil", "stage", "progress", "rerun"))
GAVE_UP = "Gave up"
"""How the error begins of a job that failed through no fault of its input."""
_LONGEST_DEBOUNCE_SECONDS = 30
_LONGEST_BACK_OFF_SECONDS = 60


class LeaseLostError(NetrelError):
    """The job was cancelled, deleted or handed to someone else."""


@dataclass(frozen=True)
class Ticket:
    """What the broker needs to know of a queued job."""

    job_id: str
    is_large: bool
    delay: float = 0


class Job:
    """A job's node, locked until the transaction ends."""

    def __init__(self, run: Run, properties: Properties, now: int) -> None:
        self.run, self.properties, self.now = run, properties, now

    def __getitem__(self, name: str) -> Any:
        return self.properties.get(name)

    @classmethod
    def lock(cls, run: Run, job_id: str) -> "Job | None":
        # A write that looks up the unique jobId would hold that index entry while it waits for the node,
        # and so deadlock with whoever is deleting the node.
        if not (found := run("MATCH (j:NetrelJob {jobId: $id}) RETURN elementId(j)", id=job_id)):
            return None
        # Writing takes the lock. Only what is read after that is sure to be the latest.
        run(
            "MATCH (j) WHERE elementId(j) = $key WITH j SKIP 0 WHERE j.jobId = $id "
            "SET j.lock = true REMOVE j.lock",
            key=found[0][0],
            id=job_id,
        )
        rows = run(
            "MATCH (j:NetrelJob {jobId: $id}) RETURN j {.*}, datetime.realtime().epochMillis", id=job_id
        )
        return cls(run, *rows[0]) if rows else None

    def set(self, **changes: Any) -> None:
        self.run("MATCH (j:NetrelJob {jobId: $id}) SET j += $changes", id=self["jobId"], changes=changes)
        self.properties |= changes

    def after(self, seconds: float) -> int:
        return self.now + round(1000 * seconds)

    def ticket(self) -> Ticket | None:
        if self["status"] != "queued":
            return None
        return Ticket(self["jobId"], bool(self["isLarge"]), max(0, self["dueAt"] - self.now) / 1000)

    def queue(self, reason: str, debounce: float = 0) -> None:
        """Run once nothing has changed for `debounce` seconds. A run under way finishes first."""
        if self["status"] == "running":
            self.set(rerun=reason)
        else:
            self.restart(reason, debounce)

    def restart(self, reason: str, debounce: float = 0) -> None:
        """Queue the job, taking it from whoever is running it."""
        latest = self.after(max(debounce, _LONGEST_DEBOUNCE_SECONDS) if debounce else 0)
        if self["status"] == "queued":
            latest = min(latest, self["settleBy"] or latest)
        due = min(self.after(debounce), latest)
        self.set(
            **RELEASED, status="queued", reason=reason, dueAt=due, settleBy=latest, attempts=0, error=None
        )

    def postpone(self, seconds: float) -> None:
        """Put a job that has just been claimed back, without counting the attempt."""
        self.set(**RELEASED, status="queued", dueAt=self.after(seconds), attempts=self["attempts"] - 1)

    def start(self, lease_seconds: float) -> str:
        token = uuid.uuid4().hex
        self.set(
            **RELEASED | {"lease": token, "leaseUntil": self.after(lease_seconds)},
            status="running",
            startedAt=self.now,
            attempts=(self["attempts"] or 0) + 1,
        )
        return token

    def finish(self, status: str, error: str | None = None, debounce: float = 0) -> None:
        rerun = self["rerun"]
        self.set(**RELEASED, status=status, error=error, endedAt=self.now, dueAt=None, settleBy=None)
        if rerun:
            self.restart(rerun, debounce)

    def retry(self, error: str, max_attempts: int) -> None:
        """Queue the job again after a pause that doubles each time, or give up."""
        if self["attempts"] >= max_attempts:
            self.finish("failed", f"{GAVE_UP} after {self['attempts']} attempts. {error}")
        else:
            pause = min(2 ** (self["attempts"] - 1), _LONGEST_BACK_OFF_SECONDS)
            self.set(**RELEASED, status="queued", error=error, dueAt=self.after(pause))

    def cancel(self) -> bool:
        """Whether there was anything to stop."""
        if self["status"] not in ACTIVE:
            return False
        self.set(rerun=None)
        self.finish("stale" if self["jobKind"] == ANALYSIS else "cancelled")
        return True


def unless_busy(database: Database, job_id: str, work: Callable[[Job], Result]) -> Result | None:
    """None if the job is gone or locked. It is left to a later round, so that it holds up no other."""

    def locked(run: Run) -> Result | None:
        job = Job.lock(run, job_id)
        return None if job is None else work(job)

    with suppress(BlockedError):
        return database.transaction(locked, is_hurried=True)
    return None


def recover_abandoned(database: Database, max_attempts: int) -> None:
    """Retry the jobs whose lease has run out."""

    def recover(job: Job) -> None:
        if job["status"] == "running" and job["leaseUntil"] < job.now:
            job.retry("The process that was running it stopped.", max_attempts)

    for (job_id,) in database.read(
        "MATCH (j:NetrelJob {status: 'running'}) WHERE j.leaseUntil < timestamp() RETURN j.jobId"
    ):
        unless_busy(database, job_id, recover)


def due_tickets(database: Database) -> list[Ticket]:
    rows = database.read(
        "MATCH (j:NetrelJob {status: 'queued'}) WHERE j.dueAt <= timestamp() "
        "RETURN j.jobId, coalesce(j.isLarge, false) ORDER BY j.dueAt"
    )
    return [Ticket(*row) for row in rows]
