"""When supply finds a way round each region, as ties close one after another.

Take a spanning tree from the sources that uses the quickest links. While a region is out, the branch below
one of its children is back as soon as the links above and below the region lie on a common loop. The other
links close those loops in the order of their times, so one pass serves any number of different times.
"""

import numpy as np
from scipy.sparse import coo_array, csgraph

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.compiling import tight_kernel
from netrel.kernels.union_find import root_of
from netrel.structure.depth_first import sum_upwards


class Detours:
    """`closing` has the time from which each link carries supply: 0 if it always does, and ∞ if never."""

    def __init__(self, link_ends: Integers, sources: Flags, closing: Floats) -> None:
        top, fed = len(sources), np.flatnonzero(sources)
        links = np.argsort(closing, kind="stable")[: np.count_nonzero(np.isfinite(closing))]
        ends = np.concatenate([np.column_stack([fed, np.full(len(fed), top)]), link_ends[links]])
        times = np.append(np.zeros(len(fed)), closing[links])
        in_tree = np.zeros(len(ends), np.bool_)
        _span(ends, np.arange(top + 1), in_tree)
        tree = coo_array((np.ones(in_tree.sum()), tuple(ends[in_tree].T)), (top + 1, top + 1))
        order, parent = csgraph.breadth_first_order(tree.tocsr(), top, directed=False)
        self._order, self._parent = order, parent = order.astype(np.int32), np.maximum(parent, -1)
        position = np.full(top + 1, -1)
        position[order] = np.arange(len(order))

        fed_from = np.where(position < 0, np.inf, 0.0)
        is_reached = position[ends[:, 0]] >= 0
        one, other = ends[in_tree & is_reached].T
        fed_from[np.where(parent[one] == other, one, other)] = times[in_tree & is_reached]
        _latest_downwards(order, parent, fed_from)
        self.fed_from = fed_from[:top]
        """When each region has supply if nothing is out."""

        loops, self._back = ~in_tree & is_reached, np.full(top + 1, np.inf)
        _close_loops(
            ends[loops], times[loops], parent, position, np.tile(np.arange(top + 1), (3, 1)), self._back
        )

    def waits(
        self, region: Integers, faults: Floats, start: Floats, end: Floats, held: Floats
    ) -> tuple[Floats, Floats]:
        """The hours a year of each region, and the `held` × hours of each kind of fault.

        Each kind puts out its `region`, and counts from its `start` to its `end`. All of those who wait are
        taken to have supply by `start` when nothing is out.
        """
        order, parent, back, count = self._order, self._parent, self._back, len(self._back)
        below, whole = np.append(held, 0.0), faults * (end - start)
        sum_upwards(order, parent, below)
        children = order[1:]
        for_good = children[np.isinf(back[children])]
        own = np.bincount(region, whole, count).astype(np.float64)
        hours = np.zeros(count)
        hours[for_good] = own[parent[for_good]]
        caused = (
            whole * (np.append(held, 0.0) + np.bincount(parent[for_good], below[for_good], count))[region]
        )

        later = children[np.isfinite(back[children]) & (back[children] > 0)]
        later = later[np.argsort(parent[later], kind="stable")]
        first = np.searchsorted(parent[later], np.arange(count + 1))
        _add_waits(region.astype(np.int64), faults, start, end, first, later, back, below, hours, caused)
        _add_downwards(order, parent, hours)
        return (hours + own)[:-1], caused


@tight_kernel
def _span(ends: Integers, sets: Integers, in_tree: Flags) -> None:
    for link in range(len(ends)):
        one, other = root_of(sets, ends[link, 0]), root_of(sets, ends[link, 1])
        in_tree[link] = one != other
        sets[one] = other


@tight_kernel
def _latest_downwards(order: Integers, parent: Integers, times: Floats) -> None:
    for node in order[1:]:
        times[node] = max(times[node], times[parent[node]])


@tight_kernel
def _add_downwards(order: Integers, parent: Integers, values: Floats) -> None:
    for node in order[1:]:
        values[node] += values[parent[node]]


@tight_kernel
def _close_loops(
    ends: Integers, times: Floats, parent: Integers, position: Integers, work: Integers, back: Floats
) -> None:
    """A node stands for the tree link above it. A *block* of links on common loops is named by a topmost one.

    Blocks that hang on the same node and have been joined are *twins*: they are back at the same time.
    """
    blocks, twins, passed = work[0], work[1], work[2]
    for loop in range(len(ends)):
        one, other, count = ends[loop, 0], ends[loop, 1], 0
        while one != other:
            near, far = root_of(blocks, one), root_of(blocks, other)
            if parent[near] < 0 or (parent[far] >= 0 and position[parent[near]] < position[parent[far]]):
                other, near, far = one, far, near
            passed[count] = near
            count += 1
            one = other if near == far else parent[near]
        # The walk always moves the lower side, so it ends in a topmost block.
        for block in passed[: max(count - 1, 0)]:
            blocks[block] = passed[count - 1]
            if parent[block] == parent[passed[count - 1]]:
                twins[block] = passed[count - 1]
            else:
                back[block] = times[loop]
    for node in range(len(back)):
        back[node] = back[root_of(twins, node)]


@tight_kernel
def _add_waits(
    region: Integers,
    faults: Floats,
    start: Floats,
    end: Floats,
    first: Integers,
    children: Integers,
    back: Floats,
    below: Floats,
    hours: Floats,
    caused: Floats,
) -> None:
    for fault in range(len(region)):
        for child in children[first[region[fault]] : first[region[fault] + 1]]:
            wait = faults[fault] * max(min(back[child], end[fault]) - start[fault], 0.0)
            hours[child] += wait
            caused[fault] += wait * below[child]
