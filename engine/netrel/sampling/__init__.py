"""Monte Carlo methods, for networks and conditions that the exact method cannot serve."""

from netrel.sampling.cut_off import isolation, supply
from netrel.sampling.sensitivity import importance
from netrel.sampling.unreliability import crude_estimate, estimate

__all__ = ["crude_estimate", "estimate", "importance", "isolation", "supply"]
