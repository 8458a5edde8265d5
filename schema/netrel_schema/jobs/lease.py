"""Holding a job: keeping its lease alive, reporting progress, and writing only while it is ours."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Self

from netrel.errors import NetrelError
from netrel_schema.database.batches import Statement
from netrel_schema.database.connection import Database, Result, Run, UnavailableError
from netrel_schema.jobs.state import Job, LeaseLostError

_LOST = "The job was cancelled, or another process has taken it over."
_SAVED = "The change is saved, and a worker will finish it."
_LEASES_OF_PATIENCE = 5


class Lease:
    """As a context manager, it renews itself from a thread."""

    def __init__(self, database: Database, job_id: str, token: str, seconds: float) -> None:
        self.database, self.job_id = database, job_id
        self._token, self._seconds = token, seconds
        self._stage: str | None = None
        self._progress: float | None = None
        self._is_lost = False
        self._change_key: str | None = None
        self._ended = threading.Event()
        self._renewing = threading.Thread(target=self._renew, daemon=True)

    @classmethod
    def take(cls, database: Database, job: Job, seconds: float) -> Self:
        """For a change of several transactions. It counts from now, however long the first one has taken."""
        job.now = job.run("RETURN datetime.realtime().epochMillis")[0][0]
        lease = cls(database, job["jobId"], job.start(seconds), seconds)
        lease._change_key = job["changeKey"]
        return lease

    def __enter__(self) -> Self:
        self._renewing.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        # The driver must not be closed under a renewal. One that waits for Neo4j to return is left behind.
        self._renewing.join(self._seconds)

    def _renew(self) -> None:
        while not self._is_lost and not self._ended.wait(min(1, self._seconds / 4)):
            with suppress(NetrelError):
                self.write(lambda job: None)

    def finish(self, work: Callable[[Self], Result], or_else: Callable[[], Result] | None = None) -> Result:
        """Do the rest of a change that is saved, and that a worker takes over once the lease runs out.

        With `or_else`, such a worker is waited for, and that gives the result.
        """
        try:
            with self:
                return work(self)
        except UnavailableError as error:
            raise UnavailableError(f"{error}\n{_SAVED}") from None
        except LeaseLostError:
            if or_else is None:
                raise
        self._wait_for_successor()
        return or_else()

    def _wait_for_successor(self) -> None:
        query = (
            "MATCH (j:NetrelJob {jobId: $id}) WHERE j.pending IS NOT NULL "
            "AND coalesce(j.changeKey, '') = $key RETURN j.status, j.error"
        )
        running_at = time.monotonic()
        while rows := self.database.read(query, id=self.job_id, key=self._change_key or ""):
            status, error = rows[0]
            if status == "failed":
                raise NetrelError(error)
            if status == "running":
                running_at = time.monotonic()
            elif time.monotonic() > running_at + _LEASES_OF_PATIENCE * self._seconds:
                raise UnavailableError(_SAVED)
            time.sleep(0.2)

    def check(self) -> None:
        if self._is_lost:
            raise LeaseLostError(_LOST)

    def report(self, stage: str, fraction: float | None = None) -> None:
        self._stage, self._progress = stage, None if fraction is None else float(fraction)
        self.check()

    def write(self, work: Callable[[Job], Result]) -> Result:
        """One transaction, with the job locked and known to be ours."""

        def fenced(run: Run) -> Result:
            job = Job.lock(run, self.job_id)
            if job is None or job["lease"] != self._token:
                self._is_lost = True
                raise LeaseLostError(_LOST)
            result = work(job)
            if job["lease"] == self._token:
                # Renewed last and by the clock, because the work may have outlasted the lease.
                run(
                    "MATCH (j:NetrelJob {jobId: $id}) SET j.stage = $stage, j.progress = $progress, "
                    "j.leaseUntil = datetime.realtime().epochMillis + $milliseconds",
                    id=self.job_id,
                    stage=self._stage,
                    progress=self._progress,
                    milliseconds=round(1000 * self._seconds),
                )
            return result

        return self.database.transaction(fenced)

    def run(self, query: str, /, **parameters: Any) -> list[Any]:
        """One statement in a fenced transaction of its own."""
        return self.write(lambda job: job.run(query, **parameters))

    def run_all(self, stage: str, statements: Sequence[Statement]) -> None:
        for done, (query, parameters) in enumerate(statements):
            self.report(stage, done / len(statements))
            self.run(query, **parameters)
