"""Breakers, switches, valves and ties."""

import itertools
import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import Network
from netrel.problem import Problem
from tests.supply.device_listing import DeviceListing, random_network

QUICK = {"add_links": 0, "curves": False}


def analysed(network, **given):
    has_group = any(network.link_properties.get("riskGroups", ()))
    return netrel.analyze(network, repair_hours=5, risk_groups={"duct": 0.99} if has_group else None, **given)


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("seed", range(50))
def test_against_the_listing_of_states(seed):
    network = random_network(seed)
    listing, found = DeviceListing(network), analysed(network, momentary_minutes=0, **QUICK)
    down, repair, _ = np.array(list(listing.data.values())).T
    faults, (unsupplied, differences) = 8760 * down / repair, listing.repair()
    waits = np.array([listing.switching_hours(element) for element in listing.data])
    hours = 8760 * unsupplied + faults @ np.nan_to_num(waits)
    nodes = found.nodes.columns
    assert nodes["hoursWithoutSupplyPerYear"] == close(hours)
    assert nodes["interruptionsPerYear"] == close(faults @ (differences + ~np.isnan(waits)))
    assert nodes["supplyAvailability"] == close(1 - hours / 8760)
    assert found.outages.energy_not_supplied.value == close(hours @ listing.demand)

    rows = [*found.links, *found.nodes, *(group.to_dict() for group in found.risk_groups)]
    caused = (8760 * down * differences.T + faults * np.nan_to_num(waits).T).T @ listing.demand
    assert [row["supplyImportance"] for row in rows] == close(differences @ listing.demand)
    assert [row["supplyCriticality"] for row in rows] == close(caused / (hours @ listing.demand or 1))
    cut_off = [listing.demand @ ~listing.supplied([element], listing.segment) for element in listing.data]
    assert [row["demandCutOff"] for row in rows] == close(cut_off)


@pytest.mark.parametrize("seeds", np.split(np.arange(120), 2))
def test_the_story_of_every_fault(seeds):
    ties_closed = 0
    for seed in seeds:
        network = random_network(seed)
        listing, found = DeviceListing(network), analysed(network, **QUICK)
        rows, nodes = [*found.links, *found.nodes], found.nodes.columns
        is_fed = listing.supplied([], listing.zone, listing.open)
        for part, row in zip(listing.parts, rows, strict=True):
            for name, region in (("segment", listing.segment), ("zone", listing.zone)):
                assert [other[name] == row[name] for other in rows] == [
                    p in region[part] for p in listing.parts
                ]
            tripped, waiting = (
                (row[f"{stage}First"] <= nodes[f"{stage}Order"])
                & (nodes[f"{stage}Order"] <= row[f"{stage}Last"])
                for stage in ("trip", "repair")
            )
            assert (
                tripped.tolist() == (is_fed & ~listing.supplied([part], listing.zone, listing.open)).tolist()
            )
            assert waiting.tolist() == (~listing.supplied([part], listing.segment)).tolist()

            def restored(ties, part=part, listing=listing, is_fed=is_fed):
                still_open = [end for end in listing.open if str(end[0][1]) not in ties]
                return (is_fed & listing.supplied([part], listing.segment, still_open)).tolist()

            ties = set(row["tiesToClose"] or ())
            assert restored(ties) == (is_fed & ~waiting).tolist()
            assert all(restored(ties - {tie}) != restored(ties) for tie in ties)
            ties_closed += len(ties)
    assert ties_closed > 30


def test_sampled_intervals_hold():
    held = []
    for seed in range(25):
        network = random_network(seed)
        truth = analysed(network, **QUICK).nodes.columns
        found = analysed(network, method="sampled", samples=3000, seed=seed, **QUICK).nodes.columns
        for name in ("hoursWithoutSupplyPerYear", "interruptionsPerYear", "supplyImportance"):
            held += [*(np.abs(found[name] - truth[name]) <= found[f"{name}Error"] + 1e-9)]
    assert np.mean(held) >= 0.95


@pytest.mark.parametrize(
    "system", [*(f"rbts-bus2-{case}" for case in "ABCDE"), "rbts-bus4-A", "rbts-bus6", "three-load-points"]
)
def test_the_standard_feeders(shared_data, system):
    folder = shared_data / "outages"
    expected = json.loads((folder / "feeders.json").read_text())[system]
    network = netrel.read(folder / f"{system}.links.csv", folder / f"{system}.nodes.csv")
    found = netrel.analyze(network, **QUICK)
    indices = found.outages.to_dict()
    assert {name: indices[name]["value"] for name in expected["firstOrder"]} == pytest.approx(
        expected["firstOrder"], rel=0.005
    )
    nodes = {row["id"]: row for row in found.nodes}
    # The figures are sums over single faults. With no fuses, a tie is often of no use because a
    # transformer on the other feeder is in its 200 hours of repair. That adds over 1% at the far ends.
    overlap = hours_of_two_faults(network) if system == "rbts-bus2-D" else np.zeros(network.node_count)
    for point, (interruptions, hours) in expected["loadPoints"].items():
        assert nodes[point]["interruptionsPerYear"] == pytest.approx(interruptions, rel=0.005), point
        hours += overlap[network.find_node(point)]
        assert nodes[point]["hoursWithoutSupplyPerYear"] == pytest.approx(hours, rel=0.005), point


def hours_of_two_faults(network):
    """For each node, the time that it is cut off by two segments together and by neither alone."""
    problem = Problem.of(network, netrel.Options())
    links, nodes = {"unavailability": problem.link_down}, {"unavailability": problem.node_down}
    listing = DeviceListing(
        replace(
            network,
            link_properties=network.link_properties | links,
            node_properties=network.node_properties | nodes,
        )
    )
    down = {
        min(segment): sum(listing.data[part][0] for part in segment) for segment in listing.segment.values()
    }
    alone = {part: listing.supplied([part], listing.segment) for part in down}
    return 8760 * sum(
        down[one]
        * down[other]
        * (alone[one] & alone[other] & ~listing.supplied([one, other], listing.segment))
        for one, other in itertools.combinations(down, 2)
    )


@pytest.mark.parametrize(("file", "share"), [("ky24_v.inp", 0.198275), ("ky22_v.inp", 0.0473257)])
def test_the_demand_that_one_break_takes(shared_data, file, share):
    network = netrel.read(shared_data / "outages" / file, isolation_valves=["TCV"])
    found = netrel.analyze(network, **QUICK)
    lengths = np.nan_to_num(network.link_numbers("lengthKm"))
    lost = found.links.columns["demandCutOff"] @ lengths / lengths.sum()
    assert lost / found.nodes.columns["demand"].sum() == pytest.approx(share, rel=1e-5)


def test_the_connectivity_models_count_a_tie_as_a_link():
    ring = nx.cycle_graph(4)
    plain = netrel.analyze(ring, sources=[0], repair_hours=8, **QUICK)
    ring.edges[1, 2]["normallyOpen"] = True
    tied = netrel.analyze(ring, sources=[0], repair_hours=8, **QUICK)
    assert (tied.link, tied.node, tied.combined) == (plain.link, plain.node, plain.combined)
    assert tied.outages.saidi_hours.value > plain.outages.saidi_hours.value


def test_what_devices_cannot_do_is_said():
    def warnings(**given):
        network = Network(
            "abc", [(0, 1), (1, 2)], link_properties={"breakerAt": ["a", None], "normallyOpen": [0, 1]}
        )
        return " ".join(netrel.analyze(network, **given, **QUICK).warnings)

    assert "needs sources" in warnings()
    assert "until switching are left out" in warnings(sources=["a"])
    assert "No switching time for 5 elements: taken as 1 h" in warnings(sources=["a"], repair_hours=4)
    assert "Only a tie feeds c" in warnings(sources=["a"], repair_hours=4)
