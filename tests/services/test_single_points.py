"""The nodes and risk groups that a service depends on, against taking each out in turn."""

import networkx as nx
import numpy as np
import openpyxl
import pytest

import netrel
from netrel import Network
from netrel_service.cli.tables.analysis import print_analysis

QUICK = {"add_links": 0, "curves": False}


def works(network, row, without_nodes, without_links):
    graph = nx.MultiGraph()
    graph.add_nodes_from(set(network.node_ids) - without_nodes)
    for link, ends in zip(network.link_ids, network.link_ends.tolist(), strict=True):
        if link not in without_links and all(network.node_ids[end] in graph for end in ends):
            graph.add_edge(*(network.node_ids[end] for end in ends), link)
    if row["protection"] == "rerouted":
        ends = row["source"], row["target"]
        return all(end in graph for end in ends) and nx.has_path(graph, *ends)
    left = {link for *_, link in graph.edges}
    return any(route and set(route) <= left for route in (row["routeLinks"], row["backupRouteLinks"]))


def test_against_taking_each_out():
    seen = {"nodes": 0, "groups": 0}
    for seed in range(40):
        random = np.random.default_rng(seed)
        ends = [random.choice(8, 2, replace=False) for _ in range(random.integers(6, 13))]
        groups = [[group for group in "XYZ" if random.random() < 0.2] for _ in ends]
        groups[0] = ["X"]
        node_up, link_up = (random.choice([0, 0.9, 1], n, p=[0.05, 0.8, 0.15]) for n in (8, len(ends)))
        network = Network(
            list("abcdefgh"),
            ends,
            node_properties={"availability": node_up},
            link_properties={"availability": link_up, "riskGroups": groups},
        )
        dead_nodes = {node for node, up in zip(network.node_ids, node_up, strict=True) if not up}
        dead_links = {link for link, up in zip(network.link_ids, link_up, strict=True) if not up}
        members = {
            group: {link for link, own in zip(network.link_ids, groups, strict=True) if group in own}
            for group in "XYZ"
        }
        protection = ("rerouted", "rerouted", "1+1", "none")[seed % 4]
        given = {"services": "all-pairs", "protection": protection, "risk_group_availability": 0.99}
        found = netrel.analyze(network, **given, **QUICK)
        all_nodes, all_groups = set(), set()
        for row in found.services:
            nodes, ducts = [], []
            if works(network, row, dead_nodes, dead_links):
                between = [node for node in network.node_ids if node not in (row["source"], row["target"])]
                nodes = [node for node in between if not works(network, row, dead_nodes | {node}, dead_links)]
                ducts = [
                    one for one in "XYZ" if not works(network, row, dead_nodes, dead_links | members[one])
                ]
            assert (row["dependsOnNodes"] or []) == nodes, (seed, row["id"])
            assert sorted(row["dependsOnRiskGroups"] or []) == ducts, (seed, row["id"])
            all_nodes, all_groups = all_nodes | {*nodes}, all_groups | {*ducts}
        totals = found.service_totals
        assert totals.single_point_node_count == len(all_nodes)
        assert totals.single_point_risk_group_count == len(all_groups)
        seen = {"nodes": seen["nodes"] + len(all_nodes), "groups": seen["groups"] + len(all_groups)}
    assert min(seen.values()) > 40


@pytest.fixture(scope="module")
def bow_tie():
    """Two triangles that meet at the Hub, the first with both its links to it in one duct, and a spur."""
    return Network(
        ["n1", "n2", "n3", "n4", "n5", "n6"],
        [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)],
        node_properties={"name": ["Ash", "Birch", "Hub", "Elm", "Fir", "Spur"]},
        link_properties={"riskGroups": ["", "duct", "duct", "", "", "", ""]},
    )


def test_the_terminal_and_the_workbook_name_them(bow_tie, capsys, tmp_path):
    analysis = netrel.analyze(bow_tie, services=["Ash:Fir"], risk_group_availability=0.99, **QUICK)
    print_analysis(analysis.to_dict())
    printed = " ".join(capsys.readouterr().out.split())
    assert "Single points of failure 2 exact 0 links, 1 node and 1 risk group" in printed
    assert "Hub" in printed.split("Worst services")[1].split("Share")[0]
    netrel.write(bow_tie, tmp_path / "a.xlsx", analysis)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    row = dict(zip(*book["Services"].values, strict=True))
    assert (row["netrelDependsOnNodes"], row["netrelDependsOnRiskGroups"]) == ('["n3"]', '["duct"]')
    assert ("Single points of failure", "2 (exact)") in book["Summary"].values


def test_what_two_routes_share_is_named(bow_tie):
    given = {"services": ["Elm:Spur"], "protection": "1+1", "risk_group_availability": 0.99}
    analysis = netrel.analyze(bow_tie, **given, **QUICK)
    assert next(iter(analysis.services))["shared"] == ["link Fir – Spur", "node Fir"]
    assert "through link Fir – Spur and node Fir" in " ".join(analysis.warnings)
