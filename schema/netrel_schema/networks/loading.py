"""A stored network as the library's `Network`, with all the planner's properties and none of netrel's."""

from collections.abc import Mapping
from dataclasses import replace

from netrel.network import Network
from netrel.network.properties import Column
from netrel.options import Options
from netrel_schema.database.connection import Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import POSITION
from netrel_schema.networks.omissions import omissions
from netrel_schema.networks.snapshot import Snapshot


def whole_snapshot(run: Run, stored: Properties) -> Snapshot:
    catalog.require_settled(stored)
    return catalog.snapshot_of(run, stored, all_properties=True)


def network_in(run: Run, stored: Properties, snapshot: Snapshot) -> tuple[Network, Options]:
    scope, network = snapshot.scope, snapshot.network(stored["name"], notices_of(run, stored))
    ours = {POSITION} | catalog.all_written_properties(run)
    # Ids are no columns, but a name that serves as the id is still a name.
    identity = ({scope.id_property} - {"name"}) | ({"network"} if scope.within else set())
    network = replace(
        network,
        node_properties=_without(network.node_properties, ours | identity),
        link_properties=_without(network.link_properties, ours | {scope.link_id_property}),
    )
    return network, snapshot.services.added_to(catalog.options_of(stored), network)


def notices_of(run: Run, stored: Properties) -> list[str]:
    return [*stored.get("notices", ()), *omissions(run, catalog.scope_of(stored))]


def _without(columns: Mapping[str, Column], names: set[str]) -> dict[str, Column]:
    return {name: column for name, column in columns.items() if name not in names}
