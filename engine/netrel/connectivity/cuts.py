"""Edge and node connectivity, and how many cuts are that small."""

import math
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from netrel.arrays import Integers
from netrel.connectivity.flows import count_cut_nodes, residual, send, sweep
from netrel.problem import Problem
from netrel.results.curves import Connectivity
from netrel.structure import weak_points
from netrel.topology import adjacency, degrees, topology_of

WORK_PER_ELEMENT, LEAST_WORK = 200, 2 * 10**7
"""What one figure may cost by default, in arcs looked at."""
CALL_WORK = 500
"""What a call from Python costs, in the same unit."""

Cuts = tuple[int | None, int | None]
"""The size of the smallest cuts, and their number."""


def smallest_cuts(network: Any, effort: float = 1.0) -> Connectivity:
    """Edge and node connectivity, with the number of minimum cuts of each kind.

    A figure that would take more than `effort` times the default work is None.

    >>> import networkx as nx
    >>> found = smallest_cuts(nx.cycle_graph(6))
    >>> found.edge_connectivity, found.minimum_link_cuts
    (2, 15)
    """
    problem = topology_of(network)
    weak = weak_points(problem)
    links: Cuts
    nodes: Cuts
    if weak.component_count > 1:
        links = nodes = 0, 1
    elif problem.node_count == 1:
        links = nodes = 0, 0
    else:
        size = problem.node_count + problem.link_count
        work = int(min(2.0**62, effort * max(LEAST_WORK, WORK_PER_ELEMENT * size)))
        matrix = adjacency(problem.link_ends, problem.node_count)
        order = csgraph.breadth_first_order(matrix, 0, return_predecessors=False).astype(np.int64)
        bridges, cut_nodes = int(weak.is_bridge.sum()), int(weak.is_cut_node.sum())
        links = (1, bridges) if bridges else _link_cuts(problem, order, work)
        nodes = (1, cut_nodes) if cut_nodes else _node_cuts(matrix, order, links[0], work)
    return Connectivity(
        edge_connectivity=links[0],
        minimum_link_cuts=links[1],
        node_connectivity=nodes[0],
        minimum_node_cuts=nodes[1],
    )


def _link_cuts(problem: Problem, order: Integers, work: int) -> Cuts:
    """Every cut is met once: at the first node that it parts from all those before."""
    lowest_degree = int(degrees(problem.link_ends, problem.node_count).min())
    graph = residual(problem.link_ends[:, 0], problem.link_ends[:, 1], 1, 1, work)
    graph.is_target[order[0]] = True
    size, count = sweep(graph, order[1:], lowest_degree, True)
    if graph.work[0] > 0:
        return size, count
    # There is no bridge, so nothing is smaller than a cut of two.
    return (2 if size == 2 else None), None


def _node_cuts(matrix: Any, order: Integers, edge_connectivity: int | None, work: int) -> Cuts:
    node_count = len(order)
    size: int | None
    size = lowest_degree = int(np.diff(matrix.indptr).min())
    if lowest_degree == node_count - 1:
        return size, 0
    size = min(size, edge_connectivity or size)
    if size > 2:
        size = _node_connectivity(matrix, order, size, work)
    if size is None or math.comb(node_count, size - 1) * (node_count + matrix.nnz + CALL_WORK) > work:
        return size, None
    # Take all nodes but one out of a minimum cut, and the last is a cut node.
    starts, neighbours = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    count = 0
    for others in combinations(range(node_count), size - 1):
        removed = np.zeros(node_count, np.bool_)
        removed[list(others)] = True
        count += count_cut_nodes(starts, neighbours, removed, int(removed.argmin()))
    return size, count // size


def _node_connectivity(matrix: Any, order: Integers, at_most: int, work: int) -> int | None:
    """Even's test: k disjoint paths between each two of the first k nodes, and from each later one to those
    before it. Node v is entered at v and left at n + v, and one path can pass between the two."""
    n, arcs = len(order), matrix.tocoo()
    graph = residual(np.append(np.arange(n), n + arcs.row), np.append(n + np.arange(n), arcs.col), 1, 0, work)
    size = at_most
    for source, target in combinations(order[:at_most].tolist(), 2):
        graph.is_target[target] = True
        size, _ = send(graph, n + source, size, False)
        graph.is_target[target] = False
        graph.work[0] -= CALL_WORK
        if graph.work[0] <= 0:
            return None
    graph.is_target[n + order[:at_most]] = True
    size, _ = sweep(graph, n + order[at_most:], size, False)
    return size if graph.work[0] > 0 or size == 2 else None
