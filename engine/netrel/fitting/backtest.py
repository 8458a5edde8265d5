"""How well the first three quarters of a log would have foretold the faults of the last."""

import math

import numpy as np

from netrel.arrays import Floats
from netrel.fitting.history import History
from netrel.fitting.report import Backtest, Fitted, fitted

WORST_SHARE = 0.05
_Z_95 = 1.959963984540054


def backtest(history: History) -> Backtest | None:
    """None if either part has no faults, or the dates are too coarse to divide them."""
    faults = history.faults
    span = faults.last_year + 1 - faults.first_year
    # Whole years keep the seasons even, and let a bare year fall on one side.
    is_yearly = span >= 4 or bool((faults.latest_years - faults.years > 0.5).any())
    split = faults.last_year + 1 - (max(1, math.floor(span / 4 + 0.5)) if is_yearly else span / 4)
    by_length = 2 * faults.counts[history.has_length[faults.assets]].sum() >= faults.counts.sum()
    is_ranked = (history.has_length == by_length) & ~(history.installed > split)
    later = history.counts(faults.years >= split)[is_ranked]
    if not later.sum() or not faults.counts[faults.years < split].sum():
        return None
    sizes = (history.km if by_length else history.copies)[is_ranked]
    ages = split - history.installed[is_ranked]
    has_ages = not np.isnan(ages).all()
    return Backtest(
        split_year=split,
        later_faults=int(later.sum()),
        ranked_by="length" if by_length else "assets",
        share_found=share_found(history.model_until(split).rates[is_ranked], sizes, later),
        share_found_by_age=share_found(np.nan_to_num(ages), sizes, later) if has_ages else None,
    )


def share_found(scores: Floats, sizes: Floats, faults: Floats) -> Fitted:
    """The share of the faults on the 5% of the size that scores highest, with Wilson's interval.

    Assets that tie are taken in equal parts, so that the order of the rows makes no difference.
    """
    ranks = np.unique(-scores, return_inverse=True)[1]
    size, found = (np.cumsum([0, *np.bincount(ranks, values)]) for values in (sizes, faults))
    count = found[-1]
    share = float(np.interp(WORST_SHARE * size[-1], size, found) / count)
    pull = _Z_95**2 / count
    centre = (share + pull / 2) / (1 + pull)
    reach = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return fitted(share, max(centre - reach, 0), min(centre + reach, 1), "counted, with Wilson's interval")
