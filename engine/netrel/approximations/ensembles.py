"""Formulas for regular, Erdős–Rényi and random geometric graphs, which need no particular network.

Sources: Brown, Kolokolnikov and Kooij (BKK); Liu, Kooij and Van Mieghem (LKV); Van Mieghem and Liu (VL).
"""

import math
from typing import Any

import numpy as np
from scipy.special import xlog1py

from netrel.approximations.formula import Approximation
from netrel.arrays import Floats
from netrel.errors import InputError


def link_regular(n: int, degree: int, *, order: int = 2) -> Approximation:
    """(1 − q^d)ⁿ, and at order 2 times (1 − q^(2d−2) (1 − q))^(nd/2). BKK 4.17 and 4.18.

    `1 - link_regular(n, d, order=1).availability_needed(0.99)` is their q₉₉ (4.19).
    """
    _check_regular(n, degree, order)
    links = n * degree // 2

    def formula(p: Floats, q: Floats) -> Any:
        pairs = links * np.log1p(-(q ** (2 * degree - 2)) * p) if order == 2 else 0.0
        return n * np.log1p(-(q**degree)) + pairs

    return Approximation(formula, links)


def regular_mean_failures_to_disconnect(n: int, degree: int, *, order: int = 2) -> float:
    """ψ for large n: n^(1−1/d) Γ(1/d) / 2, less (d/4) n^(1/d) Γ(2 − 1/d) at order 2. BKK 4.21 and 4.22."""
    _check_regular(n, degree, order)
    d = degree
    pairs = d / 4 * math.pow(n, 1 / d) * math.gamma(2 - 1 / d) if order == 2 else 0.0
    return math.pow(n, 1 - 1 / d) * math.gamma(1 / d) / 2 - pairs


def link_erdos_renyi(n: int, density: float) -> Approximation:
    """exp(−n e^(−2L/n)), where L = p p_l n(n − 1)/2 links are up. VL 2.8, with its exponents nested.

    A density p_l of 1 gives the complete graph (VL 2.10).
    """
    _check_random(n, density)
    return Approximation(lambda p, q: -n * np.exp(-p * density * (n - 1)), round(density * n * (n - 1) / 2))


def node_erdos_renyi(n: int, density: float) -> Approximation:
    """exp(−np e^(−np p_l)). LKV 26, whose k̄ is np, the mean number of nodes that are up."""
    _check_random(n, density)
    return Approximation(lambda p, q: -n * p * np.exp(-n * p * density))


def erdos_renyi_crossing(first: tuple[int, float], second: tuple[int, float]) -> float | None:
    """Where the node curves of two (n, density) models cross: ln(n₁/n₂) / (k₁ − k₂), with k = n p_l.

    None if that is not in (0, 1). LKV 27 prints b(p_i) in its place.
    """
    _check_random(*first)
    _check_random(*second)
    degree_gap = first[0] * first[1] - second[0] * second[1]
    crossing = math.log(first[0] / second[0]) / degree_gap if degree_gap else math.inf
    return crossing if 0 < crossing < 1 else None


def erdos_renyi_transition_width(n: int, density: float, *, low: float = 0.01, high: float = 0.99) -> float:
    """The rise in node availability from reliability `low` to `high`: ln(ln low / ln high) / k. LKV 69."""
    _check_random(n, density)
    if not 0 < low < high < 1:
        raise InputError(f"Expected reliabilities with 0 < low < high < 1, not {low} and {high}.")
    return math.log(math.log(low) / math.log(high)) / (n * density)


def node_random_geometric(n: int, radius: float) -> Approximation:
    """(1 − (1 − πr²)^(np−1))^(np) in the unit square, ignoring its border. LKV 28.

    It is 0 where fewer than one node is expected to be up.
    """
    if not 0 < radius <= 1 / math.sqrt(math.pi):
        raise InputError(f"The radius must be above 0 and its disc no larger than 1; {radius} is not.")
    covered = min(1.0, math.pi * radius**2)
    _check_random(n, covered)

    def formula(p: Floats, q: Floats) -> Floats:
        alone = (1 - covered) ** np.maximum(n * p - 1, 0)
        return np.where(p > 0, xlog1py(n * p, -alone), -np.inf)

    return Approximation(formula)


def _check_regular(n: int, degree: int, order: int) -> None:
    if not 2 <= degree < n or n * degree % 2:
        raise InputError(
            f"The degree must be 2 to n − 1, with n × degree even; got n = {n}, degree {degree}."
        )
    if order not in (1, 2):
        raise InputError(f"The order is 1 or 2, not {order}.")


def _check_random(n: int, density: float) -> None:
    if n < 2 or not 0 < density <= 1:
        raise InputError(f"Expected at least 2 nodes and a density in (0, 1], not {n} and {density}.")
