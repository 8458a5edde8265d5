import math

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import exact
from netrel.exact.decomposition import decompose
from netrel.exact.heap import pop, push
from netrel.problem import Problem


def links_only(graph, **options):
    return netrel.reliability(graph, node_availability=1, **options)


def test_auto_takes_the_best_method_that_fits():
    assert links_only(nx.grid_2d_graph(6, 6)).method == "exact"
    assert links_only(nx.grid_2d_graph(22, 22), time_budget=2).method == "bounded"
    assert links_only(nx.complete_graph(70), link_availability=0.06, time_budget=2).method == "sampled"


def test_a_smaller_budget_gives_an_interval_around_the_same_answer():
    grid = nx.grid_2d_graph(10, 10)
    truth, bounded = links_only(grid), links_only(grid, time_budget=0.05)
    assert (truth.method, bounded.method) == ("exact", "bounded")
    assert bounded.unreliability_low <= truth.unreliability <= bounded.unreliability_high


@pytest.mark.parametrize(
    ("graph", "budget", "reason"),
    [
        (nx.grid_2d_graph(20, 20), {}, "time budget of 10 s.*--method bounded"),
        (nx.grid_2d_graph(13, 13), {"memory_budget": 16, "time_budget": 1000}, "memory budget of 16 MB"),
        (nx.complete_graph(70), {}, "too densely meshed"),
    ],
)
def test_exact_that_cannot_fit_is_refused_with_the_reason(graph, budget, reason):
    with pytest.raises(netrel.TooLargeError, match=reason):
        links_only(graph, method="exact", **budget)


def test_states_of_several_words_agree_with_the_recurrence_for_complete_graphs():
    p, connected = 0.5, {}
    for size in range(1, 11):
        split = (
            math.comb(size - 1, part - 1) * connected[part] * (1 - p) ** (part * (size - part))
            for part in range(1, size)
        )
        connected[size] = 1 - sum(split)
    result = links_only(nx.complete_graph(10), link_availability=p, method="exact")
    assert result.reliability == pytest.approx(connected[10], rel=1e-12)


@pytest.mark.parametrize(
    ("file", "lowest", "width"),
    [
        ("matpower/case1354pegase.m", 0.5701512200469, 5e-10),
        ("epanet/Net6.inp", 0.3321026482753, 6e-10),
        ("matpower/case2746wop.m", 0.5427607578696, 1.9e-7),
    ],
)
def test_wide_networks_get_a_narrow_guaranteed_interval(shared_data, file, lowest, width):
    options = netrel.Options(method="bounded")
    problem = Problem.of(netrel.read(shared_data / "networks" / file), options)
    results = {
        model: exact.estimate(problem.in_model(model), options) for model in ("link", "node", "combined")
    }
    for result in results.values():
        assert result.unreliability_high - result.unreliability_low < 1e-6 * result.unreliability
    assert 1 - results["link"].unreliability_low >= lowest
    assert 1 - results["link"].unreliability_high <= lowest + width


def test_a_join_can_involve_61_nodes_and_no_more():
    def problem(size):
        ends = np.array(nx.complete_graph(size).edges, dtype=np.int32)
        return Problem(ends, np.full(len(ends), 1e-3), np.zeros(size))

    assert decompose(problem(61), 0, 0).slots.max() == 61
    with pytest.raises(netrel.TooLargeError, match="at 61 nodes or fewer"):
        decompose(problem(62), 0, 0)


def test_the_heap_gives_entries_back_in_order():
    entries = np.random.default_rng(0).integers(0, 50, 200)
    heap = np.empty_like(entries)
    for size, entry in enumerate(entries):
        push(heap, size, entry)
    assert [pop(heap, size) for size in range(len(heap), 0, -1)] == sorted(entries)
