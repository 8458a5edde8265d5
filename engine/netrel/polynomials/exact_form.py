"""Evaluating an exact formula without overflow, underflow or cancellation."""

import decimal
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from netrel.errors import InputError
from netrel.problem.topology import CurveModel, checked_availabilities

Number = Any
"""A `Fraction` or a `Decimal`."""

# Enough digits to subtract two numbers near 1 and still have the smallest float right, twice over.
WIDE = decimal.Context(prec=700, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


@dataclass(frozen=True)
class ExactForm(ABC):
    """An exact reliability, as a function of the availability of every link or of every node."""

    model: CurveModel

    @property
    @abstractmethod
    def element_count(self) -> int:
        """The number of links, or of nodes."""

    @abstractmethod
    def value(self, p: Number, q: Number) -> Number:
        """The reliability in the arithmetic of p and q = 1 − p: exact for a `Fraction`."""

    def reliability(self, availability: float) -> float:
        return float(self._wide(availability))

    def unreliability(self, availability: float) -> float:
        return max(0.0, float(WIDE.subtract(1, self._wide(availability))))

    def log_reliability(self, availability: float) -> float:
        value = self._wide(availability)
        if value > 0.5:
            return math.log1p(float(WIDE.subtract(value, 1)))
        with decimal.localcontext(WIDE, prec=20):
            return float((+value).ln())

    def _wide(self, availability: float) -> Decimal:
        given, _ = checked_availabilities(availability)
        if given.size != 1:
            raise InputError("An exact form takes one availability at a time.")
        # The decimal that was typed, as everywhere else.
        p = Decimal(repr(given.item()))
        if p in (0, 1):
            # Decimal refuses 0⁰.
            return Decimal(int(self.value(Fraction(p), 1 - Fraction(p))))
        with decimal.localcontext(WIDE):
            return Decimal(self.value(p, 1 - p))
