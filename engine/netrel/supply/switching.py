"""The interruptions that end before a repair does, one fault at a time.

A node is interrupted so if it has no supply with the fault's zone out and the ties open, but has with only
its segment out and the ties closed. The second lot is part of the first, so each sum over all faults is that
over the stages, less that of the nodes which wait for the repair. Temporary faults are added to it.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from netrel.arrays import Floats
from netrel.problem.supply import SwitchedProblem
from netrel.supply.dependence import Dependence
from netrel.supply.detours import Detours
from netrel.supply.regions import Regions
from netrel.supply.stages import Stage, stages

_NOISE = 1e-12
"""A difference below this share of its terms is rounding."""


class Switching:
    """Exact. Lasting faults add nothing unless it is known of them all how often they happen."""

    def __init__(self, problem: SwitchedProblem, segments: Regions) -> None:
        self._problem, self._segments = problem, segments
        is_there, devices = (segments.rest_up > 0), problem.devices
        is_switched = devices.breaker.any() or devices.is_tie.any()
        known = problem.known_faults if is_switched else None
        self._faults = np.zeros(len(is_there)) if known is None else known * is_there
        self._temporary = problem.temporary * (is_there & (problem.down < 1))

    @property
    def hours(self) -> Floats:
        """Of each node, a year."""
        return self._losses[: self._problem.node_count]

    @property
    def caused(self) -> Floats:
        """Demand × hours a year that each element's faults cause."""
        return self._losses[self._problem.node_count :]

    def interruptions(self, limit: float) -> tuple[Floats, Floats]:
        """Of each node, a year: those that last longer than `limit` hours, and the others."""
        segments, faults = self._segments, self._faults
        lasting, brief = np.zeros((2, self._problem.node_count))
        if faults.any():
            tripped = _suffered(self._zones, self._zones.ties_open, faults)
            every = _less(tripped, _suffered(segments, segments.ties_closed, faults))
            lasting = every if limit < 0 else np.minimum(self._still_off(limit), every)
            brief = _less(every, lasting)
        if self._temporary.any():
            is_long = self._temporary_hours > limit
            for counts, chosen in ((lasting, is_long), (brief, ~is_long)):
                counts += _suffered(self._zones, self._zones.ties_open, self._temporary * chosen)
        return lasting, brief

    def _still_off(self, time: float) -> Floats:
        off = np.zeros(self._problem.node_count)
        for regions, closing, start, end in self._stages:
            if (faults := self._faults * ((start <= time) & (time < end))).any():
                is_open = closing > time
                is_normal = np.array_equal(is_open, regions.tie >= 0)
                dependence = regions.ties_open if is_normal else regions.ties_closed.without(is_open)
                off += _suffered(regions, dependence, faults)
        unrepaired = self._faults * (time < self._problem.repair_hours)
        return _less(off, _suffered(self._segments, self._segments.ties_closed, unrepaired))

    @cached_property
    def _zones(self) -> Regions:
        return Regions.zones(self._problem)

    @cached_property
    def _stages(self) -> list[Stage]:
        return list(stages(self._problem, self._zones, self._segments))

    @cached_property
    def _losses(self) -> Floats:
        """Each node's hours, then each element's demand × hours."""
        problem, segments = self._problem, self._segments
        total = np.zeros(problem.node_count + len(self._faults))
        if self._faults.any():
            total = _less(
                sum(map(self._lost_in, self._stages), total),
                self._lost(segments, segments.ties_closed, self._faults * problem.repair_hours),
            )
        if self._temporary.any():
            total += self._lost(self._zones, self._zones.ties_open, self._temporary * self._temporary_hours)
        return total

    def _lost(self, regions: Regions, dependence: Dependence, hours: Floats) -> Floats:
        """If all that each element cuts off waits so many hours a year."""
        held = regions.of_nodes(self._problem.demand)
        cut_off = dependence.cut_off(held)[0][regions.element] + held[~dependence.is_fed].sum()
        return np.concatenate([_suffered(regions, dependence, hours), hours * cut_off])

    def _lost_in(self, stage: Stage) -> Floats:
        (regions, closing, start, end), faults, parts = stage, self._faults, self._problem.first_group
        held = regions.of_nodes(self._problem.demand)
        detours = Detours(regions.graph.link_ends, regions.graph.sources, closing)
        hours, caused = np.zeros(len(held)), np.zeros(len(faults))
        # Nodes that only ties feed are off until those close, whatever has failed.
        for fed_from in np.unique(detours.fed_from[regions.of_node]).tolist():
            chosen, fed = detours.fed_from == fed_from, np.clip(fed_from, start, end)
            waits, blame = detours.waits(
                regions.of_part, faults[:parts], fed[:parts], end[:parts], held * chosen
            )
            hours[chosen] = waits[chosen] + faults @ (fed - start)
            caused += faults * (fed - start) * held[chosen].sum()
            caused[:parts] += blame
        # A risk group takes several regions at once, which the tree of detours cannot tell.
        for earlier, later in pairwise(np.unique([0, *closing, np.inf]) if faults[parts:].any() else ()):
            spans = (faults * (np.clip(later, start, end) - np.clip(earlier, start, end)))[parts:]
            if spans.any():
                for group, behind in regions.ties_closed.without(closing > earlier).behind_groups():
                    hours[behind] += spans[group]
                    caused[parts + group] += spans[group] * held[behind].sum()
        return np.concatenate([hours[regions.of_node], caused])

    @cached_property
    def _temporary_hours(self) -> Floats:
        """No time at all in a zone without a source, if all the breakers that feed it close again."""
        problem, zones = self._problem, self._zones
        first, last = zones.ties_open.ranges(np.ones(zones.graph.node_count, np.int64))
        is_plain = ~(problem.devices.recloser | problem.devices.is_open)[zones.bounds]
        ends = zones.graph.link_ends[: len(is_plain)][is_plain]
        near, far = np.concatenate([ends, ends[:, ::-1]]).T
        feeds = (first[far] >= 0) & ~((first[near] <= first[far]) & (first[far] <= last[near]))
        stays_off = np.zeros(len(zones.graph.down), np.bool_)
        stays_off[near[feeds]] = stays_off[zones.of_node[problem.sources]] = True
        return np.asarray(problem.switching_hours * stays_off[zones.element])


def _suffered(regions: Regions, dependence: Dependence, values: Floats) -> Floats:
    return dependence.suffered(regions.of_elements(values))[regions.of_node]


def _less(whole: Floats, part: Floats) -> Floats:
    return np.where(part < (1 - _NOISE) * whole, whole - part, 0.0)
