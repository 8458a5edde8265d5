"""The elements whose state alone decides whether a sampled state is connected."""

import numpy as np

from netrel.arrays import Flags, Floats, Integers, Words
from netrel.kernels.bits import ALL_LANES, is_set
from netrel.kernels.compiling import subroutine, tight_kernel
from netrel.runner import Arrays, Piece, divisible
from netrel.sampling.batches import sampled_batches, usable_links
from netrel.sampling.layout import Layout
from netrel.sampling.rounds import as_counts
from netrel.structure.depth_first import LOW, ORDER, PARENT, PARENT_LINK, POSITION, ROOT, empty_forest, search
from netrel.structure.graph import Graph

_BELOW, _HELD, _BRANCHES, _COUNTED_FOR = range(4)
"""For each node: the required nodes in its subtree, how many of them hang on it alone, in how many
branches, and the last node for which its tree was counted."""


@divisible
def count_pivots(shared: Arrays, piece: Piece) -> Arrays:
    """The states that work only with each element up ("helps"), or only with it down ("harms")."""
    layout = Layout.within(shared)
    nodes, links = layout.node_count, layout.link_count
    helps, harms = np.zeros((2, len(layout.down)))
    forest, tallies = empty_forest(nodes), np.empty((4, nodes), dtype=np.int32)
    anchors = np.zeros(nodes, dtype=np.bool_)
    failures = 0
    for batch in sampled_batches(shared, piece):
        repaired = batch.up.copy()
        repaired[nodes : nodes + links] = ALL_LANES
        state = batch.up, batch.usable, usable_links(layout, repaired)
        failures += _add_pivots(
            layout.graph, *state, batch.lanes, layout.required, layout.has_terminals[0],
            anchors, forest, tallies, helps, harms,
        )  # fmt: skip
    return as_counts({"helps": helps, "harms": harms, "hits": np.array([float(failures)])})


@tight_kernel
def _add_pivots(
    graph: Graph,
    up: Words,
    usable: Words,
    groups_up: Words,
    lanes: int,
    required: Flags,
    has_terminals: bool,
    anchors: Flags,
    forest: Integers,
    tallies: Integers,
    helps: Floats,
    harms: Floats,
) -> int:
    """A state works if exactly one component has required nodes. Returns the number that do not."""
    first, arcs, heads = graph
    nodes = len(required)
    failures = 0
    for lane in range(lanes):
        count = search(graph, up, usable, lane, anchors, forest)
        parts = _count_required(forest, count, required, tallies)
        failures += parts != 1
        for node in range(nodes):
            if forest[POSITION, node] < 0:
                with_node, without = parts + (not has_terminals), parts
                joined = 0
                for slot in range(first[node], first[node + 1]):
                    if forest[POSITION, heads[slot]] >= 0 and is_set(usable, arcs[slot] >> 1, lane):
                        tree = forest[ROOT, heads[slot]]
                        joined += tallies[_BELOW, tree] > 0 and tallies[_COUNTED_FOR, tree] != node
                        tallies[_COUNTED_FOR, tree] = node
                with_node -= max(joined - 1, 0) if has_terminals else joined
            else:
                tree, parent = forest[ROOT, node], forest[PARENT, node]
                total = tallies[_BELOW, tree]
                elsewhere = total - tallies[_HELD, node] - required[node]
                with_node = parts
                without = parts - (total > 0) + tallies[_BRANCHES, node] + (elsewhere > 0)
                if has_terminals and required[node]:
                    without = 0
                is_bridge = parent >= 0 and forest[LOW, node] > forest[POSITION, parent]
                if parts == 1 and is_bridge and 0 < tallies[_BELOW, node] < total:
                    helps[nodes + forest[PARENT_LINK, node]] += 1
                if parts == 2 and total:
                    for slot in range(first[node], first[node + 1]):
                        other, link = heads[slot], arcs[slot] >> 1
                        if forest[POSITION, other] >= 0 and forest[ROOT, other] > tree:
                            joins = tallies[_BELOW, forest[ROOT, other]] > 0
                            helps[nodes + link] += joins and is_set(groups_up, link, lane)
            if with_node == 1 and without != 1:
                helps[node] += 1
            elif with_node != 1 and without == 1:
                harms[node] += 1
    return failures


@subroutine
def _count_required(forest: Integers, count: int, required: Flags, tallies: Integers) -> int:
    """Fill in the tallies, and return the number of components that have required nodes."""
    for node in range(len(required)):
        tallies[_BELOW, node] = required[node]
        tallies[_HELD, node] = tallies[_BRANCHES, node] = 0
        tallies[_COUNTED_FOR, node] = -1
    parts = 0
    for position in range(count - 1, -1, -1):
        node = forest[ORDER, position]
        parent, below = forest[PARENT, node], tallies[_BELOW, node]
        if parent < 0:
            parts += below > 0
        else:
            tallies[_BELOW, parent] += below
            if below and forest[LOW, node] >= forest[POSITION, parent]:
                tallies[_HELD, parent] += below
                tallies[_BRANCHES, parent] += 1
    return parts
