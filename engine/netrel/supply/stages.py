"""The stages between a fault and its repair: what is out in each, and which ties may close."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats
from netrel.problem.supply import SwitchedProblem
from netrel.supply.regions import Regions


class Stage(NamedTuple):
    """From `start` to `end` after an element's fault, its region is out."""

    regions: Regions
    closing: Floats
    """For each link of the regions' graph, the time from which it carries supply."""
    start: Floats
    end: Floats


def stages(problem: SwitchedProblem, zones: Regions, segments: Regions) -> Iterator[Stage]:
    """First the zone is out, then less with each remote switch that opens, and last only the segment."""
    devices, repair = problem.devices, problem.repair_hours
    crew = np.minimum(problem.switching_hours, repair)

    def closing(regions: Regions, of_ties: Floats) -> Floats:
        return np.asarray(np.append(of_ties, 0.0)[regions.tie])

    from_afar = np.where(devices.is_remote_tie, problem.closing_hours, np.inf)
    is_inner = devices.remote & ~devices.zone_bounds
    links = np.flatnonzero(is_inner.any(axis=1))
    # A fault feels only the switches of its own zone, so every zone opens its next one in the same stage.
    # A risk group may lie in several zones, which then share one clock.
    clock = zones.element * (not len(problem.group_links))
    steps, step_of = np.unique(
        np.column_stack([clock[problem.node_count + links], problem.remote_hours[links]]),
        axis=0,
        return_inverse=True,
    )
    owners, times = steps[:, 0].astype(np.int64), steps[:, 1]
    ranks = np.arange(len(steps)) - np.searchsorted(owners, owners)
    bounds, start = devices.zone_bounds.copy(), np.zeros(len(crew))
    for rank in range(ranks.max(initial=-1) + 2):
        until = np.full(len(zones.graph.down), np.inf)
        until[owners[ranks == rank]] = times[ranks == rank]
        end = np.minimum(until[clock], crew)
        if (end > start).any():
            regions = Regions(problem, bounds) if rank else zones
            yield Stage(regions, closing(regions, from_afar), start, end)
        opened = links[ranks[step_of.ravel()] == rank]
        bounds[opened] |= is_inner[opened]
        start = end
    yield Stage(segments, closing(segments, problem.closing_hours), crew, repair)
