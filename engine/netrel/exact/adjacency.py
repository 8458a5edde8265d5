"""A simple graph that can gain links quickly, for eliminating nodes."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Integers
from netrel.kernels.compiling import kernel, subroutine


class Adjacency(NamedTuple):
    """Link e has two arcs, 2e and 2e + 1. Each node has a chain of the arcs that leave it."""

    first_arc: Integers
    next_arc: Integers
    arc_target: Integers
    degree: Integers
    buckets: Integers
    """A hash table of link numbers, by their two ends."""
    link_count: Integers
    """One element, so that it can change."""


@kernel
def empty_adjacency(node_count: int, link_capacity: int) -> Adjacency:
    bucket_count = 16
    while bucket_count < 2 * link_capacity:
        bucket_count *= 2
    return Adjacency(
        np.full(node_count, -1),
        np.empty(2 * link_capacity, np.int64),
        np.empty(2 * link_capacity, np.int64),
        np.zeros(node_count, np.int64),
        np.full(bucket_count, -1),
        np.zeros(1, np.int64),
    )


@subroutine
def bucket_of(buckets: Integers, arc_target: Integers, one: int, other: int) -> int:
    """The bucket that holds the link between two nodes, or the empty one where it would go."""
    low, high = min(one, other), max(one, other)
    mixed = np.uint64(low << 32 | high) * np.uint64(0x9E3779B97F4A7C15)
    bucket = np.int64(mixed >> np.uint64(32)) & (len(buckets) - 1)
    while buckets[bucket] >= 0:
        arc = 2 * buckets[bucket]
        if arc_target[arc] == low and arc_target[arc + 1] == high:
            break
        bucket = (bucket + 1) & (len(buckets) - 1)
    return int(bucket)


@subroutine
def connect(graph: Adjacency, one: int, other: int) -> int:
    """The number of the link between two nodes, added if it was not there."""
    bucket = bucket_of(graph.buckets, graph.arc_target, one, other)
    if graph.buckets[bucket] < 0:
        link = graph.buckets[bucket] = graph.link_count[0]
        graph.link_count[0] += 1
        low, high = min(one, other), max(one, other)
        for arc, origin, target in ((2 * link, high, low), (2 * link + 1, low, high)):
            graph.arc_target[arc], graph.next_arc[arc] = target, graph.first_arc[origin]
            graph.first_arc[origin] = arc
            graph.degree[origin] += 1
    return int(graph.buckets[bucket])


@subroutine
def live_arcs(graph: Adjacency, node: int, arcs: Integers) -> int:
    """List the arcs to nodes not yet eliminated (degree −1), unchaining the others. Returns their number."""
    count, arc, previous = 0, graph.first_arc[node], -1
    while arc >= 0:
        following = graph.next_arc[arc]
        if graph.degree[graph.arc_target[arc]] >= 0:
            arcs[count], previous = arc, arc
            count += 1
        elif previous < 0:
            graph.first_arc[node] = following
        else:
            graph.next_arc[previous] = following
        arc = following
    return count
