"""Edge and node connectivity, and how many cuts are that small."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from netrel.arrays import Integers
from netrel.connectivity.effort import checked_effort
from netrel.connectivity.flows import count_cut_nodes, residual, send, sweep
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, adjacency, checked_model, degrees, topology_of
from netrel.structure import WeakPoints, weak_points

WORK_PER_ELEMENT, LEAST_WORK = 200, 2 * 10**7
"""What one figure may cost by default, in arcs looked at."""
CALL_WORK = 500
"""What a call from Python costs, in the same unit."""


@dataclass(frozen=True)
class MinimumCuts:
    """The smallest sets of links, or of nodes, whose loss disconnects the network.

    A figure is exact, or None if it would take too long.
    """

    size: int | None
    """The edge or node connectivity. That of nodes is n − 1 if every two nodes are linked."""
    count: int | None
    """How many sets of that size disconnect the network."""


def minimum_cuts(network: Any, model: str = "link", *, effort: float = 1.0) -> MinimumCuts:
    """How few links (or, with model="node", nodes) can disconnect the network, and in how many ways.

    A figure that would take more than `effort` times the default work is None.

    >>> import networkx as nx
    >>> minimum_cuts(nx.cycle_graph(6))
    MinimumCuts(size=2, count=15)
    """
    return CutFinder(topology_of(network), checked_effort(effort)).cuts(checked_model(model))


class CutFinder:
    """One network's minimum cuts of both kinds, each found once and only if asked for."""

    def __init__(self, problem: Problem, effort: float = 1.0) -> None:
        self._problem = topology_of(problem)
        size = problem.node_count + problem.link_count
        self._work = int(min(2.0**62, effort * max(LEAST_WORK, WORK_PER_ELEMENT * size)))

    def cuts(self, model: CurveModel) -> MinimumCuts:
        if self._weak.component_count > 1:
            return MinimumCuts(0, 1)
        if self._problem.node_count == 1:
            return MinimumCuts(0, 0)
        return self._of_links if model == "link" else self._of_nodes

    @cached_property
    def _of_links(self) -> MinimumCuts:
        if bridges := int(self._weak.is_bridge.sum()):
            return MinimumCuts(1, bridges)
        return _link_cuts(self._problem, self._order, self._work)

    @cached_property
    def _of_nodes(self) -> MinimumCuts:
        if cut_nodes := int(self._weak.is_cut_node.sum()):
            return MinimumCuts(1, cut_nodes)
        return _node_cuts(self._matrix, self._order, self._of_links.size, self._work)

    @cached_property
    def _weak(self) -> WeakPoints:
        return weak_points(self._problem)

    @cached_property
    def _matrix(self) -> Any:
        return adjacency(self._problem.link_ends, self._problem.node_count)

    @cached_property
    def _order(self) -> Integers:
        return np.asarray(csgraph.breadth_first_order(self._matrix, 0, return_predecessors=False), np.int64)


def _link_cuts(problem: Problem, order: Integers, work: int) -> MinimumCuts:
    """Every cut is met once: at the first node that it parts from all those before."""
    lowest_degree = int(degrees(problem.link_ends, problem.node_count).min())
    graph = residual(problem.link_ends[:, 0], problem.link_ends[:, 1], 1, 1, work)
    graph.is_target[order[0]] = True
    size, count = sweep(graph, order[1:], lowest_degree, True)
    if graph.work[0] > 0:
        return MinimumCuts(size, count)
    # There is no bridge, so nothing is smaller than a cut of two.
    return MinimumCuts(2 if size == 2 else None, None)


def _node_cuts(matrix: Any, order: Integers, link_connectivity: int | None, work: int) -> MinimumCuts:
    node_count = len(order)
    size: int | None
    size = lowest_degree = int(np.diff(matrix.indptr).min())
    if lowest_degree == node_count - 1:
        return MinimumCuts(size, 0)
    size = min(size, link_connectivity or size)
    if size > 2:
        size = _node_connectivity(matrix, order, size, work)
    if size is None or math.comb(node_count, size - 1) * (node_count + matrix.nnz + CALL_WORK) > work:
        return MinimumCuts(size, None)
    # Take all nodes but one out of a minimum cut, and the last is a cut node.
    starts, neighbours = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    count = 0
    for others in combinations(range(node_count), size - 1):
        removed = np.zeros(node_count, np.bool_)
        removed[list(others)] = True
        count += count_cut_nodes(starts, neighbours, removed, int(removed.argmin()))
    return MinimumCuts(size, count // size)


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
