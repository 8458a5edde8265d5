"""The papers' formulas: instant at any size, with no error bar. None of them is a bound.

A function named link_… or node_… gives an `Approximation` in that model. The others give a number.
"""

from netrel.approximations.critical import critical_availability
from netrel.approximations.ensembles import (
    erdos_renyi_crossing,
    erdos_renyi_transition_width,
    link_erdos_renyi,
    link_regular,
    node_erdos_renyi,
    node_random_geometric,
    regular_mean_failures_to_disconnect,
)
from netrel.approximations.formula import Approximation
from netrel.approximations.links import (
    first_order_log_reliability,
    link_first_order,
    link_harmonic,
    link_second_order,
    link_stochastic,
)
from netrel.approximations.nodes import (
    node_arithmetic,
    node_binomial_sum,
    node_from_link,
    node_geometric,
    node_stochastic,
)
from netrel.approximations.structured import link_bridge_product, link_chains

__all__ = [
    "Approximation",
    "critical_availability",
    "erdos_renyi_crossing",
    "erdos_renyi_transition_width",
    "first_order_log_reliability",
    "link_bridge_product",
    "link_chains",
    "link_erdos_renyi",
    "link_first_order",
    "link_harmonic",
    "link_regular",
    "link_second_order",
    "link_stochastic",
    "node_arithmetic",
    "node_binomial_sum",
    "node_erdos_renyi",
    "node_from_link",
    "node_geometric",
    "node_random_geometric",
    "node_stochastic",
    "regular_mean_failures_to_disconnect",
]
