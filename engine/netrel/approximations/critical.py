"""Where the degrees put the transition from disconnected to connected."""

from typing import Any

import numpy as np

from netrel.approximations.bracketing import root_between
from netrel.approximations.distribution import link_degrees
from netrel.errors import InputError
from netrel.problem.topology import topology_of


def critical_availability(network: Any, *, isolated_nodes: float = 1.0) -> float | None:
    """p* = 1 − φ⁻¹(c/n): the link availability at which c nodes are expected to be isolated.

    Reliability is about e^−c there. None if more than c nodes have no link at all.
    Source: Van Mieghem and Liu, (2.6).
    """
    if not isolated_nodes > 0:
        raise InputError(f"The number of isolated nodes must be above 0, not {isolated_nodes}.")
    d = link_degrees(topology_of(network))

    def excess(p: float) -> float:
        return float(d.total(d.powers(np.array([1 - p])))[0]) - isolated_nodes

    if excess(0) <= 0:
        return 0.0
    return None if excess(1) > 0 else root_between(excess, 0, 1)
