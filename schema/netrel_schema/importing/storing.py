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
from netrel_schema.importing.copying import service_copies
from netrel_schema.importing.difference import Difference
from netrel_schema.importing.dropped import describe_dropped, with_data_kept
from netrel_schema.importing.journal import journal_of
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job, Ticket
from netrel_schema.networks import catalog
from netrel_schema.services.reading import read_services
from netrel_schema.services.replacing import Replacement, table_in, with_cleared
from netrel_schema.undo import log
from netrel_schema.undo.change import Change, Draft
from netrel_schema.undo.describing import own_work, summary
from netrel_schema.undo.losses import ChangeReport, reported

_RECORDS = ("notices", "importBlobs", "isLarge")
"""What an import sets on the Network, besides the options."""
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
    dropped_data: tuple[str, ...] = ()
    """What the last files gave and these lack. It is among the losses, and `keepData` keeps it."""
    replaced_revision: int | None = None
    """The revision that was compared with, if there was a network of this name."""


@dataclass(frozen=True)
class Manner:
    keep_options: bool = True
    keep_edits: bool = False
    """Whether what was done by hand wins over the file."""
    creator: str | None = None
    """If given, no network may have this name yet, unless an import with the same `creator` made it."""
    clear: tuple[str, ...] = ()
    """Stored options to forget."""
    keep_data: bool = False
    """Whether values that the last files gave stay, where the new ones give none."""
    revision: int | None = None
    """If given, the network that is replaced must be at this revision."""
    inherited: Properties | None = None
    """For a copy, what `copying.inheritance` gave."""


class _Plan:
    """What is left to do of an import, and how to take that back."""

    def __init__(
        self, run: Run, before: Properties, journal: Properties, earlier: list[str], options: str
    ) -> None:
        name, keep_edits = before["name"], journal.get("keepEdits", False)
        self._inherited = inherited = journal.get("inherited")
        journals = [] if inherited else [blobs.load(run, key) for key in earlier]
        self.difference = difference = Difference(run, name, journal, journals, keep_edits)
        self._services = services = Replacement(run, before, journal.get("services"), keep_edits)
        self._change, removed = Change(), difference.nodes.removed
        self._is_first = not before["revision"]
        if not self._is_first:
            records = [*_RECORDS, *["servicesBlob"] * (journal.get("services") is not None)]
            draft = Draft(run, before, difference.touched, has_services=bool(len(services)), records=records)
            draft.set_options(options)
            difference.note_in(draft)
            services.note_in(draft)
            self._change = draft.change
        image, dropped = self._change.image, describe_dropped(difference.dropped)
        losses = chain(
            own_work(image, removed),
            (f"{data}, which the new files do not give" for data in dropped),
            difference.lost_edits,
            services.losses(image),
            difference.removals,
        )
        self.report = ImportReport.of(
            **dict(zip(_COUNTS, (*difference.nodes.counts(), *difference.links.counts()), strict=True)),
            **reported(losses, difference.warnings),
            renamed_columns=journal["renamed"],
            dropped_data=dropped,
            replaced_revision=before["revision"] or None,
        )

    def statements(self) -> list[Statement]:
        copies = service_copies(self.difference.name, self._inherited) if self._inherited else []
        return self.difference.statements() + self._services.statements() + copies

    def record(self, job: Job) -> None:
        if self._is_first:
            said = f"copied {self._inherited['name']!r}" if self._inherited else "made the network"
            self.kept_as(log.record(job, "import", said, self._change, "creates"))
        else:
            self.kept_as(log.record(job, "import", summary(self._change), self._change))

    def kept_as(self, change_id: str) -> None:
        self.report = self.report.model_copy(update={"change_id": change_id})

    def complete(self, job: Job, is_changed: bool) -> Ticket | None:
        # One journal stays, to tell the next import what came from a file. A copy's is the original's.
        journals = job["importBlobs"]
        kept = journals[0 if self._inherited else -1]
        job.set(importBlobs=[kept], **log.NO_CHANGE)
        blobs.release(job.run, [key for key in journals if key != kept])
        self._services.remember(job)
        if is_changed:
            catalog.revise(job, **catalog.counts(job))
            job.restart("import")
            catalog.queue_subgraphs(job)
        return job.ticket()


def preview_import(run: Run, name: str, network: Network, typed: Options, manner: Manner) -> ImportReport:
    """What `import_network` would report."""
    stored = catalog.find_or_none(run, name) or {"name": name, "kind": "imported", "revision": 0}
    catalog.require_usable(stored, "imported")
    network = _as_stored(run, stored, network, manner)
    options, services = _checked(run, network, stored, typed, manner)
    journal = journal_of(network) | {"keepEdits": manner.keep_edits, "services": services}
    return _Plan(run, stored, journal, stored.get("importBlobs", ()), catalog.options_text(options)).report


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
    network = _as_stored(database.read, catalog.find_or_none(database.read, name) or {}, network, manner)
    journal: Properties = journal_of(network) | {"keepEdits": manner.keep_edits}
    size = network.node_count + network.link_count

    def begin(run: Run) -> tuple[ImportReport, Ticket | None] | Lease:
        job = catalog.lock_or_create(run, name, "imported")
        if manner.creator and not catalog.is_repeat(job, manner.creator) and job["importBlobs"]:
            raise InputError(f"There is a network {name!r} already. Replace it, or choose another name.")
        if job["pending"] != "import":
            catalog.require_settled(job.properties)
            catalog.require_revision(job.properties, manner.revision)
        catalog.lock_subgraphs(job)
        before, earlier = dict(job.properties), job["importBlobs"] or []
        options, journal["services"] = _checked(run, network, before, typed, manner)
        if inherited := manner.inherited:
            journal.update(inherited=inherited, services=None)
            earlier = inherited["importBlobs"]
            job.set(servicesBlob=inherited["servicesBlob"])
        settings = {"options": catalog.options_text(options), "notices": list(network.notices)}
        saved = journal | {"replaced": {key: job[key] for key in ("options", *_RECORDS)}}
        journals = [*earlier, blobs.save(run, saved)]
        job.set(**settings, importBlobs=journals, isLarge=catalog.is_large(size, options))
        service_count = len(inherited["services"] if inherited else journal["services"] or ())
        if size + service_count + sum(catalog.counts(job).values()) <= transaction_limit:
            plan = _Plan(run, before, journal, earlier, job["options"])
            if plan.difference.weight() <= VALUES_PER_ELEMENT * transaction_limit:
                statements = plan.statements()
                is_changed = bool(statements) or any(before.get(key) != job[key] for key in settings)
                job.set(**log.NO_CHANGE)
                if is_changed:
                    plan.record(job)
                for query, parameters in statements:
                    run(query, **parameters)
                return plan.report, plan.complete(job, is_changed or before["status"] != "current")
        log.begin(job, "import")
        return Lease.take(database, job, lease_seconds)

    begun = database.transaction(begin)
    return begun.finish(finish_import) if isinstance(begun, Lease) else begun


def finish_import(lease: Lease) -> tuple[ImportReport, Ticket | None]:
    """Apply whatever part of the saved import has not been applied yet."""
    lease.report("Importing")
    read, stored = lease.database.read, lease.write(lambda job: job.properties)
    *earlier, key = stored["importBlobs"]
    journal = blobs.load(read, key)
    before = stored | journal.get("replaced", {})
    plan = _Plan(read, before, journal, earlier, stored["options"])
    statements = plan.statements()
    if recorded := log.under_way(read, stored):
        plan.kept_as(recorded["changeId"])
    elif stored.get("changeKey") and (statements or before["options"] != stored["options"]):
        lease.write(plan.record)
    lease.run_all("Importing", statements)
    return plan.report, lease.write(lambda job: plan.complete(job, is_changed=True))


def _as_stored(run: Run, stored: Properties, network: Network, manner: Manner) -> Network:
    if manner.keep_data and stored.get("importBlobs"):
        return with_data_kept(network, blobs.load(run, stored["importBlobs"][0]))
    return network


def _checked(
    run: Run, network: Network, stored: Properties, typed: Options, manner: Manner
) -> tuple[Options, list[Properties] | None]:
    """The options, and any services that replace those stored. Refuses what no worker could analyse."""
    from netrel.checking import check_options

    if network.failure_classes and typed.failure_classes is None:
        typed = typed.model_copy(update={"failure_classes": tuple(network.failure_classes)})
    options = in_force = catalog.options_of(stored if manner.keep_options else {}, typed, manner.clear)
    if (table := table_in(with_cleared(typed, manner.clear), stored, network)) is None:
        in_force = read_services(run, stored["name"]).added_to(options, network)
    check_options(network, in_force)
    return options, table
