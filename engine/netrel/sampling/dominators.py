"""The nodes and links whose failure alone cuts a node off from a set of anchors."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.kernels.compiling import tight_kernel
from netrel.sampling.batches import intact, usable_links
from netrel.sampling.layout import Layout
from netrel.structure.depth_first import LOW, ORDER, PARENT, PARENT_LINK, POSITION, ROOT, empty_forest, search


class Dominators(NamedTuple):
    """What each node's connection to the anchors hangs on, when nothing else has failed."""

    attached: Integers
    """The nodes that have such a connection, each after its dominator."""
    dominator: Integers
    """The nearest other node that all its paths to an anchor pass, or −1."""
    bridge: Integers
    """The element number of a link between the two that all those paths pass, or −1."""


def intact_forest(layout: Layout, anchors: Flags) -> tuple[Integers, Integers]:
    """The forest when everything that can be up is, and its nodes as visited."""
    up, forest = intact(layout), empty_forest(layout.node_count)
    count = search(layout.graph, up, usable_links(layout, up), 0, anchors, forest)
    return forest, forest[ORDER, :count]


def find_dominators(layout: Layout, anchors: Flags) -> Dominators:
    forest, order = intact_forest(layout, anchors)
    attached = order[anchors[forest[ROOT, order]]]
    dominator, bridge = np.full((2, layout.node_count), -1, dtype=np.int32)
    _assign_dominators(forest, attached, dominator, bridge)
    return Dominators(attached, dominator, bridge)


@tight_kernel
def _assign_dominators(forest: Integers, attached: Integers, dominator: Integers, bridge: Integers) -> None:
    for node in attached:
        parent = forest[PARENT, node]
        if parent >= 0:
            dominator[node] = parent if forest[LOW, node] >= forest[POSITION, parent] else dominator[parent]
            if forest[LOW, node] > forest[POSITION, parent]:
                bridge[node] = len(dominator) + forest[PARENT_LINK, node]
