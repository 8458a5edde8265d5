"""Running one job: claim it, do it, and say how it ended."""

import logging
import time
from contextlib import suppress
from typing import NamedTuple

import netrel
from netrel.errors import InputError, NetrelError
from netrel.runner import Runner
from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, UnavailableError
from netrel_schema.database.migrate import require_current
from netrel_schema.importing.storing import finish_import
from netrel_schema.jobs import requests
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import ANALYSIS, Job, LeaseLostError, Ticket, unless_busy
from netrel_schema.networks import catalog
from netrel_schema.networks.deleting import finish_delete
from netrel_schema.networks.loading import notices_of
from netrel_schema.networks.renaming import finish_rename
from netrel_schema.results.kept_plan import KeptPlan
from netrel_schema.results.publishing import Outcome, publish
from netrel_schema.undo.undoing import finish_undo
from netrel_workers.fanout import FanOutRunner, LeasedRunner
from netrel_workers.kinds import run_kind
from netrel_workers.servers import Servers

logger = logging.getLogger(__name__)


def run_job(servers: Servers, job_id: str) -> None:
    """Does nothing unless the job is queued and due, so a repeated message is harmless."""
    settings = servers.settings
    servers.broker.received(job_id)
    require_current(servers.database)

    def claim(job: Job) -> Properties | Ticket | None:
        if (ticket := job.ticket()) is None:
            return None
        if ticket.delay:
            return ticket
        job.start(settings.lease_seconds)
        return job.properties

    claimed = unless_busy(servers.database, job_id, claim)
    if not isinstance(claimed, dict):
        servers.broker.dispatch(claimed)
        return
    with Lease(servers.database, job_id, claimed["lease"], settings.lease_seconds) as lease:
        try:
            servers.broker.dispatch(_perform(servers, lease, claimed))
        except LeaseLostError:
            logger.info("Job %s was cancelled or taken over", job_id)
        except Exception as error:
            if not isinstance(error, InputError):
                logger.exception("Job %s failed", job_id)
            # If Neo4j is away as well, the lease runs out and a sweep retries the job.
            with suppress(LeaseLostError, UnavailableError):
                servers.broker.dispatch(_fail(lease, error, settings.max_attempts))


def _fail(lease: Lease, error: Exception, max_attempts: int) -> Ticket | None:
    def record(job: Job) -> Ticket | None:
        if isinstance(error, InputError):
            job.finish("failed", str(error))
        else:
            job.retry(str(error) if isinstance(error, NetrelError) else repr(error), max_attempts)
        return job.ticket()

    return lease.write(record)


def _perform(servers: Servers, lease: Lease, claimed: Properties) -> Ticket | None:
    runner = FanOutRunner(lease, servers) if claimed.get("isLarge") else LeasedRunner(lease, threads=1)
    if claimed["jobKind"] != ANALYSIS:
        request = blobs.load(servers.database.read, claimed["requestBlob"])
        result = run_kind(claimed["jobKind"], servers, request, runner)
        lease.write(lambda job: requests.complete(job, result))
        return None
    if claimed.get("pending") == "delete":
        finish_delete(lease)
        return None
    if claimed.get("pending") == "import":
        return finish_import(lease)[1]
    if claimed.get("pending") == "undo":
        return finish_undo(lease)
    if claimed.get("pending") == "rename":
        return finish_rename(lease)
    return _analyze(servers, lease, claimed, runner)


class Postponed(NamedTuple):
    ticket: Ticket | None


def _adopt(
    job: Job, claimed: Properties, fingerprint: str, is_large: bool, debounce: float
) -> int | Postponed:
    """The revision that was read, unless edits are still settling or the job belongs in the other lane."""
    is_edited = job["revision"] != claimed["revision"]
    is_changed = job["fingerprint"] not in (None, fingerprint)
    if not is_edited:
        job.set(revision=job["revision"] + is_changed, fingerprint=fingerprint, isLarge=is_large)
    if (is_edited or is_changed) and job.now < (job["settleBy"] or 0):
        job.postpone(debounce)
    elif is_large and not claimed.get("isLarge") and not is_edited:
        job.postpone(0)
    else:
        return int(claimed["revision"] if is_edited else job["revision"])
    return Postponed(job.ticket())


def _analyze(servers: Servers, lease: Lease, stored: Properties, runner: Runner) -> Ticket | None:
    settings, started = servers.settings, time.monotonic()
    options = catalog.options_of(stored)
    runner.report("Reading the network")
    snapshot = catalog.snapshot_of(servers.database.read, stored)
    fingerprint = snapshot.fingerprint
    is_large = catalog.is_large(snapshot.size, options, has_services=bool(snapshot.services.rows))
    is_cheap = snapshot.size <= settings.transaction_limit
    is_confirmed = is_cheap and catalog.snapshot_of(servers.database.read, stored).fingerprint == fingerprint

    revision = lease.write(lambda job: _adopt(job, stored, fingerprint, is_large, settings.debounce_seconds))
    if isinstance(revision, Postponed):
        return revision.ticket
    network = snapshot.network(stored["name"], notices_of(servers.database.read, stored))
    in_force = snapshot.services.added_to(options, network)
    del snapshot
    if (kept := KeptPlan.of(stored)) and kept.fits(stored, fingerprint):
        analysis = kept.ranked(netrel.analyze(network, runner=runner, **kept.narrowed(in_force).given()))
    else:
        analysis = netrel.analyze(network, runner=runner, **in_force.given())
    return publish(
        lease,
        Outcome(analysis, options, revision, fingerprint, is_confirmed, time.monotonic() - started),
        transaction_limit=settings.transaction_limit,
        history_limit=settings.history_limit,
        debounce=settings.debounce_seconds,
        check_lasts=settings.check_lasts,
    )
