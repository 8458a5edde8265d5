"""On-demand jobs about stored networks."""

from collections.abc import Callable
from typing import Any

import netrel
from netrel import curves
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.runner import Runner
from netrel_schema.database.connection import Run
from netrel_schema.networks import catalog
from netrel_schema.networks.accepting import accept_recommendations
from netrel_schema.networks.deleting import delete_network, deletion_report
from netrel_schema.networks.editing import Edited, edit_network
from netrel_schema.networks.mending import warned_of_mends
from netrel_schema.networks.renaming import rename_network
from netrel_schema.undo.losses import ChangeReport
from netrel_schema.undo.undoing import undo_change
from netrel_workers.servers import Servers


def what_if(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `changes` and the `options` that override the stored ones."""
    runner.report("Reading the network")
    network, stored = servers.load(request["name"])
    options = Options.of(**stored.given() | request["options"])
    result = netrel.what_if(network, request["changes"], runner=runner, **options.given())
    return warned_of_mends(result, network, stored, Changes.of(**request["changes"])).to_dict()


def compare(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has the names `first` and `second`, and the `options` that override those of both."""
    runner.report("Reading the networks")
    (first, first_options), (second, second_options) = (
        servers.load(request[side]) for side in ("first", "second")
    )
    return curves.compare(
        first,
        second,
        runner=runner,
        first_options=first_options,
        second_options=second_options,
        **request["options"],
    ).to_dict()


def edit(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `changes` and a unique `key`, and maybe `revision`, `mend` and `dryRun`."""
    runner.report("Editing")
    changes, debounce = Changes.of(**request["changes"]), servers.settings.debounce_seconds

    def change(run: Run) -> Edited:
        return edit_network(run, request["name"], changes, debounce, mend=request.get("mend", False))

    return _once(servers, request, change)


def accept(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `ranks`, `analyzedRevision` and a unique `key`."""
    runner.report("Adding the links")
    name, ranks, revision = request["name"], request["ranks"], request["analyzedRevision"]
    debounce = servers.settings.debounce_seconds
    return _once(servers, request, lambda run: accept_recommendations(run, name, ranks, debounce, revision))


def _once(servers: Servers, request: dict[str, Any], change: Callable[[Run], Edited]) -> dict[str, Any]:
    """Neither a second click, nor a job that is run again after its worker died, may add a link twice."""
    name, key, revision = request["name"], request["key"], request.get("revision")

    def unless_made(run: Run) -> Edited:
        network = catalog.lock(run, name)
        if catalog.is_repeat(network, key):
            return Edited(network, ChangeReport(change_id=catalog.change_made_for(network, key)))
        catalog.require_revision(network.properties, revision)
        edited = change(run)
        catalog.note_change_for(edited.job, key, edited.outcome.change_id)
        return edited

    if revision is not None:
        servers.notice_edits(name)
    if request.get("dryRun"):
        return servers.database.rehearse(unless_made).rehearsed().report().to_dict()
    edited = servers.database.transaction(unless_made)
    servers.broker.dispatch(edited.job.ticket())
    return edited.report().to_dict()


def delete(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, and maybe the `networkKey` and `revision` that it must have, and `dryRun`."""
    runner.report("Deleting")
    name = request["name"]

    def require_as_seen(run: Run) -> None:
        stored = catalog.find(run, name)
        if request.get("networkKey") not in (None, stored["networkKey"]):
            raise catalog.OutdatedError(f"Another network is called {name!r} by now, so nothing was deleted.")
        catalog.require_revision(stored, request.get("revision"))

    if request.get("dryRun"):
        return deletion_report(servers.database.read, name).to_dict()
    return delete_network(
        servers.database, name, servers.settings.lease_seconds, require=require_as_seen
    ).to_dict()


def undo(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has the `network` and `key` of a change, so that a second attempt undoes no other.

    It may also have `dryRun`, and the `newName` of a network that comes back.
    """
    runner.report("Undoing")
    report, ticket = undo_change(
        servers.database,
        request,
        servers.settings.lease_seconds,
        dry_run=request.get("dryRun", False),
        new_name=request.get("newName"),
    )
    servers.broker.dispatch(ticket)
    return report.to_dict()


def copy(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, the `new` name and a unique `key`."""
    runner.report("Copying")
    servers.copy(request["name"], request["new"], request["key"])
    return catalog.state_of(catalog.find(servers.database.read, request["new"])).to_dict()


def rename(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, the `new` name, and the network's `jobId`, to tell a second attempt."""
    runner.report("Renaming")
    database, new = servers.database, request["new"]
    if (catalog.find_or_none(database.read, new) or {}).get("jobId") != request["jobId"]:
        servers.broker.dispatch(
            rename_network(database, request["name"], new, servers.settings.lease_seconds)
        )
    return catalog.state_of(catalog.find(database.read, new)).to_dict()
