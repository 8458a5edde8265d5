import itertools

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import InputError, Network, Options, sampling
from netrel.problem import Problem
from netrel.problem.risk_groups import group_notices
from netrel.runner import Runner
from tests.sampling.listing import (
    importances,
    is_connected,
    required_nodes,
    surviving_graphs,
    uniform,
    unreliability,
    varied_problem,
)

RUNNER = Runner(1)


def least_cut(problem, graph, capacity, node_cost=None):
    """The cheapest way to separate two required nodes, by trying every side for every node."""
    required, least = required_nodes(problem, graph), np.inf
    for sides in itertools.product((0, 1) if node_cost is None else (0, 1, None), repeat=len(graph)):
        side = dict(zip(graph, sides, strict=True))
        if {0, 1} <= {side[node] for node in required}:
            crossing = [link for one, other, link in graph.edges if {side[one], side[other]} == {0, 1}]
            least = min(least, sum(map(capacity, crossing)) + sides.count(None) * (node_cost or 0))
    return least


def meets(options):
    def works(problem, graph):
        parts = [part for part in nx.connected_components(graph) if part & required_nodes(problem, graph)]
        links, nodes = options.min_link_connectivity, options.min_node_connectivity
        asks_connection = links or nodes or options.min_flow or options.min_survivors
        may_split = problem.terminals is None and options.min_component_size and not asks_connection
        if not (may_split or is_connected(problem, graph)):
            return False
        return (
            max(map(len, parts), default=0) >= (options.min_component_size or 1)
            and len(graph) >= (options.min_survivors or 1)
            and (len(graph) > 1 or problem.terminals is not None or not (links or nodes))
            and (not links or least_cut(problem, graph, lambda _: 1) >= links)
            and (not nodes or least_cut(problem, graph, lambda _: 1, node_cost=1) >= nodes)
            and (
                not options.min_flow
                or least_cut(problem, graph, problem.link_capacity.item) >= options.min_flow
            )
        )

    return works


@pytest.mark.parametrize(
    "condition",
    [
        {"min_link_connectivity": 2},
        {"min_node_connectivity": 2},
        {"min_node_connectivity": 3},
        {"min_flow": 1.5},
        {"min_component_size": 3},
        {"min_survivors": 3},
        {"min_flow": 1, "min_link_connectivity": 2, "min_survivors": 3},
    ],
    ids=str,
)
def test_conditions_agree_with_enumeration(condition):
    options, undecided = Options(samples=4096, **condition), 0
    for seed in range(90):
        problem = varied_problem(seed, downs=(0.0, 0.0, 0.0, 0.1, 0.4))
        truth = unreliability(problem, meets(options))
        result = sampling.estimate(problem, options, RUNNER)
        width = result.unreliability_high - result.unreliability_low
        assert abs(result.unreliability - truth) <= width + 1e-14 < 0.03
        undecided += 1e-9 < truth < 1 - 1e-9
    assert undecided >= 10


CONDITIONS = {
    "min_link_connectivity": 2,
    "min_node_connectivity": 2,
    "min_flow": 0.5,
    "min_component_size": 2,
    "min_survivors": 3,
}


def test_conditions_given_together_all_hold():
    alone = {name: meets(Options(**{name: least})) for name, least in CONDITIONS.items()}
    for seed in range(24):
        problem = varied_problem(seed, downs=(0.0, 0.0, 0.0, 0.1, 0.4))
        states = [
            ({name for name, works in alone.items() if works(problem, graph)}, chance)
            for graph, chance in surviving_graphs(problem)
        ]
        for count in range(2, len(CONDITIONS) + 1):
            for names in itertools.combinations(CONDITIONS, count):
                truth = sum(chance for met, chance in states if not met.issuperset(names))
                options = Options(samples=4096, **{name: CONDITIONS[name] for name in names})
                result = sampling.estimate(problem, options, RUNNER)
                width = result.unreliability_high - result.unreliability_low
                assert abs(result.unreliability - truth) <= width + 1e-14 < 0.03


def test_a_component_size_does_not_excuse_split_survivors():
    options = {"link_availability": 0.9, "node_availability": 1, "min_survivors": 2, "min_component_size": 1}
    assert netrel.reliability(nx.path_graph(4), **options).unreliability == pytest.approx(0.271)


def test_node_connectivity_is_that_of_networkx():
    for seed in range(40):
        graph = nx.gnp_random_graph(14, 0.2 + seed / 80, seed=seed)
        connectivity = nx.node_connectivity(graph)
        for wanted in range(max(connectivity, 2), connectivity + 2):
            result = sampling.estimate(uniform(graph), Options(min_node_connectivity=wanted), RUNNER)
            assert result.unreliability == (wanted > connectivity)


@pytest.mark.usefixtures("listed_failures")
def test_importance_under_a_condition():
    options = Options(min_link_connectivity=2, samples=20_000)
    problem = uniform(nx.complete_graph(4), 0.1, 0.05, terminals=[0, 1])
    problem.link_down[5] = 0
    result = sampling.importance(problem, options, RUNNER)
    values = np.concatenate([result.nodes, result.links])
    errors = np.concatenate([result.node_errors, result.link_errors])
    assert (np.abs(values - importances(problem, meets(options)))[:-1] <= 2 * errors[:-1]).all()
    assert errors[:-1].max() < 0.03
    assert np.isnan(values[-1])


def ring(**link_properties):
    return Network(list("abcd"), np.array([[0, 1], [1, 2], [2, 3], [3, 0]]), link_properties=link_properties)


@pytest.mark.parametrize(
    "column", [["7; x", "7", "", None], [[7, "x"], ["7", "7"], [], None], np.array([7, 7, np.nan, np.nan])]
)
@pytest.mark.filterwarnings("ignore:Risk groups that took")
def test_links_in_one_duct_fail_together(column):
    options = {"risk_groups": {"7": "99%"}, "risk_group_availability": 1, "node_availability": 1}
    for method, error in (("sampled", 1e-3), ("exact", 1e-12)):
        result = netrel.reliability(ring(riskGroups=column), link_availability=0.9, method=method, **options)
        assert result.method == method
        assert result.reliability == pytest.approx(0.99 * (0.9**4 + 4 * 0.9**3 * 0.1), rel=error)


def test_groups_are_never_ignored():
    network = ring(riskGroups=["duct", "duct", "bridge", None])
    with pytest.raises(InputError, match="risk group 'bridge', which has no availability"):
        netrel.reliability(network, risk_groups={"duct": 0.99})
    with pytest.raises(InputError, match="no link has a riskGroups property"):
        netrel.reliability(ring(), risk_groups={"duct": 0.99})
    with pytest.raises(InputError, match="cannot honour risk group availability"):
        netrel.curves.reliability_curve(network, risk_group_availability=0.99)
    with pytest.warns(UserWarning, match="took the availability 1.0: 2 of 2"):
        assert netrel.reliability(network, risk_group_availability=1).method == "exact"

    options = Options(risk_groups={"dcut": 0.9, "bridge": 0.9}, risk_group_availability=0.99)
    assert tuple(notice.text for notice in group_notices(network, options)) == (
        "No link is in these risk groups: dcut.",
        "Risk groups that took the availability 0.99: 1 of 2.",
    )
    assert len(Problem.of(network, options).in_model("node").group_down) == 0


def test_flow_needs_every_capacity():
    network = ring(capacity=[5, 5, None, 2])
    with pytest.raises(InputError, match=r"Link '2' .* has no capacity"):
        netrel.reliability(network, min_flow=4)
    options = {"min_flow": 4, "link_capacity": 2, "terminals": ["a", "c"], "node_availability": 1}
    assert netrel.reliability(network, link_availability=0.9, **options).reliability == pytest.approx(0.81)
    problem = Problem.of(network, Options(**options)).with_links([[0, 2]], [0.1])
    assert problem.link_capacity.tolist() == [5, 5, 2, 2, 3.5]
