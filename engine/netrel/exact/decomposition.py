"""Choosing the order of joins, and predicting what it will cost."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from netrel.arrays import Integers
from netrel.errors import TooLargeError
from netrel.exact.annealing import CostModel, anneal
from netrel.exact.groups import with_groups
from netrel.exact.orders import min_fill_tree, sweep_tree
from netrel.exact.reduction import Reduction, graft, reduce_to_core
from netrel.exact.tree import MAX_WIDTH, Scopes, assign_slots, scopes_of
from netrel.problem import Problem
from netrel.structure.graph import breadth_first_order, graph_of

# All costs are in pairs of states joined.
ROTATION_COST = 2.0
SMALL_JOIN_COST = 6.0
FIRST_SWEEPS = 8
PROBE_NODES = 20_000
WORTH_WHILE_IMPROVING, WORTH_ONCE_STALLED = 0.5, 0.08
"""The search for a better order may cost this share of the joins that it would speed up."""
LEAST_PACKED_PAIRS = 200_000
"""Fewer are over too soon to be worth compiling the `packed` joins for."""
PACKED_PAIR_COST, PACKED_WIDTH = 0.15, 12
"""What a pair costs there, and the width up to which an order can be expected to fit their slots."""


@dataclass(frozen=True, eq=False)
class Decomposition:
    children: Integers
    """A join tree whose leaves are the elements, then one empty table."""
    scopes: Scopes
    slots: Integers
    predicted_pairs: float
    width: int
    """The most nodes that a table shares with the rest of the network."""


class _Candidate(NamedTuple):
    cost: float
    width: int
    children: Integers


def decompose(
    problem: Problem, affordable_pairs: float, search_pairs: float, may_pack: bool = False
) -> Decomposition:
    """A cheap order, found at a cost of at most about `search_pairs`.

    The search is short if no order is likely to come down to `affordable_pairs`.
    """
    link_count, node_count = problem.link_count, problem.node_count
    reduction = reduce_to_core(problem.link_ends.astype(np.int64), node_count)
    best = _Candidate(0, 2, reduction.core_ends)
    model = _cost_model(bool(problem.node_down.any()), problem.terminals is not None)
    if reduction.core_node_count:
        best = _search(reduction, model, affordable_pairs, search_pairs, may_pack)
    children = graft(reduction, best.children)
    leaf_nodes = np.full((link_count + node_count + 1, 2), -1)
    leaf_nodes[:link_count] = problem.link_ends
    leaf_nodes[link_count:-1, 0] = np.arange(node_count)
    predicted = best.cost + SMALL_JOIN_COST * len(leaf_nodes)
    if len(problem.group_down):
        children, leaf_nodes = with_groups(children, leaf_nodes, problem.group_links, len(problem.group_down))
        best = _mind_groups(children, leaf_nodes, node_count, model, affordable_pairs, search_pairs)
        children, predicted = best.children, best.cost
    scopes = scopes_of(children, leaf_nodes, len(leaf_nodes) - link_count - 1)
    return Decomposition(children, scopes, assign_slots(scopes), predicted, best.width)


def _search(
    reduction: Reduction, model: CostModel, affordable_pairs: float, search_pairs: float, may_pack: bool
) -> _Candidate:
    ends, node_count = reduction.core_ends, reduction.core_node_count
    patience = int(search_pairs) + 1_000_000

    def improved(children: Integers, sweeps: int, seed: int) -> _Candidate:
        scopes = scopes_of(children, ends, node_count)
        return _Candidate(*anneal(children, scopes, model, node_count, sweeps, seed), children)

    def fresh(sweeps: int, seed: int) -> list[_Candidate]:
        branching, branching_width = min_fill_tree(ends, node_count, seed, patience)
        sweeping, sweeping_width = sweep_tree(ends, node_count, seed)
        found = [improved(branching, sweeps, seed)] if branching_width <= MAX_WIDTH else []
        if sweeping_width <= min(MAX_WIDTH, branching_width + 2):
            found.append(improved(sweeping, 3, seed))
        return found

    sweep_cost = ROTATION_COST * len(ends)
    sweeps = min(FIRST_SWEEPS, int(search_pairs / sweep_cost))
    candidates = [] if _has_wide_part(ends, node_count, patience) else fresh(sweeps, 0)
    if not candidates:
        raise TooLargeError(
            f"The network is too densely meshed: no way was found to split it at {MAX_WIDTH} nodes or fewer."
        )
    best, spent = min(candidates, key=_cost), sweeps * sweep_cost
    fruitless = 0
    for seed in range(1, 64):
        sweeps = max(1, math.ceil(1.5 * sweeps))
        spent += 2 * sweeps * sweep_cost
        hopeless = best.cost > 1e4 * affordable_pairs and seed > 3
        share = WORTH_ONCE_STALLED if fruitless >= 3 else WORTH_WHILE_IMPROVING
        if may_pack and best.width <= PACKED_WIDTH and LEAST_PACKED_PAIRS <= best.cost <= affordable_pairs:
            share *= PACKED_PAIR_COST
        if hopeless or spent > min(search_pairs, share * best.cost):
            break
        before = best.cost
        best = min(best, improved(best.children.copy(), sweeps, seed), *fresh(sweeps, seed), key=_cost)
        fruitless = fruitless + 1 if best.cost > 0.9 * before else 0
    return best


def _mind_groups(
    children: Integers,
    leaf_nodes: Integers,
    first_group: int,
    model: CostModel,
    affordable_pairs: float,
    search_pairs: float,
) -> _Candidate:
    """The order was found without the risk groups. Anneal the whole tree, to bring their links together."""

    def improved(children: Integers, sweeps: int) -> _Candidate:
        scopes = scopes_of(children, leaf_nodes, int(leaf_nodes.max()) + 1)
        return _Candidate(*anneal(children, scopes, model, first_group, sweeps, sweeps), children)

    best, sweeps, spent = improved(children, 0), FIRST_SWEEPS, 0.0
    while best.cost < 1e4 * affordable_pairs or sweeps == FIRST_SWEEPS:
        spent += sweeps * ROTATION_COST * len(leaf_nodes)
        if spent > min(search_pairs, WORTH_WHILE_IMPROVING * best.cost):
            break
        best, sweeps = min(best, improved(best.children.copy(), sweeps), key=_cost), 2 * sweeps
    return best


def _has_wide_part(ends: Integers, node_count: int, patience: int) -> bool:
    """No network is narrower than a part of it, and finding a part too wide is far quicker."""
    if node_count < 2 * PROBE_NODES:
        return False
    nearest = breadth_first_order(graph_of(ends, node_count), np.arange(node_count) == 0)[:PROBE_NODES]
    position = np.full(node_count, -1)
    position[nearest] = np.arange(len(nearest))
    part = position[ends][(position[ends] >= 0).all(axis=1)]
    widths = min_fill_tree(part, len(nearest), 0, patience)[1], sweep_tree(part, len(nearest), 0)[1]
    return min(widths) > MAX_WIDTH


def _cost(candidate: _Candidate) -> float:
    return candidate.cost


@cache
def _cost_model(nodes_fail: bool, has_terminals: bool) -> CostModel:
    """Infrastructure is close to planar, where k nodes can be grouped in Catalan(k) ways at most."""
    sizes = range(MAX_WIDTH + 1)
    states = [math.comb(2 * size, size) / (size + 1) for size in sizes]
    if has_terminals:
        states = [count * (1 + size / 2) for size, count in enumerate(states)]
    if nodes_fail:
        states = [sum(math.comb(size, up) * states[up] for up in range(size + 1)) for size in sizes]
    agreeing = 0.68 if nodes_fail else 1.0
    by_links = (5.0 if nodes_fail else 2.0) ** np.arange(MAX_WIDTH + 1)
    # The extra state is the one that collects failure.
    return CostModel(np.array(states) + 1, by_links + 1, agreeing ** np.arange(MAX_WIDTH + 1.0))
