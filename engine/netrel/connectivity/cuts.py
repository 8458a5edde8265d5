"""Edge and node connectivity, and how many cuts are that small."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse import csgraph, triu

from netrel.arrays import Integers
from netrel.connectivity.counting import count_cut_nodes, smallest_flow
from netrel.connectivity.effort import checked_effort
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, adjacency, checked_model, degrees, topology_of
from netrel.structure import WeakPoints, weak_points
from netrel.structure.flows import FlowNetwork, workspace
from netrel.structure.graph import graph_of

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
    nodes, left = problem.node_count, np.array([work])
    network, space = _unit_network(problem.link_ends, order, np.inf), workspace(nodes, problem.link_count)
    side = np.zeros(nodes, np.bool_), np.empty(nodes, np.int32)
    size, count = smallest_flow(network, space, side, _to_earlier(1, nodes), lowest_degree, left)
    if left[0] > 0:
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
    before it."""
    nodes, ends, left = len(order), np.column_stack(triu(matrix).nonzero()), np.array([work])
    network, space = _unit_network(ends, order, 1), workspace(nodes, len(ends))
    capacity, size, no_side = network[4], at_most, (np.zeros(0, np.bool_), np.zeros(0, np.int32))
    for target in range(at_most - 1):
        # All paths end at this node, so it cannot be held to one.
        capacity[target] = np.inf
        rows = np.array([(source, target, target + 1) for source in range(target + 1, at_most)])
        size, _ = smallest_flow(network, space, no_side, rows, size, left)
        capacity[target] = 1
        left -= CALL_WORK * len(rows)
        if left[0] <= 0:
            return None
    size, _ = smallest_flow(network, space, no_side, _to_earlier(at_most, nodes), size, left)
    return size if left[0] > 0 or size == 2 else None


def _unit_network(link_ends: Integers, order: Integers, node_capacity: float) -> FlowNetwork:
    """With the nodes numbered in this order, and room for one path on each link."""
    tails = np.argsort(order).astype(np.int32)[link_ends].ravel()
    capacity = np.repeat([node_capacity, 1.0], [len(order), len(link_ends)])
    return *graph_of(tails, len(order)), tails, capacity, np.ones(len(order), np.bool_)


def _to_earlier(first: int, node_count: int) -> Integers:
    """Rows for a flow from each node, starting with `first`, to all those before it."""
    return np.outer(np.arange(first, node_count), [1, 0, 1])
