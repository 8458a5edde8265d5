"""What a plan is meant to lower."""

import math
from typing import NamedTuple, Self

from netrel.results.estimate import Measure, Method, weakest

_ROUNDING = 1e-14


class Loss(NamedTuple):
    """An unreliability, a share of the demand or traffic that is lost, or a difference of two."""

    value: float
    low: float
    high: float
    method: Method
    score: float = math.nan
    """Rises with the value, but keeps its digits where that is nearly 1: −log(reliability), if it applies."""

    @classmethod
    def share(cls, lost: Measure, total: float) -> Self:
        value, low, high = (amount / (total or 1) for amount in (lost.value, lost.low, lost.high))
        return cls(value, low, high, lost.method, value)

    @property
    def measure(self) -> Measure:
        return Measure(value=self.value, low=self.low, high=self.high, method=self.method)

    def minus(self, other: "Loss") -> "Loss":
        """For a difference that cannot be negative, as what a plan adds never does harm."""
        value = self.value - other.value
        if other.value > 0.5 and self.score > self.value and math.isfinite(other.score):
            value = -math.exp(-other.score) * math.expm1(min(0.0, other.score - self.score))
        elif value < _ROUNDING * self.value:
            value = 0.0
        value, method = max(value, 0.0), weakest([self.method, other.method])
        if method == "exact":
            return Loss(value, value, value, method)
        return Loss(
            value, min(value, max(self.low - other.high, 0.0)), max(value, self.high - other.low), method
        )
