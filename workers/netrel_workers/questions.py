"""On-demand jobs about stored networks."""

from typing import Any

from netrel import curves, planning
from netrel.runner import Runner
from netrel_schema import catalog
from netrel_schema.deleting import delete_network
from netrel_workers.servers import Servers


def what_if(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has `name`, `changes` and the `options` that override the stored ones."""
    runner.report("Reading the network")
    network, stored = catalog.load_network(servers.database.read, request["name"])
    options = stored.model_dump(mode="json", exclude_unset=True) | request["options"]
    return planning.what_if(network, request["changes"], runner=runner, **options).to_dict()


def compare(servers: Servers, request: dict[str, Any], runner: Runner) -> dict[str, Any]:
    """The request has the names `first` and `second`, and the `options` that override those of both."""
    runner.report("Reading the networks")
    (first, first_options), (second, second_options) = (
        catalog.load_network(servers.database.read, request[side]) for side in ("first", "second")
    )
    return curves.compare(
        first,
        second,
        runner=runner,
        first_options=first_options,
        second_options=second_options,
        **request["options"],
    ).to_dict()


def delete(servers: Servers, request: dict[str, Any], runner: Runner) -> None:
    """The request has `name`."""
    runner.report("Deleting")
    delete_network(servers.database, request["name"], servers.settings.lease_seconds)
