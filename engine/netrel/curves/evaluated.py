"""Exact curves that the exact method evaluates point by point, where the polynomial would cost too much."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from netrel import exact
from netrel.arrays import Floats
from netrel.curves.curve import AVAILABILITIES, Curve, Points, exactly
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.estimate import Measure
from netrel.topology import CurveModel, checked_availabilities, element_count


@dataclass(frozen=True, eq=False)
class EvaluatedCurve(Curve):
    problem: Problem
    options: Options
    known: dict[float, tuple[float, float]]
    """Reliability and unreliability at each availability evaluated so far."""

    @classmethod
    def of(cls, problem: Problem, model: CurveModel, options: Options) -> "EvaluatedCurve":
        """Raises `TooLargeError` if the outline does not fit the budgets."""
        curve = cls(model, element_count(problem, model), "exact", problem, options, {})
        _ = curve.outline
        return curve

    def at(self, availability: ArrayLike) -> Points:
        wanted = checked_availabilities(availability)[0].tolist()
        if new := sorted(set(wanted).difference(self.known)):
            values = exact.uniform_curve(self.problem, self.model, np.array(new), self.options)
            self.known.update(zip(new, zip(*values, strict=True), strict=True))
        reliability, unreliability = np.array([self.known[p] for p in wanted]).reshape(-1, 2).T
        return Points(reliability, unreliability, unreliability, unreliability)

    @cached_property
    def outline(self) -> tuple[Floats, Points]:
        grid = np.union1d(AVAILABILITIES, self._quadrature[0])
        return grid, self.at(grid)

    def average_reliability(self) -> Measure:
        availabilities, weights = self._quadrature
        return exactly(float(weights @ self.at(availabilities).reliability))

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats]:
        """Gauss–Legendre points and weights. m/2 + 1 of them integrate a polynomial of degree m exactly.

        Bernstein coefficients in [0, 1] make the Chebyshev coefficients fall as exp(−k²/2m),
        so that 4.5 √m points are already right to rounding.
        """
        degree = self.element_count
        points, weights = roots_legendre(min(degree // 2, int(4.5 * math.sqrt(degree))) + 1)
        return (points + 1) / 2, weights / 2
