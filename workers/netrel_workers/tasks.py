"""The Celery tasks, and the processes that run them."""

import logging
import os
import socket
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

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
    """Made by a process's first task, which is after the fork."""
    return Servers()


def _register(app: Any, function: Callable[..., None]) -> None:
    def task(*arguments: Any) -> None:
        try:
            function(_servers(), *arguments)
        except (NetrelError, RedisError) as error:
            logger.warning("%s is left to a later round: %s", function.__name__, error)

    app.task(task, name=f"netrel.{function.__name__}", shared=False)


def run_worker(settings: Settings, lane: str, concurrency: int | None = None) -> None:
    """Serve one lane until told to stop."""
    app = Broker(settings).app
    for function in TASKS:
        _register(app, function)
    if lane != UPKEEP:
        import_module("netrel.analysis")  # Before the fork, so that no first job waits for Numba to load.
    # Small jobs get a core each. A large job gets one process, which uses every core through threads.
    usual = {UPKEEP: _UPKEEP_THREADS, SMALL: max(2, Runner(settings.worker_threads).threads), LARGE: 1}
    logging.getLogger("netrel_workers").setLevel(logging.INFO)
    logging.getLogger("neo4j").setLevel(logging.ERROR)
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
    Broker(settings).app.start(["--quiet", "beat"])
