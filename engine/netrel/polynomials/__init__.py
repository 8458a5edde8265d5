"""Reliability as an exact polynomial: coefficients, shape, closed forms and the best of several graphs."""

from netrel.polynomials import closed_forms
from netrel.polynomials.candidates import BestRange, most_reliable
from netrel.polynomials.counts import (
    connected_set_bound,
    connected_set_counts,
    estimated_f_coefficients,
    log_spanning_tree_count,
    spanning_tree_count,
)
from netrel.polynomials.polynomial import Polynomial, reliability_polynomial

__all__ = [
    "BestRange",
    "Polynomial",
    "closed_forms",
    "connected_set_bound",
    "connected_set_counts",
    "estimated_f_coefficients",
    "log_spanning_tree_count",
    "most_reliable",
    "reliability_polynomial",
    "spanning_tree_count",
]
