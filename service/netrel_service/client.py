"""Stored networks and jobs, for the command line and the HTTP API. It loads no numerical kernel."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, Self

from netrel.errors import InputError, NetrelError
from netrel.network import Network
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.options.filters import Filter
from netrel.results.analysis import Analysis, Summary
from netrel.results.scenarios import Scenarios
from netrel_schema.database.connection import Run, UnavailableError
from netrel_schema.database.migrate import require_current
from netrel_schema.importing.storing import ImportReport
from netrel_schema.jobs import requests
from netrel_schema.jobs.requests import JobState
from netrel_schema.jobs.schedules import set_schedule
from netrel_schema.jobs.state import ACTIVE, GAVE_UP, Job
from netrel_schema.networks import catalog, checking
from netrel_schema.networks.accepting import accept_recommendations
from netrel_schema.networks.attaching import attach_network
from netrel_schema.networks.catalog import NetworkState, NotFoundError, OutdatedError
from netrel_schema.networks.configuring import Roles, configure
from netrel_schema.networks.deleting import delete_network, deletion_report
from netrel_schema.networks.editing import ChangedNetwork, Edited, edit_network
from netrel_schema.networks.loading import network_in
from netrel_schema.networks.renaming import rename_network
from netrel_schema.networks.scope import Scope
from netrel_schema.networks.some_options import SomeOptions
from netrel_schema.results import reading as results
from netrel_schema.results.reading import HistoryEntry, Page, Table
from netrel_schema.undo.choosing import ChangeEntry, choose_change, list_changes
from netrel_schema.undo.losses import ChangeReport
from netrel_schema.undo.undoing import UndoReport, undo_change
from netrel_workers.kinds import require_kind
from netrel_workers.servers import Servers

__all__ = [
    "ChangeEntry",
    "ChangeReport",
    "ChangedNetwork",
    "Client",
    "Filter",
    "HistoryEntry",
    "ImportReport",
    "JobState",
    "NetworkState",
    "NotFoundError",
    "OutdatedError",
    "Page",
    "Scope",
    "SomeOptions",
    "UnavailableError",
    "UndoReport",
]

NO_WORKER = "No worker answers, so the analysis waits. Start one with `netrel up` or `netrel worker`."
_PATIENCE_SECONDS = 10
_LEASES_WITHOUT_WORKERS = 15


class Client(Servers):
    """One can serve many threads. As a context manager, it checks the database first and closes afterwards.

    `load`, `store` and `copy` are inherited.
    """

    def __enter__(self) -> Self:
        try:
            self.database.check()
            require_current(self.database)
        except NetrelError:
            self.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def networks(self) -> list[NetworkState]:
        return list(map(catalog.state_of, catalog.all_networks(self.database.read)))

    def state(self, name: str) -> NetworkState:
        return catalog.state_of(catalog.find(self.database.read, name))

    def check(self, name: str) -> bool:
        """Compare the network now, as a poll would, and say whether the results belong to it."""
        stored, started = catalog.find(self.database.read, name), time.monotonic()
        is_same, ticket = checking.compare(self.database, stored, self.settings.debounce_seconds)
        self.broker.dispatch(ticket)
        if is_same and stored.get("isOverdue"):
            taken = {stored["jobId"]: time.monotonic() - started}
            checking.record_checks(self.database, taken, self.settings.check_lasts)
        return is_same and stored.get("analyzedRevision") == stored["revision"]

    def options(self, name: str, overrides: Options | None = None) -> Options:
        """The stored options, except for those that are set in `overrides`. `load` adds the services."""
        return catalog.options_of(catalog.find(self.database.read, name), overrides)

    def summary(self, name: str) -> Summary:
        return Summary.model_validate(results.summary(self.database.read, name))

    def analysis(self, name: str) -> dict[str, Any]:
        """The JSON of `netrel show --json`."""
        return results.analysis(self.database.read, name)

    def elements(
        self,
        name: str,
        table: Table,
        *,
        sort: str | None = None,
        descending: bool = False,
        offset: int = 0,
        limit: int = 100,
    ) -> Page:
        return results.elements(self.database.read, name, table, sort, descending, offset, limit)

    def history(self, name: str) -> list[HistoryEntry]:
        return results.history(self.database.read, name)

    def attach(
        self, name: str, scope: Scope, options: Options | None = None, *, prefix: str | None = None
    ) -> NetworkState:
        self.broker.dispatch(attach_network(self.database, name, scope, options or Options(), prefix))
        return self.state(name)

    def edit(
        self, name: str, changes: Changes, *, mend: bool = False, dry_run: bool = False
    ) -> ChangedNetwork:
        debounce = self.settings.debounce_seconds
        return self._change(
            lambda run: edit_network(run, name, changes, debounce, mend=mend), dry_run
        ).report()

    def accept(
        self,
        name: str,
        ranks: Sequence[int] | None,
        *,
        analyzed_revision: int | None = None,
        dry_run: bool = False,
    ) -> tuple[list[dict[str, Any]], ChangedNetwork]:
        """Build these recommendations, or all, and return them. `analyzed_revision` says which were seen."""
        debounce = self.settings.debounce_seconds
        edited = self._change(
            lambda run: accept_recommendations(run, name, ranks, debounce, analyzed_revision), dry_run
        )
        return edited.built, edited.report()

    def _change(self, change: Callable[[Run], Edited], dry_run: bool) -> Edited:
        if dry_run:
            return self.database.rehearse(change).rehearsed()
        edited = self.database.transaction(change)
        self.broker.dispatch(edited.job.ticket())
        return edited

    def delete(self, name: str, *, can_undo: bool = True, dry_run: bool = False) -> ChangeReport:
        """Without `can_undo`, nothing is kept of the network, nor of its earlier changes."""
        if dry_run:
            return deletion_report(self.database.read, name)
        return delete_network(self.database, name, self.settings.lease_seconds, can_undo=can_undo)

    def changes(self, name: str | None = None) -> list[ChangeEntry]:
        """Those that are kept, newest first. Without a name, those of all networks, deleted ones too."""
        return list_changes(self.database.read, name)

    def undo(
        self,
        name: str,
        change: str | None = None,
        *,
        redo: bool = False,
        new_name: str | None = None,
        dry_run: bool = False,
    ) -> UndoReport:
        """Take back the change with this id, or the last import, edit, accept or delete. Or `redo` it."""
        chosen, seconds = choose_change(self.database.read, name, change, redo), self.settings.lease_seconds
        report, ticket = undo_change(self.database, chosen, seconds, dry_run=dry_run, new_name=new_name)
        self.broker.dispatch(ticket)
        return report

    def queue(
        self,
        name: str,
        options: Options | None = None,
        *,
        keep_options: bool = True,
        clear: Sequence[str] = (),
        add: Roles | None = None,
        remove: Roles | None = None,
        revision: int | None = None,
    ) -> ChangedNetwork:
        """Analyse the network again. Options that are set, services too, replace the stored ones."""

        def change(run: Run) -> Edited:
            typed = options or Options()
            return configure(
                run, name, typed, clear, keep_options=keep_options, add=add, remove=remove, revision=revision
            )

        return self._change(change, dry_run=False).report()

    def rename(self, name: str, new: str) -> None:
        self.broker.dispatch(rename_network(self.database, name, new, self.settings.lease_seconds))

    def scenarios(self, first: str, second: str) -> Scenarios:
        """Two networks side by side. The results of both must be current."""
        from netrel.scenarios.diff import Scenario, compare_scenarios

        return compare_scenarios(*(Scenario(*self.analyzed(name)) for name in (first, second)))

    def analyzed(self, name: str) -> tuple[Network, Options, Analysis]:
        """The network with the results that belong to it."""
        stored, analysis = results.stored_analysis(self.database.read, name)
        snapshot = self.read_whole(stored)
        if (snapshot.fingerprint, stored["revision"]) != (
            stored.get("fingerprint"),
            stored["analyzedRevision"],
        ):
            state = self.state(name)
            remedy = state.error if state.status == "failed" else None
            remedy = remedy or (
                "Wait for its analysis." if state.status in ACTIVE else "`netrel run` renews them."
            )
            raise OutdatedError(f"{name!r} has changed since its results were computed. {remedy}")
        return *network_in(self.database.read, stored, snapshot), analysis

    def cancel(self, name: str) -> bool:
        """Stop the network's analysis, and say whether one was queued or running."""

        def cancel(run: Run) -> bool:
            job = catalog.lock(run, name)
            catalog.require_settled(job.properties)
            return job.cancel()

        return self.database.transaction(cancel)

    def schedule(self, name: str, cron: str | None, timezone: str = "UTC") -> datetime | None:
        """Set or remove the cron schedule. Returns the time of the next run."""
        return self.database.transaction(lambda run: set_schedule(catalog.lock(run, name), cron, timezone))

    def wait(self, name: str, watch: Callable[[NetworkState], None] | None = None) -> NetworkState:
        """Until the network is neither queued nor running. `watch` may raise, to stop waiting."""
        pause = 0.05
        while (state := self._state_to_act_on(name)).status in ACTIVE:
            if watch:
                watch(state)
            time.sleep(pause := min(0.5, 1.2 * pause))
        return state

    def _state_to_act_on(self, name: str) -> NetworkState:
        """Neo4j can show a commit's status before its results. Its locks go last, so this waits for one."""

        def after_the_commit(run: Run) -> NetworkState:
            catalog.lock(run, name)
            return catalog.state_of(catalog.find(run, name))

        if (state := self.state(name)).status not in ACTIVE:
            with suppress(NetrelError):  # A user who may only read can wait too.
                return self.database.transaction(after_the_commit)
        return state

    def settle(self, name: str, show: Callable[[NetworkState], None], say: Callable[[str], None]) -> None:
        """Wait, and return only if the network ends up current. No wait for a worker is endless."""
        looked_at = time.monotonic()
        none_since: float | None = None

        def watch(state: NetworkState) -> None:
            nonlocal looked_at, none_since
            show(state)
            if time.monotonic() < looked_at + _PATIENCE_SECONDS:
                return
            if self.broker.workers(limit=1):
                none_since = None
            elif none_since is None:
                none_since = looked_at
                say(NO_WORKER)
            elif time.monotonic() > none_since + _LEASES_WITHOUT_WORKERS * self.settings.lease_seconds:
                raise NetrelError(
                    f"No worker has answered for too long. The analysis of {name!r} stays queued."
                )
            looked_at = time.monotonic()

        if self.state(name).is_overdue:
            self.check(name)
        state = self.wait(name, watch)
        if state.status == "failed":
            is_input = not (state.error or "").startswith(GAVE_UP)
            raise (InputError if is_input else NetrelError)(f"The analysis of {name!r} failed. {state.error}")
        if state.status != "current" and not state.is_overdue:
            raise NetrelError(f"The analysis of {name!r} was cancelled.")

    def submit(
        self, kind: str, request: dict[str, Any], *, is_large: bool = False, creates: str | None = None
    ) -> JobState:
        """Have a worker do a job of one of the kinds in `netrel_workers.kinds`."""
        require_kind(kind)
        ticket = self.database.transaction(lambda run: requests.submit(run, kind, request, is_large, creates))
        self.broker.dispatch(ticket)
        return JobState(id=ticket.job_id, kind=kind, status="queued")

    def is_large(self, name: str) -> bool:
        """Whether jobs about this network belong in the lane for large ones."""
        return bool(catalog.find(self.database.read, name).get("isLarge"))

    def job(self, job_id: str) -> JobState:
        return requests.state(self.database.read, job_id)

    def cancel_job(self, job_id: str) -> JobState:
        self.job(job_id)
        self.database.transaction(lambda run: (job := Job.lock(run, job_id)) and job.cancel())
        return self.job(job_id)
