"""Maximum flows by augmenting paths, from one node to a range of others. Nodes have capacities too.

The searches start afresh from each source and touch only what they visit, so a flow between near
neighbours costs the same in a network of any size.
"""

from typing import Any

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.compiling import inlined, subroutine

FlowNetwork = tuple[Integers, Integers, Integers, Integers, Floats, Flags]
"""(first, arcs, heads, tails, each node's and link's capacity, the nodes that may be targets)."""
Workspace = tuple[Floats, Flags, Integers, Integers, Integers]
"""(flow through each node, then along each arc; which of those are touched; their count and list;
how each place was reached; the queue of places). Place 2v is node v's entrance, 2v + 1 its exit."""

_UNSEEN, _THROUGH_NODE = -1, -2
_PLAIN_SEARCH = 64
"""Arcs after which a search with a limit takes shortcuts, and so may miss the very shortest path."""


def workspace(node_count: int, link_count: int) -> Workspace:
    channels, places = node_count + 2 * link_count, 2 * node_count
    return (
        np.zeros(channels),
        np.zeros(channels, dtype=np.bool_),
        np.zeros(channels + 1, dtype=np.int32),
        np.full(places, _UNSEEN, dtype=np.int32),
        np.empty(places, dtype=np.int32),
    )


@subroutine
def clear_flow(space: Workspace) -> None:
    flow, is_touched, touched, _, _ = space
    for index in range(1, touched[0] + 1):
        flow[touched[index]] = 0
        is_touched[touched[index]] = False
    touched[0] = 0


@inlined
def _step_back(tails: Integers, nodes: int, place: Any, arc: Any) -> Any:
    """The step into a place: where from, its channel, and its element or −1 if it undoes flow."""
    if arc == _THROUGH_NODE:
        return place ^ 1, place >> 1, place >> 1 if place & 1 else -1
    if place & 1:
        return 2 * tails[arc ^ 1], nodes + arc, -1
    return 2 * tails[arc] + 1, nodes + arc, nodes + (arc >> 1)


@subroutine
def augment(
    network: FlowNetwork,
    space: Workspace,
    source: int,
    low: int,
    high: int,
    threshold: float,
    take_unused: bool,
    limit: float,
) -> tuple[float, int, float, int]:
    """Add flow along one short path to a target in low:high, if one has `threshold` to spare.

    With `take_unused`, an element that carries nothing yet may be narrower. The search gives up after
    `limit` arcs. Returns the flow added, the path's steps, the most that a refused step had to spare,
    and the arcs looked at.
    """
    first, arcs, heads, tails, capacity, is_target = network
    flow, is_touched, touched, came_by, queue = space
    nodes = len(is_target)
    start = 2 * source + 1
    came_by[start] = came_by[start - 1] = _THROUGH_NODE
    queue[0] = start
    queued, position, work, goal, refused = 1, 0, 0, -1, 0.0
    shortcut = -1
    while position < queued and goal < 0 and work < limit:
        on_shortcut = shortcut >= 0
        place = shortcut if on_shortcut else queue[position]
        position += not on_shortcut
        node, shortcut = place >> 1, -1
        # An entrance leads back along arcs only if flow has come in by one.
        last = first[node + 1] if place & 1 or flow[node] > 0 else first[node]
        for slot in range(first[node] - 1, last):
            if work >= limit:
                break
            work += 1
            if slot < first[node]:
                arc, onward = _THROUGH_NODE, place ^ 1
            elif place & 1:
                arc, onward = arcs[slot], 2 * heads[slot]
            else:
                arc, onward = arcs[slot] ^ 1, 2 * heads[slot] + 1
            if came_by[onward] != _UNSEEN:
                continue
            _, channel, element = _step_back(tails, nodes, onward, arc)
            spare = flow[channel] if element < 0 else capacity[element] - flow[channel]
            if spare < threshold and not (
                take_unused and spare > 1e-9 and (element < 0 or not flow[channel])
            ):
                refused = max(refused, spare)
                continue
            came_by[onward] = arc
            queue[queued] = onward
            queued += 1
            other = onward >> 1
            # A node's first arc leads towards node 0. Following those at once meets the targets halfway.
            descends = slot == first[node] and place & 1 and other < node and is_target[other]
            if work > _PLAIN_SEARCH and limit < np.inf and (descends or (on_shortcut and other == node)):
                shortcut = onward
            if low <= other < high and is_target[other]:
                if onward & 1:
                    goal = onward
                    break
                # Finishing at once spares the rest of a hub's arcs.
                if capacity[other] - flow[other] >= threshold:
                    goal = onward + 1
                    came_by[goal] = _THROUGH_NODE
                    break

    amount, steps = 0.0, 0
    if goal >= 0:
        amount, place = np.inf, goal
        while place != start:
            place, channel, element = _step_back(tails, nodes, place, came_by[place])
            amount = min(amount, flow[channel] if element < 0 else capacity[element] - flow[channel])
            steps += 1
        place = goal
        while place != start:
            place, channel, element = _step_back(tails, nodes, place, came_by[place])
            flow[channel] += -amount if element < 0 else amount
            if not is_touched[channel]:
                is_touched[channel] = True
                touched[0] += 1
                touched[touched[0]] = channel
        came_by[goal] = _UNSEEN
    for index in range(queued):
        came_by[queue[index]] = _UNSEEN
    came_by[start - 1] = _UNSEEN
    return amount, steps, refused, work


@subroutine
def max_flow(
    network: FlowNetwork, space: Workspace, source: int, low: int, high: int, most: float
) -> tuple[float, int]:
    """The flow to the targets in low:high, sought until it reaches `most`, and the arcs looked at.

    The flow stays in `space` until `clear_flow`.
    """
    flow, work = 0.0, 0
    while flow < most:
        amount, _, _, arcs = augment(network, space, source, low, high, most * 1e-14, flow < 0, np.inf)
        flow, work = flow + amount, work + arcs
        if amount == 0:
            break
    return flow, work
