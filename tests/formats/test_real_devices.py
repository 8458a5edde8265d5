"""Published feeders and valved water networks."""

import csv
import json
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel.formats.inspection import Inspection
from netrel.network import rows_of
from netrel.network.devices import Devices, regions
from tests.formats.comparing import devices, link_values, node_rows, noticed, pairs

FEEDERS = [*(f"rbts-bus2-{case}" for case in "ABCDE"), "rbts-bus4-A", "rbts-bus6", "three-load-points"]


@pytest.fixture
def outages(shared_data):
    return shared_data / "outages"


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("name", FEEDERS)
def test_feeders_have_the_devices_and_customers_behind_their_indices(outages, name):
    network = netrel.read(outages / f"{name}.links.csv", outages / f"{name}.nodes.csv")
    listed = rows(outages / f"{name}.links.csv")
    for column in ("breakerAt", "switchAt"):
        assert link_values(network, column) == [
            sorted(row[column].split(";")) if row[column] else None for row in listed
        ]
    assert link_values(network, "normallyOpen") == [row["normallyOpen"] == "true" for row in listed]
    assert link_values(network, "switchingHours") == [
        float(row["switchingHours"]) if row["switchingHours"] else None for row in listed
    ]
    expected, nodes = json.loads((outages / "feeders.json").read_text())[name], node_rows(network)
    served = {node: row["customers"] for node, row in nodes.items() if row["customers"]}
    assert served.keys() == expected["loadPoints"].keys()
    saifi = np.average([expected["loadPoints"][node][0] for node in served], weights=list(served.values()))
    assert saifi == pytest.approx(expected["firstOrder"]["saifi"])
    assert Inspection.of_network(network).nodes_fed_only_by_ties == ()


def partition(labels):
    groups = defaultdict(set)
    for element, label in labels:
        groups[label].add(element)
    return set(map(frozenset, groups.values()))


def test_valve_layers_give_wntrs_segments(shared_data, outages):
    def read(layer):
        net3 = shared_data / "networks" / "epanet" / "Net3.inp"
        return netrel.read(net3, outages / f"valve_layer_{layer}.csv")

    network = read("random")
    assert [Inspection.of_network(each).segment_count for each in (network, read("strategic"))] == [23, 119]
    elements = [("node", node) for node in network.node_ids] + [("link", link) for link in network.link_ids]
    segments = regions(network.link_ends, network.node_count, Devices.of(network).segment_bounds)
    assert partition(zip(elements, segments, strict=True)) == partition(
        ((kind, row[""]), row["0"])
        for kind in ("node", "link")
        for row in rows(outages / f"{kind}_segments_random.csv")
    )


@pytest.mark.parametrize(
    ("name", "with_valves", "pipe_alone"), [("ky24_v", 0.198275, 0.057062), ("ky22_v", 0.0473257, 0.00193571)]
)
def test_the_share_of_demand_that_a_break_takes(outages, name, with_valves, pipe_alone):
    network = netrel.read(outages / f"{name}.inp", isolation_valves=["TCV"])
    nodes, links = node_rows(network), rows_of(network.link_properties, network.link_count)
    whole, unvalved = nx.Graph(), nx.Graph()
    whole.add_edges_from(((), node) for node, row in nodes.items() if row["isSource"])
    for link, ends in enumerate(pairs(network)):
        whole.add_edges_from((link, node) for node in ends)
        unvalved.add_edges_from((link, node) for node in ends if node not in links[link].get("switchAt", ()))
    demand = {node: row.get("demand", 0) for node, row in nodes.items()}

    def share_lost(out):
        fed = nx.node_connected_component(nx.restricted_view(whole, out, ()), ())
        return sum(amount for node, amount in demand.items() if node not in fed) / sum(demand.values())

    lengths = {link: row["lengthKm"] for link, row in enumerate(links) if row["kind"] == "pipe"}
    lost = {}
    for segment in nx.connected_components(unvalved):
        lost |= dict.fromkeys(segment, share_lost(segment))
    for shares, expected in (
        ([lost[pipe] for pipe in lengths], with_valves),
        ([share_lost([pipe]) for pipe in lengths], pipe_alone),
    ):
        assert np.average(shares, weights=list(lengths.values())) == pytest.approx(expected, rel=1e-5)


def test_a_radial_case_gets_its_ties(shared_data):
    case = shared_data / "networks" / "matpower" / "case33bw.m"
    assert noticed(netrel.read(case), "--out-of-service-as-ties")
    tied = netrel.read(case, out_of_service_as_ties=True)
    assert devices(tied) == {str(row): ([], [], True) for row in range(33, 38)}


def test_the_cineldi_grid_from_its_own_files(outages):
    files = sorted((outages / "cineldi").glob("*.csv"))
    for order in (files, files[::-1]):
        network = netrel.read(order, units={"lambda_perm": "/year", "r_perm": "h"})
        found = Inspection.of_network(network)
        assert (found.node_count, found.link_count, found.links_with_failure_data) == (124, 123, 123)
        assert (found.breaker_count, found.switch_count, found.source_count) == (1, 52, 4)
        ties = [switches for _, switches, is_tie in devices(network).values() if is_tie]
        assert ties == [["36"], ["62"], ["88"]]
        assert set(link_values(network, "switchingHours")) == {0.5}
        assert np.count_nonzero(network.node_numbers("demand")) == 54
