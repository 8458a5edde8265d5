import networkx as nx
import numpy as np
import pytest

from netrel.problem import Problem
from netrel.structure import weak_points
from tests.enumeration import random_problem


def cut_off(sources, largest, before, after):
    if sources is None:
        left = after.subgraph(largest)
        return len(left) - max(map(len, nx.connected_components(left)), default=0)

    def supplied(graph):
        parts = nx.connected_components(graph)
        return {node for part in parts if sources[list(part)].any() for node in part}

    return len((supplied(before) & set(after)) - supplied(after))


@pytest.mark.parametrize("with_sources", [False, True])
def test_agrees_with_removing_each_element(with_sources):
    for seed in range(150):
        problem = random_problem(seed, nodes=11, links=14)
        sources = np.random.default_rng(seed).random(problem.node_count) < 0.25 if with_sources else None
        graph = nx.empty_graph(problem.node_count, nx.MultiGraph)
        graph.add_edges_from((*ends, link, {}) for link, ends in enumerate(problem.link_ends.tolist()))
        found = weak_points(problem, sources)
        parts = sorted(nx.connected_components(graph), key=len, reverse=True)
        assert [set(np.flatnonzero(found.component == k)) for k in range(found.component_count)] == parts

        for link, ends in enumerate(problem.link_ends.tolist()):
            after = graph.copy()
            after.remove_edge(*ends, link)
            assert found.is_bridge[link] == (nx.number_connected_components(after) > len(parts))
            assert found.link_cut_off[link] == cut_off(sources, parts[0], graph, after)
        for node in graph:
            after = graph.copy()
            after.remove_node(node)
            assert found.is_cut_node[node] == (nx.number_connected_components(after) > len(parts))
            assert found.node_cut_off[node] == cut_off(sources, parts[0], graph, after)


def test_a_long_path_needs_no_recursion():
    count = 200_001
    ends = np.column_stack([np.arange(count - 1), np.arange(1, count)]).astype(np.int32)
    found = weak_points(Problem(ends, np.zeros(count - 1), np.zeros(count)))
    assert found.is_bridge.all()
    assert found.node_cut_off.max() == found.node_cut_off[count // 2] == count // 2
