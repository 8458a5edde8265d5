"""Link reliability as the chance that no node, or no pair of nodes, is isolated."""

from typing import Any

import numpy as np
from scipy.sparse import triu

from netrel.approximations.distribution import Distribution, link_degrees
from netrel.approximations.formula import Approximation
from netrel.arrays import Floats
from netrel.network import as_network
from netrel.options import Options
from netrel.options.availability import AvailabilityOptions
from netrel.problem import Problem
from netrel.problem.topology import adjacency, degrees, topology_of


def link_stochastic(network: Any) -> Approximation:
    """(1 − φ(q))ⁿ. Source: Van Mieghem and Liu, (2.2)."""
    problem = topology_of(network)
    d = link_degrees(problem)
    return Approximation(lambda p, q: d.size * np.log1p(-d.generating_function(q)), problem.link_count)


def link_harmonic(network: Any) -> Approximation:
    """E[1 / (1 − q^D)]⁻ⁿ. Source: Van Mieghem and Liu, appendix C."""
    problem = topology_of(network)
    d = link_degrees(problem)

    def formula(p: Floats, q: Floats) -> Floats:
        isolated = d.powers(q)
        return -d.size * np.log1p(d.total(isolated / (1 - isolated)) / problem.node_count)

    return Approximation(formula, problem.link_count)


def link_first_order(network: Any) -> Approximation:
    """R₁ = Π (1 − q^d) over the nodes. Source: Brown, Kolokolnikov and Kooij, (3.13).

    >>> import networkx as nx
    >>> print(f"{link_first_order(nx.petersen_graph()).unreliability(0.99):.3g}")
    1e-05
    """
    problem = topology_of(network)
    d = link_degrees(problem)
    return Approximation(lambda p, q: _log_none_isolated(d, q), problem.link_count)


def link_second_order(network: Any) -> Approximation:
    """R₂ = R₁ Π (1 − q^(a−2) (1 − q)) over the links, where a is the sum of the degrees at the two ends.

    Source: Brown, Kolokolnikov and Kooij, (3.14). Here k parallel links make one factor,
    1 − q^(a−2k) (1 − q^k), since they isolate the same pair.
    """
    problem = topology_of(network)
    if problem.node_count <= 2:
        return link_first_order(problem)
    d = degrees(problem.link_ends, problem.node_count)
    singles = Distribution.of(d)
    pairs = triu(adjacency(problem.link_ends, problem.node_count), format="coo")
    leaving = d[pairs.row] + d[pairs.col] - 2 * pairs.data
    by_multiplicity = {k: Distribution.of(leaving[pairs.data == k]) for k in np.unique(pairs.data)}

    def formula(p: Floats, q: Floats) -> Any:
        return _log_none_isolated(singles, q) + sum(
            a.total(np.log1p(-a.powers(q) * (1 - q[:, None] ** k))) for k, a in by_multiplicity.items()
        )

    return Approximation(formula, problem.link_count)


def first_order_log_reliability(network: Any, **options: Any) -> float:
    """ln R₁ with each link's own availability: Σ ln(1 − Π q). Source: Van Mieghem and Liu, §4.3.

    The options are those of `netrel.reliability` that set availabilities, such as `link_availability`.
    Risk groups are left out.
    """
    problem = network
    if not isinstance(problem, Problem):
        defaults = AvailabilityOptions.of(**options).to_dict()
        problem = Problem.of(as_network(network), Options.of(**defaults, risk_group_availability=1))
    if problem.node_count == 1:
        return 0.0
    with np.errstate(divide="ignore"):
        log_down = np.repeat(np.log(problem.link_down), 2)
        isolated = np.exp(np.bincount(problem.link_ends.ravel(), log_down, problem.node_count))
        return float(np.log1p(-isolated).sum())


def _log_none_isolated(d: Distribution, q: Floats) -> Floats:
    return d.total(np.log1p(-d.powers(q)))
