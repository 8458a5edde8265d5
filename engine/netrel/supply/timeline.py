"""One fault from the trip to the repair: what is opened and closed when, and who is back after each step."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.problem.supply import SwitchedProblem
from netrel.problem.topology import component_labels
from netrel.supply.stages import Stage

End = tuple[int, int]
"""A link, and 0 or 1 for one of its ends."""


class Event(NamedTuple):
    hours: float
    by: Literal["breaker", "remote", "crew", "repair"]
    opened: list[End]
    closed: list[int]
    back: Integers


def timeline(
    problem: SwitchedProblem, stages: Iterable[Stage], element: int, tripped: list[End], is_off: Flags
) -> Iterator[Event]:
    """`tripped` has the breakers that open by themselves, and `is_off` the nodes that this puts out."""
    devices, is_off, nobody = problem.devices, is_off.copy(), np.zeros(0, np.int64)
    crew, opened, closed = float(problem.switching_hours[element]), set(tripped), set[int]()
    if tripped:
        yield Event(0.0, "breaker", tripped, [], nobody)
    for stage in stages:
        start, end, regions = float(stage.start[element]), float(stage.end[element]), stage.regions
        if start >= end:
            continue
        out, (links, sides) = regions.element[element], regions.bounds
        joined = regions.graph.link_ends[: len(links)]
        is_edge = (joined == out).any(axis=1) & ~devices.is_open[links, sides]
        ways, fed_from = _ways_back(stage, out, closed, is_off, start)
        ends = zip(links[is_edge].tolist(), sides[is_edge].tolist(), strict=True)
        # With each device around what is out, the time from which its other side has supply.
        edge = dict(zip(ends, fed_from[joined[is_edge].sum(axis=1) - out].tolist(), strict=True))
        # The crew isolates the fault even if that brings nobody back.
        if start == crew and edge.keys() - opened:
            ways.setdefault(start, (set(), nobody))
        for hours, (ties, back) in sorted(ways.items()):
            if hours >= end:
                break
            # Until the crew comes, a breaker or fuse is named only if supply comes back behind it.
            due = {one for one, fed in edge.items() if hours >= crew or devices.remote[one] or fed <= hours}
            opening, closing = sorted(due - opened), sorted(ties - closed)
            needs_crew = hours >= crew and bool(opening or not devices.is_remote_tie[closing].all())
            yield Event(hours, "crew" if needs_crew else "remote", opening, closing, back)
            opened, closed, is_off[back] = opened | due, closed | ties, False
    repair = float(problem.repair_hours[element])
    yield Event(repair, "repair", [], [], np.flatnonzero(is_off))


def _ways_back(
    stage: Stage, out: int, closed: set[int], is_off: Flags, start: float
) -> tuple[dict[float, tuple[set[int], Integers]], Floats]:
    """By time from `start` on, the ties on the quickest ways round what is out, and who is back.

    With that comes the time from which each region has supply.
    """
    regions, graph = stage.regions, stage.regions.graph
    is_clear = (graph.link_ends != out).all(axis=1)
    is_closed = (regions.tie < 0) | np.isin(regions.tie, list(closed))
    piece = component_labels(graph.link_ends[is_clear & is_closed], graph.node_count)
    onward = defaultdict(list)
    for link in np.flatnonzero(is_clear & ~is_closed & np.isfinite(stage.closing)).tolist():
        one, other = piece[graph.link_ends[link]].tolist()
        onward[one].append((other, link))
        onward[other].append((one, link))
    fed = graph.sources & (np.arange(graph.node_count) != out)
    # Of the ways that are as quick, the one with the fewest ties comes first.
    queue: list[tuple[float, int, int, tuple[int, ...]]] = [
        (start, 0, one, ()) for one in np.unique(piece[fed]).tolist()
    ]
    when, ties_to = np.full(graph.node_count, math.inf), {}
    while queue:
        hours, count, here, ties = heapq.heappop(queue)
        if here not in ties_to:
            when[here], ties_to[here] = hours, ties
            for there, link in onward[here]:
                later = max(hours, float(stage.closing[link]))
                heapq.heappush(queue, (later, count + 1, there, (*ties, int(regions.tie[link]))))
    nodes = np.flatnonzero(is_off)
    pieces, ways = piece[regions.of_node[nodes]], {}
    for hours in np.unique(when[pieces]).tolist():
        chosen = when[pieces] == hours
        needed = {tie for one in np.unique(pieces[chosen]).tolist() for tie in ties_to.get(one, ())}
        ways[hours] = needed, nodes[chosen]
    return ways, when[piece]
