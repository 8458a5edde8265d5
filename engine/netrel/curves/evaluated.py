"""Exact curves that the exact method evaluates point by point, where the polynomial would cost too much."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from netrel import exact
from netrel.arrays import Floats
from netrel.curves.curve import AVAILABILITIES, Curve, CurvePoints, exactly
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, checked_availabilities, element_count
from netrel.results.estimate import Measure

FURTHER_POINTS = 40
"""About what finding the thresholds takes, beyond the outline."""


@dataclass(frozen=True, eq=False)
class EvaluatedCurve(Curve):
    evaluate: Callable[[Floats], tuple[Floats, Floats]] = field(repr=False)
    known: dict[float, tuple[float, float]] = field(default_factory=dict, repr=False)
    """Reliability and unreliability at each availability evaluated so far."""

    @classmethod
    def of(cls, problem: Problem, model: CurveModel, options: Options) -> "EvaluatedCurve":
        """Raises `TooLargeError` if the curve's figures would not fit the budgets."""
        count = element_count(problem, model)
        points = len(AVAILABILITIES) + _quadrature_size(count) + FURTHER_POINTS
        return cls(model, count, "exact", exact.uniform_evaluator(problem, model, options, points))

    def at(self, availability: ArrayLike) -> CurvePoints:
        wanted = checked_availabilities(availability)[0].tolist()
        if new := sorted(set(wanted).difference(self.known)):
            self.known.update(zip(new, zip(*self.evaluate(np.array(new)), strict=True), strict=True))
        reliability, unreliability = np.array([self.known[p] for p in wanted]).reshape(-1, 2).T
        return CurvePoints(reliability, unreliability, unreliability, unreliability)

    @cached_property
    def _outline(self) -> tuple[Floats, CurvePoints]:
        grid = np.union1d(AVAILABILITIES, self._quadrature[0])
        return grid, self.at(grid)

    def average_reliability(self) -> Measure:
        availabilities, weights = self._quadrature
        return exactly(float(weights @ self.at(availabilities).reliability))

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats]:
        points, weights = roots_legendre(_quadrature_size(self.element_count))
        return (points + 1) / 2, weights / 2


def _quadrature_size(degree: int) -> int:
    """m/2 + 1 Gauss–Legendre points integrate a polynomial of degree m exactly.

    Bernstein coefficients in [0, 1] make the Chebyshev coefficients fall as exp(−k²/2m),
    so that 4.5 √m points are already right to rounding.
    """
    return min(degree // 2, int(4.5 * math.sqrt(degree))) + 1
