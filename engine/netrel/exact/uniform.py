"""Whole curves and polynomials, for all links or all nodes at one availability, from a single recording."""

import math
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import TooLargeError
from netrel.exact.replay import all_weights, leaf_weights
from netrel.exact.solver import PAIRS_PER_SECOND, Solution, solve
from netrel.exact.states import DONE
from netrel.kernels.compiling import kernel
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.problem.availability import complement

REPLAY_COST, MODULAR_REPLAY_COST = 0.1, 0.15
"""Of one recorded pair, as a share of the cost of joining it."""


def uniform_evaluator(
    problem: Problem, model: Literal["link", "node"], options: MethodOptions, points: int
) -> Callable[[Floats], tuple[Floats, Floats]]:
    """Exact reliabilities and unreliabilities, as a function of the availabilities.

    Raises `TooLargeError` if about this many points in all do not fit the budgets.
    """
    solution, can_fail = _record(problem, model, options, points * REPLAY_COST)
    succeeds = np.array(solution.root_kinds) == DONE

    def evaluate(availabilities: Floats) -> tuple[Floats, Floats]:
        reliability, unreliability = np.empty(len(availabilities)), np.empty(len(availabilities))
        for point, (up, down) in enumerate(zip(availabilities, complement(availabilities), strict=True)):
            root = all_weights(solution, np.where(can_fail, up, 1.0), can_fail * down)[-len(succeeds) :]
            reliability[point], unreliability[point] = root[succeeds].sum(), root[~succeeds].sum()
        total = reliability + unreliability
        return reliability / total, unreliability / total

    return evaluate


def working_set_counts(problem: Problem, model: Literal["link", "node"], options: MethodOptions) -> list[int]:
    """Entry k is the number of working states with exactly k links (or nodes) up.

    With weight x for "up" and 1 for "down", these are the coefficients of the weight of success. It is
    evaluated at enough points, modulo enough primes, to recover them exactly.
    """
    degree = problem.link_count if model == "link" else problem.node_count
    prime_count = degree // 30 + 1
    solution, can_fail = _record(problem, model, options, (degree + 1) * prime_count * MODULAR_REPLAY_COST)
    counts, modulus = [0] * (degree + 1), 1
    if DONE not in solution.root_kinds:
        return counts
    success = solution.state_count - len(solution.root_kinds) + solution.root_kinds.index(DONE)
    constants = leaf_weights(solution, np.ones(len(can_fail)), np.ones(len(can_fail))).astype(np.int64)
    variables = np.ascontiguousarray(solution.element_states[0][can_fail])
    for _, prime in zip(range(prime_count), _primes(), strict=False):
        residues = _coefficients(solution.pairs, constants, variables, success, prime).tolist()
        inverse = pow(modulus, -1, prime)
        counts = [
            count + modulus * ((residue - count) * inverse % prime)
            for count, residue in zip(counts, residues, strict=True)
        ]
        modulus *= prime
    return counts


def _record(
    problem: Problem, model: str, options: MethodOptions, replay_cost: float
) -> tuple[Solution, Flags]:
    """The recording, and which elements can fail. `replay_cost` is relative to the cost of recording."""
    can_fail = (np.arange(problem.first_group) < problem.node_count) == (model == "node")
    solution = solve(
        problem.with_down(can_fail / 2), options.model_copy(update={"method": "exact"}), recording=True
    )
    seconds = replay_cost * len(solution.pairs) / PAIRS_PER_SECOND
    if seconds > options.time_budget:
        raise TooLargeError(
            f"An exact answer would take about {seconds:.2g} s, more than the time budget of "
            f"{options.time_budget:g} s. Raise --time-budget."
        )
    return solution, can_fail


def _primes() -> Iterator[int]:
    """Downwards from 2^31, so that a product of two residues fits in 64 bits."""
    divisors = np.arange(3, math.isqrt(2**31) + 1, 2)
    return (number for number in range(2**31 - 1, 2**30, -2) if (number % divisors).all())


@kernel
def _coefficients(
    pairs: Integers, constants: Integers, variables: Integers, success: int, prime: int
) -> Integers:
    degree = len(variables)
    values, weights = np.empty(degree + 1, np.int64), np.empty(len(constants), np.int64)
    modulus = np.uint64(prime)
    for point in range(degree + 1):
        for state in range(len(weights)):
            weights[state] = constants[state]
        for state in variables:
            weights[state] = point
        for pair in range(len(pairs)):
            total = weights[pairs[pair, 2]] + weights[pairs[pair, 0]] * weights[pairs[pair, 1]]
            weights[pairs[pair, 2]] = np.uint64(total) % modulus
        values[point] = weights[success]

    # Newton's divided differences at 0, 1, 2, …, then multiplied out.
    inverses = np.full(degree + 2, 1)
    for order in range(1, degree + 1):
        if order > 1:
            inverses[order] = (prime - prime // order) * inverses[prime % order] % prime
        for point in range(degree, order - 1, -1):
            values[point] = (values[point] - values[point - 1]) * inverses[order] % prime
    for order in range(degree - 1, -1, -1):
        for power in range(order, degree):
            values[power] = (values[power] - order * values[power + 1]) % prime
    return values
