"""One process's connections to Neo4j and Redis."""

from collections.abc import Sequence

from netrel.network import Network
from netrel.options import Options
from netrel_schema.database import blobs
from netrel_schema.database.connection import RETRY_SECONDS, Database, Run
from netrel_schema.importing.storing import ImportReport, Manner, import_network, preview_import
from netrel_schema.networks import catalog
from netrel_schema.networks.loading import load_network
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
    ) -> ImportReport:
        """Import or re-import a network and queue its analysis. The options set override those stored."""
        typed, manner = options or Options(), Manner(keep_options, keep_edits, creator, tuple(clear))
        if dry_run:
            return preview_import(self.database.read, name, network, typed, manner)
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
        network, options = load_network(self.database.read, name)
        report = self.store(new, network, options, creator=creator)

        def share_last_file(run: Run) -> None:
            """So that an import into the copy still tells what was done by hand."""
            original, job = catalog.find(run, name), catalog.lock(run, new)
            if original.get("importBlobs") and not original.get("pending"):
                own = job["importBlobs"]
                job.set(importBlobs=original["importBlobs"])
                blobs.release(run, own)

        self.database.transaction(share_last_file)
        return report
