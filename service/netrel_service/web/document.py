"""All that the page shows of one network."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, Literal

import numpy as np
from pydantic import Field

from netrel.errors import InputError
from netrel.formats.assembly.placing import as_route
from netrel.network import Network
from netrel.network.naming import namesakes
from netrel.options import Options
from netrel.problem.risk_groups import group_members
from netrel.record import Record
from netrel.results.analysis import Analysis
from netrel_schema.networks import catalog
from netrel_schema.results.ready_queries import queries_to_paste
from netrel_service.client import Client, HistoryEntry


class Places(Record):
    kind: Literal["degrees", "plane"]
    points: dict[str, tuple[float, float]]
    """By node id: longitude and latitude, or x and y. The page lays out the nodes that are missing."""
    shapes: dict[str, tuple[float, ...]] = Field(default_factory=dict)
    """By id of a link that has bends: the points along it, as x, y, x, y… in either direction."""


class Dashboard(Record):
    name: str
    analyzed_at: str
    is_stale: bool = False
    """Whether the network has changed since."""
    can_accept: bool = False
    """Whether netrel may add links to it."""
    analysis: dict[str, Any]
    """The JSON of `netrel show --json`."""
    places: Places | None
    sources: tuple[str, ...]
    """Ids of the nodes that supply the others."""
    namesakes: dict[str, str] = Field(default_factory=dict)
    """By id, what to call the nodes that share their name."""
    group_links: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """By risk group, the ids of its links."""
    history: tuple[HistoryEntry, ...] = ()
    queries: dict[str, str]
    """Cypher by the names that `netrel cypher` lists, ready to paste."""


def fresh_dashboard(network: Network, options: Options, analysis: Analysis) -> Dashboard:
    """Its Cypher works once the network is imported under its name."""
    name, document = network.name or "network", analysis.to_dict()
    return Dashboard(
        name=name,
        analyzed_at=datetime.now(UTC).isoformat(),
        analysis=document,
        namesakes=namesakes(document["nodes"]),
        **_drawing(network, options),
        queries=queries_to_paste(name),
    )


def stored_dashboard(client: Client, name: str) -> Dashboard:
    analysis, stored = client.analysis(name), catalog.find(client.database.read, name)
    scope = catalog.scope_of(stored)
    drawing: dict[str, Any] = {"places": None, "sources": ()}
    # A network that has since been given a bad value still has results to show.
    with suppress(InputError):
        drawing = _drawing(*client.load(name))
    return Dashboard(
        name=name,
        analyzed_at=analysis["analyzedAt"],
        is_stale=analysis["analyzedRevision"] != analysis["revision"],
        analysis=analysis,
        namesakes=namesakes(analysis["nodes"]),
        can_accept=scope.within is not None,
        **drawing,
        history=tuple(client.history(name)),
        queries=queries_to_paste(name, stored),
    )


def _drawing(network: Network, options: Options) -> dict[str, Any]:
    """What the map needs of the network itself."""
    groups = {
        name: [network.link_ids[link] for link in links] for name, links in group_members(network).items()
    }
    return {"places": _places(network), "sources": _sources(network, options), "group_links": groups}


def _sources(network: Network, options: Options) -> tuple[str, ...]:
    marked = np.flatnonzero(network.node_properties.get("isSource", ())).tolist()
    chosen = map(network.find_node, options.sources) if options.sources else marked
    return tuple(str(network.node_ids[node]) for node in chosen)


def _places(network: Network) -> Places | None:
    def points(*axes: str) -> dict[str, tuple[float, float]]:
        values = np.column_stack([network.node_numbers(axis) for axis in axes])
        known = np.flatnonzero(~np.isnan(values).any(axis=1)).tolist()
        return {str(network.node_ids[node]): tuple(values[node].tolist()) for node in known}

    degrees, plane = points("longitude", "latitude"), points("x", "y")
    routes = zip(network.link_ids, map(as_route, network.link_properties.get("shape", ())), strict=False)
    shapes = {link: tuple(route) for link, route in routes if route}
    if len(plane) > len(degrees):
        # Shapes are in degrees as soon as any node is.
        return Places(kind="plane", points=plane, shapes={} if degrees else shapes)
    return Places(kind="degrees", points=degrees, shapes=shapes) if degrees else None
