"""First join trees for the core: one that branches, for tree-like networks, and one that sweeps, for meshes.

Both return the tree and the most nodes that any join involves, which exceeds MAX_WIDTH if they gave up.
"""

import numpy as np

from netrel.arrays import Integers
from netrel.exact.adjacency import Adjacency, bucket_of, connect, empty_adjacency, live_arcs
from netrel.exact.heap import pop, push
from netrel.exact.tree import MAX_WIDTH, join
from netrel.kernels.compiling import kernel, subroutine
from netrel.kernels.splitmix import random_bits

FILL_PER_LINK = 6
"""Elimination gives up after adding this many links for each one given; narrow networks add far fewer."""


@subroutine
def _connect_all(graph: Adjacency, ends: Integers) -> None:
    for link in range(len(ends)):
        connect(graph, ends[link, 0], ends[link, 1])


@subroutine
def _priority(graph: Adjacency, node: int, arcs: Integers, seed: int) -> int:
    """Links that eliminating the node would add, then a random tie-break, then the node itself."""
    fill = MAX_WIDTH**2
    if graph.degree[node] < MAX_WIDTH:
        fill = 0
        for one in range(live_arcs(graph, node, arcs)):
            for other in range(one):
                ends = graph.arc_target[arcs[one]], graph.arc_target[arcs[other]]
                fill += graph.buckets[bucket_of(graph.buckets, graph.arc_target, ends[0], ends[1])] < 0
    return fill << 44 | (random_bits(seed << 32 | node) & 0xFFF) << 32 | node


@kernel
def min_fill_tree(ends: Integers, node_count: int, seed: int, patience: int) -> tuple[Integers, int]:
    """Eliminate the node that adds fewest links. Gives up after looking at `patience` pairs of nodes."""
    link_count = len(ends)
    capacity = min(FILL_PER_LINK * link_count + MAX_WIDTH**2, node_count**2 + MAX_WIDTH**2)
    graph = empty_adjacency(node_count, capacity)
    _connect_all(graph, ends)
    children, count = np.empty((2 * link_count - 1, 2), np.int64), np.full(1, link_count)
    arcs, other_arcs = np.empty(MAX_WIDTH, np.int64), np.empty(MAX_WIDTH, np.int64)
    # A node is queued at the start, and again for each link that it loses.
    priority, queue = np.empty(node_count, np.int64), np.empty(node_count + capacity, np.int64)
    for node in range(node_count):
        priority[node] = _priority(graph, node, arcs, seed)
        push(queue, node, priority[node])

    # Each elimination leaves a table, which waits at its neighbours for the first of them to go.
    table_of = np.full(node_count, -1)
    first_waiting = np.full(node_count, -1)
    next_waiting, waiting = np.empty(capacity, np.int64), np.empty(capacity, np.int64)
    queued, finished, widest = node_count, -1, 0
    while queued:
        entry = pop(queue, queued)
        queued -= 1
        node = entry & 0xFFFFFFFF
        if graph.degree[node] < 0 or entry != priority[node]:
            continue
        if (
            graph.degree[node] >= MAX_WIDTH
            or patience < 0
            or graph.link_count[0] + MAX_WIDTH**2 // 2 > capacity
        ):
            return children, MAX_WIDTH + 1
        degree = live_arcs(graph, node, arcs)
        graph.degree[node], widest, table = -1, max(widest, degree + 1), -1
        for index in range(degree):
            link, neighbour = arcs[index] // 2, graph.arc_target[arcs[index]]
            if link < link_count:
                table = join(children, count, table, link)
            waiting[link], next_waiting[link], first_waiting[neighbour] = node, first_waiting[neighbour], link
            graph.degree[neighbour] -= 1
            for other in range(index):
                connect(graph, neighbour, graph.arc_target[arcs[other]])
        link = first_waiting[node]
        while link >= 0:
            table = join(children, count, table_of[waiting[link]], table)
            table_of[waiting[link]] = -1
            link = next_waiting[link]
        if degree:
            table_of[node] = table
        else:
            finished = join(children, count, finished, table)
        for index in range(degree):
            neighbour = graph.arc_target[arcs[index]]
            priority[neighbour] = _priority(graph, neighbour, other_arcs, seed)
            push(queue, queued, priority[neighbour])
            queued += 1
            patience -= min(graph.degree[neighbour], MAX_WIDTH) ** 2 // 2
    return children, widest


@kernel
def sweep_tree(ends: Integers, node_count: int, seed: int) -> tuple[Integers, int]:
    """Grow one table, always by the node that widens its frontier least."""
    link_count = len(ends)
    graph = empty_adjacency(node_count, link_count)
    _connect_all(graph, ends)
    children, count = np.empty((2 * link_count - 1, 2), np.int64), np.full(1, link_count)
    unvisited_neighbours = graph.degree
    visited, listed = np.zeros(node_count, np.int64), np.zeros(node_count, np.int64)
    candidates = np.empty(node_count, np.int64)
    next_start = _far_node(graph, random_bits(seed) % node_count, candidates, np.zeros(node_count, np.int64))
    table = -1
    candidate_count = frontier = widest = 0
    for _ in range(node_count):
        if candidate_count == 0:
            while visited[next_start]:
                next_start = (next_start + 1) % node_count
            candidates[0], listed[next_start], candidate_count = next_start, 1, 1
        best, least_growth = 0, 2
        for index in range(candidate_count):
            growth, arc = min(1, unvisited_neighbours[candidates[index]]), graph.first_arc[candidates[index]]
            while arc >= 0:
                neighbour = graph.arc_target[arc]
                growth -= visited[neighbour] and unvisited_neighbours[neighbour] == 1
                arc = graph.next_arc[arc]
            if growth < least_growth:
                best, least_growth = index, growth
        node = candidates[best]
        candidate_count -= 1
        for index in range(best, candidate_count):
            candidates[index] = candidates[index + 1]
        widest, frontier = max(widest, frontier + 1), frontier + least_growth
        if widest > MAX_WIDTH or candidate_count > 4 * MAX_WIDTH:
            return children, MAX_WIDTH + 1
        visited[node], arc = 1, graph.first_arc[node]
        while arc >= 0:
            neighbour = graph.arc_target[arc]
            unvisited_neighbours[neighbour] -= 1
            if visited[neighbour]:
                table = join(children, count, table, arc // 2)
            elif not listed[neighbour]:
                candidates[candidate_count], listed[neighbour] = neighbour, 1
                candidate_count += 1
            arc = graph.next_arc[arc]
    return children, widest


@subroutine
def _far_node(graph: Adjacency, start: int, queue: Integers, reached: Integers) -> int:
    """The last node that a breadth-first search reaches. `reached` starts as zeros."""
    queue[0], reached[start] = start, 1
    done, count = 0, 1
    while done < count:
        arc = graph.first_arc[queue[done]]
        while arc >= 0:
            if not reached[graph.arc_target[arc]]:
                queue[count], reached[graph.arc_target[arc]] = graph.arc_target[arc], 1
                count += 1
            arc = graph.next_arc[arc]
        done += 1
    return int(queue[count - 1])
