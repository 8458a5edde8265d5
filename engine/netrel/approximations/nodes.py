"""Node reliability as the chance that no working node has lost all its neighbours.

Source: Liu, Kooij and Van Mieghem; the numbers are those of their equations.
"""

from typing import Any

import numpy as np
from scipy.special import logsumexp, xlog1py, xlogy

from netrel.approximations.distribution import node_degrees
from netrel.approximations.formula import Approximation
from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.problem.topology import log_binomials, topology_of

POWERS_AT_ONCE = 2**22


def node_stochastic(network: Any) -> Approximation:
    """(1 − φ(q))^(np). Equation (23)."""
    d = node_degrees(topology_of(network))
    return Approximation(lambda p, q: xlog1py(d.size * p, -d.generating_function(q)))


def node_binomial_sum(network: Any) -> Approximation:
    """Σ C(n, k) s_k p^k q^(n−k), with s_k = (1 − φ(1 − k/n))^k and s_0 = 0. Equation (21)."""
    problem = topology_of(network)
    d, n = node_degrees(problem), problem.node_count
    k = np.arange(n + 1)
    slices = np.array_split(1 - k / n, 1 + n * len(d.values) // POWERS_AT_ONCE)
    log_s = xlog1py(k, -np.concatenate([d.generating_function(z) for z in slices]))
    log_s[0] = -np.inf
    log_choices, c = log_binomials(n), -np.expm1(log_s)

    def at(p: float, q: float) -> float:
        log_weights = log_choices + xlogy(k, p) + xlogy(n - k, q)
        unreliability = np.average(c, weights=np.exp(log_weights))
        return float(np.log1p(-unreliability) if unreliability < 0.5 else logsumexp(log_weights + log_s))

    return Approximation(lambda p, q: list(map(at, p, q)), _area=float(np.exp(log_s).mean()))


def node_arithmetic(network: Any) -> Approximation:
    """(1 − p φ(q))ⁿ. Equation (37), where it is called an upper bound. It is not one."""
    d = node_degrees(topology_of(network))
    return Approximation(lambda p, q: d.size * np.log1p(-p * d.generating_function(q)))


def node_geometric(network: Any) -> Approximation:
    """Π (1 − p q^d) over the nodes. Equation (32), where it is called an upper bound. It is not one."""
    d = node_degrees(topology_of(network))
    return Approximation(lambda p, q: d.total(np.log1p(-p[:, None] * d.powers(q))))


def node_from_link(curve: Any) -> Approximation:
    """nRel(p) ≈ Rel(p)^p, from a link `Curve` or `Approximation`. Equation (25)."""
    if not (isinstance(curve, Approximation) or hasattr(curve, "at")) or curve.model != "link":
        raise InputError("Expected a curve or an approximation of link reliability.")

    def log_link(p: Floats) -> Any:
        if isinstance(curve, Approximation):
            return curve.log_reliability(p)
        points = curve.at(p)
        return np.where(
            points.unreliability < 0.5, np.log1p(-points.unreliability), np.log(points.reliability)
        )

    return Approximation(lambda p, q: p * np.where(p > 0, log_link(p), 0.0))
