"""The availability at which a curve, true or approximate, reaches a given reliability."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from netrel.approximations.bracketing import root_between
from netrel.arrays import Floats
from netrel.errors import InputError

FINE_GRID: Floats = np.unique(np.concatenate([np.linspace(0, 1, 101), expit(np.linspace(-20, 20, 101))]))
"""The grid on which thresholds and crossings are bracketed."""


def threshold(
    unreliability: Callable[[float], float], grid: Floats, on_grid: Floats, target: float
) -> float | None:
    """Where a curve last rises through the target reliability. A node curve may do so more than once."""
    if not 0 < target < 1:
        raise InputError(f"A target reliability lies strictly between 0 and 1, and {target} does not.")
    allowed = 1 - target
    short = np.flatnonzero(on_grid > allowed)
    if not short.size:
        return 0.0
    last = short[-1]
    if last == len(grid) - 1:
        return None
    known = {grid[last]: on_grid[last], grid[last + 1]: on_grid[last + 1]}

    def excess(p: float) -> float:
        return float(known[p] if p in known else unreliability(p)) - allowed

    return root_between(excess, grid[last], grid[last + 1])
