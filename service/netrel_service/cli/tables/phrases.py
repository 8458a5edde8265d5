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
    decimals = max(2, math.ceil(-math.log10(estimate.unreliability)) + 1)
    return f"{100 * estimate.reliability:.{decimals}f}%"


def percent(probability: float, least_decimals: int = 2) -> str:
    """An availability, down to the second digit or so of what is missing from 100%."""
    decimals = max(least_decimals, math.ceil(-math.log10(1 - probability))) if probability < 1 else 1
    return f"{100 * probability:.{decimals}f}".rstrip("0").rstrip(".") + "%"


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
    if error > max(abs(value), 5e-4):
        return f"under {min(abs(value) + error, 1):.1%}"
    return f"{value:z.1%}" + (f" ± {error:.1%}" if error >= 5e-4 else "")


def measure_error(measure: Measure) -> str:
    return method_and_error(measure.method, measure.low, measure.high)


def method_and_error(method: str, low: float, high: float) -> str:
    if method == "exact":
        return "exact"
    kind = "guaranteed" if method == "bounded" else "95%"
    if high - low < 1e-3 * abs(high):
        return f"{method}, {kind} within {high - low:.1e}"
    return f"{method}, {kind} {low:.4g} to {high:.4g}"


def estimate_error(estimate: Estimate) -> str:
    return method_and_error(estimate.method, estimate.unreliability_low, estimate.unreliability_high)


def moment(iso_time: str) -> str:
    """To the second."""
    return iso_time[:19].replace("T", " ")
