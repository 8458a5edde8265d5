"""Planning and what-if in a network with devices."""

import json

import networkx as nx
import pytest
from typer.testing import CliRunner

import netrel
from netrel import InputError, Options
from netrel.network.editing import apply_changes
from netrel.options.changes import Changes
from netrel_service.cli.main import application
from tests.manual import ROOT
from tests.supply.device_listing import random_network

SAMPLES = ROOT / "tests/formats/samples"
FEEDER_FILES = [str(SAMPLES / "feeder.csv"), str(SAMPLES / "feeder.nodes.csv")]


@pytest.fixture(scope="module")
def feeder():
    return netrel.read(*FEEDER_FILES)


def changed(network, **changes):
    return apply_changes(network, Changes.of(**changes))


def figures(network, **given):
    return netrel.analyze(network, add_links=0, curves=False, **given)


def customer_hours(network):
    outages = figures(network).outages
    return outages.saidi_hours.value * outages.customer_count


def free_ends(network):
    for link, ends in zip(figures(network).links, network.link_ends, strict=True):
        taken = [*(link["breakerAt"] or ()), *(link["switchAt"] or ())]
        yield from ((link["id"], node) for end in ends if (node := network.node_ids[end]) not in taken)


def test_the_story_of_a_fault(feeder):
    (fault,) = netrel.what_if(feeder, {"setLink": {"N2": 0}}).faults
    assert [(device.link, device.node) for device in fault.tripped] == [("N1", "Substation")]
    opened = {(device.link, device.node) for device in fault.devices_to_open}
    assert opened == {("N2", "North1"), ("N3", "North2"), ("N5", "North2")}
    assert fault.ties_to_close == ("T1",)
    assert set(fault.off_until_switching) == {"North1", "North3", "School", "Farms"}
    assert set(fault.off_until_repair) == {"North2", "Village"}
    assert (fault.customers_until_switching, fault.customers_until_repair) == (47, 420)

    (fault,) = netrel.what_if(feeder, {"setNode": {"School": 0}}).faults
    assert (fault.off_until_switching, fault.off_until_repair, fault.ties_to_close) == ((), ("School",), ())


def test_the_command_tells_it():
    def what_if(*words):
        return CliRunner().invoke(application("what-if"), ["what-if", *FEEDER_FILES, *words]).stdout

    shown = what_if("--fault", "North1:North2")
    for expected in ("N1 at Substation", "N3 at North2", "T1 (North3 – South2)", "Customers: 420"):
        assert expected in shown
    (fault,) = json.loads(what_if("--fault", "N2", "--add-switch", "N2@North2", "--json"))["faults"]
    assert fault["offUntilRepair"] == []
    assert "adds" in what_if("--remove-device", "N5@North2")


def test_devices_come_and_go(feeder):
    edited = changed(feeder, removeDevice=["N2@North1"], addBreaker=["N2@North2"], setTie={"T1": False})
    link = edited.link_ids.index("N2")
    assert [edited.link_properties[name][link] for name in ("breakerAt", "switchAt")] == [["North2"], None]
    assert not edited.link_properties["normallyOpen"].any()
    for changes, message in (
        ({"addSwitch": ["N2@Farms"]}, "does not end at 'Farms'"),
        ({"addSwitch": ["N2@North1"]}, "already has one"),
        ({"removeDevice": ["N2@North2"]}, "has no device"),
        ({"addSwitch": ["N2"]}, "LINK@NODE"),
    ):
        with pytest.raises(InputError, match=message):
            changed(feeder, **changes)


def test_a_change_of_model_is_not_passed_off_as_a_gain(feeder):
    first = netrel.what_if(nx.path_graph(4), {"addSwitch": ["1@1"]}, sources=[0])
    assert any("changes the model" in text for text in first.warnings)
    unknown = netrel.what_if(feeder, {"setNode": {"North1": 0.99999}})
    assert unknown.supply_gain.value < 0
    assert any("switching is left out of both" in text for text in unknown.warnings)


@pytest.mark.parametrize("method", ["auto", "sampled"])
def test_a_new_link_on_a_radial_network_is_a_tie(feeder, method):
    radial = changed(feeder, removeLink=["T1"])
    found = netrel.analyze(radial, add_links=2, curves=False, method=method)
    total, links = radial.node_numbers("demand").sum(), []
    for link in found.recommendations:
        assert (link.device, link.normally_open) == ("switch", True)
        before = figures(changed(radial, addLink=links)).demand_not_supplied.value
        links.append((link.source, link.target))
        built = changed(radial, addLink=links)
        assert built.link_properties["normallyOpen"][-1]
        gain = (before - figures(built).demand_not_supplied.value) / total
        assert gain > 0
        assert link.gain_low - 1e-15 <= gain <= link.gain_high + 1e-15
        assert link.gain == pytest.approx(gain, rel=1e-9 if method == "auto" else 0.2)
    assert len(links) == 2
    assert figures(built).outages.saifi is not None


def test_the_best_tie_is_found(feeder):
    radial = changed(feeder, removeLink=["T1"])
    (link,) = netrel.analyze(radial, add_links=1, curves=False, gain_tolerance=0).recommendations
    pairs = nx.non_edges(nx.Graph(radial.to_networkx()))
    best = min(figures(changed(radial, addLink=[pair])).demand_not_supplied.value for pair in pairs)
    assert link.unreliability_after * radial.node_numbers("demand").sum() == pytest.approx(best)


def test_a_new_link_elsewhere_is_fitted_like_its_network():
    def fitted(graph, **devices):
        for link in graph.edges:
            graph.edges[link].update(devices)
        (link,) = netrel.analyze(graph, sources=[0], add_links=1, curves=False).recommendations
        return link.device, link.normally_open

    assert fitted(nx.cycle_graph(6), switchAt="both") == ("switch", False)
    assert fitted(nx.cycle_graph(6), breakerAt="both") == ("breaker", False)
    assert fitted(nx.cycle_graph(6)) == (None, None)
    ties_only = nx.cycle_graph(6)
    ties_only.edges[2, 3]["normallyOpen"] = True
    assert fitted(ties_only) == (None, True)


def assert_best_switch(network):
    now = customer_hours(network)
    saved = {end: now - customer_hours(changed(network, addSwitch=[end])) for end in free_ends(network)}
    (switch,) = figures(network, add_switches=1).switches
    assert switch.customer_hours_saved == pytest.approx(saved[switch.link, switch.node])
    assert switch.customer_hours_saved == pytest.approx(max(saved.values()))


def test_the_best_switch_on_rbts_bus_2(shared_data):
    assert_best_switch(netrel.read(*sorted((shared_data / "outages").glob("rbts-bus2-C.*.csv"))))


def test_the_best_switch_on_small_networks(feeder):
    assert_best_switch(feeder)
    valved = netrel.read(SAMPLES / "valved.inp", SAMPLES / "valved.valves.csv")
    assert_best_switch(valved)


def test_switches_are_paid_for_first(feeder):
    found = netrel.analyze(feeder, add_switches=3, switch_cost=40, fixed_cost=15, budget=100, curves=False)
    assert [row.cost for row in (*found.recommendations, *found.switches)] == [15, 40, 40]
    assert [row.rank for row in (*found.recommendations, *found.switches)] == [1, 2, 3]
    assert any("2 of 3, since the budget" in text for text in found.warnings)
    ends = [(switch.link, switch.node) for switch in found.switches]
    saved = customer_hours(feeder) - customer_hours(changed(feeder, addSwitch=ends))
    assert sum(switch.customer_hours_saved for switch in found.switches) == pytest.approx(saved)
    with pytest.raises(InputError, match="cost of a switch"):
        Options.of(add_switches=1, budget=5)


def test_switches_need_devices():
    found = figures(nx.path_graph(4), sources=[0], add_switches=1)
    assert found.switches == ()
    assert any("No switch is recommended" in text for text in found.warnings)


@pytest.mark.parametrize("method", ["auto", "sampled"])
def test_any_small_network_gets_a_plan(method):
    for seed in range(12):
        network = random_network(seed)
        groups = {"duct": 0.99} if any(network.link_properties["riskGroups"]) else None
        given = {"repair_hours": 5, "risk_groups": groups, "method": method, "time_budget": 0.5}
        found = netrel.analyze(network, add_switches=2, add_links=1, curves=False, samples=2000, **given)
        assert all(row.customer_hours_saved_high > 0 for row in found.switches)
        assert all(link.gain_high > 0 for link in found.recommendations)
