"""Evaluating the recorded joins again, in plain floating point and for any availabilities."""

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.exact.solver import Solution
from netrel.kernels.compiling import tight_kernel


def leaf_weights(solution: Solution, up: Floats, down: Floats) -> Floats:
    """A weight for every state, 0 for those still to be computed. Elements are the links, then the nodes."""
    leaves = solution.space.tables[: len(solution.leaf_states)]
    sizes = leaves["size"]
    # One spare entry, at −1, takes the writes to states that an element does not have.
    weights = np.zeros(solution.state_count + 1)
    weights[np.repeat(leaves["first_state"] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())] = 1
    up_states, down_states = solution.leaf_states[:-1].T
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
