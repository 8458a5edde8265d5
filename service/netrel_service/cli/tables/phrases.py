"""Figures in a planner's words."""

import math
from decimal import MIN_EMIN, Context, Decimal

from netrel.results.estimate import Estimate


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


def minutes(count: float) -> str:
    """A number of minutes, without false precision and without rounding a small one to 0."""
    return f"{count:,.0f}" if abs(count) >= 100 else f"{count:.3g}"


def method_and_error(method: str, low: float, high: float) -> str:
    if method == "exact":
        return "exact"
    kind = "guaranteed" if method == "bounded" else "95%"
    if high - low < 1e-3 * high:
        return f"{method}, {kind} within {high - low:.1e}"
    return f"{method}, {kind} {low:.4g} to {high:.4g}"


def estimate_error(estimate: Estimate) -> str:
    return method_and_error(estimate.method, estimate.unreliability_low, estimate.unreliability_high)


def moment(iso_time: str) -> str:
    """To the second."""
    return iso_time[:19].replace("T", " ")
