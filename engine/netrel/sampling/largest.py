"""The largest surviving component of every lane."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers, Words
from netrel.kernels.bits import ONE, lane_bit, lowest_lane
from netrel.kernels.compiling import tight_kernel
from netrel.sampling.batches import Batch
from netrel.sampling.dominators import find_dominators, intact_forest
from netrel.sampling.layout import Layout
from netrel.sampling.reach import label_components, spread
from netrel.structure.depth_first import PARENT, ROOT, subtree_sizes


class Centre(NamedTuple):
    """Where the largest component usually is."""

    anchors: Flags
    """A central node and a neighbour, so that the former's own failure does not count as cutting off all."""
    home: Flags
    """Their component when nothing has failed."""
    rival_size: Integers
    """One number: the size of the next largest component then."""


def find_centre(layout: Layout) -> Centre:
    nodes = layout.node_count
    anchors, home = np.zeros((2, nodes), dtype=np.bool_)
    forest, order = intact_forest(layout, anchors)
    if not len(order):
        return Centre(anchors, home, np.zeros(1, dtype=np.int64))
    sizes = np.bincount(forest[ROOT, order], minlength=nodes + 1)
    root = int(sizes.argmax())
    home[order] = forest[ROOT, order] == root

    # The centre is the last node that more than half of the component hangs on.
    attached, dominator, _ = find_dominators(layout, np.arange(nodes) == root)
    held = subtree_sizes(attached, dominator)
    anchors[np.argmin(np.where(2 * held > sizes[root], held, nodes + 1))] = True
    forest, order = intact_forest(layout, anchors)
    children = order[forest[PARENT, order] == anchors.argmax()]
    if len(children):
        anchors[children[subtree_sizes(order, forest[PARENT])[children].argmax()]] = True
    return Centre(anchors, home, np.sort(sizes)[-2:-1])


def largest_component(layout: Layout, centre: Centre, batch: Batch) -> Words:
    """A row for each node. The centre's component serves wherever it is too large to have a rival."""
    nodes, start = layout.node_count, centre.anchors.argmax()
    inside = np.zeros_like(batch.up[:nodes])
    inside[start] = batch.up[start]
    spread(layout.graph, batch.up, batch.usable, inside)
    outside = np.zeros(len(batch.weight), dtype=np.int64)
    _count_outside(inside, centre.home, outside)
    size = centre.home.sum() - outside
    doubtful = np.flatnonzero((size <= np.maximum(outside, centre.rival_size))[: batch.lanes])
    labels, sizes = np.empty((2, nodes), dtype=np.int32)
    _settle(layout.tails, batch.up, batch.usable, layout.node_order, doubtful, labels, sizes, inside)
    return inside


@tight_kernel
def _count_outside(inside: Words, home: Flags, outside: Integers) -> None:
    for node in range(len(home)):
        if home[node]:
            for word in range(inside.shape[1]):
                bits = ~inside[node, word]
                while bits:
                    outside[lowest_lane(word, bits)] += 1
                    bits &= bits - ONE


@tight_kernel
def _settle(
    tails: Integers,
    up: Words,
    usable: Words,
    position: Integers,
    lanes: Integers,
    label: Integers,
    size: Integers,
    inside: Words,
) -> None:
    for lane in lanes:
        label_components(tails, up, usable, lane, label, size)
        best = 0
        for node in range(len(label)):
            gain = size[label[node]] - size[label[best]]
            if gain > 0 or (gain == 0 and position[node] < position[best]):
                best = node
        for node in range(len(label)):
            if label[node] == label[best] and size[label[node]]:
                inside[node, lane >> 6] |= lane_bit(lane)
            else:
                inside[node, lane >> 6] &= ~lane_bit(lane)
