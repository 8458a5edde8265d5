"""Joins that are always cheap: parallel links, dead ends and chains.

These are ordinary joins and not formulas on availabilities, so they hold in every failure model.
"""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Integers
from netrel.exact.adjacency import connect, empty_adjacency, live_arcs
from netrel.exact.tree import join
from netrel.kernels.compiling import kernel


class Reduction(NamedTuple):
    """The start of a join tree whose leaves are the links, then the nodes, then one empty table."""

    children: Integers
    next_table: int
    finished: int
    """The table of the components that were reduced to nothing."""
    core_ends: Integers
    """What is left: a simple graph in which every node has three or more neighbours."""
    core_tables: Integers
    """The table that each link of the core stands for."""
    core_node_count: int


@kernel
def reduce_to_core(link_ends: Integers, node_count: int) -> Reduction:
    link_count = len(link_ends)
    leaf_count = link_count + node_count + 1
    children = np.empty((2 * leaf_count - 1, 2), np.int64)
    count = np.full(1, leaf_count)
    graph = empty_adjacency(node_count, link_count + node_count)
    link_table = np.full(link_count + node_count, -1)
    for link in range(link_count):
        merged = connect(graph, link_ends[link, 0], link_ends[link, 1])
        link_table[merged] = join(children, count, link_table[merged], link)

    node_table = np.empty(node_count, np.int64)
    pending = np.empty(3 * node_count, np.int64)
    for node in range(node_count):
        node_table[node], pending[node] = link_count + node, node
    depth, finished, arcs = node_count, leaf_count - 1, np.empty(2, np.int64)
    while depth:
        depth -= 1
        node = pending[depth]
        if not 0 <= graph.degree[node] <= 2:
            continue
        degree, table = live_arcs(graph, node, arcs), node_table[node]
        graph.degree[node] = -1
        for index in range(degree):
            table = join(children, count, link_table[arcs[index] // 2], table)
            link_table[arcs[index] // 2] = -1
            neighbour = pending[depth] = graph.arc_target[arcs[index]]
            graph.degree[neighbour] -= 1
            depth += 1
        if degree == 0:
            finished = join(children, count, finished, table)
        elif degree == 1:
            neighbour = graph.arc_target[arcs[0]]
            node_table[neighbour] = join(children, count, node_table[neighbour], table)
        else:
            merged = connect(graph, graph.arc_target[arcs[0]], graph.arc_target[arcs[1]])
            link_table[merged] = join(children, count, link_table[merged], table)

    core_link_count = 0
    for table in link_table:
        core_link_count += table >= 0
    core_ends, core_tables = np.empty((core_link_count, 2), np.int64), np.empty(core_link_count, np.int64)
    core_number = np.full(node_count, -1)
    core_node_count = core_link = 0
    for link in range(len(link_table)):
        table = link_table[link]
        if table < 0:
            continue
        for side in range(2):
            node = graph.arc_target[2 * link + side]
            if core_number[node] < 0:
                core_number[node] = core_node_count
                core_node_count += 1
                table = join(children, count, table, node_table[node])
            core_ends[core_link, side] = core_number[node]
        core_tables[core_link] = table
        core_link += 1
    return Reduction(children, count[0], finished, core_ends, core_tables, core_node_count)


def graft(reduction: Reduction, core_children: Integers) -> Integers:
    """The whole join tree, given a tree over the links of the core."""
    children, core_link_count = reduction.children, len(reduction.core_tables)
    if core_link_count:
        tables = np.concatenate([reduction.core_tables, np.arange(reduction.next_table, len(children) - 1)])
        children[reduction.next_table : -1] = tables[core_children[core_link_count:]]
        children[-1] = reduction.finished, tables[-1]
    return children
