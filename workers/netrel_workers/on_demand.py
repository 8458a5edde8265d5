"""On-demand jobs about stored networks."""

from collections.abc import Callable
from typing import Any

from netrel import curves, planning
from netrel.options.changes import Changes
from netrel.runner import Runner
from netrel_schema.database.connection import Run
from netrel_schema.networks import catalog
from netrel_schema.networks.accepting import accept_recommendations
from netrel_schema.networks.deleting import delete_network
from netrel_schema.networks.editing import Edited, edit_network
from netrel_schema.networks.loading import load_network
from netrel_schema.networks.renaming import rename_network
from netrel_schema.undo.undoing import undo_change
from netrel_workers.servers import Servers


def what_if(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `changes` and the `options` that override the stored ones."""
    runner.report("Reading the network")
    network, stored = load_network(servers.database.read, request["name"])
    options = stored.given() | request["options"]
    return planning.what_if(network, request["changes"], runner=runner, **options).to_dict()


def compare(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has the names `first` and `second`, and the `options` that override those of both."""
    runner.report("Reading the networks")
    (first, first_options), (second, second_options) = (
        load_network(servers.database.read, request[side]) for side in ("first", "second")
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
    """The request has `name`, `changes` and a unique `key`."""
    runner.report("Editing")
    changes, debounce = Changes.of(**request["changes"]), servers.settings.debounce_seconds
    return _once(servers, request, lambda run: edit_network(run, request["name"], changes, debounce))


def accept(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `ranks`, `analyzedRevision` and a unique `key`."""
    runner.report("Adding the links")
    name, ranks, revision = request["name"], request["ranks"], request["analyzedRevision"]
    debounce = servers.settings.debounce_seconds
    return _once(servers, request, lambda run: accept_recommendations(run, name, ranks, debounce, revision))


def _once(servers: Servers, request: dict[str, Any], change: Callable[[Run], Edited]) -> dict[str, Any]:
    """A job whose worker died is run again, and must not then add its links a second time."""

    def unless_made(run: Run) -> Edited:
        network = catalog.lock(run, request["name"])
        return Edited(network) if catalog.is_repeat(network, request["key"]) else change(run)

    edited = servers.database.transaction(unless_made)
    servers.broker.dispatch(edited.job.ticket())
    return edited.report().to_dict()


def delete(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`."""
    runner.report("Deleting")
    return delete_network(servers.database, request["name"], servers.settings.lease_seconds).to_dict()


def undo(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has the `network` and `key` of a change, so that a second attempt undoes no other."""
    runner.report("Undoing")
    report, ticket = undo_change(servers.database, request, servers.settings.lease_seconds)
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
