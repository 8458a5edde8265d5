"""Stored networks from Python."""

import os
import sys
import uuid
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

from netrel.formats.service_table import with_table_read
from netrel.network import Network, as_network
from netrel.options import Options
from netrel.results.analysis import Analysis
from netrel.results.scenarios import Scenarios
from netrel_schema.networks import catalog
from netrel_schema.results.reading import stored_analysis, with_caveat
from netrel_service.client import (
    ChangeEntry,
    ChangeReport,
    Client,
    ImportReport,
    NetworkState,
    SomeOptions,
    UndoReport,
)
from netrel_workers.settings import Settings

_BAR_WIDTH = 24


def connect(home: str | os.PathLike[str] | None = None) -> "Connection":
    """To the servers that the NETREL_* variables name, or else to those of `netrel up` in this `home`."""
    settings = Settings.from_environment()
    if home is not None:
        settings = settings.model_copy(update={"home": Path(home).expanduser().resolve()})
    return Connection(Client(settings.with_local_servers()).__enter__())


class Connection:
    """What `connect` gives. As a context manager, it closes itself."""

    def __init__(self, client: Client) -> None:
        self._client = client

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._client.close()

    def networks(self) -> list[NetworkState]:
        """Each with its status and headline figures, as `netrel list --json` gives them."""
        return self._client.networks()

    def network(self, name: str) -> Network:
        """As it is now, with the planner's own properties."""
        return self._client.load(name)[0]

    def options(self, name: str) -> Options:
        """Those that it is analysed with, services included."""
        return self._client.load(name)[1]

    def analysis(self, name: str) -> Analysis:
        """The stored results. If they are not current, a `UserWarning` and their first warning say so."""
        self._client.check(name)
        return self._results(name)

    def _results(self, name: str) -> Analysis:
        stored, analysis = stored_analysis(self._client.database.read, name)
        if caveat := catalog.caveat(catalog.state_of(stored)):
            warnings.warn(caveat, stacklevel=3)
        return with_caveat(analysis, caveat)

    def store(
        self, name: str, network: Any, *, keep_edits: bool = False, keep_data: bool = False, **options: Any
    ) -> ImportReport:
        """Import a `Network` or a networkx graph, and queue its analysis. What goes is in a `UserWarning`."""
        report = self._client.store(
            name, as_network(network), _options(options), keep_edits=keep_edits, keep_data=keep_data
        )
        _warn_of(report, name)
        return report

    def analyze(
        self, name: str, *, clear: Sequence[str] = (), progress: bool = True, **options: Any
    ) -> Analysis:
        """Have a worker analyse it, and wait. The options are stored, and those to `clear` forgotten."""
        _warn_of(self._client.queue(name, _options(options), clear=clear), name)
        return self.wait(name, progress=progress)

    def wait(self, name: str, *, progress: bool = True) -> Analysis:
        """The results, once they are current. The bar goes to standard error."""
        shown = ""

        def draw(line: str) -> None:
            nonlocal shown
            if progress and line != shown:
                print(f"\r{line:<{len(shown)}}", end="" if line else "\r", file=sys.stderr, flush=True)
                shown = line

        def show(state: NetworkState) -> None:
            bar = "#" * round(_BAR_WIDTH * (state.progress or 0))
            draw(f"{name} [{bar:-<{_BAR_WIDTH}}] {state.stage or state.status.capitalize()}")

        try:
            show(self._client.state(name))
            self._client.check(name)
            self._client.settle(name, show, warnings.warn)
        finally:
            draw("")
        return self._results(name)

    def copy(self, name: str, new: str) -> None:
        """Make a scenario, and queue its analysis."""
        self._client.copy(name, new, uuid.uuid4().hex)

    def diff(self, first: str, second: str) -> Scenarios:
        """Two networks side by side, as `netrel diff --json` gives them."""
        return self._client.scenarios(first, second)

    def delete(self, name: str) -> None:
        """`undo` brings it back."""
        self._client.delete(name)

    def changes(self, name: str | None = None) -> list[ChangeEntry]:
        """Those that can be undone or redone, as `netrel changes --json` gives them."""
        return self._client.changes(name)

    def undo(
        self, name: str, change: str | None = None, *, redo: bool = False, new_name: str | None = None
    ) -> UndoReport:
        """As `netrel undo`. Later work that goes with the change, or is in its way, is in a `UserWarning`."""
        report = self._client.undo(name, change, redo=redo, new_name=new_name)
        _warn_of(report, report.name)
        return report


def _options(given: dict[str, Any]) -> Options:
    return SomeOptions.of(**with_table_read(given))


def _warn_of(report: ChangeReport, name: str) -> None:
    if report.losses:
        gone = "; ".join(report.losses)
        warnings.warn(f"Removed or overwritten in {name!r}, until `netrel undo`: {gone}", stacklevel=3)
    for warning in report.warnings:
        warnings.warn(warning, stacklevel=3)
