"""Every node's chance of being cut off from all sources, from one backward pass over the recorded joins."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from netrel.arrays import Array, Floats, Integers
from netrel.errors import TooLargeError
from netrel.exact.joining import CUT_OFF
from netrel.exact.replay import all_weights
from netrel.exact.solver import Solution, solve
from netrel.exact.tree import Scopes
from netrel.kernels.compiling import kernel
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.results.elements import Supply
from netrel.results.estimate import Measure


def supply(problem: Problem, options: MethodOptions) -> Supply:
    """Exact, or bounded with a guaranteed error. The problem must have sources."""
    assert problem.sources is not None
    assert problem.demand is not None
    demand, total = problem.demand, float(problem.demand.sum())

    @lru_cache(maxsize=1)
    def unsupplied(solution: Solution) -> Floats:
        return problem.node_down + (1 - problem.node_down) * _cut_off(solution, problem, options)

    solution = solve(
        replace(problem, terminals=problem.sources),
        options,
        recording=True,
        for_supply=True,
        figure=lambda solution: float(unsupplied(solution) @ demand) / total if total else 1.0,
    )
    low = high = np.minimum(unsupplied(solution), 1.0)
    if solution.dropped:
        low, high = (
            low * (1 - solution.rounding),
            np.minimum((low + solution.dropped) * (1 + solution.rounding), 1),
        )
    middle = (low + high) / 2
    lost = Measure(
        value=float(middle @ demand),
        low=float(low @ demand),
        high=float(high @ demand),
        method=solution.method,
    )
    return Supply(middle, high - middle, lost)


def _cut_off(solution: Solution, problem: Problem, options: MethodOptions) -> Floats:
    """For each node, the probability of having no path to a source, given that it is up."""
    down = np.concatenate([problem.link_down, problem.node_down])
    decomposition, space = solution.decomposition, solution.space
    entries = space.tables["size"] * (decomposition.scopes.width + 1)
    if 8 * entries.sum() > options.memory_budget * 2**20:
        raise TooLargeError(
            f"Supply availability needs more than the memory budget of {options.memory_budget} MB "
            "(--memory-budget). Use --method sampled, or raise the budget."
        )
    offsets, outside = np.cumsum(entries) - entries, np.zeros(entries.sum())
    fates = space.fates[: space.totals[0]["fates"]]
    weights = all_weights(solution, 1 - down, down)
    tree = decomposition.children, decomposition.scopes, decomposition.slots
    _backward(space.tables, space.pairs, fates, *tree, weights, offsets, outside)
    # A node's own table has one slot, and its first state is "up" unless it is never up.
    return np.where(problem.node_down < 1, outside[offsets[problem.link_count : len(down)]], 0.0)


@kernel
def _backward(
    tables: Array,
    pairs: Integers,
    fates: Array,
    children: Integers,
    scopes: Scopes,
    slots: Integers,
    weights: Floats,
    offsets: Integers,
    outside: Floats,
) -> None:
    """Fill `outside` with a row for each state, from the root down.

    For each node of the scope, the row has the weight of the rest of the network in the cases that
    leave that node cut off. Its last entry is the weight of the rest of the network in all cases.

    A pair of states passes the joined state's row down to each of the two, times the other's weight. A node
    that the join forgets shares the lot of its group: `fates` names a member that stays, if any does.
    """
    leaf_count, fate = (len(children) + 1) // 2, len(fates)
    # Where a slot's entry comes from in the joined state's row, or −1 for "supplied or down".
    column = np.full(CUT_OFF + 1, -1)
    if tables[-1].size:
        outside[offsets[-1]] = 1
    for step in range(len(scopes.steps) - 1, -1, -1):
        table = scopes.steps[step]
        if table < leaf_count:
            continue
        result, width = tables[table], scopes.width[table]
        for index in range(width):
            column[slots[scopes.nodes[scopes.start[table] + index]]] = index
        column[CUT_OFF] = width
        for pair in range(result.first_pair + result.pair_count - 1, result.first_pair - 1, -1):
            fate -= scopes.forgotten_count[table]
            for index in range(scopes.forgotten_count[table]):
                node = scopes.forgotten[scopes.forgotten_start[table] + index]
                column[slots[node]] = column[fates[fate + index]]
            joined = offsets[table] + (pairs[pair, 2] - result.first_state) * (width + 1)
            # States are numbered in order of making, so the left child has the lower numbers.
            left, right = min(pairs[pair, 0], pairs[pair, 1]), max(pairs[pair, 0], pairs[pair, 1])
            for side in range(2):
                child = children[table, side]
                state, weight = (right, weights[left]) if side else (left, weights[right])
                row = offsets[child] + (state - tables[child].first_state) * (scopes.width[child] + 1)
                outside[row + scopes.width[child]] += weight * outside[joined + width]
                for index in range(scopes.width[child]):
                    origin = column[slots[scopes.nodes[scopes.start[child] + index]]]
                    if origin >= 0:
                        outside[row + index] += weight * outside[joined + origin]
