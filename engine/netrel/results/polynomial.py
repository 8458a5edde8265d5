"""A reliability polynomial, written out."""

from typing import Literal

from netrel.record import Record


class PolynomialSummary(Record):
    """Integers are decimal strings, since most JSON readers would round them. Lists run over k = 0 … m."""

    model: Literal["link", "node"]
    element_count: int
    """m: the number of links, or of nodes."""
    coefficients: dict[str, tuple[str, ...]]
    """By form: N (links) or S (nodes), F, C, and the powers of p and of q."""
    average_reliability: float
    mean_failures_to_disconnect: float | None = None
    extrema: tuple[float, ...]
    """The availabilities at which the curve turns."""
    inflections: tuple[float, ...]
    fixed_points: tuple[float, ...]
    """The availabilities at which the curve crosses R = p."""
