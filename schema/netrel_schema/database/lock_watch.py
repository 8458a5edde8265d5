"""Ending a transaction of ours that waits too long for a lock.

Neo4j's limit on such waits is a setting of the server, which may not be ours. A transaction's own timeout
cannot tell waiting from working. Any user may list and end their own transactions, so a thread does that.
"""

import re
import threading
import time
import uuid
from contextlib import suppress
from typing import Self

from neo4j import Driver
from neo4j.exceptions import DriverError, Neo4jError

_BEHIND_OUR_OWN = 12
"""How many times longer to wait for another transaction of netrel's, which is known to end."""


class LockWatch:
    """Watches the transactions that carry its `metadata`, for as long as it is entered."""

    def __init__(self, driver: Driver, database: str | None, seconds: float, is_hurried: bool) -> None:
        self._driver, self._database = driver, database
        self._seconds, self._is_hurried = seconds, is_hurried
        self._ended = threading.Event()
        self.metadata = {"netrel": uuid.uuid4().hex}
        self.blockers: list[str] = []
        """Once it has ended a transaction: the ids of those that held the lock."""

    def __enter__(self) -> Self:
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    def _watch(self) -> None:
        last_free = time.monotonic()
        ours: set[str] = set()
        while not self._ended.wait(min(1, self._seconds)):
            with suppress(DriverError, Neo4jError), self._driver.session(database=self._database) as session:
                rows = session.run("SHOW TRANSACTIONS YIELD transactionId, metaData, status").values()
                # Remembered, because one that is just ending may be named without being listed.
                ours.update(key for key, metadata, _ in rows if "netrel" in (metadata or ()))
                key, status = next(((row[0], row[2]) for row in rows if row[1] == self.metadata), ("", ""))
                if not status.startswith("Blocked"):
                    last_free = time.monotonic()
                    continue
                # Neo4j names the whole chain. One of ours in it gives up by itself, and may free the lock.
                blockers = re.findall(r"[\w.-]+-transaction-\d+", status)
                factor = 1 if self._is_hurried or ours.isdisjoint(blockers) else _BEHIND_OUR_OWN
                if time.monotonic() - last_free >= factor * self._seconds:
                    self.blockers = [one for one in blockers if one not in ours] or blockers or ["unknown"]
                    session.run("TERMINATE TRANSACTION $key", key=key).consume()
