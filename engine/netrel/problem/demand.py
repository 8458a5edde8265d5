"""Where supply comes from, and what depends on it."""

import math

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.properties import Range, numbers

_COUNT = Range(0, math.inf, "how many customers it serves")


def demand_and_customers(network: Network, sources: Flags) -> tuple[Floats, Floats, tuple[str, ...]]:
    """Those of each node, and what was assumed for them."""
    demand, customers = np.nan_to_num(network.node_numbers("demand")), np.zeros(network.node_count)
    notices = []
    if "customers" in network.node_properties:
        # A column of that name may list who they are, which must not stop the analysis.
        try:
            column = network.node_properties["customers"]
            customers = np.nan_to_num(numbers("customers", column, _COUNT, network.describe_node))
        except InputError as error:
            notices.append(f"The customers property is not used. {error}")
    if not demand.any():
        demand = (~sources).astype(np.float64)
        if customers.any():
            notices.append(
                "No node has a demand, so the weak points and the plan count each node that is no source "
                "as 1. To go by customers, give them as the demand too."
            )
    if not customers.any():
        customers = (demand > 0).astype(np.float64)
        notices.append("No node has a number of customers, so each node with demand counts as one.")
    return demand, customers, tuple(notices)
