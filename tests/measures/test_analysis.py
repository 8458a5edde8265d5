import json

import networkx as nx
import pytest

import netrel


def by_id(rows):
    return {row["id"]: row for row in rows}


@pytest.fixture(scope="module")
def lollipop():
    """A triangle a–b–c with d hanging from c."""
    graph = nx.Graph([("a", "b"), ("b", "c"), ("c", "a")])
    graph.add_edge("c", "d", availability=0.8)
    return graph


def test_every_figure_of_a_network_small_enough_to_work_by_hand(lollipop):
    analysis = netrel.analyze(
        lollipop, link_availability=0.9, node_availability=1, sources=["a"], add_links=1
    )
    triangle = 0.9**3 + 3 * 0.9**2 * 0.1
    assert analysis.link.reliability == pytest.approx(triangle * 0.8)
    assert analysis.node.unreliability == 0
    assert analysis.downtime_minutes_per_year == pytest.approx((1 - triangle * 0.8) * 525_600)
    assert (analysis.network.default_link_count, analysis.network.default_node_count) == (3, 4)

    (bridge,) = (link for link in analysis.links if link["isBridge"])
    assert (bridge["source"], bridge["target"], bridge["nodesCutOff"]) == ("c", "d", 1)
    assert bridge["importance"] == pytest.approx(triangle)
    assert bridge["criticality"] == pytest.approx(1 - (1 - triangle) / (1 - triangle * 0.8))

    nodes = by_id(analysis.nodes)
    a_to_c = 1 - 0.1 * (1 - 0.81)
    assert [node for node in nodes if nodes[node]["isCutNode"]] == ["c"]
    assert nodes["d"]["supplyAvailability"] == pytest.approx(a_to_c * 0.8)
    assert nodes["d"]["importance"] == pytest.approx(triangle * 0.8 - triangle)
    assert analysis.supplied_share.value == pytest.approx(a_to_c * 2.8 / 3)
    assert "d" in (analysis.recommendations[0].source, analysis.recommendations[0].target)


def test_a_disconnected_network_says_so_first_and_is_judged_by_its_largest_component(lollipop):
    alone = netrel.analyze(lollipop, add_links=0)
    analysis = netrel.analyze(nx.union(nx.Graph([("x", "y")]), lollipop), add_links=0)
    assert analysis.warnings[0].startswith("The network is disconnected: it has 2 components")
    assert (analysis.link.reliability, analysis.link.log_reliability) == (0, None)
    assert analysis.largest_component.combined.reliability == pytest.approx(alone.combined.reliability)
    nodes = by_id(analysis.nodes)
    assert nodes["c"]["criticality"] == pytest.approx(by_id(alone.nodes)["c"]["criticality"])
    assert nodes["x"]["importance"] == 0


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.empty_graph(3), nx.path_graph(2), nx.cycle_graph(4)])
@pytest.mark.parametrize("availability", [0, 0.5, 1])
@pytest.mark.parametrize("method", ["auto", "sampled"])
def test_extremes_give_valid_json(graph, availability, method):
    analysis = netrel.analyze(
        graph, link_availability=availability, node_availability=availability, sources=[0], method=method
    )
    document = json.loads(json.dumps(analysis.to_dict(), allow_nan=False))
    assert len(document["nodes"]) == len(graph)
    combined = document["combined"]
    assert (
        0 <= combined["unreliabilityLow"] <= combined["unreliability"] <= combined["unreliabilityHigh"] <= 1
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"link_availability": 99.9}, "link availability is 99.9: .* with its sign: 99.9%"),
        ({"terminals": ["a", "nowhere"]}, "no node with the id or name 'nowhere'"),
        ({"forbidden_pairs": ["a", "b"]}, "forbidden pairs is 'a': write it as SOURCE:TARGET"),
        ({"methd": "exact"}, "there is no option 'methd'"),
        ({"method": "exact", "min_link_connectivity": 2}, "cannot honour min link connectivity"),
    ],
)
def test_bad_options_are_named(lollipop, options, message):
    with pytest.raises(netrel.InputError, match=message):
        netrel.reliability(lollipop, **options)


def test_a_rate_per_km_takes_the_straight_line_where_a_link_has_no_length():
    graph = nx.path_graph("abcd")
    for longitude, node in enumerate("abc"):
        graph.add_node(node, latitude=0.0, longitude=float(longitude))
    graph.edges["a", "b"]["lengthKm"] = 200.0
    analysis = netrel.analyze(graph, outages_per_km_year=0.01, repair_hours=10, add_links=0, curves=False)
    a_degree_km = 40_030.2 / 360
    expected = [8760 / (8760 + 0.1 * 200), 8760 / (8760 + 0.1 * a_degree_km), 0.999]
    assert [link["availability"] for link in analysis.links] == pytest.approx(expected, abs=1e-8)
    straight, default = analysis.warnings
    assert "For 1 link with a rate per km but no lengthKm, the straight line" in straight
    assert "default availability" in default
