"""States in which a fan is broken, drawn only as far as a search looks at them.

So a small island costs the same in a network of any size. Each element has a row of bits, one for each state.
"""

import math
from typing import Any

import numpy as np

from netrel.arrays import Floats, Integers, Words
from netrel.kernels.bits import ALL_LANES, NO_LANES, ONE, lane_bit, lowest_lane
from netrel.kernels.compiling import inlined, subroutine
from netrel.kernels.splitmix import STEP, scramble, uniform

WORDS = 8
LANES = 64 * WORDS
"""The states in a block."""

Wiring = tuple[Integers, Integers, Integers, Integers, Integers, Integers, Floats, Integers]
"""A layout's (first, arcs, heads, tails), its `Groups`, and its (down, node_order)."""
State = tuple[Words, Words, Words]
"""(each element's row, set where it is up; the key that it was drawn for; the present block's key, alone)."""
Search = tuple[Words, Words, Integers, Integers, Integers]
"""For each node (the lanes that reach it; those yet to pass on; its mark); the nodes reached; a queue."""
PathSpace = tuple[Words, Floats, Integers]
"""For each part of a path, and two more: (a row, a number, two numbers)."""

_UNSEEN, _SEEN, _QUEUED = 0, 1, 2


@subroutine
def _draw_row(rows: Words, row: int, chance: float, key: Any) -> None:
    """Set the row, but for each lane with this chance."""
    for word in range(WORDS):
        rows[row, word] = ALL_LANES if chance < 1 else NO_LANES
    lane, hazard = 0.0, 0.0
    # Skip from one failure to the next. Often there is none, which shows without a logarithm.
    while chance < 1 and uniform(key, 0) < (LANES - lane) * chance:
        hazard = hazard or math.log1p(-chance)
        lane += np.floor(math.log(1 - uniform(key, 0)) / hazard)
        if lane < LANES:
            rows[row, int(lane) >> 6] &= ~lane_bit(int(lane))
        lane += 1
        key += STEP


@inlined
def draw(wiring: Wiring, state: State, element: Any) -> None:
    """Make the element's row that of the present block."""
    up, drawn_for, key = state
    if drawn_for[element] != key[0]:
        drawn_for[element] = key[0]
        _draw_row(up, element, wiring[6][element], scramble(key[0] + np.uint64(element) * STEP))


@inlined
def keep_usable(wiring: Wiring, state: State, link: Any, lanes: Words) -> None:
    """Clear the lanes in which the link or one of its groups is down."""
    first_group, groups = wiring[4], wiring[5]
    for slot in range(first_group[link] - 1, first_group[link + 1]):
        element = len(wiring[7]) + link if slot < first_group[link] else np.int64(groups[slot])
        draw(wiring, state, element)
        for word in range(WORDS):
            lanes[word] &= state[0][element, word]


@subroutine
def _pair_up(shares: Floats, choices: Integers, length: int) -> None:
    """Walker's alias table for weights whose mean is 1.

    Slot i gives choices[2i] with the chance that is left in shares[i], and else choices[2i + 1].
    """
    for slot in range(length):
        choices[2 * slot] = choices[2 * slot + 1] = slot
    heavy = 0
    for slot in range(length):
        light = slot
        while light <= slot and shares[light] < 1 and choices[2 * light + 1] == light:
            while heavy < length and shares[heavy] < 1:
                heavy += 1
            if heavy == length:
                return
            choices[2 * light + 1] = heavy
            shares[heavy] -= 1 - shares[light]
            light = heavy


@subroutine
def break_path(state: State, elements: Integers, chances: Floats, start: int, space: PathSpace) -> int:
    """Draw the parts of the path at `start`, given that it is broken. Returns where the next path starts.

    The arrays are those of `Fans`.
    """
    up, drawn_for, key = state
    rows, shares, choices = space
    length, unbroken = 1, 1.0
    while elements[start + length - 1] >= 0:
        length += 1
    for step in range(length):
        shares[step] = length * unbroken * chances[start + step, 0]
        unbroken *= 1 - chances[start + step, 0]
        for word in range(WORDS):
            rows[step, word] = NO_LANES
    _pair_up(shares, choices, length)
    path_key = scramble(key[0] - np.uint64(2 * start + 1) * STEP)
    for word in range(WORDS):
        for lane in range(64):
            level = uniform(path_key, 64 * word + lane) * length
            slot = np.uint32(level)
            first = choices[np.uint32(2 * slot + (level - slot >= shares[slot]))]
            rows[np.uint32(first), word] |= lane_bit(lane)

    # Before its first break a path is up, and after it the parts fail as they come.
    broken, free = length, length + 1
    for word in range(WORDS):
        rows[broken, word] = NO_LANES
    for step in range(length):
        part = start + step
        element = max(elements[part], ~elements[part])
        _draw_row(rows, free, chances[part, 1], scramble(key[0] - np.uint64(2 * part + 2) * STEP))
        shared = ALL_LANES if drawn_for[element] == key[0] else NO_LANES
        drawn_for[element] = key[0]
        for word in range(WORDS):
            holds = ~rows[step, word] & (rows[free, word] | ~rows[broken, word])
            up[element, word] = holds | (shared & up[element, word])
            rows[broken, word] |= rows[step, word]
    return start + length


@subroutine
def enclose(
    wiring: Wiring,
    state: State,
    search: Search,
    source: int,
    below: int,
    room: Integers,
    lanes: Words,
    fresh: Words,
) -> tuple[int, int]:
    """Keep the lanes in which the source reaches no node before `below`, or with 0, at most `room` others.

    Returns how many nodes were reached, and the work.
    """
    first, arcs, heads = wiring[0], wiring[1], wiring[2]
    reached, pending, marks, visited, queue = search
    alive = NO_LANES
    for word in range(WORDS):
        reached[source, word] = pending[source, word] = lanes[word]
        alive |= lanes[word]
    visited[0] = queue[0] = source
    count, head, tail, work, mask = 1, 0, 1, 0, len(queue) - 1
    while head < tail and alive:
        node = np.uint32(queue[head & mask])
        head += 1
        marks[node] = _SEEN
        for slot in range(first[node], first[node + 1]):
            work += 1
            other, wanted = np.uint32(heads[slot]), NO_LANES
            for word in range(WORDS):
                fresh[word] = pending[node, word] & lanes[word] & ~reached[other, word]
                wanted |= fresh[word]
            if not wanted:
                continue
            keep_usable(wiring, state, np.int64(arcs[slot] >> 1), fresh)
            draw(wiring, state, np.int64(other))
            gained, alive = NO_LANES, NO_LANES
            for word in range(WORDS):
                bits = fresh[word] & state[0][other, word]
                if other < below:
                    lanes[word] &= ~bits
                else:
                    reached[other, word] |= bits
                    pending[other, word] |= bits
                    gained |= bits
                while bits and not below:
                    lane = lowest_lane(word, bits)
                    room[lane] -= 1
                    if room[lane] < 0:
                        lanes[word] &= ~lane_bit(lane)
                    bits &= bits - ONE
                alive |= lanes[word]
            if gained and marks[other] != _QUEUED:
                if marks[other] == _UNSEEN:
                    visited[count] = other
                    count += 1
                marks[other] = _QUEUED
                queue[tail & mask] = other
                tail += 1
            if not alive:
                break
        for word in range(WORDS):
            pending[node, word] = NO_LANES
    return count, work


@subroutine
def forget(search: Search, count: int) -> None:
    reached, pending, marks, visited, _ = search
    for index in range(count):
        marks[visited[index]] = _UNSEEN
        for word in range(WORDS):
            reached[visited[index], word] = pending[visited[index], word] = NO_LANES
