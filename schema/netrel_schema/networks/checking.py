"""Comparing a network with what was analysed, which is the only way to learn of edits made in Cypher."""

from contextlib import suppress

from netrel_schema.database.connection import BlockedError, Database, Properties, Run
from netrel_schema.jobs.state import ACTIVE, Job, Ticket, unless_busy
from netrel_schema.networks import catalog

CHECK_LASTS_SECONDS = 120


def is_at_rest(stored: Properties) -> bool:
    return stored["status"] not in ACTIVE and not stored.get("pending")


def compare(database: Database, stored: Properties, debounce: float) -> tuple[bool, Ticket | None]:
    """Whether the network is as its revision has it. If not, that counts as a change and queues it."""
    return compare_read(database, stored, catalog.snapshot_of(database.read, stored).fingerprint, debounce)


def compare_read(
    database: Database, stored: Properties, fingerprint: str, debounce: float
) -> tuple[bool, Ticket | None]:
    """The same, for whoever has read the network anyway, after reading `stored`."""
    if fingerprint == stored.get("fingerprint"):
        return True, None

    def notice(job: Job) -> Ticket | None:
        if not is_at_rest(job.properties):
            return None
        if (job["revision"], job["fingerprint"]) != (stored["revision"], stored.get("fingerprint")):
            return None
        if job["fingerprint"] is None:
            # Its analysis was cancelled before anything was read, and stays so until the next change.
            job.set(fingerprint=fingerprint)
            return None
        job.set(revision=job["revision"] + 1, fingerprint=fingerprint)
        job.queue("change", debounce)
        return job.ticket()

    return False, unless_busy(database, stored["jobId"], notice)


def stamp(run: Run, seconds_taken: dict[str, float], lasts: float) -> None:
    """Say that these networks, by job id, were found unchanged. A slow check is given longer to recur."""
    run(
        """
        UNWIND $rows AS row MATCH (n:NetrelJob {jobId: row[0]})
        SET n.checkedAt = datetime.realtime() - duration({milliseconds: row[1]}),
            n.checkDueAt = datetime.realtime() + duration({milliseconds: $lasts + 3 * row[1]})
        """,
        rows=[[job_id, round(1000 * seconds)] for job_id, seconds in seconds_taken.items()],
        lasts=round(1000 * lasts),
    )


def record_checks(database: Database, seconds_taken: dict[str, float], lasts: float) -> None:
    """In one transaction, unless one of the networks is locked. That one then goes without."""
    with suppress(BlockedError):
        return database.transaction(lambda run: stamp(run, seconds_taken, lasts), is_hurried=True)
    for job_id, seconds in seconds_taken.items() if len(seconds_taken) > 1 else ():
        record_checks(database, {job_id: seconds}, lasts)
    return None
