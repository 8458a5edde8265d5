"""The two deletion processes, run backwards with union-find so that one pass gives a whole curve.

Source: Newman and Ziff's percolation algorithm. A pass depends only on the seed and its own number.
"""

import numpy as np

from netrel.arrays import Integers
from netrel.kernels.compiling import kernel, tight_kernel
from netrel.kernels.splitmix import STEP, scramble, uniform
from netrel.kernels.union_find import root_of
from netrel.runner import Arrays, Piece, divisible

DOWN = -1


@tight_kernel
def _restore_links(order: Integers, required: Integers, parent: Integers, held: Integers) -> int:
    """Put links back from the last, until the required nodes are connected. Returns that link's place + 1."""
    parts = 0
    for node in range(len(required)):
        parent[node], held[node] = node, required[node]
        parts += required[node]
    left = len(order)
    while parts > 1 and left:
        left -= 1
        # Most links come back inside the giant part, whose nodes share a parent. Unsigned, to index faster.
        one, other = parent[np.uint32(order[left, 0])], parent[np.uint32(order[left, 1])]
        if one == other:
            continue
        large, small = root_of(parent, order[left, 0]), root_of(parent, order[left, 1])
        if large != small:
            if held[large] < held[small]:
                large, small = small, large
            parts -= held[small] > 0
            parent[small] = large
            held[large] += held[small]
    return left + 1 if parts <= 1 else 0


@kernel
def _link_passes(ends: Integers, required: Integers, key: np.uint64, first: int, stops: Integers) -> None:
    """For each pass, how many links had been deleted when the required nodes fell apart.

    The order is shuffled only until a required node has lost all its links, which is never sooner than that.
    The other links stay in the order given, which the processor predicts well.
    """
    link_count, node_count = len(ends), len(required)
    order = np.empty((link_count, 2), np.int32)
    parent, held = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    degree, links_left = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    for node in range(node_count):
        degree[node] = 0
    for link in range(link_count):
        for side in range(2):
            degree[ends[link, side]] += required[ends[link, side]]
    for index in range(len(stops)):
        stream = scramble(key + np.uint64(first + index) * STEP)
        for link in range(link_count):
            order[link, 0], order[link, 1] = ends[link, 0], ends[link, 1]
        for node in range(node_count):
            links_left[node] = degree[node]
        for place in range(link_count):
            link = place + int(uniform(stream, place) * (link_count - place))
            one, other = order[link, 0], order[link, 1]
            order[link, 0], order[link, 1] = order[place, 0], order[place, 1]
            order[place, 0], order[place, 1] = one, other
            links_left[one] -= 1
            links_left[other] -= 1
            if links_left[one] == 0 or links_left[other] == 0:
                break
        stops[index] = _restore_links(order, required, parent, held)


@kernel
def _node_passes(
    starts: Integers,
    neighbours: Integers,
    required: Integers,
    needed: int,
    key: np.uint64,
    first: int,
    working_steps: Integers,
    working: Integers,
) -> None:
    """Count the working states by pass and by number of nodes deleted.

    `needed` is the number of terminals, or 0 if the nodes that are up must all be connected.
    Deleting a node can reconnect the rest, so every step is tested.
    """
    node_count = len(required)
    order, above = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    parent, held = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    for index in range(len(working_steps)):
        stream = scramble(key + np.uint64(first + index) * STEP)
        for node in range(node_count):
            order[node], parent[node] = node, DOWN
        # Shuffling first lets the processor fetch the nodes to come while it joins the present one.
        for place in range(node_count - 1, 0, -1):
            other = int(uniform(stream, place) * (place + 1))
            order[place], order[other] = order[other], order[place]
        parts = present = 0
        for deleted in range(node_count - 1, -1, -1):
            node = large = order[deleted]
            parent[node], held[node] = node, required[node]
            parts += required[node]
            present += required[node]
            # Whether a neighbour is up is a coin toss, so those that are get listed without a branch.
            found = 0
            for arc in range(starts[node], starts[node + 1]):
                above[found] = parent[np.uint32(neighbours[np.uint32(arc)])]
                found += above[found] != DOWN
            for neighbour in range(found):
                if above[neighbour] == large:
                    continue
                small = root_of(parent, above[neighbour])
                if large != small:
                    if held[large] < held[small]:
                        large, small = small, large
                    parts -= held[small] > 0
                    parent[small] = large
                    held[large] += held[small]
            if parts == 1 and present >= needed:
                working[deleted] += 1
                working_steps[index] += 1


def _key(piece: Piece) -> np.uint64:
    return np.uint64(np.random.SeedSequence(piece["seed"]).generate_state(1, np.uint64)[0])


@divisible
def delete_links(shared: Arrays, piece: Piece) -> Arrays:
    stops = np.zeros(piece["count"], np.int64)
    _link_passes(shared["ends"], shared["required"], _key(piece), piece["first"], stops)
    return {"working_steps": stops}


@divisible
def delete_nodes(shared: Arrays, piece: Piece) -> Arrays:
    working_steps = np.zeros(piece["count"], np.int64)
    working = np.zeros(len(shared["required"]) + 1, np.int32)
    _node_passes(
        shared["starts"],
        shared["neighbours"],
        shared["required"],
        piece["terminals"],
        _key(piece),
        piece["first"],
        working_steps,
        working,
    )
    return {"working_steps": working_steps, "working": working}
