"""The interruptions that end when a fault has been isolated and ties have been closed, one fault at a time.

A node is interrupted so if it has no supply with the fault's zone out and the ties open, but has with only
its segment out and the ties closed. Those without supply are a subtree of the dominator forest in both cases,
and the second lot is part of the first. So each sum over all faults is a difference of two linear passes.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats
from netrel.problem.supply import SwitchedProblem
from netrel.supply.dependence import Dependence
from netrel.supply.regions import Regions

_NOISE = 1e-12
"""A difference below this share of its terms is rounding."""


class Switching(NamedTuple):
    interruptions: Floats
    """Of each node, a year."""
    hours: Floats
    """Of each node, a year."""
    caused: Floats
    """Demand × hours a year that each element's faults cause."""


def switching(problem: SwitchedProblem, segments: Regions) -> Switching:
    """Exact. Nothing, if the faults a year are not all known."""
    demand, (isolation, repair) = problem.demand, problem.fault_hours[:-1].T
    if problem.known_faults is None or not (problem.devices.breaker.any() or problem.devices.is_tie.any()):
        return Switching(np.zeros(len(demand)), np.zeros(len(demand)), np.zeros(len(repair)))
    faults = problem.known_faults * (segments.rest_up > 0)

    def suffered(regions: Regions, dependence: Dependence, values: Floats) -> Floats:
        return dependence.suffered(regions.of_elements(values))[regions.of_node]

    def lost(regions: Regions, dependence: Dependence, hours: Floats) -> Floats:
        """Each node's hours, then each element's demand × hours, if all that it cuts off waits so long."""
        held = regions.of_nodes(demand)
        cut_off = dependence.cut_off(held)[0][regions.element] + held[~dependence.is_fed].sum()
        return np.concatenate([suffered(regions, dependence, faults * hours), faults * hours * cut_off])

    def waiting(for_ties: float) -> Floats:
        return np.asarray(np.minimum(repair, np.maximum(isolation, for_ties)))

    zones = Regions.zones(problem)
    tripped, total = suffered(zones, zones.ties_open, faults), lost(zones, zones.ties_open, waiting(0))
    # Whoever is still off once the ties of one closing time are shut waits for the next.
    closing = np.where(segments.tie < 0, 0, isolation[problem.node_count + segments.tie])
    times = np.unique([0, *closing]).tolist()
    for earlier, later in pairwise(times):
        if (faults * (longer := waiting(later) - waiting(earlier))).any():
            total += lost(segments, segments.ties_closed.without(closing > earlier), longer)
    total = _less(total, lost(segments, segments.ties_closed, waiting(times[-1])))
    interruptions = _less(tripped, suffered(segments, segments.ties_closed, faults))
    return Switching(interruptions, total[: len(demand)], total[len(demand) :])


def _less(whole: Floats, part: Floats) -> Floats:
    return np.where(part < (1 - _NOISE) * whole, whole - part, 0.0)
