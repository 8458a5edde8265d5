"""The connection to Neo4j, and the one way in which a name becomes part of a query."""

import logging
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, Protocol, TypeVar

from neo4j import GraphDatabase, ManagedTransaction, Query, unit_of_work
from neo4j.exceptions import AuthError, ClientError, DriverError, Neo4jError, TransientError

from netrel.errors import InputError, NetrelError
from netrel_schema.database.lock_watch import LockWatch
from netrel_schema.database.values import plain

Result = TypeVar("Result")
Properties = dict[str, Any]

BATCH_SIZE = 10_000
RETRY_SECONDS = 60
"""How long a transaction is repeated while Neo4j is away."""
LOCK_SECONDS = 10
BLOCKED = "Another transaction holds a lock that netrel needs"
_HURRIED_SECONDS = 0.3
_LONGEST_TRANSACTION_SECONDS = 1800
"""Then the server ends it, which frees the locks of a process that hangs."""
_DELETED_MEANWHILE = "Neo.ClientError.Statement.EntityNotFound"
_NO_SUCH_DATABASE = "Neo.ClientError.Database.DatabaseNotFound"

# Without a handler, Python would print the driver's warning of each routine retry to the terminal.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class UnavailableError(NetrelError):
    """A server cannot be reached or cannot do the work just now. Trying again may succeed."""


class BlockedError(UnavailableError):
    """The wait for a lock was given up, and the transaction rolled back."""

    def __init__(self, blockers: list[str]) -> None:
        super().__init__(f"{BLOCKED} ({', '.join(blockers)}). End it: SHOW TRANSACTIONS says whose it is.")


class _RolledBackError(Exception):
    """Carries a result out of a transaction that must not be committed."""


class Run(Protocol):
    """Runs one statement and returns its rows."""

    def __call__(self, query: str, /, **parameters: Any) -> list[Any]: ...


def quoted(name: str) -> str:
    """A label, type or property name as Cypher, whatever characters it holds."""
    if "\0" in name:
        raise InputError(f"Neo4j allows no null character in a name, as in {name!r}. Leave it out.")
    # Cypher expands \u0060 to a backtick even between backticks, so backslashes are escaped as well.
    return "`" + name.replace("\\", "\\u005C").replace("`", "``") + "`"


class Database:
    """Not fork-safe: each process makes its own."""

    def __init__(
        self,
        uri: str,
        user: str,
        password: str | None,
        name: str | None = None,
        retry_seconds: float = RETRY_SECONDS,
        lock_seconds: float = LOCK_SECONDS,
    ) -> None:
        self.uri, self.name, self._lock_seconds = uri, name, lock_seconds
        if not uri.lower().startswith(("bolt", "neo4j")) or "://" not in uri:
            raise InputError(
                "NETREL_NEO4J_URI must be a Bolt address, such as bolt://localhost:7687 or neo4j+s://HOST."
            )
        try:
            self.driver = GraphDatabase.driver(
                uri,
                auth=None if password is None else (user, password),
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                connection_timeout=5,
                max_transaction_retry_time=retry_seconds,
                initial_retry_delay=0.2,
                retry_delay_multiplier=1.3,
            )
        except (DriverError, ValueError) as error:
            raise InputError(f"NETREL_NEO4J_URI cannot be used: {error}") from None

    def close(self) -> None:
        self.driver.close()

    def check(self) -> None:
        """Fail at once if Neo4j does not answer. Transactions, by contrast, sit out a restart."""
        try:
            self.driver.verify_connectivity()
        except AuthError:
            raise NetrelError(
                f"Neo4j at {self.uri} refused the login. Check NETREL_NEO4J_USER and NETREL_NEO4J_PASSWORD."
            ) from None
        except (DriverError, Neo4jError, OSError, ValueError):
            raise UnavailableError(
                f"Neo4j does not answer at {self.uri}. `netrel up` starts the local one. "
                "For one of your own, check that it runs, and NETREL_NEO4J_URI."
            ) from None

    def transaction(
        self, work: Callable[[Run], Result], *, writes: bool = True, is_hurried: bool = False
    ) -> Result:
        """Do `work` wholly or not at all. It is repeated after a deadlock or a lost connection.

        One that `is_hurried` hardly waits for a lock: it is for work that a later round can do as well.
        """
        watch = self._watch(is_hurried)

        @unit_of_work(metadata=watch.metadata, timeout=_LONGEST_TRANSACTION_SECONDS)
        def attempt(transaction: ManagedTransaction) -> Result:
            def run(query: str, /, **parameters: Any) -> list[Any]:
                try:
                    return list(transaction.run(query, parameters))
                except (OverflowError, UnicodeEncodeError) as error:
                    raise InputError(f"Neo4j cannot hold one of the values: {error}.") from None
                except TransientError as error:
                    if "Memory" not in (error.code or ""):
                        raise
                    # The driver would repeat it, to no end.
                    raise UnavailableError(
                        "Neo4j ran out of memory. Give it a larger heap, or lower NETREL_TRANSACTION_LIMIT."
                    ) from error

            return work(run)

        tries_left = 5
        with watch if writes else nullcontext():
            while True:
                try:
                    with self.driver.session(database=self.name, fetch_size=-1) as session:
                        # Reads too go to a cluster's leader: a follower may lack what another process wrote.
                        return session.execute_write(attempt)
                except (DriverError, Neo4jError) as error:
                    tries_left -= 1
                    if watch.blockers:
                        raise BlockedError(watch.blockers) from None
                    if getattr(error, "code", None) != _DELETED_MEANWHILE or not tries_left:
                        raise self._explained(error) from error

    def _watch(self, is_hurried: bool = False) -> LockWatch:
        seconds = _HURRIED_SECONDS if is_hurried else self._lock_seconds
        return LockWatch(self.driver, self.name, seconds, is_hurried)

    def _explained(self, error: DriverError | Neo4jError) -> NetrelError:
        if not isinstance(error, ClientError):
            return UnavailableError(f"Neo4j at {self.uri} did not finish the work: {error}")
        if error.code == _NO_SUCH_DATABASE:
            return NetrelError(
                f"Neo4j at {self.uri} has no database {self.name!r}. Check NETREL_NEO4J_DATABASE."
            )
        return NetrelError(f"Neo4j refused a statement: {error.message}")

    def rehearse(self, work: Callable[[Run], Result]) -> Result:
        """What `work` returns, with nothing changed."""

        def rolled_back(run: Run) -> Result:
            raise _RolledBackError(work(run))

        try:
            return self.transaction(rolled_back)
        except _RolledBackError as outcome:
            result: Result = outcome.args[0]
            return result

    def read(self, query: str, /, **parameters: Any) -> list[Any]:
        return self.transaction(lambda run: run(query, **parameters), writes=False)

    def write(self, query: str, /, **parameters: Any) -> list[Any]:
        return self.transaction(lambda run: run(query, **parameters))

    def ask(self, query: str, parameters: Properties) -> tuple[list[Properties], dict[str, int]]:
        """A user's own query: its rows as JSON, and counts of what it changed. It is never repeated."""
        watch = self._watch()
        try:
            with watch, self.driver.session(database=self.name) as session:
                result = session.run(Query(query, watch.metadata), parameters)
                rows = [plain(dict(zip(result.keys(), record, strict=True))) for record in result]
                counters = vars(result.consume().counters)
        except ClientError as error:
            if watch.blockers:
                raise BlockedError(watch.blockers) from None
            raise InputError(f"Neo4j refused the query: {error.message}") from None
        except (ValueError, OverflowError) as error:
            raise InputError(f"The query cannot be sent: {error}") from None
        except (DriverError, Neo4jError) as error:
            raise UnavailableError(f"Neo4j at {self.uri} did not finish the query: {error}") from None
        return rows, {name: count for name, count in counters.items() if type(count) is int and count}

    def last_commit(self) -> str:
        """An opaque mark that changes whenever anyone writes anything."""
        with self.driver.session(database=self.name) as session:
            session.execute_write(lambda transaction: transaction.run("MATCH (n) RETURN count(n)").consume())
            return ",".join(sorted(session.last_bookmarks().raw_values))
