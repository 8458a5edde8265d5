"""95% intervals from counts. None of them has zero width."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from netrel.arrays import Floats

NORMAL_QUANTILE = 1.96
UNSEEN = 3.7
"""−ln 0.025: how often something that was never seen might have been expected."""


def share_interval(hits: float, samples: int) -> tuple[float, float]:
    """The Clopper–Pearson interval, which holds for any number of hits."""
    low = betaincinv(hits, samples - hits + 1, 0.025) if hits else 0
    high = betaincinv(hits + 1, samples - hits, 0.975) if hits < samples else 1
    return float(low), float(high)


def mean_error(total: ArrayLike, squares: ArrayLike, samples: int) -> Floats:
    """The error of a mean of values between −1 and 1, from their sum and the sum of their squares.

    It is the normal approximation, plus room for an extreme value that is too rare to have been seen.
    """
    spread = np.maximum(
        np.asarray(squares, dtype=np.float64) - np.square(total, dtype=np.float64) / samples, 0
    )
    return np.asarray((NORMAL_QUANTILE * np.sqrt(spread) + UNSEEN) / samples)
