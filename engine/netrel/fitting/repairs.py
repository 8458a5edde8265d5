"""The mean time that a fault lasts, by class."""

import numpy as np
from scipy.special import stdtrit

from netrel.arrays import Floats, Integers
from netrel.fitting.matching import Faults
from netrel.fitting.report import Fitted, fitted


def repair_times(faults: Faults, classes: Integers, class_count: int) -> list[Fitted] | None:
    """For each class. One without durations takes the mean of all. None if the log has none."""
    is_timed = ~np.isnan(faults.hours) & (faults.counts > 0)
    if not is_timed.any():
        return None
    hours, weights = faults.hours[is_timed], faults.counts[is_timed]
    own = _means(hours, weights, classes[faults.assets[is_timed]], class_count, "mean of the class")
    overall = _means(hours, weights, np.zeros(len(hours), np.int64), 1, "mean of all classes")[0]
    return [own.get(number, overall) for number in range(class_count)]


def _means(hours: Floats, weights: Floats, groups: Integers, count: int, method: str) -> dict[int, Fitted]:
    records = np.bincount(groups, minlength=count)
    with np.errstate(divide="ignore", invalid="ignore"):
        total = np.bincount(groups, weights, count)
        means = np.bincount(groups, weights * hours, count) / total
        variance = np.bincount(groups, weights * (hours - means[groups]) ** 2, count) / total / (records - 1)
        reach = np.where(records > 1, stdtrit(records - 1, 0.975) * np.sqrt(variance), np.inf)
    return {
        group: fitted(
            means[group],
            max(means[group] - reach[group], 0),
            means[group] + reach[group],
            f"{method}, with Student's interval",
        )
        for group in np.flatnonzero(records).tolist()
    }
