"""The two deletion processes, run backwards with union-find so that one pass gives a whole curve.

Source: Newman and Ziff's percolation algorithm. A pass depends only on the seed and its own number.
"""

import numpy as np

from netrel.arrays import Integers
from netrel.kernels import kernel, tight_kernel
from netrel.runner import Arrays, Piece, divisible

GOLDEN_STEP = np.uint64(0x9E3779B97F4A7C15)
DOWN = -1


@tight_kernel
def _scramble(state: np.uint64) -> np.uint64:
    """SplitMix64's output function."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@tight_kernel
def _random_below(stream: np.uint64, step: int, limit: int) -> int:
    bits = _scramble(stream + np.uint64(step) * GOLDEN_STEP) >> np.uint64(11)
    return int(np.int64(bits) * 2.0**-53 * limit)


@tight_kernel
def _root(parent: Integers, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _link_passes(ends: Integers, required: Integers, key: np.uint64, first: int, stops: Integers) -> None:
    """For each pass, how many links had been deleted when the required nodes fell apart."""
    link_count, node_count = len(ends), len(required)
    waiting = np.empty((link_count, 2), np.int32)
    parent, held = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    for index in range(len(stops)):
        stream = _scramble(key + np.uint64(first + index) * GOLDEN_STEP)
        parts = 0
        for node in range(node_count):
            parent[node], held[node] = node, required[node]
            parts += required[node]
        for link in range(link_count):
            waiting[link, 0], waiting[link, 1] = ends[link, 0], ends[link, 1]
        left = link_count
        while parts > 1 and left:
            link = _random_below(stream, left, left)
            large, small = _root(parent, waiting[link, 0]), _root(parent, waiting[link, 1])
            left -= 1
            waiting[link, 0], waiting[link, 1] = waiting[left, 0], waiting[left, 1]
            if large != small:
                if held[large] < held[small]:
                    large, small = small, large
                parts -= held[small] > 0
                parent[small] = large
                held[large] += held[small]
        stops[index] = left + 1 if parts <= 1 else 0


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
    waiting = np.empty(node_count, np.int32)
    parent, held = np.empty(node_count, np.int32), np.empty(node_count, np.int32)
    for index in range(len(working_steps)):
        stream = _scramble(key + np.uint64(first + index) * GOLDEN_STEP)
        for node in range(node_count):
            waiting[node], parent[node] = node, DOWN
        parts = present = 0
        for deleted in range(node_count - 1, -1, -1):
            place = _random_below(stream, deleted, deleted + 1)
            node = large = waiting[place]
            waiting[place] = waiting[deleted]
            parent[node], held[node] = node, required[node]
            parts += required[node]
            present += required[node]
            for arc in range(starts[node], starts[node + 1]):
                if parent[neighbours[arc]] != DOWN:
                    small = _root(parent, neighbours[arc])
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
