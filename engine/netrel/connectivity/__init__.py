"""Worst cases: how few failures can disconnect a network, and in how many ways."""

from typing import Any

from netrel.connectivity.algebraic import algebraic_connectivity
from netrel.connectivity.cuts import smallest_cuts
from netrel.results.curves import Connectivity
from netrel.topology import topology_of

__all__ = ["algebraic_connectivity", "describe_connectivity", "smallest_cuts"]


def describe_connectivity(network: Any, effort: float = 1.0) -> Connectivity:
    """`smallest_cuts` and `algebraic_connectivity` in one record."""
    problem = topology_of(network)
    algebraic = algebraic_connectivity(problem, effort)
    return smallest_cuts(problem, effort).model_copy(update={"algebraic_connectivity": algebraic})
