"""Depth-first search of one lane, which finds the elements that alone hold others on."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers, Words
from netrel.kernels import tight_kernel
from netrel.sampling.batches import intact, usable_links
from netrel.sampling.bits import is_set
from netrel.sampling.layout import Graph, Layout

ORDER, RANK, LOW, PARENT, LINK, TREE, NEXT_SLOT = range(7)
"""The rows of a forest: the nodes as visited; then for each node its place in that order (−1 if it is
down), the lowest place that its subtree has a link to, its parent, the link to that, and its tree's root."""


def empty_forest(layout: Layout) -> Integers:
    return np.empty((NEXT_SLOT + 1, layout.node_count), dtype=np.int32)


@tight_kernel
def search(graph: Graph, up: Words, usable: Words, lane: int, anchors: Flags, forest: Integers) -> int:
    """Fill in the forest, and return the number of nodes that are up.

    Anchors are visited first, and count as linked to a common place −1.
    """
    first, arcs, heads = graph
    nodes = len(anchors)
    for node in range(nodes):
        forest[RANK, node] = -1
    count = 0
    for attempt in range(2 * nodes):
        root = attempt if attempt < nodes else attempt - nodes
        if (attempt < nodes and not anchors[root]) or forest[RANK, root] >= 0 or not is_set(up, root, lane):
            continue
        node, parent, link = root, -1, -1
        while node >= 0:
            if forest[RANK, node] < 0:
                forest[ORDER, count] = node
                forest[RANK, node] = count
                forest[LOW, node] = -1 if anchors[node] else count
                forest[PARENT, node], forest[LINK, node], forest[TREE, node] = parent, link, root
                forest[NEXT_SLOT, node] = first[node]
                count += 1
            onward = -1
            for slot in range(forest[NEXT_SLOT, node], first[node + 1]):
                other, link = heads[slot], arcs[slot] >> 1
                if link == forest[LINK, node] or not is_set(usable, link, lane):
                    continue
                if forest[RANK, other] >= 0:
                    forest[LOW, node] = min(forest[LOW, node], forest[RANK, other])
                elif is_set(up, other, lane):
                    forest[NEXT_SLOT, node] = slot + 1
                    onward = other
                    break
            if onward < 0:
                onward = forest[PARENT, node]
                if onward >= 0:
                    forest[LOW, onward] = min(forest[LOW, onward], forest[LOW, node])
            parent, node = node, onward
    return count


@tight_kernel
def sum_upwards(order: Integers, parent: Integers, values: Integers) -> None:
    """Add to each node's value those of all nodes below it. Parents come first in `order`."""
    for position in range(len(order) - 1, -1, -1):
        if parent[order[position]] >= 0:
            values[parent[order[position]]] += values[order[position]]


class Guards(NamedTuple):
    """What each node's connection to the anchors hangs on, when nothing else has failed."""

    attached: Integers
    """The nodes that have such a connection, each after its guard."""
    guard: Integers
    """The nearest other node that all its paths to an anchor pass, or −1."""
    bridge: Integers
    """The element number of a link between the two that all those paths pass, or −1."""


def intact_forest(layout: Layout, anchors: Flags) -> tuple[Integers, Integers]:
    """The forest when everything that can be up is, and its nodes as visited."""
    up, forest = intact(layout), empty_forest(layout)
    count = search(layout.graph, up, usable_links(layout, up), 0, anchors, forest)
    return forest, forest[ORDER, :count]


def find_guards(layout: Layout, anchors: Flags) -> Guards:
    forest, order = intact_forest(layout, anchors)
    attached = order[anchors[forest[TREE, order]]]
    guard, bridge = np.full((2, layout.node_count), -1, dtype=np.int32)
    _assign_guards(forest, attached, guard, bridge)
    return Guards(attached, guard, bridge)


@tight_kernel
def _assign_guards(forest: Integers, attached: Integers, guard: Integers, bridge: Integers) -> None:
    for node in attached:
        parent = forest[PARENT, node]
        if parent >= 0:
            guard[node] = parent if forest[LOW, node] >= forest[RANK, parent] else guard[parent]
            if forest[LOW, node] > forest[RANK, parent]:
                bridge[node] = len(guard) + forest[LINK, node]
