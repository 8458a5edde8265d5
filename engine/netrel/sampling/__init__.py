"""Monte Carlo methods, for networks and conditions that the exact method cannot serve."""

from netrel.sampling.plain import estimate, importance, isolation, supply

__all__ = ["estimate", "importance", "isolation", "supply"]
