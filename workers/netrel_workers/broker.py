"""Telling workers about jobs. A message is only a hint: Neo4j says whether there is work to do."""

import math
from contextlib import suppress
from functools import cached_property
from typing import Any

from redis import Redis, RedisError

from netrel.errors import InputError
from netrel_schema.jobs.state import Ticket
from netrel_workers import redis_urls
from netrel_workers.settings import Settings

UPKEEP, SMALL, LARGE = LANES = ("upkeep", "small", "large")
"""Each lane has its own queue and processes, so that nothing quick waits behind something slow."""
_SWEEP_SECONDS = 2
_TIDY_SECONDS = 3600


def queue_name(lane: str) -> str:
    return f"netrel.{lane}"


class Broker:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @cached_property
    def redis(self) -> Any:
        try:
            url = redis_urls.for_redis(self.settings.required("redis_url"))
            return Redis.from_url(url, socket_connect_timeout=2, socket_timeout=30)
        except ValueError as error:
            raise InputError(f"NETREL_REDIS_URL cannot be used: {error}") from None

    @cached_property
    def app(self) -> Any:
        from netrel_workers.celery_app import App

        url = redis_urls.for_celery(self.settings.required("redis_url"))
        app = App("netrel", broker=url, set_as_current=False)
        periods = {"sweep": _SWEEP_SECONDS, "poll": self.settings.poll_seconds, "tidy": _TIDY_SECONDS}
        app.conf.update(
            netrel_broker=url,
            # Where workers are spawned, as on macOS, each process finds the tasks by this name.
            imports=["netrel_workers.tasks"],
            accept_content=["json"],
            task_serializer="json",
            task_ignore_result=True,
            task_default_queue=queue_name(UPKEEP),
            task_publish_retry=False,
            # Acknowledging late keeps a busy worker from holding a message that another could take.
            task_acks_late=True,
            worker_prefetch_multiplier=1,
            worker_cancel_long_running_tasks_on_connection_loss=False,
            worker_enable_prefetch_count_reduction=False,
            worker_proc_alive_timeout=60,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            # Leases bring lost jobs back, so the broker need not, and never starts a long one twice.
            broker_transport_options={"ack_emulation": False},
            control_exchange="netrel",
            beat_scheduler="celery.beat:Scheduler",
            beat_schedule={
                name: {
                    "task": f"netrel.{name}",
                    "schedule": seconds,
                    "options": {"expires": max(seconds, 10)},
                }
                for name, seconds in periods.items()
            },
        )
        return app

    def close(self) -> None:
        for client in ("app", "redis"):
            if client in vars(self):
                getattr(self, client).close()

    def is_up(self) -> bool:
        try:
            return self.settings.redis_url is not None and bool(self.redis.ping())
        except RedisError:
            return False

    def send(self, task: str, lane: str, *arguments: Any, **options: Any) -> bool:
        """Whether the broker took the message."""
        from kombu.exceptions import OperationalError

        try:
            self.app.send_task(f"netrel.{task}", arguments, queue=queue_name(lane), **options)
        except (OperationalError, RedisError):
            return False
        return True

    def dispatch(self, ticket: Ticket | None) -> None:
        """Announce a job, unless that was done just now. Without Redis, a later sweep does it."""
        if ticket is None or self.settings.redis_url is None:
            return
        lane = LARGE if ticket.is_large else SMALL
        # The mark goes with the message if Redis is flushed, and expires if a worker dies holding it.
        mark = _mark(ticket.job_id, lane, ticket.delay > 0)
        with suppress(RedisError):
            if self.redis.set(mark, 1, nx=True, ex=math.ceil(ticket.delay + self.settings.lease_seconds)):
                self.send("run_job", lane, ticket.job_id, countdown=ticket.delay or None)

    def received(self, job_id: str) -> None:
        marks = [_mark(job_id, lane, is_delayed) for lane in (SMALL, LARGE) for is_delayed in (False, True)]
        with suppress(RedisError):
            self.redis.delete(*marks)

    def workers(self, seconds: float = 1, limit: int | None = None) -> list[str]:
        """The workers that answer in this time, each as lane@place. The wait ends once `limit` have."""
        if not self.is_up():
            return []
        # A pooled connection may date from before a restart of Redis, and Celery would not renew it here.
        with self.app.connection() as connection:
            replies = self.app.control.ping(timeout=seconds, limit=limit, connection=connection)
        if limit and not replies:  # A late answer to an earlier question counts towards the limit.
            return self.workers(seconds)
        return sorted(name for reply in replies for name in reply)


def _mark(job_id: str, lane: str, is_delayed: bool) -> str:
    return f"netrel:sent:{job_id}:{lane}:{'later' if is_delayed else 'now'}"
