"""All that the page shows of one network."""

from collections.abc import Hashable, Iterable
from datetime import UTC, datetime
from typing import Any, Literal

import numpy as np
from pydantic import Field

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.formats.assembly.placing import as_route
from netrel.network import Network
from netrel.network.naming import namesakes
from netrel.network.properties import ACCEPTED_RANK, take
from netrel.options import Options
from netrel.problem.risk_groups import group_members
from netrel.record import Record
from netrel.results.analysis import Analysis
from netrel_schema.networks import catalog
from netrel_schema.results.reading import status_fields, stored_analysis
from netrel_schema.results.ready_queries import queries_to_paste
from netrel_service.client import Client, HistoryEntry
from netrel_service.web.excerpt import excerpt

_MOST_BENDS = 200_000
_BACKDROP_POINTS = 12_000


class Places(Record):
    kind: Literal["degrees", "plane"]
    points: dict[str, tuple[float, float]]
    """By node id: longitude and latitude, or x and y. The page lays out the nodes that are missing."""
    shapes: dict[str, tuple[float, ...]] = Field(default_factory=dict)
    """By id of a link that has bends: the points along it, as x, y, x, y… in either direction."""
    backdrop: tuple[tuple[float, float], ...] = ()
    """Where some of the nodes lie that an excerpt leaves out."""


class Dashboard(Record):
    name: str
    analyzed_at: str
    is_stale: bool = False
    """Whether the network has changed since."""
    can_accept: bool = False
    """Whether netrel may add links to it."""
    analysis: dict[str, Any]
    """The JSON of `netrel show --json`. Of a large network, it has only the rows that matter most."""
    places: Places | None
    sources: tuple[str, ...]
    """Ids of the nodes that supply the others."""
    terminals: tuple[str, ...] = ()
    can_edit: bool = False
    """Whether netrel may change it in any way."""
    built_links: dict[str, int] = Field(default_factory=dict)
    """By id of each link that was accepted from a plan, the rank that it had."""
    namesakes: dict[str, str] = Field(default_factory=dict)
    """By id, what to call the nodes that share their name."""
    group_links: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """By risk group, the ids of its links."""
    history: tuple[HistoryEntry, ...] = ()
    queries: dict[str, str]
    """Cypher by the names that `netrel cypher` lists, ready to paste."""


def fresh_dashboard(network: Network, options: Options, analysis: Analysis) -> Dashboard:
    """Its Cypher works once the network is imported under its name."""
    name = network.name or "network"
    return Dashboard(
        name=name,
        analyzed_at=datetime.now(UTC).isoformat(),
        **_shown(network, options, analysis, {}),
        queries=queries_to_paste(name),
    )


def stored_dashboard(client: Client, name: str) -> Dashboard:
    stored, analysis = stored_analysis(client.database.read, name)
    status = status_fields(stored)
    try:
        shown = _shown(*client.load(name), analysis, status)
    except InputError:  # A network that has since been given a bad value still has results to show.
        shown = _shown(Network((), np.empty((0, 2), np.int32)), Options(), analysis, status)
    return Dashboard(
        name=name,
        analyzed_at=status["analyzedAt"],
        is_stale=status["analyzedRevision"] != status["revision"],
        can_accept=catalog.scope_of(stored).within is not None,
        can_edit=stored["kind"] == "imported",
        **shown,
        history=tuple(client.history(name)),
        queries=queries_to_paste(name, stored),
    )


def _shown(network: Network, options: Options, analysis: Analysis, status: dict[str, Any]) -> dict[str, Any]:
    """The rows, and what the map needs of the network itself."""

    def ids(keys: Iterable[Hashable]) -> tuple[str, ...]:
        return tuple(str(network.node_ids[network.find_node(key)]) for key in keys)

    marked = take(network.node_ids, np.flatnonzero(network.node_properties.get("isSource", ())))
    sources = ids(options.sources or marked)
    document = status | excerpt(analysis, sources).to_dict()
    nodes, links = ({row["id"] for row in document[table]} for table in ("nodes", "links"))
    ranks = zip(network.link_ids, network.link_properties.get(ACCEPTED_RANK, ()), strict=False)
    return {
        "analysis": document,
        "namesakes": namesakes(document["nodes"]),
        "places": _places(network, nodes, links),
        "sources": sources,
        "terminals": ids(options.terminals or ()),
        "built_links": {
            link: int(rank) for link, rank in ranks if isinstance(rank, int | float) and rank > 0
        },
        "group_links": {
            name: [key for link in members if (key := network.link_ids[link]) in links]
            for name, members in group_members(network).items()
        },
    }


def _places(network: Network, nodes: set[str], links: set[str]) -> Places | None:
    def located(*axes: str) -> tuple[Floats, Flags]:
        values = np.column_stack([network.node_numbers(axis) for axis in axes])
        return values, ~np.isnan(values.sum(axis=1))

    degrees, plane = located("longitude", "latitude"), located("x", "y")
    is_plane = plane[1].sum() > degrees[1].sum()
    values, is_known = plane if is_plane else degrees
    if not is_known.any():
        return None
    ids = list(map(str, network.node_ids))
    is_shown = np.array([key in nodes for key in ids])
    shown, others = np.flatnonzero(is_known & is_shown), np.flatnonzero(is_known & ~is_shown)
    # Shapes are in degrees as soon as any node is.
    drawn = () if is_plane and degrees[1].any() else network.link_properties.get("shape", ())
    routes = {
        link: route
        for link, cell in zip(network.link_ids, drawn, strict=False)
        if link in links and (route := as_route(cell))
    }
    step = 1 + sum(map(len, routes.values())) // (2 * _MOST_BENDS)
    return Places.of(
        kind="plane" if is_plane else "degrees",
        points=dict(zip(take(ids, shown), values[shown].tolist(), strict=True)),
        shapes={link: _thinned(route, step) for link, route in routes.items()},
        backdrop=values[np.random.default_rng(0).permutation(others)[:_BACKDROP_POINTS]].tolist(),
    )


def _thinned(route: list[float], step: int) -> list[float]:
    points = np.reshape(route, (-1, 2))
    return [*points[:-1:step].ravel().tolist(), *route[-2:]]
