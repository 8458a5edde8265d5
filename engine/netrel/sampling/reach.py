"""Which nodes are connected: in all lanes at once, or in one."""

import numpy as np

from netrel.arrays import Flags, Integers, Words
from netrel.kernels.bits import ALL_LANES, NO_LANES, ONE, is_set, lowest_lane
from netrel.kernels.compiling import subroutine, tight_kernel
from netrel.kernels.union_find import root_of
from netrel.structure.graph import Graph


def spread(graph: Graph, up: Words, usable: Words, reached: Words, changed: Integers | None = None) -> None:
    """Extend `reached` to every node that working nodes and usable links lead to.

    If it was complete before some links came up, `changed` may name their ends, which saves a sweep.
    """
    stale = np.zeros(len(reached), dtype=np.bool_)
    stale[slice(None) if changed is None else changed] = True
    _sweep(graph, up, usable, reached, stale)


def supplied(graph: Graph, up: Words, usable: Words, sources: Flags) -> Words:
    """For each node, the lanes in which it is joined to a source."""
    reached = up[: len(sources)] * sources[:, None]
    spread(graph, up, usable, reached)
    return reached


def main_part(graph: Graph, up: Words, usable: Words) -> tuple[Integers, Words]:
    """For each lane the first node that is up, and for each node the lanes in which it is joined to that."""
    nodes, words = len(graph[0]) - 1, up.shape[1]
    reached = np.zeros((nodes, words), dtype=np.uint64)
    root = np.full(64 * words, nodes, dtype=np.int32)
    _plant_roots(up, reached, root)
    spread(graph, up, usable, reached)
    return root, reached


def first_cut_off(
    graph: Graph, up: Words, usable: Words, required: Flags, watched: Flags
) -> tuple[Integers, Integers]:
    """For each lane, the first node that is up, and the first watched one that is up but not joined to it.

    The latter is −1 if all required nodes are joined. Both are the node count if no node is up.
    """
    nodes, words = len(required), up.shape[1]
    root, reached = main_part(graph, up, usable)
    cut_off = np.where(root == nodes, np.int32(nodes), np.int32(-1))
    pending = np.zeros(words, dtype=np.uint64)
    _find_cut_off(up, reached, required, watched, pending, cut_off)
    return root, cut_off


@tight_kernel
def _plant_roots(up: Words, reached: Words, root: Integers) -> None:
    for word in range(up.shape[1]):
        rootless = ALL_LANES
        for node in range(len(reached)):
            bits = rootless & up[node, word]
            reached[node, word] = bits
            rootless ^= bits
            while bits:
                root[lowest_lane(word, bits)] = node
                bits &= bits - ONE
            if not rootless:
                break


@tight_kernel
def _sweep(graph: Graph, up: Words, usable: Words, reached: Words, stale: Flags) -> None:
    """Forwards and backwards in turn, over the nodes beside one that has just gained lanes."""
    first, arcs, heads = graph
    nodes, words = reached.shape
    forwards, changed = True, True
    while changed:
        changed = False
        for step in range(nodes):
            node = step if forwards else nodes - 1 - step
            if not stale[node]:
                continue
            stale[node] = False
            gained = NO_LANES
            for slot in range(first[node], first[node + 1]):
                other, link = np.uint64(heads[slot]), np.uint64(arcs[slot] >> 1)
                missing = NO_LANES
                for word in range(words):
                    wanted = up[node, word] & ~reached[node, word]
                    fresh = wanted & reached[other, word] & usable[link, word]
                    reached[node, word] |= fresh
                    gained |= fresh
                    missing |= wanted ^ fresh
                if not missing:
                    break
            if gained:
                changed = True
                for slot in range(first[node], first[node + 1]):
                    stale[heads[slot]] = True
        forwards = not forwards


@tight_kernel
def _find_cut_off(
    up: Words, reached: Words, required: Flags, watched: Flags, pending: Words, cut_off: Integers
) -> None:
    nodes, words = reached.shape
    for node in range(nodes):
        if required[node]:
            for word in range(words):
                pending[word] |= up[node, word] & ~reached[node, word]
    for node in range(nodes):
        if watched[node]:
            for word in range(words):
                bits = pending[word] & up[node, word] & ~reached[node, word]
                while bits:
                    cut_off[lowest_lane(word, bits)] = node
                    pending[word] &= ~(bits & ~(bits - ONE))
                    bits &= bits - ONE


@subroutine
def label_components(
    tails: Integers, up: Words, usable: Words, lane: int, label: Integers, size: Integers
) -> None:
    """Label each node of one lane with the first node of its component, which gets the component's size.

    A node that is down is alone, with size 0.
    """
    for node in range(len(label)):
        label[node] = node
        size[node] = is_set(up, node, lane)
    for link in range(len(usable)):
        one, other = tails[2 * link], tails[2 * link + 1]
        if size[one] and size[other] and is_set(usable, link, lane):
            one, other = root_of(label, one), root_of(label, other)
            label[max(one, other)] = min(one, other)
    for node in range(len(label)):
        if label[node] != node:
            label[node] = label[label[node]]
            size[label[node]] += 1
            size[node] = 0
