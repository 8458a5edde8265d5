"""What a planner with sources is told."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import InputError, Network
from netrel_service.cli.tables.analysis import print_analysis
from tests.supply.listing import Listing, supply_problem

QUICK = {"add_links": 0, "curves": False}
GEANT = "topohub:topozoo/Geant2012"


def by_id(rows):
    return {row["id"]: row for row in rows}


@pytest.mark.parametrize("seed", range(40))
def test_every_figure_against_its_definition(seed):
    problem, random = supply_problem(seed, downs=(0.0, 0.002, 0.03, 0.1, 0.35)), np.random.default_rng(seed)
    demand = problem.demand + (np.arange(problem.node_count) == 0)
    customers = random.choice([1.0, 2, 201], problem.node_count)
    repair = random.choice([2.0, 8, 50], len(problem.down))
    repair[problem.link_count + problem.node_count :] = 24
    members = problem.group_links.tolist()
    used = sorted({group for _, group in members if problem.group_down[group]})
    network = Network(
        range(problem.node_count),
        problem.link_ends,
        node_properties={"unavailability": problem.node_down, "repairHours": problem.by_kind(repair)[0]}
        | {"demand": demand, "customers": customers, "isSource": problem.sources},
        link_properties={"unavailability": problem.link_down, "repairHours": problem.by_kind(repair)[1]}
        | {"riskGroups": [[g for at, g in members if at == link] for link in range(problem.link_count)]},
    )
    groups = {str(group): 1 - problem.group_down[group] for _, group in members}
    found = netrel.analyze(network, repair_hours=24, risk_groups=groups, **QUICK)

    listing = Listing(problem)
    hours = 8760 * listing.mean(listing.unsupplied())
    differences = listing.differences(listing.unsupplied())
    interruptions, lost = 8760 * problem.down / repair @ differences, demand @ hours / 8760
    removed = [lost - demand @ listing.mean(listing.unsupplied(), at, 0) for at in range(len(repair))]
    saidi, saifi = customers @ hours / customers.sum(), customers @ interruptions / customers.sum()

    def close(expected):
        return pytest.approx(expected, rel=1e-9, abs=1e-10)

    assert found.nodes.columns["hoursWithoutSupplyPerYear"] == close(hours)
    assert found.nodes.columns["interruptionsPerYear"] == close(interruptions)
    shares = problem.by_kind(np.array(removed) / (lost or 1))
    for table, importance, share in zip(
        (found.nodes, found.links), problem.by_kind(differences @ demand), shares, strict=False
    ):
        assert table.columns["supplyImportance"] == close(importance)
        assert table.columns["supplyCriticality"] == close(share)
    rows = sorted(found.risk_groups, key=lambda row: row.name)
    assert [row.supply_criticality for row in rows] == close(shares[2][used].tolist())
    outages = found.outages
    assert (outages.saifi.value, outages.saidi_hours.value) == close((saifi, saidi))
    assert (outages.asai.value, outages.energy_not_supplied.value) == close(
        (1 - saidi / 8760, demand @ hours)
    )
    assert outages.caidi_hours.value == close(saidi / saifi) if saifi else outages.caidi_hours is None


def test_the_bridge_network_fails_as_often_as_the_textbook_says():
    bridge = nx.Graph(["sa", "sb", "ab", "at", "bt"])
    data = {"link_availability": 0.99, "node_availability": 1, "repair_hours": 8760 / 99}
    found = netrel.reliability(bridge, terminals=["s", "t"], **data)
    assert found.failures_per_year == pytest.approx(0.040174299, abs=1e-9)
    assert found.mean_outage_hours == pytest.approx(8760 * found.unreliability / 0.040174299)
    without_terminals = netrel.analyze(bridge, repair_hours=8, **QUICK)
    assert without_terminals.link.failures_per_year > 0
    assert without_terminals.node.failures_per_year is without_terminals.combined.failures_per_year is None


def test_without_a_repair_time_frequencies_are_left_out_and_the_flag_is_named():
    found = netrel.analyze(nx.path_graph(3), sources=[0], **QUICK)
    assert found.outages.saifi is found.outages.caidi_hours is None
    assert [row["interruptionsPerYear"] for row in found.nodes] == [None] * 3
    assert found.outages.saidi_hours.value > 0
    assert any("2 links and 3 nodes" in text and "--repair-hours" in text for text in found.warnings)


def test_a_fault_that_is_over_at_once_still_interrupts():
    line = nx.Graph([("source", "load", {"outagesPerYear": 3, "repairHours": 0})])
    outages = netrel.analyze(line, sources=["source"], node_availability=1, **QUICK).outages
    assert (outages.saifi.value, outages.maifi.value, outages.saidi_hours.value) == (0, 3, 0)


def test_a_tiny_time_without_supply_keeps_its_digits():
    found = netrel.analyze(nx.MultiGraph([(0, 1)] * 7), sources=[0], node_availability=1, **QUICK)
    assert by_id(found.nodes)["1"]["hoursWithoutSupplyPerYear"] == pytest.approx(8760e-21, rel=1e-12, abs=0)


def test_a_list_of_customers_by_name_stops_nothing():
    network = Network("ab", [(0, 1)], node_properties={"customers": [None, "Mill; Dairy"]})
    found = netrel.analyze(network, sources=["a"], **QUICK)
    assert found.outages.customer_count == 1
    assert any("customers property is not used" in text for text in found.warnings)


def test_net3_is_told_about_pipe_247(shared_data, capsys):
    network = netrel.read(shared_data / "networks/epanet/Net3.inp", demand_patterns=False)
    rates = {"outages_per_km_year": 0.15, "repair_hours": 8, "link_availability": 0.999}
    found = netrel.analyze(network, **rates, **QUICK)
    assert by_id(found.links)["247"]["supplyCriticality"] == pytest.approx(0.54, abs=0.005)
    for link in sorted(found.links, key=lambda row: row["criticality"])[-3:]:
        assert link["supplyCriticality"] < 1e-4
    print_analysis(found.to_dict(), top=1)
    shown = capsys.readouterr().out
    assert "247" in shown.partition("Share of lost supply")[2].partition("Nodes that suffer")[0]
    assert shown.index("SAIFI") < shown.index("Weak points") < shown.index("Reliability")


def test_the_plan_for_case118_supplies_more(shared_data):
    network = netrel.read(shared_data / "networks/matpower/case118.m")
    plan = netrel.analyze(network, curves=False)
    changes = {"addLink": [(link.source, link.target) for link in plan.recommendations]}
    built = netrel.what_if(network, changes)
    assert (plan.plan.objective, built.question) == ("supply", "supply")
    assert built.before.demand_not_supplied.value == pytest.approx(0.44776249)
    assert built.supply_gain.value == pytest.approx(plan.plan.gain * network.node_numbers("demand").sum())
    assert built.supply_gain.value > 0.02
    assert "of the demand" in plan.recommendations[0].reason


def test_the_first_line_of_a_feeder_matters_most(shared_data):
    network = netrel.read(shared_data / "networks/matpower/case33bw.m")
    found = netrel.analyze(network, **QUICK)
    first, *others = found.links
    assert first["supplyCriticality"] > max(link["supplyCriticality"] for link in others)
    assert first["demandCutOff"] == pytest.approx(network.node_numbers("demand").sum())
    assert first["customersCutOff"] == 32


def test_the_only_source_is_the_worst_node():
    found = netrel.analyze(nx.Graph(["ra", "ab", "bc", "ca"]), sources=["r"], **QUICK)
    nodes = by_id(found.nodes)
    assert nodes["r"]["supplyCriticality"] == pytest.approx(max(n["supplyCriticality"] for n in found.nodes))
    assert (nodes["r"]["demandCutOff"], nodes["b"]["demandCutOff"]) == (3, 1)
    assert (found.network.supply_bridge_count, found.network.supply_cut_node_count) == (1, 2)


def test_separate_feeders_are_not_down_all_year(capsys):
    feeders = nx.Graph(["Aa", "ab", "Bc", "cd", "Ce"])
    found = netrel.analyze(feeders, sources=list("ABC"), node_availability=1, **QUICK)
    assert found.combined.reliability == 0
    assert found.supplied_share.value == pytest.approx((3 * 0.999 + 2 * 0.999**2) / 5)
    print_analysis(found.to_dict())
    shown = capsys.readouterr().out
    assert "Each has a source" in shown
    assert shown.index("99.86") < shown.index("Share of lost supply")
    assert "525,600" not in shown


@pytest.mark.parametrize("changes", [{"setNode": {"MT": 0}}, {"removeNode": ["MT"]}])
def test_losing_malta_is_no_saving(changes):
    network = netrel.read(GEANT)
    found = netrel.what_if(network, changes)
    assert found.gain.value > 0
    assert any("That is no gain" in text for text in found.warnings)
    assert "35.99" in found.verdict.partition("against")[0]
    assert found.former_bridges == ()

    found = netrel.what_if(network, changes, sources=["UK"])
    assert found.supply_gain.value <= 1e-15
    assert "saves" not in found.verdict
    assert ("drops 2.78% of the demand" if "removeNode" in changes else "adds 14,") in found.verdict


def test_what_is_never_up_is_absent():
    found = netrel.what_if(nx.cycle_graph("ABCD"), {"setLink": {"A:B": 0}}, sources=["A"])
    assert len(found.new_bridges) == len(found.new_supply_bridges) == 3
    network = netrel.read(GEANT)
    malta = network.find_node("MT")
    dead = np.where(np.arange(network.node_count) == malta, 0, np.nan)
    network = replace(network, node_properties={**network.node_properties, "availability": dead})
    for given in ({"sources": ["UK"]}, {}):
        plan = netrel.analyze(network, curves=False, **given).recommendations
        assert len(plan) == 3
        assert all("MT" not in (link.source_name, link.target_name) and link.gain > 0 for link in plan)


def ducted():
    """A well-meshed ring, but all three links of node 0 leave it through one duct."""
    graph = nx.circular_ladder_graph(8)
    for link in graph.edges(0):
        graph.edges[link]["riskGroups"] = "duct"
    graph.add_edges_from([(4, "spur"), ("spur", 5)])
    return graph


@pytest.mark.parametrize("method", ["auto", "sampled"])
@pytest.mark.parametrize("sources", [None, [3]])
def test_a_duct_is_named_and_steers_the_plan(sources, method, capsys):
    given = {"sources": sources, "risk_groups": {"duct": 0.999}, "node_availability": 1, "method": method}
    found = netrel.analyze(ducted(), add_links=1, **given)
    (duct,) = found.risk_groups
    assert (duct.name, duct.availability, duct.link_count) == ("duct", 0.999, 3)
    assert (duct.supply_criticality if sources else duct.criticality) > 0.95
    (link,) = found.recommendations
    assert "0" in (link.source, link.target)
    assert "risk group duct" in link.reason
    assert link.method == found.combined.method == ("exact" if method == "auto" else "sampled")
    assert link.gain_low <= 1.001e-3 / (16 if sources else 1) <= 1.01 * link.gain_high
    print_analysis(found.to_dict(), top=1)
    assert "duct (3 links)" in capsys.readouterr().out


@pytest.mark.parametrize("option", [{"risk_groups": {"duct": 0.9}}, {"risk_group_availability": 0.9}])
def test_a_group_option_needs_groups(option):
    with pytest.raises(InputError, match="no link has a riskGroups property"):
        netrel.analyze(nx.cycle_graph(3), **option)
    graph = nx.cycle_graph(3)
    graph.edges[0, 1]["riskGroups"] = "duct"
    assert netrel.what_if(graph, {"removeLink": ["0:1"]}, **option).gain.value < 0


def test_ten_groups_on_germany50_stay_exact():
    network, random = netrel.read("topohub:sndlib/germany50"), np.random.default_rng(0)
    chosen = [random.choice(network.link_count, 4, replace=False) for _ in range(10)]
    groups = [[at for at, links in enumerate(chosen) if link in links] for link in range(network.link_count)]
    network = replace(network, link_properties={"riskGroups": groups})
    found = netrel.analyze(network, risk_group_availability=0.999, sources=["Berlin"], **QUICK)
    methods = found.combined.method, found.importance_method, found.supply_importance_method
    assert {*methods, found.link.method, found.demand_not_supplied.method} == {"exact"}


@pytest.mark.parametrize(("own", "is_said"), [(0.9999, True), (0.9, False)])
def test_it_is_said_when_defaults_carry_the_answer(own, is_said):
    graph = nx.Graph([("s", "a"), ("a", "b", {"availability": own})])
    warnings = netrel.analyze(graph, sources=["s"], node_availability=1, add_links=0, curves=False).warnings
    assert any("took the default" in warning for warning in warnings) == is_said
