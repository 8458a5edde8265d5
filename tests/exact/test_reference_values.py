import json
import math

import networkx as nx
import pytest

import netrel
from netrel import exact
from netrel.problem import Problem


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


def test_real_networks(shared_data):
    rows = json.loads((shared_data / "reference.json").read_text())
    assert rows
    for row in rows:
        result = netrel.reliability(
            netrel.read(shared_data / "networks" / row["file"], failure_data=False),
            link_availability=row["linkAvailability"],
            node_availability=row["nodeAvailability"],
            terminals=row["terminals"],
        )
        assert result.method == "exact", row
        assert (result.reliability, result.unreliability) == close(
            (row["reliability"], row["unreliability"])
        ), row


def test_every_element_of_geant(shared_data):
    reference = json.loads((shared_data / "geant2012-elements.json").read_text())
    network = netrel.read(shared_data / "networks" / reference["file"])
    analysis = netrel.analyze(network, sources=reference["sources"], add_links=0)
    assert analysis.combined.reliability == close(reference["reliability"])
    for field in ("importance", "supplyAvailability"):
        expected = {node["id"]: node[field] for node in reference["nodes"]}
        assert {node["id"]: node[field] for node in analysis.nodes} == close(expected)

    def by_ends(links):
        return {frozenset((link["source"], link["target"])): link["importance"] for link in links}

    assert by_ends(analysis.links) == close(by_ends(reference["links"]))


@pytest.mark.parametrize(
    ("availability", "all_nodes", "opposite_nodes"),
    [
        (0.9, 2.2869164061396e-2, 2.8796012533933e-3),
        (0.999, 2.0030011839338e-8, 2.0060180892154e-9),
        (0.999999, 2.0000030000012e-17, 2.000006000018e-18),
    ],
)
def test_dodecahedron(availability, all_nodes, opposite_nodes):
    graph = nx.dodecahedral_graph()
    (opposite,) = nx.descendants_at_distance(graph, 0, 5)
    options = {"link_availability": availability, "node_availability": 1}
    assert netrel.reliability(graph, **options).unreliability == close(all_nodes, 1e-12)
    between = netrel.reliability(graph, terminals=[0, opposite], **options)
    assert between.unreliability == close(opposite_nodes, 1e-12)


def test_spanning_trees_of_a_complete_graph_are_counted_past_64_bits():
    doubled = nx.MultiGraph(list(nx.complete_graph(7).edges) * 4)
    options = netrel.Options()
    counts = exact.working_set_counts(
        Problem.of(netrel.Network.from_networkx(doubled), options), "link", options
    )
    assert counts[:7] == [0] * 6 + [7**5 * 4**6]
    assert counts[84 - 23] == math.comb(84, 23) > 2**64
    assert counts[84 - 24] == math.comb(84, 24) - 7


def test_reliability_does_not_underflow():
    result = netrel.reliability(nx.cycle_graph(5000), link_availability=0.5, node_availability=1)
    assert (result.reliability, result.unreliability) == (0, 1)
    assert result.log_reliability == close(math.log(5001) - 5000 * math.log(2), 1e-12)
