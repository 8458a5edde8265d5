"""The part of a large network that matters, so that no page, report or answer grows without limit."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from netrel.arrays import Integers
from netrel.formats.writers.output import geojson_features
from netrel.network import Network
from netrel.network.properties import take
from netrel.questions.briefing import Briefing
from netrel.results.analysis import Analysis
from netrel.results.elements import ResultTable, rows_at, worst_services
from netrel_service.web.telling import briefing_json

MOST_ELEMENTS = 20_000
"""Nodes and links together, up to which the page holds them all."""
MOST_SERVICES = 2_000
MOST_FEATURES = 100_000
_WORST_ELEMENTS = 600
"""Of nodes, and of links. The rest of the room goes to what lies around them."""
_MOST_NODES = 6_000


class Excerpt(Analysis):
    briefing: dict[str, Any]


def excerpt(analysis: Analysis, sources: Iterable[str]) -> Excerpt:
    """The same in words too, with fewer rows if there are too many. The figures are those of the whole."""
    services = analysis.services
    if len(services) > MOST_SERVICES:
        services = worst_services(services, MOST_SERVICES)
    shown = _around_the_worst(analysis, services, sources)
    briefing = briefing_json(_briefing(shown))
    fields: dict[str, Any] = dict(shown) | {"services": services, "briefing": briefing}
    return Excerpt.model_construct(**fields)


def _around_the_worst(analysis: Analysis, services: ResultTable, sources: Iterable[str]) -> Analysis:
    if len(analysis.nodes) + len(analysis.links) <= MOST_ELEMENTS:
        return analysis

    position = {key: at for at, key in enumerate(analysis.nodes.columns["id"])}
    ends = np.array(
        [[position[key] for key in analysis.links.columns[end]] for end in ("source", "target")], int
    )
    named = [end for link in analysis.recommendations for end in (link.source, link.target)]
    named += [*services.columns.get("source", ()), *services.columns.get("target", ())]
    named += islice((key for key in sources if key in position), _WORST_ELEMENTS)
    switched = np.flatnonzero(np.isin(analysis.links.columns["id"], [one.link for one in analysis.switches]))
    worst_nodes, worst_links = (
        _by_standing(analysis, table)[:_WORST_ELEMENTS] for table in (analysis.nodes, analysis.links)
    )
    is_kept = np.zeros(len(position), np.bool_)
    for nodes in ([position[key] for key in named], worst_nodes, ends[:, worst_links], ends[:, switched]):
        is_kept[nodes] = True
    while (room := _MOST_NODES - is_kept.sum()) > 0:
        beside = np.unique(ends[~is_kept[ends] & is_kept[ends[::-1]]])
        if not len(beside):
            break
        is_kept[beside[:: -(-len(beside) // room)]] = True  # Spread evenly, if not all fit.
    among = _by_standing(analysis, analysis.links)
    among = np.concatenate([switched, among[is_kept[ends[:, among]].all(axis=0)]])
    links = np.unique(among[: MOST_ELEMENTS - is_kept.sum()])
    tables = {
        "nodes": rows_at(analysis.nodes, np.flatnonzero(is_kept)),
        "links": rows_at(analysis.links, links),
    }
    return analysis.model_copy(update=tables)


def feature_page(network: Network, analysis: Analysis | None, offset: int, limit: int) -> dict[str, Any]:
    """GeoJSON. If it takes several pages, recommendations come first, and then the rest by standing."""
    planned = len(analysis.recommendations) if analysis else 0
    total = planned + network.node_count + network.link_count
    if offset == 0 and total <= limit:
        return geojson_features(network, analysis) | {"numberMatched": total, "numberReturned": total}

    ids = {"nodes": list(map(str, network.node_ids)), "links": list(network.link_ids)}
    places = [-1] * planned
    for table, keys in ids.items():
        known = {}
        if analysis:
            rows = getattr(analysis, table)
            known = dict(zip(rows.columns["id"], _briefing(analysis).standing(rows).tolist(), strict=True))
        places += [known.get(key, total) for key in keys]
    chosen = np.argsort(places, kind="stable")[offset : offset + limit] - planned
    is_link = chosen >= network.node_count
    nodes, links = chosen[(chosen >= 0) & ~is_link], chosen[is_link] - network.node_count
    wanted = {"nodes": set(take(ids["nodes"], nodes)), "links": set(take(ids["links"], links))}
    # A line is drawn from its ends, so they are read too, though they may belong to other pages.
    needed = [nodes, network.link_ends[links].ravel()]
    if analysis:
        plan = tuple(analysis.recommendations[at] for at in (chosen[chosen < 0] + planned).tolist())
        ends = [end for link in plan for end in (link.source, link.target)]
        needed.append(np.flatnonzero(np.isin(ids["nodes"], ends)))
        tables = {table: _with_ids(getattr(analysis, table), keys) for table, keys in wanted.items()}
        analysis = analysis.model_copy(
            update=tables | {"recommendations": plan, "services": ResultTable({"id": ()})}
        )
    page = geojson_features(network.subnetwork(np.unique(np.concatenate(needed)), np.sort(links)), analysis)
    features = [
        feature
        for feature in page["features"]
        if feature["properties"]["netrelElement"] != "node" or feature["properties"]["id"] in wanted["nodes"]
    ]
    return page | {"features": features, "numberMatched": total, "numberReturned": len(features)}


def _by_standing(analysis: Analysis, table: ResultTable) -> Integers:
    return np.argsort(_briefing(analysis).standing(table), kind="stable")


def _with_ids(table: ResultTable, ids: set[str]) -> ResultTable:
    return rows_at(table, np.flatnonzero([key in ids for key in table.columns["id"]]))


def _briefing(analysis: Analysis) -> Briefing:
    return Briefing(analysis, analysis.nodes, analysis.links, analysis.services)
