"""What every approximation is: a formula for the logarithm of reliability."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from netrel.approximations.thresholds import FINE_GRID, threshold
from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.problem.topology import CurveModel, checked_availabilities

LOGIT_STEP = 0.025
LOGITS = np.arange(-36, 36, LOGIT_STEP)


@dataclass(frozen=True, eq=False)
class Approximation:
    """An approximate curve. Its methods take one availability or an array, and answer in kind."""

    _formula: Callable[[Floats, Floats], Any]
    """ln R from flat arrays p and q."""
    _link_count: int | None = None
    """Given if links fail; None if nodes do."""
    _area: float | None = None
    """The average reliability, if there is a quicker way to it than integrating."""

    @property
    def model(self) -> CurveModel:
        """What fails: "link" or "node"."""
        return "node" if self._link_count is None else "link"

    def log_reliability(self, availability: ArrayLike) -> Any:
        return self._logs(*checked_availabilities(availability)).reshape(np.shape(availability))[()]

    def reliability(self, availability: ArrayLike) -> Any:
        return np.exp(self.log_reliability(availability))

    def unreliability(self, availability: ArrayLike) -> Any:
        return 0.0 - np.expm1(self.log_reliability(availability))

    def average_reliability(self) -> float:
        """∫ R dp, over the logit of p: a large network's curve can rise within a millionth of 1."""
        if self._area is not None:
            return self._area
        p, q = expit(LOGITS), expit(-LOGITS)
        return float(LOGIT_STEP * (np.exp(self._logs(p, q)) * p * q).sum())

    def mean_failures_to_disconnect(self) -> float:
        """(m + 1) ∫ R: ψ₁, ψ₂ and ψ_s. Source: Brown, Kolokolnikov and Kooij, (3.15), (3.16), (6.24)."""
        if self._link_count is None:
            raise InputError("ψ is defined for link failures only: losing a node can reconnect the rest.")
        return (self._link_count + 1) * self.average_reliability()

    def availability_needed(self, target_reliability: float) -> float | None:
        """The availability from which the formula stays at least this, or None if it never does."""
        return threshold(self.unreliability, FINE_GRID, self.unreliability(FINE_GRID), target_reliability)

    def _logs(self, p: Floats, q: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(np.minimum(self._formula(p, q), 0.0), np.float64)
