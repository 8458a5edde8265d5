"""Kernels that find the smallest cuts by unit flows, and count them.

Nodes are numbered in breadth-first order, and each sends flow to those before it. They are close by,
so a search seldom sees much of the network. `work[0]` is what may still be spent, in arcs looked at.
"""

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.kernels.compiling import kernel, subroutine, tight_kernel
from netrel.structure.flows import FlowNetwork, Workspace, clear_flow, max_flow

Side = tuple[Flags, Integers]
"""One side of a cut: whether each node is on it, and those nodes as a queue."""


@subroutine
def _extend(
    network: FlowNetwork, space: Workspace, side: Side, start: int, end: int, low: int, work: Integers
) -> int:
    """Queue, from place `end` on, what `start` reaches by arcs with room. It stops at a node before `low`.

    Returns the new end of the queue.
    """
    first, arcs, heads = network[:3]
    (is_inside, queue), flow, nodes = side, space[0], len(first) - 1
    is_inside[start], queue[end] = True, start
    place, end = end, end + 1
    while place < end and start >= low:
        node = queue[place]
        place += 1
        for slot in range(first[node], first[node + 1]):
            work[0] -= 1
            head = heads[slot]
            if not is_inside[head] and flow[nodes + arcs[slot]] <= flow[nodes + (arcs[slot] ^ 1)]:
                is_inside[head], queue[end] = True, head
                end += 1
                if head < low:
                    return end
    return end


@subroutine
def _forget(side: Side, first: int, end: int) -> None:
    for place in range(first, end):
        side[0][side[1][place]] = False


@subroutine
def _count_cuts(network: FlowNetwork, space: Workspace, side: Side, source: int, work: Integers) -> int:
    """How many minimum cuts part the source from the nodes before it, given a maximum flow to those.

    When the source is next to one of them and the cuts are smallest in the whole network, their sides are
    nested (Karzanov and Timofeev). So each is the smallest closed extension of the one before.
    """
    (first, _, heads), (is_inside, queue) = network[:3], side
    cuts = oldest = end = 0
    best = source
    while best >= 0 and work[0] > 0:
        end, cuts = _extend(network, space, side, best, end, source, work), cuts + 1
        best, best_end = -1, len(queue) + 1
        for place in range(oldest, end):
            node, on_border = queue[place], False
            for slot in range(first[node], first[node + 1]):
                work[0] -= 1
                if not is_inside[heads[slot]]:
                    on_border = True
                    reached = _extend(network, space, side, int(heads[slot]), end, source, work)
                    if reached < best_end and queue[reached - 1] >= source:
                        best, best_end = heads[slot], reached
                    _forget(side, end, reached)
            if not on_border:
                # Nodes with no way out stay in the queue, but are not looked at again.
                queue[place], queue[oldest] = queue[oldest], node
                oldest += 1
    _forget(side, 0, end)
    return cuts


@tight_kernel
def smallest_flow(
    network: FlowNetwork, space: Workspace, side: Side, rows: Integers, most: int, work: Integers
) -> tuple[int, int]:
    """The smallest flow, up to `most`, in any of the rows (source, first target, end of the targets).

    Unless `side` is empty, it also counts the cuts of that many links.
    """
    counts, total = len(side[0]) > 0, 0
    for row in range(len(rows)):
        if work[0] <= 0:
            break
        flow, arcs = max_flow(network, space, rows[row, 0], rows[row, 1], rows[row, 2], float(most + counts))
        # That search looks at each node twice, at its entrance and at its exit.
        work[0] -= arcs // 2
        if flow < most:
            most, total = int(flow), 0
        if counts and flow == most:
            total += _count_cuts(network, space, side, rows[row, 0], work)
        clear_flow(space)
    return most, total


@kernel
def count_cut_nodes(starts: Integers, neighbours: Integers, removed: Flags, root: int) -> int:
    """The cut nodes of the connected graph that is left without the removed nodes."""
    node_count = len(removed)
    depth, low = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    path, next_arc = np.empty(node_count + 1, np.int32), np.empty(node_count, np.int32)
    splits = np.empty(node_count, np.int32)
    for node in range(node_count):
        depth[node] = splits[node] = 0
    level, count = 1, 0
    path[1], depth[root], low[root], next_arc[root], splits[root] = root, 1, 1, starts[root], -1
    while level:
        node = path[level]
        if next_arc[node] < starts[node + 1]:
            other = neighbours[next_arc[node]]
            next_arc[node] += 1
            if depth[other]:
                low[node] = min(low[node], depth[other])
            elif not removed[other]:
                level += 1
                path[level], depth[other], low[other], next_arc[other] = other, level, level, starts[other]
            continue
        count += splits[node] > 0
        level -= 1
        if level:
            splits[path[level]] += low[node] >= level
            low[path[level]] = min(low[path[level]], low[node])
    return count
