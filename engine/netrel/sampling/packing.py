"""Paths from a node to the nodes before it, chosen so that all of them are unlikely to break at once.

With capacities −ln(unavailability), a maximum flow equals the most probable cut. It is taken apart
into paths. An element on several paths counts as parts in parallel, one a path, with unavailabilities
whose product is its own: that changes nothing, and makes the paths independent.
"""

import math

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.compiling import subroutine, tight_kernel
from netrel.structure.flows import FlowNetwork, Workspace, augment, clear_flow

PERFECT = 2000.0
"""The capacity of what never fails: beyond the logarithm of any float."""
WORK_PER_PART = 20
"""Storing a part counts as much as looking at this many arcs, which bounds memory along with time."""
_USEFUL_FLOW = 2.0
"""A thinner path is nearly sure to break, so it is not worth a share of another path's elements."""
_LOOK_AHEAD = 32
"""Arcs searched for a wider flow after one is found. Searching all of a hub's would be quadratic."""

Groups = tuple[Integers, Integers]
"""(first, elements): the groups of link e are elements[first[e]:first[e + 1]]."""
Notes = tuple[Integers, Integers, Integers, Floats]
"""(arcs of the path being followed, each node's place on it, each element's latest part, its load)."""


@subroutine
def _send_flow(
    network: FlowNetwork, space: Workspace, source: int, low: int, wanted: float, limit: float
) -> tuple[bool, int]:
    """Widest paths first. Returns whether no search gave up before enough was sent, and the work."""
    threshold, spent, complete = np.inf, 0, True
    while wanted > 0:
        last_phase = threshold <= _USEFUL_FLOW
        amount, steps, refused, work = augment(
            network, space, source, low, source, threshold, last_phase, limit
        )
        spent += work
        if amount > 0:
            wanted -= max(amount - math.log(steps), 0.0)
            if spent > 64 * limit:
                return wanted <= 0, spent
            continue
        complete = complete and work < limit
        if last_phase or refused <= 1e-9:
            return complete, spent
        previous, threshold = threshold, max(0.55 * refused, _USEFUL_FLOW)
        if work >= limit and threshold == _USEFUL_FLOW and previous < 4 * _USEFUL_FLOW:
            # It lacked reach, not width: the next search would give up in the same place.
            return False, spent
    return True, spent


@subroutine
def _take_path(network: FlowNetwork, flow: Floats, notes: Notes, source: int, low: int) -> tuple[int, float]:
    """Remove one path from the flow, and any loops on the way. Returns its length and amount."""
    first, arcs, _, tails, _, is_target = network
    trail, place, _, _ = notes
    nodes = len(is_target)
    node, length = source, 0
    place[source] = 0
    while True:
        widest, most, last = -1, 1e-9, first[node + 1]
        for slot in range(first[node], last):
            if slot > last:
                break
            net = flow[nodes + arcs[slot]] - flow[nodes + (arcs[slot] ^ 1)]
            if net > most:
                widest, most, last = arcs[slot], net, slot + _LOOK_AHEAD
        start, amount, arrived = 0, 0.0, True
        if widest >= 0:
            trail[length] = widest
            length += 1
            node = tails[widest ^ 1]
            arrived = low <= node < source and is_target[node]
            if not arrived and place[node] < 0:
                place[node] = length
                continue
            start, amount = 0 if arrived else place[node], np.inf
        for step in range(start, length):
            amount = min(amount, flow[nodes + trail[step]] - flow[nodes + (trail[step] ^ 1)])
        for step in range(start, length):
            flow[nodes + trail[step]] -= amount
            place[tails[trail[step] ^ 1]] = -1
        if arrived:
            place[source] = -1
            return length, amount
        place[node] = length = start


@subroutine
def _list_parts(
    network: FlowNetwork,
    flow: Floats,
    notes: Notes,
    groups: Groups,
    down: Floats,
    source: int,
    root: int,
    elements: Integers,
    chances: Floats,
    end: int,
) -> int:
    """Append each path's fallible elements, with its flow in place of their chances.

    Returns the new end; −1 if a path cannot break; −2 if the arrays are full.
    """
    tails, nodes = network[3], len(network[5])
    trail, _, latest, _ = notes
    first_group, group_elements = groups
    while True:
        length, amount = _take_path(network, flow, notes, source, max(root, 0))
        if amount == 0:
            return end
        start = end
        for step in range(length):
            link = trail[step] >> 1
            for slot in range(first_group[link] - 2, first_group[link + 1]):
                if slot >= first_group[link]:
                    element = group_elements[slot]
                else:
                    element = nodes + link if slot + 1 < first_group[link] else tails[trail[step] ^ 1]
                is_listed = start <= latest[element] < end and elements[latest[element]] == element
                if down[element] > 0 and element != root and not is_listed:
                    if end == len(elements):
                        return -2
                    latest[element] = end
                    elements[end] = element
                    chances[end, 1] = amount
                    end += 1
        if end == start:
            return -1
        elements[end - 1] = ~elements[end - 1]


@subroutine
def _share_out(
    down: Floats, load: Floats, elements: Integers, chances: Floats, start: int, end: int
) -> float:
    """Turn flows into the chances that `Fans` describes. Returns the log chance that all paths break."""
    for part in range(start, end):
        load[max(elements[part], ~elements[part])] += chances[part, 1]
    total, rest = 0.0, 0.0
    for part in range(end - 1, start - 1, -1):
        element = max(elements[part], ~elements[part])
        share = chances[part, 1] / load[element]
        chance = down[element] if share == 1 else down[element] ** share
        rest = chance if elements[part] < 0 else chance + (1 - chance) * rest
        chances[part, 0] = chance / rest
        chances[part, 1] = chance
        if part == start or elements[part - 1] < 0:
            total += math.log(rest)
    for part in range(start, end):
        load[max(elements[part], ~elements[part])] = 0
    return total


@tight_kernel
def pack_fans(
    network: FlowNetwork,
    space: Workspace,
    notes: Notes,
    groups: Groups,
    down: Floats,
    cases: Integers,
    queue: Integers,
    wanted: float,
    limit: float,
    allowance: float,
    log_chances: Floats,
    complete: Flags,
    spans: Integers,
    elements: Integers,
    chances: Floats,
    end: int,
) -> tuple[int, int, int]:
    """Pack the queued fans, keeping each if it beats the last try, while room and allowance last.

    `cases` holds each fan's (node, root). Returns the fans done, the new end of the parts, and the work.
    """
    capacity, nodes = network[4], len(network[5])
    spent = 0
    for done in range(len(queue)):
        fan = queue[done]
        source, root = cases[fan, 0], cases[fan, 1]
        if spent > allowance or end + root >= len(elements):
            return done, end, spent
        # The nodes before the root are down: each is a path of its own, and on no other.
        stop, missing, finished = end, wanted, True
        for node in range(root):
            elements[stop] = ~node
            chances[stop, 1] = 1.0
            stop += 1
            missing -= capacity[node]
            capacity[node] = 0
        if source < nodes:
            if root >= 0:
                capacity[root] = PERFECT
            finished, work = _send_flow(network, space, source, max(root, 0), missing, limit)
            stop = _list_parts(network, space[0], notes, groups, down, source, root, elements, chances, stop)
            clear_flow(space)
            spent += work + WORK_PER_PART * max(stop - end, 0)
        for node in range(min(root + 1, nodes)):
            capacity[node] = -math.log(down[node]) if down[node] else PERFECT
        if stop == -2:
            return done, end, spent
        log_chance = -np.inf if stop == -1 else _share_out(down, notes[3], elements, chances, end, stop)
        complete[fan] = finished
        if log_chance < log_chances[fan]:
            log_chances[fan] = log_chance
            spans[fan, 0] = end
            end = max(stop, end)
            spans[fan, 1] = end
    return len(queue), end, spent
