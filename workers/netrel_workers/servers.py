"""One process's connections to Neo4j and Redis."""

from collections.abc import Sequence
from contextlib import suppress

from netrel.errors import NetrelError
from netrel.network import Network
from netrel.options import Options
from netrel_schema.database.connection import RETRY_SECONDS, Database, Properties
from netrel_schema.importing.copying import inheritance
from netrel_schema.importing.storing import ImportReport, Manner, import_network, preview_import
from netrel_schema.networks import catalog, checking
from netrel_schema.networks.loading import network_in, whole_snapshot
from netrel_schema.networks.snapshot import Snapshot
from netrel_workers.broker import Broker
from netrel_workers.settings import Settings


class Servers:
    def __init__(self, settings: Settings | None = None, *, retry_seconds: float = RETRY_SECONDS) -> None:
        self.settings = settings = settings or Settings.from_environment().with_local_servers()
        self.database = Database(
            settings.required("neo4j_uri"),
            settings.neo4j_user,
            settings.neo4j_password,
            settings.neo4j_database,
            retry_seconds,
            settings.lock_seconds,
        )
        self.broker = Broker(settings)

    def close(self) -> None:
        self.database.close()
        self.broker.close()

    def load(self, name: str) -> tuple[Network, Options]:
        """The network as it is now, with all the planner's own properties. The options have its services."""
        stored = catalog.find(self.database.read, name)
        return network_in(self.database.read, stored, self.read_whole(stored))

    def read_whole(self, stored: Properties) -> Snapshot:
        """If it turns out to have been changed in Cypher, its results are marked as out of date at once."""
        snapshot, debounce = whole_snapshot(self.database.read, stored), self.settings.debounce_seconds
        with suppress(NetrelError):  # A user who may only read can read too.
            if checking.is_at_rest(stored):
                self.broker.dispatch(
                    checking.compare_read(self.database, stored, snapshot.fingerprint, debounce)[1]
                )
        return snapshot

    def notice_edits(self, name: str) -> None:
        """So that its revision counts what was just done in Cypher. A large network is left to the polls."""
        stored = catalog.find_or_none(self.database.read, name)
        if stored and checking.is_at_rest(stored) and not stored.get("isLarge"):
            self.broker.dispatch(checking.compare(self.database, stored, self.settings.debounce_seconds)[1])

    def store(
        self,
        name: str,
        network: Network,
        options: Options | None = None,
        *,
        keep_options: bool = True,
        keep_edits: bool = False,
        dry_run: bool = False,
        creator: str | None = None,
        clear: Sequence[str] = (),
        keep_data: bool = False,
        revision: int | None = None,
    ) -> ImportReport:
        """Import or re-import a network and queue its analysis. The options set override those stored."""
        manner = Manner(keep_options, keep_edits, creator, tuple(clear), keep_data, revision)
        if dry_run:
            return preview_import(self.database.read, name, network, options or Options(), manner)
        if revision is not None:
            self.notice_edits(name)
        return self._import(name, network, options or Options(), manner)

    def _import(self, name: str, network: Network, typed: Options, manner: Manner) -> ImportReport:
        report, ticket = import_network(
            self.database,
            name,
            network,
            typed,
            manner,
            transaction_limit=self.settings.transaction_limit,
            lease_seconds=self.settings.lease_seconds,
        )
        self.broker.dispatch(ticket)
        return report

    def copy(self, name: str, new: str, creator: str) -> ImportReport:
        """Import the network as it is now, with its options and services, under a name that is free."""
        network, options = self.load(name)
        original = catalog.find(self.database.read, name)
        # The services are copied as they are stored, and all-pairs stays an option.
        if catalog.options_of(original).services == "all-pairs":
            options = catalog.options_of(original)
        manner = Manner(creator=creator, inherited=inheritance(self.database.read, original))
        return self._import(new, network, options, manner)
