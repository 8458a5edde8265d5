"""The depth-first forest of a multigraph, with Hopcroft and Tarjan's low points."""

from dataclasses import dataclass

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers, Words
from netrel.kernels.bits import ONE, is_set
from netrel.kernels.compiling import tight_kernel
from netrel.structure.graph import Graph, graph_of

ORDER, POSITION, LOW, PARENT, PARENT_LINK, ROOT, NEXT_SLOT = range(7)
"""The rows that `search` fills: the like-named fields of `Forest`, and one for its own use."""


@dataclass(frozen=True, eq=False)
class Forest:
    """One tree for each component. Every array but `order` is indexed by node."""

    order: Integers
    """The nodes as first visited, so each subtree is one slice."""
    position: Integers
    """Where the node is in `order`."""
    parent: Integers
    """-1 for a root."""
    parent_link: Integers
    size: Integers
    """Nodes in the subtree."""
    low: Integers
    """The earliest position that the subtree reaches by a link other than `parent_link`."""
    root: Integers

    @property
    def hangs_on_parent(self) -> Flags:
        """Whether the subtree is a component of its own once the parent is gone."""
        return (self.parent >= 0) & (self.low >= self.position[self.parent])

    @property
    def hangs_on_link(self) -> Flags:
        """Whether `parent_link` is a bridge."""
        return (self.parent >= 0) & (self.low >= self.position)

    def subtree_sums(self, values: Array) -> Floats:
        running = np.concatenate([[0.0], np.cumsum(values[self.order], dtype=np.float64)])
        sums: Floats = running[self.position + self.size] - running[self.position]
        return sums


def depth_first_forest(node_count: int, link_ends: Integers, first_root: int = 0) -> Forest:
    """Takes time linear in nodes and links, and no recursion."""
    up, usable = np.full((node_count, 1), ONE), np.full((len(link_ends), 1), ONE)
    rows = empty_forest(node_count)
    search(graph_of(link_ends, node_count), up, usable, 0, np.arange(node_count) == first_root, rows)
    size = subtree_sizes(rows[ORDER], rows[PARENT])
    return Forest(rows[ORDER], rows[POSITION], rows[PARENT], rows[PARENT_LINK], size, rows[LOW], rows[ROOT])


def subtree_sizes(order: Integers, parent: Integers) -> Integers:
    """0 for a node that is not in `order`."""
    sizes = np.zeros(len(parent), dtype=np.int32)
    sizes[order] = 1
    sum_upwards(order, parent, sizes)
    return sizes


def empty_forest(node_count: int) -> Integers:
    return np.empty((NEXT_SLOT + 1, node_count), dtype=np.int32)


@tight_kernel
def search(graph: Graph, up: Words, usable: Words, lane: int, anchors: Flags, forest: Integers) -> int:
    """Fill in the forest of one lane, and return the number of nodes that are up.

    A node that is down has position −1. Anchors are visited first, and their low point is −1, as if
    they were linked to one common node.
    """
    first, arcs, heads = graph
    nodes = len(anchors)
    for node in range(nodes):
        forest[POSITION, node] = -1
    count = 0
    for attempt in range(2 * nodes):
        root = attempt if attempt < nodes else attempt - nodes
        if (
            (attempt < nodes and not anchors[root])
            or forest[POSITION, root] >= 0
            or not is_set(up, root, lane)
        ):
            continue
        node, parent, link = root, -1, -1
        while node >= 0:
            if forest[POSITION, node] < 0:
                forest[ORDER, count] = node
                forest[POSITION, node] = count
                forest[LOW, node] = -1 if anchors[node] else count
                forest[PARENT, node], forest[PARENT_LINK, node], forest[ROOT, node] = parent, link, root
                forest[NEXT_SLOT, node] = first[node]
                count += 1
            onward = -1
            for slot in range(forest[NEXT_SLOT, node], first[node + 1]):
                other, link = heads[slot], arcs[slot] >> 1
                if link == forest[PARENT_LINK, node] or not is_set(usable, link, lane):
                    continue
                if forest[POSITION, other] >= 0:
                    forest[LOW, node] = min(forest[LOW, node], forest[POSITION, other])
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
def sum_upwards(order: Integers, parent: Integers, values: Array) -> None:
    """Add to each node's value those of all nodes below it. Parents come first in `order`."""
    for position in range(len(order) - 1, -1, -1):
        node = order[position]
        if parent[node] >= 0:
            values[parent[node]] += values[node]
