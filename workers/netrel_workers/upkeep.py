"""What beat sets off. Each can run twice at once, because every decision is made again under a lock."""

import logging
import math
import time
import uuid

from netrel.errors import NetrelError
from netrel_schema.database import blobs
from netrel_schema.database.connection import BLOCKED, Properties, UnavailableError
from netrel_schema.database.migrate import require_current
from netrel_schema.jobs import requests
from netrel_schema.jobs import state as jobs
from netrel_schema.jobs.schedules import queue_scheduled
from netrel_schema.networks import catalog, checking
from netrel_schema.undo import log
from netrel_workers.broker import UPKEEP
from netrel_workers.servers import Servers

logger = logging.getLogger(__name__)

_QUIET_POLLS = 20
_COMMIT, _SPELL = "netrel:commit", "netrel:spell"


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
    unchanged: dict[str, float] = {}
    for stored in catalog.all_networks(servers.database.read, even_deleting=True):
        if stored["status"] == "failed" and BLOCKED in stored.get("error", ""):
            jobs.unless_busy(servers.database, stored["jobId"], _try_again)
        elif not checking.is_at_rest(stored):
            continue
        elif not stored.get("isLarge"):
            unchanged |= _compare(servers, stored)
        elif taken := servers.broker.redis.get(_checked_in(_quiet_spell(servers), stored)):
            unchanged[stored["jobId"]] = float(taken)
        else:
            servers.broker.send("poll_large", UPKEEP, stored["name"], expires=servers.settings.poll_seconds)
    _record(servers, unchanged)


def poll_large(servers: Servers, name: str) -> None:
    """Its long read is not repeated while nothing but checks is written to the database."""
    redis, seconds = servers.broker.redis, math.ceil(servers.settings.poll_seconds)
    stored = catalog.find(servers.database.read, name)
    busy = f"netrel:checking:{stored['jobId']}"
    if checking.is_at_rest(stored) and redis.set(busy, 1, nx=True, ex=seconds + 60):
        try:
            spell = _quiet_spell(servers)
            if unchanged := _compare(servers, stored):
                redis.set(_checked_in(spell, stored), unchanged[stored["jobId"]], ex=_QUIET_POLLS * seconds)
                _record(servers, unchanged)
        finally:
            redis.delete(busy)


def tidy(servers: Servers) -> None:
    require_current(servers.database)
    requests.remove_expired(servers.database.write)
    servers.database.transaction(lambda run: log.remove_expired(run, servers.settings.undo_days))
    blobs.remove_orphans(servers.database.write)


def _try_again(job: jobs.Job) -> None:
    """No change would follow the end of the transaction that was in its way."""
    if job["status"] == "failed":
        job.restart(job["reason"] or "request")


def _compare(servers: Servers, stored: Properties) -> dict[str, float]:
    """If the network is unchanged, its job id and the seconds that it took to tell."""
    started = time.monotonic()
    try:
        is_same, ticket = checking.compare(servers.database, stored, servers.settings.debounce_seconds)
    except UnavailableError:
        raise
    except (NetrelError, ValueError) as error:
        logger.warning("%r could not be checked for changes: %s", stored["name"], error)
        return {}
    servers.broker.dispatch(ticket)
    return {stored["jobId"]: time.monotonic() - started} if is_same else {}


def _quiet_spell(servers: Servers) -> str:
    """A token that stays the same until anyone writes anything other than a check."""
    commit, redis = servers.database.last_commit(), servers.broker.redis
    known, spell = redis.mget(_COMMIT, _SPELL)
    if commit and spell and known == commit.encode():
        return str(spell.decode())
    spell = uuid.uuid4().hex
    redis.mset({_COMMIT: commit, _SPELL: spell})
    return spell


def _checked_in(spell: str, stored: Properties) -> str:
    return f"netrel:checked:{stored['jobId']}:{spell}"


def _record(servers: Servers, unchanged: dict[str, float]) -> None:
    if unchanged:
        _quiet_spell(servers)
        checking.record_checks(servers.database, unchanged, servers.settings.check_lasts)
        # Another's commit in these milliseconds passes for ours, until `_QUIET_POLLS` force a read.
        servers.broker.redis.set(_COMMIT, servers.database.last_commit())
