"""Figures in a planner's words."""

import math
from decimal import MIN_EMIN, Context, Decimal

from netrel.results.estimate import Estimate, Measure
from netrel.wording import amount


def percentage(estimate: Estimate) -> str:
    """The reliability, with enough digits to show what is missing from 100%."""
    if estimate.reliability < 1e-4:
        if estimate.log_reliability is None:
            return "0%"
        # Decimal reaches far below the smallest float.
        return f"{Decimal(estimate.log_reliability).exp(Context(Emin=MIN_EMIN)):.2e}"
    if estimate.unreliability == 0:
        return "100%"
    if estimate.unreliability < 1e-11:
        return f"1 − {estimate.unreliability:.2e}"
    width = estimate.unreliability_high - estimate.unreliability_low
    decimals = max(2, math.ceil(-math.log10(estimate.unreliability)) + 1)
    return f"{100 * estimate.reliability:.{_down_to(width, estimate.method, decimals)}f}%"


def _down_to(width: float, method: str, decimals: int) -> int:
    """Up to two more decimals of a percentage, so that rounding hides less than sampling does."""
    wanted = math.ceil(-math.log10(100 * width)) if method == "sampled" and width > 0 else 0
    return min(max(decimals, wanted), decimals + 2)


def percent(probability: float, least_decimals: int = 2) -> str:
    """Down to the third digit of what is missing from 100%, or of the value itself if that is less."""
    nearest = min(probability, 1 - probability)
    if 0 < nearest < 1e-12:
        return f"{probability:.2e}" if probability == nearest else f"1 − {nearest:.2e}"
    decimals = max(least_decimals, math.ceil(-math.log10(nearest))) if nearest > 0 else 1
    return f"{100 * probability:.{decimals}f}".rstrip("0").rstrip(".") + "%"


def share_percent(share: Measure) -> str:
    nearest = max(min(share.value, 1 - share.value), 1e-12)
    usual = max(4, math.ceil(-math.log10(nearest)) + 1)
    return percent(share.value, _down_to(share.high - share.low, share.method, usual))


def nines(unreliability: float) -> str:
    """0.001 is 3.0 nines."""
    return "∞" if unreliability <= 0 else f"{abs(math.log10(unreliability)):.1f}"


def with_error(value: float, error: float) -> str:
    """A value that is smaller than its error is no answer, so only its limit is given."""
    if error > abs(value):
        return f"under {abs(value) + error:.2g}"
    # What a probability lacks from 1 shows only in its later digits.
    shown = f"{value:.{1 - math.floor(math.log10(1 - value))}g}" if 0.99 < value < 1 else amount(value)
    return shown + (f" ± {error:.1g}" if error > 1e-4 * abs(value) else "")


def share_with_error(value: float, error: float) -> str:
    """A share is not rounded to nothing, nor to everything."""
    if error > abs(value):
        return f"under {100 * min(abs(value) + error, 1):.2g}%".replace("1e+02", "100")
    nearest = min(abs(value), abs(1 - value))
    decimals = max(1, math.ceil(-math.log10(100 * nearest)) + 1) if 1e-9 < nearest < 1e-3 else 1
    if is_told := error > 1e-3 * abs(value):
        decimals = min(9, max(decimals, math.ceil(-math.log10(100 * error))))
    return f"{value:z.{decimals}%}" + (f" ± {error:.{decimals}%}" if is_told else "")


def measure_error(measure: Measure) -> str:
    return method_and_error(measure.method, measure.low, measure.high)


def method_and_error(method: str, low: float, high: float) -> str:
    if method == "exact":
        return "exact"
    kind = "guaranteed" if method == "bounded" else "95%"
    if high - low < 1e-3 * abs(high):
        return f"{method}, {kind} within {high - low:.1e}"
    # Where the interval is short, four digits would move its ends by much of its length.
    digits = max(4, 2 + math.ceil(math.log10(abs(high) / (high - low)))) if high and high > low else 4
    return f"{method}, {kind} {low:.{digits}g} to {high:.{digits}g}"


def estimate_error(estimate: Estimate) -> str:
    return method_and_error(estimate.method, estimate.unreliability_low, estimate.unreliability_high)


def moment(iso_time: str) -> str:
    """To the second."""
    return iso_time[:19].replace("T", " ")
