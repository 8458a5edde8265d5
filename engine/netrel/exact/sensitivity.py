"""The importance of every node and link, from one backward pass over the recorded joins.

Reliability is linear in each element's chances of being up and down, so importance is the difference
of two derivatives. That difference can be 1e-10 of either, so both are kept as double-double numbers:
rows (high, low) whose sum carries about 32 digits.
"""

import math
from typing import Any

import numpy as np
from numba.extending import intrinsic

from netrel.arrays import Flags, Floats, Integers
from netrel.exact.replay import leaf_weights, with_both_states
from netrel.exact.solver import Solution, solve
from netrel.exact.states import DONE
from netrel.kernels.compiling import inlined, tight_kernel
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.results.elements import Importance


def importance(problem: Problem, options: MethodOptions, wanted: Flags | None = None) -> Importance:
    """Exact, or bounded with a guaranteed error for each element. Only the `wanted` are sure to be right."""
    solution = solve(with_both_states(problem, wanted), options, recording=True)
    down = problem.down
    weights = _leaf_weights(solution, down)
    _forward(solution.pairs, weights)

    succeeds = np.array(solution.root_kinds) == DONE
    root = weights[len(weights) - len(succeeds) :]
    # The smaller of success and failure is the one known to more decimal places.
    if root[succeeds].sum() < 0.5:
        values = _slopes(solution, weights, succeeds)
    else:
        values = 0.0 - _slopes(solution, weights, ~succeeds)
    errors = np.zeros_like(values)
    if solution.dropped:
        # What was dropped with an element held up or down is what its kept states fall short of 1.
        dropped = math.fsum([1.0, *(-root.ravel())])
        slopes = _slopes(solution, weights, np.ones_like(succeeds))
        errors = np.maximum(dropped + (1 - down) * slopes, dropped - down * slopes)
        errors = np.maximum(errors, 0) + solution.rounding * np.abs(values)
    nodes, links, groups = zip(problem.by_kind(values), problem.by_kind(errors), strict=True)
    return Importance(*nodes, *links, solution.method, *groups)


def _leaf_weights(solution: Solution, down: Floats) -> Floats:
    up = 1 - down
    weights = np.zeros((solution.state_count, 2))
    weights[:, 0] = leaf_weights(solution, up, down)
    up_states = solution.element_states[0]
    weights[up_states[up_states >= 0], 1] = ((1 - up) - down)[up_states >= 0]
    return weights


def _slopes(solution: Solution, weights: Floats, counted: Flags) -> Floats:
    """How the total weight of the counted root states grows with each element's availability."""
    derivatives = np.zeros_like(weights)
    derivatives[len(weights) - len(counted) :, 0] = counted
    _backward(solution.pairs, weights, derivatives)
    up_states, down_states = solution.element_states
    difference: Floats = derivatives[up_states] - derivatives[down_states]
    return difference[:, 0] + difference[:, 1]


@intrinsic  # type: ignore[untyped-decorator]
def _fused_multiply_add(context: Any, one: Any, other: Any, addend: Any) -> Any:
    return one(one, one, one), lambda context, builder, signature, arguments: builder.fma(*arguments)


@inlined
def _add_product(sums: Floats, target: int, left: Floats, one: int, right: Floats, other: int) -> None:
    product = left[one, 0] * right[other, 0]
    error = _fused_multiply_add(left[one, 0], right[other, 0], -product)
    error += left[one, 0] * right[other, 1] + left[one, 1] * right[other, 0]
    before = sums[target, 0]
    total = before + product
    absorbed = total - before
    sums[target, 0] = total
    sums[target, 1] += (before - (total - absorbed)) + (product - absorbed) + error


@tight_kernel
def _forward(pairs: Integers, weights: Floats) -> None:
    for pair in range(len(pairs)):
        _add_product(weights, pairs[pair, 2], weights, pairs[pair, 0], weights, pairs[pair, 1])


@tight_kernel
def _backward(pairs: Integers, weights: Floats, derivatives: Floats) -> None:
    for pair in range(len(pairs) - 1, -1, -1):
        one, other, joined = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
        _add_product(derivatives, one, derivatives, joined, weights, other)
        _add_product(derivatives, other, derivatives, joined, weights, one)
