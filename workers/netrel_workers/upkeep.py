"""What beat sets off. Each can run twice at once, because every decision is made again under a lock."""

import logging
import math

from netrel.errors import NetrelError
from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, Run, UnavailableError
from netrel_schema.database.migrate import require_current
from netrel_schema.jobs import requests
from netrel_schema.jobs import state as jobs
from netrel_schema.jobs.schedules import queue_scheduled
from netrel_schema.networks import catalog
from netrel_schema.networks.snapshot import read_snapshot
from netrel_workers.broker import UPKEEP
from netrel_workers.servers import Servers

logger = logging.getLogger(__name__)

_QUIET_POLLS = 20


def sweep(servers: Servers) -> None:
    """Recover abandoned jobs, start scheduled ones, and announce all that are due."""
    require_current(servers.database)
    jobs.recover_abandoned(servers.database, servers.settings.max_attempts)
    queue_scheduled(servers.database)
    for ticket in jobs.due_tickets(servers.database):
        servers.broker.dispatch(ticket)


def poll(servers: Servers) -> None:
    """Look for edits made straight in Cypher. Large networks get a task each, to hold up no other."""
    require_current(servers.database)
    for stored in filter(_is_at_rest, catalog.all_networks(servers.database.read)):
        if stored.get("isLarge"):
            servers.broker.send("poll_large", UPKEEP, stored["name"], expires=servers.settings.poll_seconds)
            continue
        try:
            _compare(servers, stored)
        except UnavailableError:
            raise
        except (NetrelError, ValueError) as error:
            logger.warning("%r could not be checked for changes: %s", stored["name"], error)


def poll_large(servers: Servers, name: str) -> None:
    """Skips the long read while nothing at all has been written to the database."""
    redis, seconds = servers.broker.redis, math.ceil(servers.settings.poll_seconds)
    stored = catalog.find(servers.database.read, name)
    checked, busy = (f"netrel:{mark}:{stored['jobId']}" for mark in ("checked", "checking"))
    commit = servers.database.last_commit().encode()
    if not _is_at_rest(stored) or (commit and redis.get(checked) == commit):
        return
    if redis.set(busy, 1, nx=True, ex=seconds + 60):
        try:
            _compare(servers, stored)
            redis.set(checked, commit, ex=_QUIET_POLLS * seconds)
        finally:
            redis.delete(busy)


def tidy(servers: Servers) -> None:
    require_current(servers.database)
    requests.remove_expired(servers.database.write)
    blobs.remove_orphans(servers.database.write)


def _is_at_rest(stored: Properties) -> bool:
    return stored["status"] not in jobs.ACTIVE and not stored.get("pending")


def _compare(servers: Servers, stored: Properties) -> None:
    fingerprint = read_snapshot(servers.database.read, catalog.scope_of(stored)).fingerprint
    if fingerprint == stored.get("fingerprint"):
        return

    def notice(run: Run) -> jobs.Ticket | None:
        job = jobs.Job.lock(run, stored["jobId"])
        if job is None or not _is_at_rest(job.properties):
            return None
        if (job["revision"], job["fingerprint"]) != (stored["revision"], stored.get("fingerprint")):
            return None
        if job["fingerprint"] is None:
            # Its analysis was cancelled before anything was read, and stays so until the next change.
            job.set(fingerprint=fingerprint)
            return None
        job.set(revision=job["revision"] + 1, fingerprint=fingerprint)
        job.queue("change", servers.settings.debounce_seconds)
        return job.ticket()

    servers.broker.dispatch(servers.database.transaction(notice))
