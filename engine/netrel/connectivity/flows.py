"""Kernels that find the smallest cuts by unit flows.

Nodes are taken in breadth-first order, and each sends flow to those before it. They are close by,
so a search seldom sees much of the network. `work[0]` is what may still be spent, in arcs looked at.
"""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.kernels.compiling import kernel, subroutine, tight_kernel

UNSEEN, START = -1, -2


class Residual(NamedTuple):
    """Arcs grouped by tail, with the scratch space of a search."""

    starts: Integers
    heads: Integers
    twins: Integers
    """The arc in the other direction."""
    spare: Integers
    """Capacity not in use."""
    is_target: Flags
    came_by: Integers
    queue: Integers
    used: Integers
    """The arcs that carry flow, so that it can be taken off again."""
    work: Integers


def residual(tails: Integers, heads: Integers, forward: int, backward: int, work: int) -> Residual:
    """An arc from each tail to its head and one back, with these capacities. Every node has an arc."""
    count = len(tails)
    all_tails = np.concatenate([tails, heads])
    order = np.argsort(all_tails, kind="stable")
    position = np.empty(2 * count, np.int32)
    position[order] = np.arange(2 * count)
    starts = np.append(0, np.bincount(all_tails).cumsum()).astype(np.int32)
    node_count = len(starts) - 1
    return Residual(
        starts,
        np.concatenate([heads, tails])[order].astype(np.int64),
        np.roll(position, count)[order],
        np.where(order < count, forward, backward).astype(np.int32),
        np.zeros(node_count, np.bool_),
        np.full(node_count, UNSEEN, np.int32),
        np.empty(node_count, np.int32),
        np.empty(2 * count, np.int32),
        np.array([work], np.int64),
    )


@subroutine
def _search(graph: Residual, start: int, first: int) -> int:
    """Queue the unseen nodes that `start` reaches, from place `first` on, stopping at a target.

    Returns the end of the queue; its last node is a target if one was reached.
    """
    graph.came_by[start], graph.queue[first] = START, start
    place, end = first, first + 1
    while place < end and not graph.is_target[start]:
        node = graph.queue[place]
        place += 1
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            graph.work[0] -= 1
            head = graph.heads[arc]
            if graph.spare[arc] > 0 and graph.came_by[head] == UNSEEN:
                graph.came_by[head], graph.queue[end] = arc, head
                end += 1
                if graph.is_target[head]:
                    return end
    return end


@subroutine
def _forget(graph: Residual, first: int, end: int) -> None:
    for place in range(first, end):
        graph.came_by[graph.queue[place]] = UNSEEN


@subroutine
def _count_cuts(graph: Residual, end: int) -> int:
    """How many minimum cuts part the start from the targets, given the smallest side in the queue.

    When the start is next to a target and the cuts are smallest in the whole network, their sides are
    nested (Karzanov and Timofeev). So each is the smallest closed extension of the one before.
    """
    cuts, oldest = 1, 0
    while graph.work[0] > 0:
        best, best_end = -1, len(graph.queue) + 1
        for place in range(oldest, end):
            node = graph.queue[place]
            on_border = False
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                graph.work[0] -= 1
                head = graph.heads[arc]
                if graph.came_by[head] == UNSEEN:
                    on_border = True
                    reached = _search(graph, head, end)
                    if reached < best_end and not graph.is_target[graph.queue[reached - 1]]:
                        best, best_end = head, reached
                    _forget(graph, end, reached)
            if not on_border:
                # Nodes with no way out stay in the queue, but are not looked at again.
                graph.queue[place], graph.queue[oldest] = graph.queue[oldest], node
                oldest += 1
        if best < 0:
            break
        end = _search(graph, best, end)
        cuts += 1
    _forget(graph, 0, end)
    return cuts


@tight_kernel
def send(graph: Residual, start: int, limit: int, count_cuts: bool) -> tuple[int, int]:
    """The largest flow from `start` to the targets, up to `limit`, and the number of cuts that small."""
    flow = cuts = used = 0
    while flow < limit:
        end = _search(graph, start, 0)
        node = graph.queue[end - 1]
        if not graph.is_target[node]:
            cuts = _count_cuts(graph, end) if count_cuts else 0
            _forget(graph, 0, end)
            break
        while node != start:
            arc = graph.came_by[node]
            graph.spare[arc] -= 1
            graph.spare[graph.twins[arc]] += 1
            if used == len(graph.used):
                graph.work[0] = 0
                return limit, 0
            graph.used[used] = arc
            used += 1
            node = graph.heads[graph.twins[arc]]
        _forget(graph, 0, end)
        flow += 1
    for place in range(used):
        graph.spare[graph.used[place]] += 1
        graph.spare[graph.twins[graph.used[place]]] -= 1
    return flow, cuts


@tight_kernel
def sweep(graph: Residual, starts: Integers, smallest: int, count_cuts: bool) -> tuple[int, int]:
    """The smallest flow (up to `smallest`) from any start to the targets, which each start then joins."""
    total = 0
    for start in starts:
        if graph.work[0] <= 0:
            break
        flow, cuts = send(graph, start, smallest + count_cuts, count_cuts)
        if flow < smallest:
            smallest, total = flow, 0
        if flow == smallest:
            total += cuts
        graph.is_target[start] = True
    return smallest, total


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
