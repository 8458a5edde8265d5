"""With services, the plan and the what-if are about them."""

import networkx as nx
import pytest

import netrel

POLSKA = "topohub:sndlib/polska"
SERVICES = ["Szczecin:Rzeszow:10", "Gdansk:Krakow:1", "Bialystok:Wroclaw:3"]


@pytest.mark.parametrize("protection", ["rerouted", "none", "1+1"])
def test_the_best_link_is_found(protection):
    network, given = netrel.read(POLSKA), {"services": SERVICES, "protection": protection}
    (link,) = netrel.analyze(network, add_links=1, curves=False, gain_tolerance=0, **given).recommendations
    pairs = nx.non_edges(nx.Graph(network.to_networkx()))
    gains = {
        frozenset(pair): netrel.what_if(network, {"addLink": [pair]}, **given).service_gain.value
        for pair in pairs
    }
    assert (link.objective, link.method) == ("services", "exact")
    assert 14 * link.gain == pytest.approx(gains[frozenset((link.source, link.target))])
    assert 14 * link.gain == pytest.approx(max(gains.values()), rel=1e-3)


def test_a_spur_that_no_service_uses_gets_no_link():
    graph = nx.Graph(["ab", "bc", "ca", "cd", "ae"])
    (link,) = netrel.analyze(graph, services=["b:d"], add_links=1, curves=False).recommendations
    assert {link.source, link.target} == {"b", "d"}
    assert "Fewer single links can take down b–d" in link.reason


def test_separate_parts_are_joined_only_for_a_service():
    graph = nx.Graph(["ab", "bc", "xy"])
    plan = netrel.analyze(graph, services=["a:c:9", "x:y"], add_links=1, curves=False)
    assert [{link.source, link.target} for link in plan.recommendations] == [{"a", "c"}]
    plan = netrel.analyze(graph, services=["a:y"], add_links=1, curves=False)
    assert plan.recommendations[0].gain > 0.99


def test_a_lost_end_or_route_is_traffic_lost():
    ring = nx.cycle_graph("abcd")
    fixed = {"id": "fixed", "source": "a", "target": "c", "protection": "none", "route": "a;b;c"}
    given = {
        "services": [fixed, {"id": "free", "source": "a", "target": "c"}, "b:d"],
        "target_availability": 0.99,
    }
    found = netrel.what_if(ring, {"removeNode": ["b"]}, **given)
    assert found.newly_missing == ("fixed", "b–d")
    assert found.service_gain.value == pytest.approx(-2, abs=0.01)
    assert "These now miss their target: fixed and b–d" in found.verdict
    assert netrel.what_if(ring, {"setLink": {"a:b": 0}}, **given).newly_missing == ("fixed",)
    assert netrel.what_if(ring, {"removeNode": ["b"]}, services="all-pairs").service_gain.value < -2.9


def test_the_objective_needs_services():
    with pytest.raises(netrel.InputError, match="needs services"):
        netrel.analyze(nx.path_graph(3), objective="services")
