"""A multigraph as each node's list of arcs, which is the form that searches read."""

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.kernels.compiling import tight_kernel

Graph = tuple[Integers, Integers, Integers]
"""(first, arcs, heads). The arcs that leave node v are in the slots first[v]:first[v + 1].

Arc a is link a // 2, taken from its end a % 2; a ^ 1 is the opposite arc.
"""


def graph_of(link_ends: Integers, node_count: int) -> Graph:
    """Each node's arcs are in the order of their links. `link_ends` may be flat."""
    tails = link_ends.astype(np.int32, order="C").ravel()
    first = np.zeros(node_count + 1, dtype=np.int32)
    np.cumsum(np.bincount(tails, minlength=node_count), out=first[1:])
    arcs, heads = np.empty_like(tails), np.empty_like(tails)
    _place_arcs(tails, first.copy(), arcs, heads)
    return first, arcs, heads


def breadth_first_order(graph: Graph, starts: Flags) -> Integers:
    """All nodes: outwards from `starts`, and then from the first node of each component that is left."""
    order = np.empty(len(starts), dtype=np.int32)
    _visit(graph, np.array(starts, dtype=np.bool_), order)
    return order


@tight_kernel
def _place_arcs(tails: Integers, free_slot: Integers, arcs: Integers, heads: Integers) -> None:
    for arc in range(len(tails)):
        slot = free_slot[tails[arc]]
        arcs[slot], heads[slot] = arc, tails[arc ^ 1]
        free_slot[tails[arc]] += 1


@tight_kernel
def _visit(graph: Graph, seen: Flags, order: Integers) -> None:
    first, _, heads = graph
    count = 0
    for node in range(len(seen)):
        if seen[node]:
            order[count] = node
            count += 1
    unseen = 0
    for position in range(len(seen)):
        if position == count:
            while seen[unseen]:
                unseen += 1
            seen[unseen] = True
            order[count] = unseen
            count += 1
        for slot in range(first[order[position]], first[order[position] + 1]):
            if not seen[heads[slot]]:
                seen[heads[slot]] = True
                order[count] = heads[slot]
                count += 1
