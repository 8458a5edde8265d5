"""Remote control, reclosers, half-open ties, temporary faults and momentary interruptions."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from netrel import Network, Options
from netrel.measures.study import Study
from netrel.questions.switched_supply import SwitchedSupply
from netrel.supply.detours import Detours
from tests.supply.device_listing import DeviceListing, automated_network
from tests.supply.test_devices import QUICK, analysed, close


@pytest.mark.parametrize("seed", range(80))
def test_against_the_listing_of_states(seed):
    network, minutes = automated_network(seed), (5, 5, 0, 45, 5)[seed // 2 % 5]
    listing, found = DeviceListing(network), analysed(network, momentary_minutes=minutes, **QUICK)
    down, repair, _ = np.array(list(listing.data.values())).T
    faults, (unsupplied, differences) = 8760 * down / repair, listing.repair()
    temporary = np.append(network.link_numbers("temporaryPerYear"), network.node_numbers("temporaryPerYear"))
    waits = np.array([listing.switching_hours(element) for element in listing.data])
    blinks = np.array([listing.temporary_hours(part) for part in listing.parts])

    def counted(is_wanted):
        repaired = differences * is_wanted(repair)[:, None]
        return faults @ (repaired + is_wanted(waits)) + temporary @ is_wanted(blinks)

    limit, nodes = minutes / 60 or -1, found.nodes.columns
    hours = 8760 * unsupplied + faults @ np.nan_to_num(waits) + temporary @ np.nan_to_num(blinks)
    lasting, brief = counted(lambda time: time > limit), counted(lambda time: time <= limit)
    assert nodes["hoursWithoutSupplyPerYear"] == close(np.minimum(hours, 8760))
    assert nodes["interruptionsPerYear"] == close(lasting)
    assert nodes["momentaryPerYear"] == close(brief)
    shares = nodes["customers"] / nodes["customers"].sum()
    assert [found.outages.saifi.value, found.outages.maifi.value] == close([shares @ lasting, shares @ brief])

    rows = [*found.links, *found.nodes, *(group.to_dict() for group in found.risk_groups)]
    caused = (8760 * down * differences.T + faults * np.nan_to_num(waits).T).T @ listing.demand
    caused[: len(temporary)] += temporary * (np.nan_to_num(blinks) @ listing.demand)
    assert [row["supplyCriticality"] for row in rows] == close(caused / (hours @ listing.demand or 1))


def long_feeders(seed):
    """Too large to list every state, but with several zones that each have several remote times."""
    random, count = np.random.default_rng(seed), 16
    ends = [(int(random.integers(max(node - 3, 0), node)), node) for node in range(1, count)]
    ends += [tuple(random.choice(count, 2, replace=False)) for _ in range(5)]
    is_tie = (np.arange(len(ends)) >= count) | (random.random(len(ends)) < 0.03)

    def at(chance):
        return [[str(end) for end in pair if random.random() < chance] for pair in ends]

    def failures(size):
        times = {"repairHours": random.uniform(1, 5, size), "switchingHours": random.uniform(0, 2, size)}
        return times | {"unavailability": random.uniform(0, 1e-4, size)}

    devices = {"breakerAt": at(0.15), "switchAt": at(0.3), "remoteAt": at(0.5), "normallyOpen": is_tie}
    return Network(
        list(map(str, range(count))),
        ends,
        node_properties=failures(count)
        | {"isSource": np.isin(np.arange(count), (0, 9)), "demand": random.uniform(0, 3, count)},
        link_properties=failures(len(ends)) | devices | {"remoteHours": random.uniform(0, 1, len(ends))},
    )


def switched(network):
    return SwitchedSupply.of(Study.of(network, Options()))


@pytest.mark.parametrize("seed", range(6))
def test_every_device_with_a_time_of_its_own(seed):
    network = long_feeders(seed)
    listing, switching = DeviceListing(network), switched(network).model.switching
    down, repair, _ = np.array(list(listing.data.values())).T
    faults = 8760 * down / repair
    waits = np.array([listing.switching_hours(element) for element in listing.data])
    assert switching.hours == close(faults @ np.nan_to_num(waits))
    assert np.array(switching.interruptions(0.4)) == close(faults @ np.array([waits > 0.4, waits <= 0.4]))


@pytest.mark.parametrize("seed", range(30))
def test_detours_against_closing_one_link_at_a_time(seed):
    random, count = np.random.default_rng(seed), 25
    ends = np.array([random.choice(count, 2, replace=False) for _ in range(36)], np.int32)
    closing = np.where(random.random(len(ends)) < 0.5, 0, random.random(len(ends)))
    detours = Detours(ends, np.arange(count) < 2, closing)
    for out in range(count):
        graph, back = nx.Graph([("top", 0), ("top", 1)]), np.ones(count)
        graph.add_node(out)
        for time, pair in sorted(zip(closing.tolist(), ends.tolist(), strict=True)):
            graph.add_edge(*pair)
            fed = list(nx.node_connected_component(nx.restricted_view(graph, [out], []), "top") - {"top"})
            back[fed] = np.minimum(back[fed], time)
        one = np.ones(1)
        hours, _ = detours.waits(np.array([out]), one, 0 * one, one, np.ones(count))
        assert np.maximum(hours, np.minimum(detours.fed_from, 1)) == close(back)


@pytest.mark.parametrize("seed", range(40))
def test_a_planned_switch_is_the_one_that_is_built(seed):
    network = automated_network(3 * seed + 1)
    problem = switched(network).problem
    for link, side in np.argwhere(~problem.devices.segment_bounds).tolist():
        switches = list(network.link_properties["switchAt"])
        switches[link] = [*(switches[link] or ()), str(network.link_ends[link, side])]
        built = replace(network, link_properties=network.link_properties | {"switchAt": switches})
        assert np.array_equal(problem.with_switches([(link, side)]).devices, switched(built).problem.devices)


def test_temporary_faults_count_without_any_device():
    links = {"availability": [1, 1], "temporaryPerKmYear": [0.5, 1], "lengthKm": [4, 3]}
    found = analysed(
        Network("sab", [(0, 1), (1, 2)], link_properties=links), sources=["s"], node_availability=1
    )
    assert found.nodes.columns["interruptionsPerYear"] == close([0, 2, 5])
    assert found.outages.saidi_hours.value == close(3.5)


def test_a_short_repair_is_momentary_without_any_device():
    links = {"outagesPerYear": [2, 1], "repairHours": [0, 4]}
    network = Network("sab", [(0, 1), (1, 2)], link_properties=links)
    nodes = analysed(network, sources=["s"], **QUICK).nodes.columns
    assert nodes["momentaryPerYear"] == pytest.approx([0, 2, 2], rel=1e-3)
    assert nodes["interruptionsPerYear"] == pytest.approx([0, 0, 1], rel=1e-3)


def test_what_remote_control_cannot_do_is_said():
    links = {
        "breakerAt": ["s", None, None],
        "remoteAt": [None, None, "b"],
        "remoteHours": [0.1, None, None],
        "openAt": [None, "a", None],
        "normallyOpen": [None, False, True],
    }
    found = analysed(Network("sab", [(0, 1), (1, 2), (2, 0)], link_properties=links), sources=["s"], **QUICK)
    said = {"default-remote", "half-remote-tie", "remote-hours-unused", "open-end-unused"}
    assert said <= {one.code for one in found.notes}
