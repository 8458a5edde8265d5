"""Reliability as a function of the availability that all links, or all nodes, share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from netrel.approximations.thresholds import FINE_GRID, threshold
from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.problem.topology import CurveModel
from netrel.results.estimate import Measure, Method

AVAILABILITIES = (
    *(step / 20 for step in range(19)),
    *(0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999),
    *(0.99999, 0.999999, 0.9999999, 0.99999999, 1.0),
)
"""The grid on which curves are reported."""

CRITICAL_RELIABILITY = float(np.exp(-1))
"""What is left when one isolated node is expected."""


@dataclass(frozen=True, eq=False)
class CurvePoints:
    """A curve at some availabilities. Each array is flat, with one entry for each of them."""

    reliability: Floats
    unreliability: Floats
    unreliability_low: Floats
    unreliability_high: Floats


@dataclass(frozen=True, eq=False)
class Curve(ABC):
    """Reliability as a function of one availability. Every figure comes with its method and interval."""

    model: CurveModel
    element_count: int
    """The number of links, or of nodes."""
    method: Method

    @abstractmethod
    def at(self, availability: ArrayLike) -> CurvePoints:
        """The curve at one availability or several."""

    @abstractmethod
    def average_reliability(self) -> Measure:
        """The area under the curve."""

    @cached_property
    def _outline(self) -> tuple[Floats, CurvePoints]:
        """Rising availabilities from 0 to 1 that are close enough to follow the curve, and its values."""
        return FINE_GRID, self.at(FINE_GRID)

    def mean_failures_to_disconnect(self) -> Measure:
        """ψ = (m + 1) ∫ R. Source: Brown, Kolokolnikov and Kooij, Theorem 2.1."""
        if self.model != "link":
            raise InputError("ψ is defined for link failures only: losing a node can reconnect the rest.")
        area, steps = self.average_reliability(), self.element_count + 1
        return Measure(
            value=steps * area.value, low=steps * area.low, high=steps * area.high, method=area.method
        )

    def availability_needed(self, target_reliability: float) -> Measure | None:
        """The availability from which the reliability stays at least this, or None if it never does.

        1 − availability_needed(0.99) is the q₉₉ of Brown, Kolokolnikov and Kooij.
        """
        grid, points = self._outline

        def along(series: str) -> float | None:
            return threshold(
                lambda p: getattr(self.at(p), series)[0], grid, getattr(points, series), target_reliability
            )

        value = along("unreliability")
        if value is None:
            return None
        if self.method == "exact":
            return exactly(value)
        low, high = along("unreliability_low"), along("unreliability_high")
        return Measure(value=value, low=low or 0.0, high=1.0 if high is None else high, method=self.method)

    def critical_availability(self) -> Measure | None:
        """The availability needed for a reliability of 1/e: the curve's own value of the critical p*."""
        return self.availability_needed(CRITICAL_RELIABILITY)

    def transition_width(self) -> Measure | None:
        """The rise in availability from a reliability of 0.01 to 0.99. Source: Liu et al., §V."""
        start, end = self.availability_needed(0.01), self.availability_needed(0.99)
        if start is None or end is None:
            return None
        low, high = max(0.0, end.low - start.high), end.high - start.low
        return Measure(value=end.value - start.value, low=low, high=high, method=self.method)


def common_grid(first: Curve, second: Curve) -> Floats:
    """Rising availabilities from 0 to 1 that are close enough to follow both curves."""
    return np.union1d(first._outline[0], second._outline[0])


def exactly(value: float) -> Measure:
    return Measure(value=value, low=value, high=value, method="exact")
