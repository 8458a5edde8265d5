"""How reliability depends on the availability of the links, or of the nodes."""

from netrel.curves.binomial import BinomialCurve
from netrel.curves.comparison import compare
from netrel.curves.crude import crude_monte_carlo
from netrel.curves.curve import Curve, CurvePoints
from netrel.curves.selection import deletion_curve, reliability_curve

__all__ = [
    "BinomialCurve",
    "Curve",
    "CurvePoints",
    "compare",
    "crude_monte_carlo",
    "deletion_curve",
    "reliability_curve",
]
