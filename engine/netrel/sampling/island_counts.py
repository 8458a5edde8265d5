"""Counting the nodes that a broken fan leaves outside the largest component."""

import numpy as np

from netrel.arrays import Floats, Integers, Words
from netrel.kernels.bits import ONE, lowest_lane
from netrel.kernels.compiling import subroutine, tight_kernel
from netrel.kernels.rows import WORDS, has_lanes, no_lanes, row_at, set_row
from netrel.kernels.splitmix import STEP, scramble
from netrel.sampling.local_states import (
    LANES,
    PathSpace,
    Search,
    State,
    Wiring,
    break_path,
    draw,
    enclose,
    forget,
    usable_lanes,
)
from netrel.sampling.reach import label_components

Tally = tuple[Integers, Integers]
"""(one fan's counts; the number of them in use, and their columns).

Of n nodes, column v counts the lanes that isolate node v, and column n + s those that isolate s nodes.
Column n counts the close calls, in which the island may have been the largest component.
"""
Scratch = tuple[Words, Words, Integers, Integers]
"""(four rows; a row a link; two numbers a node; two numbers a lane)."""

_RIVALS = 3
"""How many of the first nodes are tried as a start for a component that is clearly larger."""
_PATH_WORK = 100
"""Breaking a path in all lanes takes about as long as searching this many arcs."""


@subroutine
def _add(tally: Tally, column: int, amount: int) -> None:
    counts, used = tally
    if amount and not counts[column]:
        used[0] += 1
        used[used[0]] = column
    counts[column] += amount


@subroutine
def _measure(island: Search, count: int, lanes: Words, sizes: Integers, tally: Tally, times: int) -> int:
    """Find the island's size in these lanes, and count its nodes so many times. Returns the work."""
    reached, visited = island[0], island[3]
    total = 0
    for lane in range(LANES):
        sizes[lane] = 0
    for index in range(count):
        node, isolating = int(visited[index]), 0
        for word in range(WORDS):
            bits = reached[node, word] & lanes[word]
            while bits:
                sizes[lowest_lane(word, bits)] += 1
                isolating += 1
                bits &= bits - ONE
        _add(tally, node, times * isolating)
        total += isolating
    for lane in range(LANES * times):
        _add(tally, len(reached) + sizes[lane], int(sizes[lane] > 0))
    return 20 + count + total // 8


@subroutine
def _settle(wiring: Wiring, state: State, scratch: Scratch, source: int, lanes: Words, tally: Tally) -> int:
    """Close calls need all components. If the source's is the largest, the root's is isolated instead."""
    position, usable, label, size = wiring[7], scratch[1], scratch[2][0], scratch[2][1]
    nodes, work = len(position), len(state[0])
    for node in range(nodes):
        draw(wiring, state, node)
    for link in range(len(usable)):
        set_row(usable, link, usable_lanes(wiring, state, link))
    for word in range(WORDS):
        bits = lanes[word]
        while bits:
            label_components(wiring[3], state[0], usable, lowest_lane(word, bits), label, size)
            bits &= bits - ONE
            work += 1 + len(state[0]) // 3
            root, best = source, source
            for node in range(nodes):
                if size[node]:
                    root = min(root, node)
                gain = size[label[node]] - size[label[best]]
                if gain > 0 or (gain == 0 and position[node] < position[best]):
                    best = node
            if root < source:
                isolated = root if label[best] == source else source
                _add(tally, nodes, 1)
                _add(tally, nodes + size[isolated], 1)
                for node in range(nodes):
                    _add(tally, node, int(label[node] == isolated))
    return work


@subroutine
def _count_block(
    wiring: Wiring,
    state: State,
    searches: tuple[Search, Search],
    scratch: Scratch,
    source: int,
    root: int,
    tally: Tally,
) -> int:
    """Count the lanes in which the source is the first node of an island. Returns the work."""
    island, rival = searches
    hits, close, tried, fresh = scratch[0][0], scratch[0][1], scratch[0][2], scratch[0][3]
    sizes, room = scratch[3][0], scratch[3][1]
    set_row(hits, 0, ~no_lanes())
    count, work = enclose(wiring, state, island, source, source, room, hits, fresh)
    doubt = row_at(hits, 0)
    if has_lanes(doubt):
        work += _measure(island, count, hits, sizes, tally, 0)
        for start in range(root, min(root + _RIVALS, source)):
            if not has_lanes(doubt):
                break
            is_up = draw(wiring, state, start)
            set_row(tried, 0, doubt & is_up)
            for lane in range(LANES):
                room[lane] = sizes[lane] + (sizes[lane] >> 2) + 1
            reached, steps = enclose(wiring, state, rival, start, 0, room, tried, fresh)
            forget(rival, reached)
            work += 20 + steps
            doubt = doubt & (row_at(tried, 0) | ~is_up)
        set_row(hits, 0, row_at(hits, 0) & ~doubt)
        work += 3 * _measure(island, count, hits, sizes, tally, 1)
        if has_lanes(doubt):
            set_row(close, 0, doubt)
            work += _settle(wiring, state, scratch, source, close, tally)
    forget(island, count)
    return work


@tight_kernel
def count_islands(
    wiring: Wiring,
    fans: tuple[Integers, Integers, Integers, Floats],
    state: State,
    searches: tuple[Search, Search],
    space: PathSpace,
    scratch: Scratch,
    tally: Tally,
    queue: Integers,
    key: np.uint64,
    allowance: float,
    work: Floats,
    found: Integers,
) -> tuple[int, int]:
    """Draw the queued runs of (fan, first block, end), while the allowance and the room in `found` last.

    `fans` holds the (cases, spans, elements, chances) of `Fans`, and `work` gains what each one costs.
    Returns the runs done, and the number of rows of (fan, column of the tally, count) in `found`.
    """
    cases, spans, elements, chances = fans
    up, drawn_for, block_key = state
    counts, used = tally
    rows = 0
    for done in range(len(queue)):
        if allowance < 0 or rows + len(counts) > len(found):
            return done, rows
        fan, spent = queue[done, 0], 0
        source, root = cases[fan, 0], cases[fan, 1]
        fan_key = scramble(key + np.uint64(fan) * STEP)
        for block in range(queue[done, 1], queue[done, 2]):
            block_key[0] = scramble(fan_key + np.uint64(block) * STEP)
            for node in (source, source if root < 0 else root):
                drawn_for[node] = block_key[0]
                set_row(up, node, ~no_lanes())
            part = spans[fan, 0]
            while part < spans[fan, 1]:
                part = break_path(state, elements, chances, part, space)
                spent += _PATH_WORK
            spent += 1 + part - spans[fan, 0]
            spent += _count_block(wiring, state, searches, scratch, source, max(root, 0), tally)
        for index in range(1, used[0] + 1):
            found[rows, 0], found[rows, 1], found[rows, 2] = fan, used[index], counts[used[index]]
            counts[used[index]] = 0
            rows += 1
        used[0] = 0
        work[fan] += spent
        allowance -= spent
    return len(queue), rows
