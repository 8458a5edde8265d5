"""Curves in binomial form: 1 − R = Σ c_k C(m, k) q^k p^(m−k).

c_k is the share of the sets of k elements whose loss disconnects the network.
Sources: Brown, Kolokolnikov and Kooij, (2.7); Liu, Kooij and Van Mieghem, (6).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from netrel.arrays import Floats
from netrel.curves.curve import Curve, CurvePoints, exactly
from netrel.errors import InputError
from netrel.polynomials import Polynomial
from netrel.problem.topology import checked_availabilities, log_binomials
from netrel.results.curves import CutSets
from netrel.results.estimate import Measure

LARGEST_LOG_FLOAT = 700


@dataclass(frozen=True, eq=False)
class BinomialCurve(Curve):
    """A curve known through its c_k, exactly or from the deletion process. Arrays are indexed by k."""

    working_shares: Floats
    """1 − c_k, kept apart so that a tiny reliability comes from no subtraction."""
    failing_shares: Floats
    """c_k."""
    failing_shares_low: Floats
    failing_shares_high: Floats
    _area: Measure
    passes: int | None = None
    """Given if sampled."""
    polynomial: Polynomial | None = None
    """Given if exact."""

    @classmethod
    def from_polynomial(cls, polynomial: Polynomial) -> "BinomialCurve":
        """The exact curve of a polynomial."""
        count = polynomial.element_count
        pairs = list(zip(polynomial.coefficients("F"), polynomial.coefficients("C"), strict=True))
        working = np.array([works / (works + fails) for works, fails in pairs])
        failing = np.array([fails / (works + fails) for works, fails in pairs])
        area = exactly(working.mean())
        return cls(
            polynomial.model, count, "exact", working, failing, failing, failing, area, None, polynomial
        )

    @cached_property
    def _log_binomials(self) -> Floats:
        return log_binomials(self.element_count)

    @cached_property
    def _series(self) -> Floats:
        return np.stack(
            [self.working_shares, self.failing_shares, self.failing_shares_low, self.failing_shares_high]
        )

    def at(self, availability: ArrayLike) -> CurvePoints:
        count = self.element_count
        ups, downs = checked_availabilities(availability)
        values = np.empty((len(self._series), len(ups)))
        for index, (p, q) in enumerate(zip(ups, downs, strict=True)):
            # Terms further out than this are too small for a float, or far below the sampling error.
            reach = int((40 if self.method == "exact" else 12) * math.sqrt(count * p * q)) + 300
            window = slice(max(0, int(count * q) - reach), min(count, int(count * q) + reach) + 1)
            down = np.arange(window.start, window.stop)
            weights = np.exp(self._log_binomials[window] + xlogy(down, q) + xlogy(count - down, p))
            values[:, index] = (self._series[:, window] * weights).sum(axis=1) / weights.sum()
        return CurvePoints(*values)

    def average_reliability(self) -> Measure:
        return self._area

    def laplace_reliability(self, availability: ArrayLike) -> Floats:
        """The Laplace form R ≈ 1 − c_{mq}, interpolated between whole k. It improves with size.

        Sources: Brown, Kolokolnikov and Kooij, (2.8); Liu, Kooij and Van Mieghem, (13).
        """
        _, q = checked_availabilities(availability)
        return np.asarray(
            np.interp(self.element_count * q, np.arange(self.element_count + 1), self.working_shares)
        )

    def stopping_distribution(self) -> Floats:
        """s_k = c_k − c_{k−1}: the chance that the k-th link deleted is the one that disconnects.

        Source: Brown, Kolokolnikov and Kooij, §2.1.
        """
        if self.model != "link":
            raise InputError("s_k is defined for link failures only: losing a node can reconnect the rest.")
        return np.diff(self.failing_shares, prepend=0.0)

    def log_cut_set_counts(self) -> Floats:
        """ln C_k = ln C(m, k) + ln c_k for every k; −inf where no cut set was found."""
        with np.errstate(divide="ignore"):
            return np.asarray(self._log_binomials + np.log(self.failing_shares))

    def cut_sets(self, *, size_count: int = 5) -> CutSets | None:
        """C_k for the smallest sizes that may disconnect, as far as a float can hold them."""
        found = np.flatnonzero(self.failing_shares_high)
        sizes = [
            size
            for size in (range(found[0], self.element_count + 1)[:size_count] if found.size else ())
            if self._log_binomials[size] < LARGEST_LOG_FLOAT
        ]
        if not sizes:
            return None
        totals = np.array([float(math.comb(self.element_count, size)) for size in sizes])
        return CutSets(
            sizes=tuple(sizes),
            counts=tuple(np.round(totals * self.failing_shares[sizes]).tolist()),
            counts_low=tuple(np.round(totals * self.failing_shares_low[sizes]).tolist()),
            counts_high=tuple(np.round(totals * self.failing_shares_high[sizes]).tolist()),
            method=self.method,
        )
