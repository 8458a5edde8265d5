"""How reliability depends on the availability of the links, or of the nodes."""

from netrel.curves.binomial import BinomialCurve
from netrel.curves.curve import Curve, Points
from netrel.curves.description import describe
from netrel.curves.selection import deletion_curve, reliability_curve

__all__ = ["BinomialCurve", "Curve", "Points", "deletion_curve", "describe", "reliability_curve"]
