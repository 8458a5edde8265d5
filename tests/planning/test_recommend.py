import json
import math

import networkx as nx
import numpy as np
import pytest

import netrel
from benchmarks.exhaustive_plans import least_unreliability
from netrel import methods
from netrel.network import Network
from netrel.options import Options
from netrel.problem import Problem
from netrel.runner import Runner
from tests import enumeration

ROUGH = {"link_availability": 0.9, "node_availability": 0.95}


def with_recommended(graph, links, **given):
    network = graph if isinstance(graph, Network) else Network.from_networkx(graph)
    ends = [(network.find_node(link.source), network.find_node(link.target)) for link in links]
    down = [1 - link.availability for link in links]
    return Problem.of(network, Options.of(**given)).with_links(np.array(ends), np.array(down))


@pytest.mark.parametrize("objective", ["combined", "link", "node"])
@pytest.mark.parametrize("terminals", [None, [0, 4]])
def test_figures_agree_with_enumeration(planned, objective, terminals):
    graph, given = nx.path_graph(5), ROUGH | {"terminals": terminals}
    links, plan, _ = planned(graph, objective=objective, add_links=2, **given)
    assert links
    expected = [
        enumeration.unreliability(with_recommended(graph, links[:count], **given).in_model(objective))
        for count in range(len(links) + 1)
    ]
    assert [plan.unreliability_before] + [link.unreliability_after for link in links] == pytest.approx(
        expected
    )
    assert [link.gain for link in links] == pytest.approx(-np.diff(expected))
    assert plan.optimized.gains == pytest.approx(expected[0] - np.array(expected[1:]))
    assert plan.minutes_saved_per_year == pytest.approx(plan.gain * 525_600)
    assert links[0].reliability_factor == pytest.approx((1 - expected[1]) / (1 - expected[0]))


def test_supply_goes_to_the_demand(planned):
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (0, 4), (4, 5)])
    nx.set_node_attributes(graph, {0: 0, 1: 1, 2: 1, 3: 1, 4: 1, 5: 96}, "demand")
    result = planned(graph, objective="supply", sources=[0], add_links=1, **ROUGH)
    assert result.pairs == [{"0", "5"}]
    problem = with_recommended(graph, result.links, sources=[0], **ROUGH)
    problem = enumeration.with_supply(problem, np.arange(6) == 0, np.array([0, 1, 1, 1, 1, 96]))
    expected = enumeration.unsupplied(problem) @ problem.demand / 100
    assert result.links[0].unreliability_after == pytest.approx(expected)
    with pytest.raises(netrel.InputError, match="needs sources"):
        planned(graph, objective="supply")


def test_where_reliability_is_nearly_zero(planned):
    graph, given = (
        nx.random_labeled_tree(1200, seed=0),
        {"add_links": 1, "link_availability": 0.5, "time_budget": 1},
    )
    (link,), _, _ = planned(graph, **given)
    assert (link.unreliability_after, link.gain) == (1, 0)
    assert link.reliability_factor > 10
    (link,), plan, _ = planned(graph, sources=[0], **given)
    assert link.objective == plan.objective == "supply"
    assert link.gain > 0
    assert "of the demand" in link.reason


@pytest.mark.parametrize(
    ("name", "count", "target"),
    [("Geant2012.*", 4, 0.0026995), ("Dfn.*", 4, 0.0047158), ("Net3.*", 3, 0.121516)],
)
def test_as_good_as_greedy_on_exact_gain(planned, shared_data, name, count, target):
    network = netrel.read(next((shared_data / "networks").rglob(name)), failure_data=False)
    given = {"link_availability": 0.99, "node_availability": 1}
    links, _, _ = planned(network, add_links=count, objective="combined", **given)
    assert round(links[-1].unreliability_after, 7 if target < 0.1 else 6) <= target
    for link in links:
        again = methods.estimate(with_recommended(network, links[: link.rank], **given), Options(), Runner(1))
        assert link.unreliability_after == pytest.approx(again.unreliability, rel=1e-10)


@pytest.mark.parametrize("seed", range(6))
def test_near_the_optimum_and_no_worse_than_pairing(planned, seed):
    graph = nx.random_labeled_tree(8, seed=seed)
    graph.add_edges_from(nx.gnm_random_graph(8, seed, seed=seed).edges)
    _, plan, _ = planned(graph)
    least = least_unreliability(Problem.of(Network.from_networkx(graph), Options()), Options(), 0.001)
    assert 0.99 <= plan.gain / (plan.unreliability_before - least) <= 1 + 1e-9
    assert plan.gain >= plan.lowest_degree.gains[-1] * (1 - 1e-9)


def test_degree_strategies(planned):
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (3, 4), (4, 5), (4, 6), (5, 6), (1, 7), (5, 8)])
    lowest = planned(graph, strategy="lowest-degree", add_links=1)
    assert lowest.pairs == [{"7", "8"}]
    assert lowest.plan.optimized is None
    assert lowest.plan.lowest_degree.gains == (lowest.links[0].gain,)
    assert planned(graph, strategy="highest-degree", add_links=1).pairs[0] <= {"0", "1", "4", "5"}
    first, again, other = (planned(graph, strategy="random", seed=seed).pairs for seed in (1, 1, 2))
    assert first == again != other


def test_reasons_name_what_is_cured(planned):
    first, second = planned(nx.path_graph("ABCD"), add_links=2).links
    assert first.reason == (
        "Removes 5 single points of failure: links B – C, A – B and C – D; nodes B and C. "
        "Losing the worst of them would have cut off 2 nodes."
    )
    assert (first.bridges_removed, first.cut_nodes_removed, second.bridges_removed) == (3, 2, 0)
    assert second.reason.startswith("Adds another route for")


def test_reasons_tell_namesakes_apart(planned):
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: "Bonn", 1: "DeCix", 2: "DeCix"}, "name")
    (link,), _, _ = planned(graph, add_links=1)
    assert link.reason.startswith(
        "Removes 5 single points of failure: links DeCix (id 1) – DeCix (id 2), Bonn – DeCix (id 1) and "
        "DeCix (id 2) – 3; nodes DeCix (id 1) and DeCix (id 2)."
    )


@pytest.mark.parametrize("objective", ["combined", "link"])
def test_parts_are_joined_first(planned, objective):
    graph = nx.disjoint_union_all([nx.path_graph(6), nx.cycle_graph(3), nx.empty_graph(1)])
    links, _, warnings = planned(graph, objective=objective)
    assert [link.reason.startswith("Joins") for link in links] == [True, True, False]
    assert links[1].unreliability_after < 0.02
    assert not warnings
    (link,), _, warnings = planned(graph, objective=objective, add_links=1)
    assert link.reason.startswith("Joins")
    assert "1 more link" in warnings[0]


def test_nothing_to_recommend(planned):
    assert planned(nx.path_graph(4), add_links=0) == ((), None, ())
    for graph, given in [
        (nx.complete_graph(4), {}),
        (nx.empty_graph(1), {}),
        (nx.path_graph(4), {"link_availability": 1, "node_availability": 1}),
    ]:
        links, plan, warnings = planned(graph, **given)
        assert (links, plan) == ((), None)
        assert warnings[0].startswith("No new link")


def test_other_conditions_are_measured_and_flagged(planned):
    (link,), _, warnings = planned(
        nx.path_graph(4), add_links=1, min_link_connectivity=2, time_budget=1, **ROUGH
    )
    assert link.method == "sampled"
    assert link.unreliability_after == pytest.approx(1 - 0.9**4 * 0.95**4, abs=0.02)
    assert "min link connectivity" in warnings[0]


@pytest.mark.parametrize("seed", range(25))
def test_odd_networks_get_true_figures(planned, seed):
    problem = enumeration.random_problem(seed, nodes=5, links=5)
    network = Network(
        list("abcde"[: problem.node_count]),
        problem.link_ends,
        node_properties={"unavailability": problem.node_down},
        link_properties={"unavailability": problem.link_down},
    )
    for given in ({}, {"terminals": ["a", network.node_ids[-1]]}, {"method": "sampled"}):
        links, _, _ = planned(network, add_links=2, time_budget=1, **given)
        if links:
            true = enumeration.unreliability(with_recommended(network, links, **given))
            tolerance = 0.1 if "method" in given else 1e-12
            assert math.isclose(links[-1].unreliability_after, true, abs_tol=tolerance)


class CountingRunner(Runner):
    pieces = 0

    def map(self, work, shared, pieces):
        self.pieces += len(pieces)
        return super().map(work, shared, json.loads(json.dumps(pieces)))


def test_big_batches_are_shared_out(planned, monkeypatch):
    graph, runner = nx.random_labeled_tree(12, seed=3), CountingRunner(2)
    alone = planned(graph)
    monkeypatch.setattr("netrel.planning.links.solving._SECONDS_PER_PIECE", 0.002)
    assert planned(graph, runner) == alone
    assert runner.pieces > 2


def test_a_hair_of_gain_is_given_up_for_much_shorter_links():
    network = netrel.read("topohub:sndlib/germany50")
    strict, usual = (
        netrel.analyze(network, curves=False, **more).plan for more in ({"gain_tolerance": 0}, {})
    )
    assert usual.length_km < 0.7 * strict.length_km
    assert usual.unreliability_after <= 1.00101 * strict.unreliability_after
    assert usual.gain >= usual.lowest_degree.gains[-1]
