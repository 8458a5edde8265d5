"""Worst cases: how few failures can disconnect a network, and in how many ways."""

from netrel.connectivity.algebraic import algebraic_connectivity
from netrel.connectivity.cuts import MinimumCuts, minimum_cuts

__all__ = ["MinimumCuts", "algebraic_connectivity", "minimum_cuts"]
