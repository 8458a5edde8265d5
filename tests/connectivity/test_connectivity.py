import itertools
import math

import networkx as nx
import numpy as np
import pytest

from netrel import InputError
from netrel.connectivity import MinimumCuts, algebraic, algebraic_connectivity, minimum_cuts
from tests.small_graphs import connected_graphs, enumerated, random_multigraph


def cuts_by_listing_sides(graph):
    """Each cut once, as the side that does not hold the first node."""
    _, *others = graph
    sides = (set(side) for size in range(len(others)) for side in itertools.combinations(others, size + 1))
    sizes = [sum((a in side) != (b in side) for a, b in graph.edges()) for side in sides]
    return min(sizes), sizes.count(min(sizes))


def check(graph):
    assert minimum_cuts(graph) == MinimumCuts(*cuts_by_listing_sides(graph))
    nodes = minimum_cuts(graph, "node")
    assert nodes.size == nx.node_connectivity(nx.Graph(graph))
    assert nodes.count == enumerated(graph, "node").coefficients("C")[nodes.size]


def test_every_small_graph():
    for graph in connected_graphs(2, 6):
        check(graph)


def test_multigraphs():
    graphs = [random_multigraph(seed, nodes=8, links=30) for seed in range(200)]
    connected = list(filter(nx.is_connected, graphs))
    assert len(connected) > 100
    for graph in connected:
        check(graph)


@pytest.mark.parametrize("seed", range(12))
def test_cuts_smaller_than_any_degree(seed):
    random = np.random.default_rng(seed)
    graph = nx.disjoint_union_all([nx.complete_graph(7)] * 4)
    for clique in range(4):
        for _ in range(random.integers(1, 4)):
            graph.add_edge(7 * clique + random.integers(7), 7 * ((clique + 1) % 4) + random.integers(7))
    shuffled = nx.Graph()
    shuffled.add_nodes_from(random.permutation(28))
    shuffled.add_edges_from(graph.edges)
    assert minimum_cuts(shuffled).size == nx.edge_connectivity(graph)
    assert minimum_cuts(shuffled, "node").size == nx.node_connectivity(graph)


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (nx.cycle_graph(300), (2, math.comb(300, 2), 2, 300 * 297 // 2)),
        (nx.MultiGraph(list(nx.cycle_graph(9).edges) * 3), (6, 36, 2, 27)),
        (nx.dodecahedral_graph(), (3, 20, 3, 20)),
        (nx.grid_2d_graph(12, 12), (2, 4, 2, 4)),
        (nx.complete_graph(20), (19, 20, 19, 0)),
        (nx.empty_graph(3), (0, 1, 0, 1)),
        (nx.empty_graph(1), (0, 0, 0, 0)),
    ],
)
def test_known_families(graph, expected):
    links, nodes = minimum_cuts(graph, "link"), minimum_cuts(graph, "node")
    assert (links.size, links.count, nodes.size, nodes.count) == expected


def test_too_little_effort_gives_no_figure_rather_than_a_wrong_one():
    graph = nx.grid_2d_graph(20, 20, periodic=True)
    for model in ("link", "node"):
        assert minimum_cuts(graph, model, effort=1e-6) == MinimumCuts(None, None)
    assert algebraic_connectivity(graph, effort=1e-6) is None
    assert minimum_cuts(graph).count == 400


@pytest.mark.parametrize("figure", [minimum_cuts, algebraic_connectivity])
@pytest.mark.parametrize("effort", [0, -1, math.nan])
def test_an_effort_that_is_not_positive_is_refused(figure, effort):
    with pytest.raises(InputError, match="above 0"):
        figure(nx.cycle_graph(4), effort=effort)


@pytest.mark.parametrize("n", [10, 5000])
def test_algebraic_connectivity_of_a_ring(n):
    assert algebraic_connectivity(nx.cycle_graph(n)) == pytest.approx(
        4 * math.sin(math.pi / n) ** 2, rel=1e-8
    )


@pytest.mark.parametrize("factoring_work", [0, math.inf])
def test_both_sparse_eigenvalue_methods_agree_with_the_dense_one(monkeypatch, factoring_work):
    monkeypatch.setattr(algebraic, "FACTORING_WORK", factoring_work)
    graph = nx.barabasi_albert_graph(400, 3, seed=1)
    assert algebraic_connectivity(graph) == pytest.approx(nx.laplacian_spectrum(graph)[1], rel=1e-8)
