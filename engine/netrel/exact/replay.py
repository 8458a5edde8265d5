"""Evaluating the recorded joins again, in plain floating point and for any availabilities."""

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.exact.solver import Solution
from netrel.kernels.compiling import tight_kernel
from netrel.problem import Problem

STAND_IN = 1e-5
"""While recording, an element that is always up or down gets this chance of the other, to keep both."""


def with_both_states(problem: Problem, wanted: Flags | None = None) -> Problem:
    """The problem to record, so that a replay can tell what each wanted element does. By default, all are."""
    down = problem.down
    uncertain = np.where(down == 0, STAND_IN, np.where(down == 1, 1 - STAND_IN, down))
    return problem.with_down(uncertain if wanted is None else np.where(wanted, uncertain, down))


def leaf_weights(solution: Solution, up: Floats, down: Floats) -> Floats:
    """A weight for every state, 0 for those still to be computed. `up` and `down` are by element."""
    leaves = solution.space.tables[: len(solution.leaf_states)]
    sizes = leaves["size"]
    # One spare entry, at −1, takes the writes to states that an element does not have.
    weights = np.zeros(solution.state_count + 1)
    weights[np.repeat(leaves["first_state"] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())] = 1
    up_states, down_states = solution.element_states
    weights[up_states], weights[down_states] = up, down
    return weights[:-1]


def all_weights(solution: Solution, up: Floats, down: Floats) -> Floats:
    weights = leaf_weights(solution, up, down)
    _forward(solution.pairs, weights)
    return weights


@tight_kernel
def _forward(pairs: Integers, weights: Floats) -> None:
    for pair in range(len(pairs)):
        weights[pairs[pair, 2]] += weights[pairs[pair, 0]] * weights[pairs[pair, 1]]
