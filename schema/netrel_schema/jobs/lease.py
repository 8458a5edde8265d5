"""Holding a job: keeping its lease alive, reporting progress, and writing only while it is ours."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Self

from netrel.errors import NetrelError
from netrel_schema.database.batches import Statement
from netrel_schema.database.connection import Database, Result, Run, UnavailableError
from netrel_schema.jobs.state import Job, LeaseLostError

_LOST = "The job was cancelled, or another process has taken it over."


class Lease:
    """As a context manager, it renews itself from a thread."""

    def __init__(self, database: Database, job_id: str, token: str, seconds: float) -> None:
        self.database, self.job_id = database, job_id
        self._token, self._seconds = token, seconds
        self._stage: str | None = None
        self._progress: float | None = None
        self._is_lost = False
        self._ended = threading.Event()
        self._renewing = threading.Thread(target=self._renew, daemon=True)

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

    def finish(self, work: Callable[[Self], Result]) -> Result:
        """Do the rest of a change that is saved, and that a worker takes over once the lease runs out."""
        with self:
            try:
                return work(self)
            except UnavailableError as error:
                raise UnavailableError(
                    f"{error}\nThe change is saved, and a worker will finish it."
                ) from None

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
