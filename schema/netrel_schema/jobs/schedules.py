"""Cron schedules, kept on the Network node."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError

from netrel.errors import InputError
from netrel_schema.database.connection import Database
from netrel_schema.jobs.state import Job, unless_busy


def set_schedule(job: Job, cron: str | None, timezone: str) -> datetime | None:
    """Returns the time of the next run. No `cron` removes the schedule."""
    if cron is None:
        job.set(schedule=None, scheduleTimezone=None, nextRunAt=None)
        return None
    try:
        now = datetime.fromtimestamp(job.now / 1000, ZoneInfo(timezone))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"There is no time zone {timezone!r}. Give one like Europe/Berlin.") from None
    try:
        following: datetime = next(CronSim(cron, now))
    except (CronSimError, StopIteration) as error:
        raise InputError(
            f"{cron!r} is not a cron schedule ({str(error).lower() or 'it never comes due'}). "
            "Give minute, hour, day, month and weekday: '0 6 * * 1' is Mondays at 06:00."
        ) from None
    job.set(schedule=cron, scheduleTimezone=timezone, nextRunAt=following.astimezone(UTC))
    return following


def queue_scheduled(database: Database) -> None:
    """Queue the networks whose time has come. Runs missed while nothing was up count as one."""
    for job_id, due in database.read(
        "MATCH (n:Network:NetrelJob) WHERE n.nextRunAt <= datetime() RETURN n.jobId, n.nextRunAt"
    ):

        def start(job: Job, due: datetime = due) -> None:
            if job["nextRunAt"] == due:
                try:
                    set_schedule(job, job["schedule"], job["scheduleTimezone"] or "UTC")
                except InputError as error:  # It was edited in Cypher.
                    job.set(nextRunAt=None, error=str(error))
                else:
                    job.queue("schedule")

        unless_busy(database, job_id, start)
