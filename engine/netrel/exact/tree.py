"""Join trees.

A tree over L leaves is an array `children` of shape (2L − 1, 2). Rows below L are the leaves, and
the last row is the root. `leaf_nodes`, a row a leaf, lists the nodes that each leaf touches, or −1.
"""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Integers
from netrel.kernels.compiling import kernel, subroutine

MAX_WIDTH = 61
"""The most nodes that one join can involve: each needs a 6-bit label, and a few labels are reserved."""


class Scopes(NamedTuple):
    """A table's scope is the nodes it shares with the rest of the network."""

    steps: Integers
    """The tables, each after its children."""
    start: Integers
    width: Integers
    nodes: Integers
    """Table t has the scope nodes[start[t] : start[t] + width[t]]."""
    forgotten_start: Integers
    forgotten_count: Integers
    forgotten: Integers
    """All nodes, in the order in which they are forgotten; sliced by table like `nodes`."""


@subroutine
def join(children: Integers, count: Integers, left: int, right: int) -> int:
    """Add a join of two tables, either of which may be −1 for none. `count[0]` is the next free row."""
    if left < 0 or right < 0:
        return max(left, right)
    table = count[0]
    children[table, 0], children[table, 1] = left, right
    count[0] += 1
    return int(table)


@kernel
def scopes_of(children: Integers, leaf_nodes: Integers, node_count: int) -> Scopes:
    table_count, leaf_count = len(children), len(leaf_nodes)
    steps = np.empty(table_count, np.int64)
    pending = np.empty(table_count, np.int64)
    pending[0], depth = table_count - 1, 1
    for step in range(table_count - 1, -1, -1):
        depth -= 1
        table = steps[step] = pending[depth]
        if table >= leaf_count:
            pending[depth], pending[depth + 1] = children[table, 0], children[table, 1]
            depth += 2

    # A subtree is a run of steps, and it is done with a node if the run covers all of the node's leaves.
    first, last = np.full(node_count, -1), np.full(node_count, -1)
    for step in range(table_count):
        if steps[step] < leaf_count:
            for side in range(leaf_nodes.shape[1]):
                node = leaf_nodes[steps[step], side]
                if node >= 0:
                    last[node] = step
                    if first[node] < 0:
                        first[node] = step

    run_start = pending
    start, width = np.zeros(table_count, np.int64), np.zeros(table_count, np.int64)
    forgotten_start, forgotten_count = np.zeros(table_count, np.int64), np.zeros(table_count, np.int64)
    forgotten, seen = np.empty(node_count, np.int64), np.full(node_count, -1)
    nodes = np.empty(3 * table_count + 256, np.int64)
    used = gone = 0
    for step in range(table_count):
        table = steps[step]
        if used + 4 * MAX_WIDTH > len(nodes):
            larger = np.empty(2 * len(nodes), np.int64)
            for index in range(used):
                larger[index] = nodes[index]
            nodes = larger
        start[table], forgotten_start[table] = used, gone
        run_start[table] = step if table < leaf_count else run_start[children[table, 0]]
        for side in range(leaf_nodes.shape[1] if table < leaf_count else 2):
            if table < leaf_count:
                nodes[used] = leaf_nodes[table, side]
                used += nodes[used] >= 0
                continue
            child = children[table, side]
            for index in range(start[child], start[child] + width[child]):
                node = nodes[index]
                if seen[node] == table:
                    continue
                seen[node] = table
                if first[node] >= run_start[table] and last[node] <= step:
                    forgotten[gone] = node
                    gone += 1
                else:
                    nodes[used] = node
                    used += 1
        width[table], forgotten_count[table] = used - start[table], gone - forgotten_start[table]
        if width[table] > 2 * MAX_WIDTH:
            break  # Of no use to anyone, which the width shows.
    return Scopes(steps, start, width, nodes, forgotten_start, forgotten_count, forgotten)


@kernel
def assign_slots(scopes: Scopes) -> Integers:
    """A slot from 1 up for each node, such that nodes which meet in a join have different slots.

    A node keeps its slot in every table, so states never need rearranging before a join.
    """
    slot = np.zeros(len(scopes.forgotten), np.int64)
    for step in range(len(scopes.steps) - 1, -1, -1):
        table = scopes.steps[step]
        taken = 1
        for index in range(scopes.width[table]):
            taken |= 1 << slot[scopes.nodes[scopes.start[table] + index]]
        free = 0
        for index in range(scopes.forgotten_count[table]):
            while taken >> free & 1:
                free += 1
            slot[scopes.forgotten[scopes.forgotten_start[table] + index]] = free
            free += 1
    return slot
