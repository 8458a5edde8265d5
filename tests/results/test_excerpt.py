"""The page and /geojson hold only part of a large network."""

import networkx as nx
import pytest

import netrel
from netrel.formats.writers.output import geojson_features
from netrel.network import as_network
from netrel_service.web import excerpt
from netrel_service.web.document import fresh_dashboard


@pytest.fixture(scope="module")
def ladder():
    """A long ladder with one weak spur in its middle."""
    graph = nx.ladder_graph(60)
    graph.add_edge(30, "spur", availability=0.9)
    for node in graph:
        graph.add_node(node, x=0 if node == "spur" else node, y=1)
    network = as_network(graph)
    return network, netrel.analyze(network, curves=False, add_links=1)


def test_the_page_keeps_what_matters_and_the_figures_of_the_whole(ladder, monkeypatch):
    for limit, value in {"MOST_ELEMENTS": 60, "_MOST_NODES": 24, "_WORST_ELEMENTS": 3}.items():
        monkeypatch.setattr(excerpt, limit, value)
    shown = fresh_dashboard(ladder[0], netrel.Options(), ladder[1])
    nodes, links = {row["id"] for row in shown.analysis["nodes"]}, shown.analysis["links"]
    assert 20 < len(nodes) + len(links) <= 60
    assert "spur" in [link["target"] for link in links]
    assert all(
        {link["source"], link["target"]} <= nodes for link in links + shown.analysis["recommendations"]
    )
    assert shown.analysis["combined"] == ladder[1].combined.to_dict()
    assert (shown.places.points.keys(), len(shown.places.backdrop)) == (nodes, 121 - len(nodes))


def test_pages_of_features_make_up_the_whole_with_the_worst_first(ladder):
    whole = geojson_features(*ladder)["features"]
    pages = [excerpt.feature_page(*ladder, offset, 7) for offset in range(0, len(whole) + 7, 7)]
    assert sorted((one for page in pages for one in page["features"]), key=str) == sorted(whole, key=str)
    assert {page["numberMatched"] for page in pages} == {len(whole)}
    first = [one["properties"] for one in pages[0]["features"]]
    assert "recommendation" in [one["netrelElement"] for one in first]
    assert "spur" in [one.get("target") for one in first]
