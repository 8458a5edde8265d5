"""For every fault: who is off until switching, who until the repair, and which ties to close."""

from collections import defaultdict

import numpy as np

from netrel.arrays import Integers
from netrel.problem.supply import SwitchedProblem
from netrel.problem.topology import component_labels
from netrel.supply.dependence import Dependence
from netrel.supply.regions import Regions

_SUPPLIED = -1


def outage_ranges(regions: Regions, dependence: Dependence) -> tuple[Integers, Integers, Integers]:
    """An order of the nodes in which those that a fault puts out are a run.

    Returns each node's place, and the first and last place of the run of each node and then each link.
    Lists of the nodes themselves would grow with the square of a feeder's length.
    """
    counts = np.bincount(regions.of_node, minlength=regions.graph.node_count)
    first, last = dependence.ranges(counts)
    by_region = np.argsort(regions.of_node, kind="stable")
    within = np.empty(len(by_region), np.int64)
    within[by_region] = np.arange(len(by_region)) - (np.cumsum(counts) - counts)[regions.of_node[by_region]]
    start = first[regions.of_node]
    return np.where(start < 0, -1, start + within), first[regions.of_part], last[regions.of_part]


def ties_to_close(problem: SwitchedProblem, segments: Regions) -> dict[int, list[int]]:
    """By segment, the fewest ties that restore all that can be while it is out, the quickest preferred."""
    ties = np.flatnonzero(problem.devices.is_tie)
    ties = ties[np.argsort(problem.closing_hours[ties], kind="stable")]
    dominators, is_fed = segments.ties_open.dominators(), segments.ties_open.is_fed
    # What a segment dominates falls into pieces, each named after its block next to the segment.
    closed = segments.graph.link_ends[segments.tie < 0]
    blocks = component_labels(
        closed[dominators[closed[:, 0]] == dominators[closed[:, 1]]], len(dominators)
    ).tolist()
    dominator, ends = dominators.tolist(), segments.of_node[problem.link_ends[ties]].tolist()
    dry = {end: blocks[end] for pair in ends for end in pair if not is_fed[end]}

    def pieces(segment: int) -> dict[int, int]:
        """By each of its dominators, the piece that it is in when that one is out."""
        found = {}
        while dominator[segment] >= 0:
            found[dominator[segment]], segment = blocks[segment], dominator[segment]
        return found

    behind = [(pieces(one), pieces(other)) for one, other in ends]
    useful: dict[int, set[int]] = defaultdict(set)
    for tie, (near, far) in enumerate(behind):
        for segment in {*near, *far}:
            useful[segment].add(tie)
    # A way back to supply may lead through a part that only ties reach.
    through_dry = {tie for tie, pair in enumerate(ends) if dry.keys() & pair}
    chosen = {}
    for segment, own in useful.items():
        joins = []
        for tie in sorted(own | through_dry):
            if segment not in (*ends[tie], segments.of_link[ties[tie]]):
                sides = zip(behind[tie], ends[tie], strict=True)
                one, other = (side.get(segment, dry.get(end, _SUPPLIED)) for side, end in sides)
                joins.append((int(ties[tie]), one, other))
        stranded = {side[segment] for tie in own for side in behind[tie] if segment in side}
        if closing := _reaching(joins, stranded):
            chosen[segment] = closing
    return chosen


def _reaching(joins: list[tuple[int, int, int]], stranded: set[int]) -> list[int]:
    """The ties on the quickest ways from supply to these pieces. `joins` has the quickest tie first."""
    way: dict[int, set[int]] = {_SUPPLIED: set()}
    while step := next((join for join in joins if (join[1] in way) != (join[2] in way)), None):
        tie, near, far = step if step[1] in way else (step[0], step[2], step[1])
        way[far] = way[near] | {tie}
    return sorted({tie for piece in stranded for tie in way.get(piece, ())})
