"""Whether Neo4j and Redis answer. They are probed in the background, so no request waits to find out."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from netrel.errors import NetrelError
from netrel_schema.database.migrate import require_current
from netrel_schema.jobs.monitoring import checks_have_stopped
from netrel_service.client import Client, UnavailableError

_PAUSE_SECONDS = 0.5
_PATIENCE_SECONDS = 5


class Probe:
    def __init__(self, name: str, check: Callable[[], None]) -> None:
        self.name, self._check = name, check
        self._outcome: tuple[float, str | None] = (time.monotonic(), f"{name} has not answered yet.")
        self.has_tried = threading.Event()

    @property
    def problem(self) -> str | None:
        """None if all is well. A server that hangs counts as down."""
        checked_at, problem = self._outcome
        is_overdue = time.monotonic() - checked_at > _PATIENCE_SECONDS
        return problem or (f"{self.name} has stopped answering." if is_overdue else None)

    def repeat(self, stop: threading.Event) -> None:
        while not stop.is_set():
            try:
                self._check()
                self._outcome = (time.monotonic(), None)
            except NetrelError as error:
                self._outcome = (time.monotonic(), str(error))
            self.has_tried.set()
            stop.wait(_PAUSE_SECONDS)


class Health:
    def __init__(self, client: Client) -> None:
        def check_neo4j() -> None:
            client.database.check()
            require_current(client.database)

        def check_redis() -> None:
            if not client.broker.is_up():
                raise UnavailableError(
                    "Redis does not answer. Start it with `netrel up`, or check NETREL_REDIS_URL."
                )

        def check_upkeep() -> None:
            if checks_have_stopped(client.database.read):
                raise UnavailableError(
                    "No network is being checked for changes. Are beat and the upkeep worker running?"
                )

        self.upkeep = Probe("Upkeep", check_upkeep)
        """Not part of `problem`: results can still be read without it, marked as stale."""
        self.neo4j, self.redis = Probe("Neo4j", check_neo4j), Probe("Redis", check_redis)

    @property
    def problem(self) -> str | None:
        return self.neo4j.problem or self.redis.problem

    @contextmanager
    def watching(self) -> Iterator[None]:
        stop = threading.Event()
        for probe in (self.neo4j, self.redis, self.upkeep):
            threading.Thread(target=probe.repeat, args=(stop,), daemon=True).start()
        for probe in (self.neo4j, self.redis, self.upkeep):
            probe.has_tried.wait(_PATIENCE_SECONDS)
        try:
            yield
        finally:
            stop.set()
