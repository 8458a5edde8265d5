"""How reliability depends on the availability of the links, or of the nodes."""

from netrel.curves.binomial import BinomialCurve
from netrel.curves.comparison import compare
from netrel.curves.crude import crude_curve
from netrel.curves.curve import Curve, Points
from netrel.curves.description import describe
from netrel.curves.selection import deletion_curve, reliability_curve

__all__ = [
    "BinomialCurve",
    "Curve",
    "Points",
    "compare",
    "crude_curve",
    "deletion_curve",
    "describe",
    "reliability_curve",
]
