from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from netrel import Options, exact, sampling
from netrel.runner import Runner
from tests.enumeration import with_supply
from tests.sampling.listing import importances, surviving_graphs, uniform, varied_problem

RUNNER = Runner(1)
EXACT = Options(method="exact")


def assert_near(values, errors, truth):
    assert (np.abs(values - truth) <= 2 * errors + 1e-14 * np.abs(truth) + 1e-300).all()


def assert_holds(measure, truth):
    error = max(measure.high - measure.value, measure.value - measure.low)
    assert abs(measure.value - truth) <= 2 * error + 1e-14


def joined(importance):
    return (
        np.concatenate([importance.nodes, importance.links]),
        np.concatenate([importance.node_errors, importance.link_errors]),
    )


@pytest.fixture(scope="module")
def importance_cases():
    return [(problem, importances(problem)) for problem in map(varied_problem, range(90))]


@pytest.mark.usefixtures("listed_failures")
def test_importance_agrees_with_enumeration(importance_cases):
    for seed, (problem, truth) in enumerate(importance_cases):
        values, errors = joined(sampling.importance(problem, Options(samples=4096, seed=seed), RUNNER))
        assert_near(values, errors + 1e-14, truth)
        assert errors.max() < 0.04
    assert min(truth.min() for _, truth in importance_cases) < -0.1


@pytest.mark.parametrize("terminals", [None, [0, 63]])
def test_importance_where_failures_are_rare(terminals):
    problem = uniform(nx.grid_2d_graph(8, 8), 1e-6, 1e-7, terminals)
    if terminals:
        problem = replace(problem, node_down=np.where(problem.terminals, 0, problem.node_down))
    truth, _ = joined(exact.importance(problem, EXACT))
    values, errors = joined(
        sampling.importance(problem, Options(relative_error=0.03, time_budget=60), RUNNER)
    )
    assert_near(values, errors, truth)
    assert errors[64:].max() < 0.04 * truth[64:].max()


@pytest.fixture(scope="module")
def cut_off_cases():
    cases = []
    for problem in map(varied_problem, range(150)):
        unsupplied, isolated, share = np.zeros(problem.node_count), np.zeros(problem.node_count), 0
        for graph, chance in surviving_graphs(problem):
            parts = [sorted(part) for part in nx.connected_components(graph)]
            supplied = [node for part in parts if problem.sources[part].any() for node in part]
            largest = min(parts, key=lambda part: (-len(part), part[0]), default=[])
            unsupplied += chance * ~np.isin(np.arange(problem.node_count), supplied)
            isolated[list(set(graph) - set(largest))] += chance
            share += chance * len(largest) / problem.node_count
        cases.append((problem, unsupplied, isolated, share))
    return cases


@pytest.mark.usefixtures("listed_failures")
def test_supply_and_isolation_agree_with_enumeration(cut_off_cases):
    for seed, (problem, unsupplied, isolated, share) in enumerate(cut_off_cases):
        options = Options(samples=10_000, seed=seed)
        supply = sampling.supply(problem, options, RUNNER)
        assert_near(supply.unsupplied, supply.errors, unsupplied)
        assert_holds(supply.demand_not_supplied, problem.demand @ unsupplied)
        isolation = sampling.isolation(problem, options, RUNNER)
        assert_near(isolation.probability, isolation.errors + 1e-15, isolated)
        assert_holds(isolation.connected_share, share)
        assert max(supply.errors.max(), isolation.errors.max()) < 0.02


def test_supply_errors_hold_on_a_larger_network():
    problem = uniform(nx.connected_watts_strogatz_graph(200, 3, 0.3, seed=1), 0.01, 0.002)
    problem = with_supply(problem, sources=np.arange(200) % 70 == 0, demand=np.arange(200.0))
    truth = exact.supply(problem, EXACT)
    supply = sampling.supply(problem, Options(time_budget=60), RUNNER)
    assert (np.abs(supply.unsupplied - truth.unsupplied) <= supply.errors).mean() > 0.85
    assert supply.demand_not_supplied.value == pytest.approx(truth.demand_not_supplied.value, rel=0.02)


def test_isolation_is_informative_at_the_default_availabilities():
    graph = nx.grid_2d_graph(7, 7)
    nx.add_path(graph, [(3, 3), "spur", "end"])
    result = sampling.isolation(uniform(graph, 1e-3, 1e-4), Options(time_budget=60), RUNNER)
    step = 0.999 * 0.9999
    assert result.probability[-1] == pytest.approx(0.9999 * (1 - step**2), rel=1e-4)
    assert result.probability[0] == pytest.approx((1 - step) ** 2, rel=0.02)
    assert result.errors[0] < 0.1 * result.probability[0]
