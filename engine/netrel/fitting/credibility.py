"""The gamma-Poisson model: assets of one class differ in their rates, and each one's faults tell how.

An asset of a class with rate c has a rate that is gamma distributed, with mean c and shape a. Its faults in
an exposure E are then negative binomial with mean cE. The code works with the dispersion 1 / a, so that
assets that do not differ at all are the plain case 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaincinv, gammaln, xlogy

from netrel.arrays import Floats, Integers

LEAST_SHAPE, GREATEST_SHAPE = 1e-3, 1e6
_DROP_95 = 1.920729410347062
"""Half the 95% point of chi-squared with one degree of freedom."""
_PRIOR_FAULTS = 0.5
"""The weight of the overall rate in a class without faults, which is that of Jeffreys' prior."""


@dataclass(frozen=True)
class Experience:
    """What each asset has been through."""

    faults: Floats
    exposure: Floats
    classes: Integers
    class_count: int

    def by_class(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.classes, values, self.class_count), np.float64)

    @cached_property
    def class_faults(self) -> Floats:
        return self.by_class(self.faults)

    @cached_property
    def class_exposure(self) -> Floats:
        return self.by_class(self.exposure)

    @cached_property
    def _with_more_than(self) -> Floats:
        """At j, the number of assets with more than j faults."""
        return np.asarray(len(self.faults) - np.cumsum(np.bincount(self.faults.astype(np.int64))), np.float64)

    @cached_property
    def _means(self) -> Floats:
        """The faults that each asset would have at its class's own rate."""
        rates = self.class_faults / np.where(self.class_exposure > 0, self.class_exposure, 1)
        return np.asarray(rates[self.classes] * self.exposure)

    @cached_property
    def _constant(self) -> float:
        return float((xlogy(self.faults, self._means) - gammaln(self.faults + 1)).sum())

    def log_likelihood(self, dispersion: float) -> float:
        means, counts = self._means, self._with_more_than
        rising = (counts * np.log1p(dispersion * np.arange(len(counts)))).sum()
        lost = (self.faults + 1 / dispersion) * np.log1p(dispersion * means) if dispersion else means
        return float(self._constant + rising - lost.sum())


@dataclass(frozen=True)
class Model:
    experience: Experience
    dispersion: float
    class_rates: Floats

    @classmethod
    def fitted(cls, experience: Experience, overall_rates: Floats) -> "Model":
        """A class's rate is its faults over its exposure, and the shape is the likeliest at those rates.

        That would say of a class without faults that it never fails. Such a class starts from its entry in
        `overall_rates`, which its exposure then lowers.
        """
        best = minimize_scalar(
            lambda log_shape: -experience.log_likelihood(np.exp(-log_shape)),
            bounds=np.log([LEAST_SHAPE, GREATEST_SHAPE]),
            method="bounded",
            options={"xatol": 1e-6},
        )
        dispersion = float(np.exp(-best.x)) if -best.fun > experience.log_likelihood(0) + 1e-6 else 0.0
        prior = _PRIOR_FAULTS * (experience.class_faults == 0)
        rates = (experience.class_faults + prior) / (experience.class_exposure + prior / overall_rates)
        return cls(experience, dispersion, rates)

    @cached_property
    def _inflation(self) -> Floats:
        """The variance of each class's count of faults, over that of a Poisson count."""
        data = self.experience
        typical = data.by_class(data.exposure**2) / np.where(data.class_exposure > 0, data.class_exposure, 1)
        return np.asarray(1 + self.dispersion * self.class_rates * typical)

    @cached_property
    def _class_weights(self) -> Floats:
        """How far each asset's rate rests on its class, and not on its own faults."""
        means = self.class_rates[self.experience.classes] * self.experience.exposure
        return np.asarray(1 / (1 + self.dispersion * means))

    @cached_property
    def rates(self) -> Floats:
        """(a + n) / (a / c + E) for each asset."""
        own = 1 + self.dispersion * self.experience.faults
        return np.asarray(self.class_rates[self.experience.classes] * own * self._class_weights)

    def rate_intervals(self) -> tuple[Floats, Floats]:
        """95% of each asset's gamma posterior, widened by the variance of its class's rate."""
        data, weights = self.experience, self._class_weights
        of_class = (self._inflation / np.maximum(data.class_faults, _PRIOR_FAULTS))[data.classes]
        shapes = 1 / (self.dispersion / (1 + self.dispersion * data.faults) + weights**2 * of_class)
        low, high = (self.rates * gammaincinv(shapes, tail) / shapes for tail in (0.025, 0.975))
        return low, high

    def class_intervals(self) -> tuple[Floats, Floats]:
        """Garwood's 95% Poisson interval, for the count that would be as uncertain as the class's own.

        It has no upper end for a class without exposure.
        """
        counts = self.experience.class_faults / self._inflation
        with np.errstate(divide="ignore", invalid="ignore"):
            scale = self._inflation / self.experience.class_exposure
            low = np.where(counts > 0, scale * gammaincinv(counts, 0.025), 0)
        return low, scale * gammaincinv(counts + 1, 0.975)

    def shape_interval(self) -> tuple[float, float]:
        """The 95% likelihood-ratio interval. It is open above if the assets may all be alike."""
        least, greatest = np.log([LEAST_SHAPE, GREATEST_SHAPE])
        best = -np.log(self.dispersion) if self.dispersion else greatest
        floor = self.experience.log_likelihood(self.dispersion) - _DROP_95

        def margin(log_shape: float) -> float:
            return self.experience.log_likelihood(np.exp(-log_shape)) - floor

        low, high = (
            float(np.exp(brentq(margin, best, limit, xtol=1e-4)))
            if margin(limit) < 0 < margin(best)
            else beyond
            for limit, beyond in ((least, 0.0), (greatest, np.inf))
        )
        return low, high
