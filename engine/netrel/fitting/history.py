"""The assets and their faults as numbers, to which a model can be fitted up to any moment."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.fitting.credibility import Experience, Model
from netrel.fitting.matching import Faults

_ONE_DAY = 1 / 365


@dataclass(frozen=True)
class History:
    km: Floats
    """NaN for an asset without a length."""
    copies: Floats
    installed: Floats
    """NaN where not known."""
    classes: Integers
    """Twice the number of the asset's class, plus one if it has no length: those are fitted apart."""
    faults: Faults

    @cached_property
    def has_length(self) -> Flags:
        return ~np.isnan(self.km)

    def counts(self, is_counted: Flags) -> Floats:
        """Each asset's faults among these."""
        return np.asarray(
            np.bincount(self.faults.assets, self.faults.counts * is_counted, len(self.km)), np.float64
        )

    def model_until(self, end: float) -> Model:
        counts = self.counts(self.faults.years < end)
        years = np.maximum(end - np.fmax(self.installed, self.faults.first_year), 0)
        # A fault dated only by its year may come before a known day of installation.
        years = np.where(counts > 0, np.maximum(years, _ONE_DAY), years)
        exposure = years * np.where(self.has_length, self.km, self.copies)
        class_count = int(self.classes.max() | 1) + 1
        km_years = exposure[self.has_length].sum()
        per_km = max(counts[self.has_length].sum(), 0.5) / km_years if km_years else np.nan
        per_asset = counts.sum() / (years * self.copies).sum()
        if np.isnan(per_km):
            per_km = per_asset / self.km[self.has_length].mean() if self.has_length.any() else per_asset
        overall = np.tile([per_km, per_asset], class_count // 2)
        return Model.fitted(Experience(counts, exposure, self.classes, class_count), overall)
