"""Figures in a planner's words."""

import math

from netrel.results.estimate import Estimate


def percentage(estimate: Estimate) -> str:
    """The reliability, with enough digits to show what is missing from 100%."""
    if estimate.reliability < 1e-4:
        if estimate.log_reliability is None:
            return "0%"
        exponent, rest = divmod(estimate.log_reliability / math.log(10), 1)
        return f"{10**rest:.2f}e{exponent:.0f}"
    if estimate.unreliability == 0:
        return "100%"
    if estimate.unreliability < 1e-11:
        return f"1 − {estimate.unreliability:.2e}"
    decimals = max(2, math.ceil(-math.log10(estimate.unreliability)) + 1)
    return f"{100 * estimate.reliability:.{decimals}f}%"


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
