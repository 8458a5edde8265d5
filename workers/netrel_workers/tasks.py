"""The Celery tasks, and the processes that run them."""

import logging
import os
import socket
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from celery import shared_task
from redis import RedisError

from netrel.errors import NetrelError
from netrel.runner import Runner
from netrel_workers import fanout, running, upkeep
from netrel_workers.broker import LARGE, SMALL, UPKEEP, Broker, queue_name
from netrel_workers.servers import Servers
from netrel_workers.settings import Settings

logger = logging.getLogger(__name__)

TASKS: tuple[Callable[..., None], ...] = (
    running.run_job,
    fanout.assist,
    upkeep.sweep,
    upkeep.poll,
    upkeep.poll_large,
    upkeep.tidy,
)
_UPKEEP_THREADS = 6


@cache
def _servers() -> Servers:
    """Made by a process's first task, which is after any fork."""
    logging.getLogger("netrel_workers").setLevel(logging.INFO)
    logging.getLogger("neo4j").setLevel(logging.ERROR)
    return Servers()


def _declare(function: Callable[..., None]) -> None:
    def task(*arguments: Any) -> None:
        try:
            function(_servers(), *arguments)
        except (NetrelError, RedisError) as error:
            logger.warning("%s is left to a later round: %s", function.__name__, error)

    shared_task(task, name=f"netrel.{function.__name__}")


# At import, because a spawned process inherits nothing from the one that started it.
for _function in TASKS:
    _declare(_function)


def run_worker(settings: Settings, lane: str, concurrency: int | None = None) -> None:
    """Serve one lane until told to stop."""
    app = Broker(settings).app
    if lane != UPKEEP:
        import_module("netrel.analysis")  # Before the fork, so that no first job waits for Numba to load.
    # Small jobs get a core each. A large job gets one process, which uses every core through threads.
    usual = {UPKEEP: _UPKEEP_THREADS, SMALL: max(2, Runner(settings.worker_threads).threads), LARGE: 1}
    app.worker_main(
        [
            "--quiet",
            "worker",
            f"--queues={queue_name(lane)}",
            f"--hostname={lane}@{socket.gethostname()}:{os.getpid()}",
            f"--pool={'threads' if lane == UPKEEP else 'prefork'}",
            f"--concurrency={concurrency or usual[lane]}",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ]
    )


def run_beat(settings: Settings) -> None:
    broker = Broker(settings)
    broker.send("poll", UPKEEP)  # After a stop every check is overdue, and beat first waits a whole period.
    broker.app.start(["--quiet", "beat"])
