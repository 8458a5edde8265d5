from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import Options, exact, sampling
from netrel.problem import Problem
from netrel.runner import Runner
from netrel.sampling import isolating
from netrel.sampling.islands import FanSamples
from netrel.sampling.layout import Layout
from tests.enumeration import with_supply
from tests.sampling.listing import surviving_graphs, uniform, varied_problem

RUNNER = Runner(1)


def listed_isolation(problem):
    isolated = np.zeros(problem.node_count)
    for graph, chance in surviving_graphs(problem):
        largest = min(nx.connected_components(graph), key=lambda part: (-len(part), min(part)), default=())
        isolated[list(set(graph) - set(largest))] += chance
    return isolated


def rarely_failing_multigraph(seed):
    """Six nodes, of which three can fail, eight links, and a risk group or two."""
    random = np.random.default_rng(seed)
    tree = [(node, random.integers(node)) for node in range(1, 6)]
    ends = np.array(tree + [random.choice(6, 2, replace=False) for _ in range(3)], dtype=np.int32)
    groups = 1 + seed % 2
    return Problem(
        ends,
        10 ** random.uniform(-4, -2, 8),
        random.permutation([0, 0, 0, 1e-5, 1e-4, 1e-3]),
        group_down=10 ** random.uniform(-5, -3, groups),
        group_links=np.argwhere(random.random((8, groups)) < 0.3).astype(np.int32),
    )


def test_every_isolating_state_counts_once_in_any_order():
    held = []
    for seed in range(150):
        problem = replace(varied_problem(seed), terminals=None)
        order = np.random.default_rng(seed).permutation(problem.node_count).astype(np.int32)
        islands = FanSamples(Layout.ordered(problem, order), 1e-3 if seed % 2 else 1e-15)
        assert islands.draw(np.full_like(islands.blocks, 40), np.uint64(seed), np.inf, Runner())
        found, truth = islands.figures(), listed_isolation(problem)[order]
        assert (np.abs(found.chances - truth) <= 2 * found.errors).all()
        assert abs(found.chances.sum() - truth.sum()) <= 2 * found.total_error
        assert found.errors.max() < 0.015
        held += list((np.abs(found.chances - truth) <= found.errors)[truth > 0])
    assert len(held) > 150
    assert np.mean(held) > 0.93


@pytest.mark.usefixtures("nothing_listed")
def test_rare_isolation_agrees_with_enumeration():
    held, sharp = [], []
    for seed in range(24):
        problem = rarely_failing_multigraph(seed)
        truth = listed_isolation(problem)
        found = sampling.isolation(problem, Options(seed=seed, time_budget=1), RUNNER)
        assert (np.abs(found.probability - truth) <= 2 * found.errors).all()
        share = found.connected_share
        held += [*(np.abs(found.probability - truth) <= found.errors)]
        held += [share.low <= 1 - (truth + problem.node_down).mean() <= share.high]
        sharp += [*(found.errors < 0.1 * truth)]
    assert np.mean(held) > 0.93
    assert np.mean(sharp) > 0.8


def test_errors_hold_on_a_larger_network():
    # A hub that never fails and has this many links is as good as always in the largest component.
    graph = nx.connected_watts_strogatz_graph(120, 4, 0.05, seed=2)
    graph.remove_edges_from((node, node + 2) for node in range(0, 118, 3))
    graph.add_edges_from((120, node) for node in range(0, 120, 12))
    random, is_hub = np.random.default_rng(0), np.arange(121) == 120
    problem = replace(
        uniform(graph),
        link_down=random.uniform(3e-4, 3e-3, graph.number_of_edges()),
        node_down=np.where(is_hub, 0, random.uniform(0, 2e-4, 121)),
    )
    supplied = with_supply(problem, sources=is_hub, demand=np.ones(121))
    truth = exact.supply(supplied, Options(method="exact")).unsupplied - problem.node_down
    held, worst = [], set()
    for seed in range(8):
        found = sampling.isolation(problem, Options(seed=seed), RUNNER)
        assert (found.errors < 0.1 * np.maximum(found.probability, 3e-12)).all()
        assert found.connected_share.high - found.connected_share.low < 0.05 * truth.mean()
        held.append(np.abs(found.probability - truth) <= found.errors)
        worst.add(tuple(np.argsort(-found.probability)[:3]))
    assert np.mean(held) > 0.94
    assert worst == {tuple(np.argsort(-truth)[:3])}


@pytest.mark.parametrize("arms", [2, 3, 4])
def test_a_centre_that_only_several_cuts_isolate_has_room_for_them(arms):
    graph = nx.complete_graph(6)
    for arm in range(arms):
        nx.add_path(graph, [arm, *((arm, step) for step in range(20))])
    found = sampling.isolation(uniform(graph, 1e-3), Options(time_budget=1), RUNNER)
    # Each arm's first link is enough, since every arm is then larger than the clique.
    assert found.probability[5] + found.errors[5] > 1e-3**arms


def test_the_rough_answer_stands_where_islands_would_cost_too_much(monkeypatch):
    problem = uniform(nx.grid_2d_graph(12, 12), 1e-3, 1e-4)
    sharp = sampling.isolation(problem, Options(), RUNNER)
    hurried = sampling.isolation(problem, Options(time_budget=1e-4, samples=4096), RUNNER)
    monkeypatch.setattr(isolating, "_MOST_ELEMENTS", 100)
    for rough in (hurried, sampling.isolation(problem, Options(), RUNNER)):
        assert (rough.errors > sharp.errors).all()
        assert (np.abs(rough.probability - sharp.probability) <= 2 * rough.errors).all()


@pytest.mark.parametrize(
    "name", ["topohub:sndlib/germany50", "topohub:sndlib/giul39", "zoo-gml/Kdl.gml", "matpower/case2746wop.m"]
)
def test_real_networks_have_small_relative_errors(name, request):
    source = name if ":" in name else request.getfixturevalue("shared_data") / "networks" / name
    found = sampling.isolation(Problem.of(netrel.read(source), Options()), Options(), RUNNER)
    assert (found.errors < np.where(found.probability > 1e-12, 0.1 * found.probability, 3e-13)).all()
