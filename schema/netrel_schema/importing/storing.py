"""Applying an import.

A small one is one transaction. A large one is first saved whole as a blob, and only then applied in
batches: until it is saved nothing has changed, and from then on any worker can finish it.
"""

from dataclasses import dataclass
from itertools import chain

from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel_schema.database import blobs
from netrel_schema.database.batches import VALUES_PER_ELEMENT, Statement
from netrel_schema.database.connection import Database, Properties, Run
from netrel_schema.importing.difference import Difference
from netrel_schema.importing.journal import journal_of
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job, Ticket
from netrel_schema.networks import catalog
from netrel_schema.services.reading import read_services
from netrel_schema.services.replacing import Replacement, table_in, with_cleared
from netrel_schema.undo import log
from netrel_schema.undo.image import Image, of_nodes
from netrel_schema.undo.losses import ChangeReport, abridged, own_work

_SETTINGS = ("options", "notices", "importBlobs", "isLarge")
"""What an import sets on the Network."""
_COUNTS = [f"{table}_{verb}" for table in ("nodes", "links") for verb in ("added", "removed", "changed")]


class ImportReport(ChangeReport):
    nodes_added: int
    nodes_removed: int
    nodes_changed: int
    links_added: int
    links_removed: int
    links_changed: int
    renamed_columns: dict[str, str]
    """The file's columns whose names netrel uses itself, and the names they were stored under."""


@dataclass(frozen=True)
class Manner:
    keep_options: bool = True
    keep_edits: bool = False
    """Whether what was done by hand wins over the file."""
    creator: str | None = None
    """If given, no network may have this name yet, unless an import with the same `creator` made it."""
    clear: tuple[str, ...] = ()
    """Stored options to forget."""


def preview_import(run: Run, name: str, network: Network, typed: Options, manner: Manner) -> ImportReport:
    """What `import_network` would report."""
    stored = catalog.find_or_none(run, name) or {"name": name, "kind": "imported", "revision": 0}
    catalog.require_usable(stored, "imported")
    _, services = _checked(run, network, stored, typed, manner)
    journal = journal_of(network) | {"keepEdits": manner.keep_edits, "services": services}
    return _plan(run, stored, journal, stored.get("importBlobs", ()))[2]


def import_network(
    database: Database,
    name: str,
    network: Network,
    typed: Options,
    manner: Manner,
    *,
    transaction_limit: int,
    lease_seconds: float,
) -> tuple[ImportReport, Ticket | None]:
    """Make the stored network equal to this one, keeping properties that were added by hand."""
    journal: Properties = journal_of(network) | {"keepEdits": manner.keep_edits}
    size = network.node_count + network.link_count

    def begin(run: Run) -> tuple[ImportReport, Ticket | None] | Lease:
        job = catalog.lock_or_create(run, name, "imported")
        if manner.creator and not catalog.is_repeat(job, manner.creator) and job["importBlobs"]:
            raise InputError(f"There is a network {name!r} already. Replace it, or choose another name.")
        if job["pending"] != "import":
            catalog.require_settled(job.properties)
        catalog.lock_subgraphs(job)
        before = dict(job.properties)
        options, journal["services"] = _checked(run, network, before, typed, manner)
        settings = {"options": catalog.options_text(options), "notices": list(network.notices)}
        saved = journal | {"replaced": {key: job[key] for key in _SETTINGS}}
        job.set(
            **settings,
            importBlobs=[*(job["importBlobs"] or ()), blobs.save(run, saved)],
            isLarge=catalog.is_large(size, options),
        )
        if size + len(journal["services"] or ()) + sum(catalog.counts(job).values()) <= transaction_limit:
            difference, image, report, of_services = _plan(run, before, journal, job["importBlobs"][:-1])
            if difference.weight() <= VALUES_PER_ELEMENT * transaction_limit:
                statements = difference.statements() + of_services
                is_changed = bool(statements) or any(before.get(key) != job[key] for key in settings)
                job.set(**log.NO_CHANGE)
                if is_changed:
                    log.record(job, "import", image)
                for query, parameters in statements:
                    run(query, **parameters)
                return report, _complete(job, is_changed or before["status"] != "current")
        log.begin(job, "import")
        return Lease(database, job["jobId"], job.start(lease_seconds), lease_seconds)

    begun = database.transaction(begin)
    return begun.finish(finish_import) if isinstance(begun, Lease) else begun


def finish_import(lease: Lease) -> tuple[ImportReport, Ticket | None]:
    """Apply whatever part of the saved import has not been applied yet."""
    lease.report("Importing")
    read, stored = lease.database.read, lease.write(lambda job: job.properties)
    *earlier, key = stored["importBlobs"]
    journal = blobs.load(read, key)
    before = stored | journal.get("replaced", {})
    difference, image, report, of_services = _plan(read, before, journal, earlier)
    statements = difference.statements() + of_services
    if (statements or before["options"] != stored["options"]) and not log.is_recorded(read, stored):
        lease.write(lambda job: log.record(job, "import", image))
    lease.run_all("Importing", statements)
    return report, lease.write(lambda job: _complete(job, is_changed=True))


def _checked(
    run: Run, network: Network, stored: Properties, typed: Options, manner: Manner
) -> tuple[Options, list[Properties] | None]:
    """The options, and any services that replace those stored. Refuses what no worker could analyse."""
    from netrel.problem.checking import check_options

    options = in_force = catalog.options_of(stored if manner.keep_options else {}, typed, manner.clear)
    if (table := table_in(with_cleared(typed, manner.clear), stored, network)) is None:
        in_force = read_services(run, stored["name"]).added_to(options, network)
    check_options(network, in_force)
    return options, table


def _plan(
    run: Run, before: Properties, journal: Properties, earlier: list[str]
) -> tuple[Difference, Image, ImportReport, list[Statement]]:
    """The statements are those that replace the services."""
    journals = [blobs.load(run, key) for key in earlier]
    difference = Difference(run, before["name"], journal, journals, journal.get("keepEdits", False))
    services = Replacement(run, before["name"], journal.get("services"), journal.get("keepEdits", False))
    nodes, links, image = difference.nodes, difference.links, Image()
    if before["revision"]:
        image = of_nodes(run, before, difference.touched, nodes.names, links.names, _SETTINGS, services.names)
    report = ImportReport.of(
        **dict(zip(_COUNTS, (*nodes.counts(), *links.counts()), strict=True)),
        renamed_columns=journal["renamed"],
        losses=abridged(
            chain(
                own_work(image, nodes.removed),
                difference.lost_edits,
                services.losses(image),
                difference.removals,
            )
        ),
        warnings=abridged(difference.warnings),
    )
    return difference, image, report, services.statements()


def _complete(job: Job, is_changed: bool) -> Ticket | None:
    # The newest journal stays: it tells the next import what came from a file.
    *older, newest = job["importBlobs"]
    job.set(importBlobs=[newest], **log.NO_CHANGE)
    blobs.release(job.run, older)
    if is_changed:
        catalog.revise(job, **catalog.counts(job))
        job.restart("import")
        catalog.queue_subgraphs(job)
    return job.ticket()
