"""The depth-first forest of a multigraph, with Hopcroft and Tarjan's low points."""

from dataclasses import dataclass

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.kernels import kernel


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
    return Forest(*_search(node_count, np.ascontiguousarray(link_ends, dtype=np.int32).ravel(), first_root))


@kernel
def _search(node_count: int, ends: Integers, first_root: int) -> Integers:
    """`ends[2 * link]` and `ends[2 * link + 1]` are a link's nodes. Returns the rows of a `Forest`."""
    rows = np.full((8, node_count), -1, dtype=np.int32)
    order, position, parent, parent_link = rows[0], rows[1], rows[2], rows[3]
    size, low, root, next_end = rows[4], rows[5], rows[6], rows[7]
    following = np.empty(len(ends), dtype=np.int32)
    for end in range(len(ends)):
        following[end] = next_end[ends[end]]
        next_end[ends[end]] = end

    visited = 0
    for offset in range(node_count):
        start = (first_root + offset) % node_count
        node = start if position[start] < 0 else -1
        while node >= 0:
            if position[node] < 0:
                order[visited] = node
                position[node] = low[node] = visited
                root[node] = start
                visited += 1
            end = next_end[node]
            if end < 0:
                size[node] = visited - position[node]
                if node != start:
                    low[parent[node]] = min(low[parent[node]], low[node])
                node = parent[node]
                continue
            next_end[node] = following[end]
            other = ends[end ^ 1]
            if position[other] < 0:
                parent[other], parent_link[other] = node, end >> 1
                node = other
            elif end >> 1 != parent_link[node]:
                low[node] = min(low[node], position[other])
    return rows[:7]
