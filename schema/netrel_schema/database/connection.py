"""The connection to Neo4j, and the one way in which a name becomes part of a query."""

import logging
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from neo4j import GraphDatabase, ManagedTransaction
from neo4j.exceptions import AuthError, ClientError, DriverError, Neo4jError

from netrel.errors import InputError, NetrelError
from netrel_schema.database.values import plain

Result = TypeVar("Result")
Properties = dict[str, Any]

BATCH_SIZE = 10_000
RETRY_SECONDS = 60
"""How long a transaction is repeated while Neo4j is away."""
_DELETED_MEANWHILE = "Neo.ClientError.Statement.EntityNotFound"
_NO_SUCH_DATABASE = "Neo.ClientError.Database.DatabaseNotFound"

# Without a handler, Python would print the driver's warning of each routine retry to the terminal.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class UnavailableError(NetrelError):
    """A server cannot be reached or cannot do the work just now. Trying again may succeed."""


class Run(Protocol):
    """Runs one statement and returns its rows."""

    def __call__(self, query: str, /, **parameters: Any) -> list[Any]: ...


def quoted(name: str) -> str:
    """A label, type or property name as Cypher, whatever characters it holds."""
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
    ) -> None:
        self.uri, self.name = uri, name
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

    def transaction(self, work: Callable[[Run], Result], *, writes: bool = True) -> Result:
        """Do `work` wholly or not at all. It is repeated after a deadlock or a lost connection."""

        def attempt(transaction: ManagedTransaction) -> Result:
            def run(query: str, /, **parameters: Any) -> list[Any]:
                try:
                    return list(transaction.run(query, parameters))
                except (OverflowError, UnicodeEncodeError) as error:
                    raise InputError(f"Neo4j cannot hold one of the values: {error}.") from None

            return work(run)

        tries_left = 5
        while True:
            try:
                with self.driver.session(database=self.name, fetch_size=-1) as session:
                    return (session.execute_write if writes else session.execute_read)(attempt)
            except ClientError as error:
                if error.code == _NO_SUCH_DATABASE:
                    raise NetrelError(
                        f"Neo4j at {self.uri} has no database {self.name!r}. Check NETREL_NEO4J_DATABASE."
                    ) from None
                tries_left -= 1
                if error.code != _DELETED_MEANWHILE or not tries_left:
                    raise NetrelError(f"Neo4j refused a statement: {error.message}") from error
            except (DriverError, Neo4jError) as error:
                raise UnavailableError(f"Neo4j at {self.uri} did not finish the work: {error}") from error

    def read(self, query: str, /, **parameters: Any) -> list[Any]:
        return self.transaction(lambda run: run(query, **parameters), writes=False)

    def write(self, query: str, /, **parameters: Any) -> list[Any]:
        return self.transaction(lambda run: run(query, **parameters))

    def ask(self, query: str, parameters: Properties) -> tuple[list[Properties], dict[str, int]]:
        """A user's own query: its rows as JSON, and counts of what it changed. It is never repeated."""
        try:
            with self.driver.session(database=self.name) as session:
                result = session.run(query, parameters)
                rows = [plain(dict(zip(result.keys(), record, strict=True))) for record in result]
                counters = vars(result.consume().counters)
        except ClientError as error:
            raise InputError(f"Neo4j refused the query: {error.message}") from None
        except (ValueError, OverflowError) as error:
            raise InputError(f"The query cannot be sent: {error}") from None
        except (DriverError, Neo4jError) as error:
            raise UnavailableError(f"Neo4j at {self.uri} did not finish the query: {error}") from None
        return rows, {name: count for name, count in counters.items() if type(count) is int and count}

    def last_commit(self) -> str:
        """An opaque mark that changes whenever anyone writes anything."""
        with self.driver.session(database=self.name) as session:
            session.execute_read(lambda transaction: transaction.run("MATCH (n) RETURN count(n)").consume())
            return ",".join(sorted(session.last_bookmarks().raw_values))
