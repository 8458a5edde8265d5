"""States in which a fan is broken, drawn only as far as a search looks at them.

So a small island costs the same in a network of any size. Each element has a row of bits, one for each state.
"""

import math
from typing import Any

import numpy as np

from netrel.arrays import Floats, Integers, Words
from netrel.kernels.bits import NO_LANES, ONE, lane_bit, lowest_lane
from netrel.kernels.compiling import inlined, subroutine
from netrel.kernels.rows import WORDS, Row, has_lanes, no_lanes, row_at, set_row
from netrel.kernels.splitmix import STEP, scramble, uniform

LANES = 64 * WORDS
"""The states in a block."""

Wiring = tuple[Integers, Integers, Integers, Integers, Integers, Integers, Floats, Integers]
"""A layout's (first, arcs, heads, tails), its `Groups`, and its (down, node_order)."""
State = tuple[Words, Words, Words]
"""(each element's row, set where it is up; the key that it was drawn for; the present block's key, alone)."""
Search = tuple[Words, Words, Integers, Integers, Integers]
"""For each node (the lanes that reach it; those yet to pass on; its mark); the nodes reached; a queue."""
PathSpace = tuple[Words, Floats, Integers]
"""For each part of a path, and one more: (a row, a number, two numbers)."""

_UNSEEN, _SEEN, _QUEUED = 0, 1, 2


@subroutine
def _draw_row(rows: Words, row: int, chance: float, key: Any) -> None:
    """Set the row, but for each lane with this chance."""
    set_row(rows, row, ~no_lanes() if chance < 1 else no_lanes())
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
def draw(wiring: Wiring, state: State, element: Any) -> Row:
    """The element's row in the present block."""
    up, drawn_for, key = state
    at = np.uint64(element)
    if drawn_for[at] != key[0]:
        drawn_for[at] = key[0]
        _draw_row(up, element, wiring[6][at], scramble(key[0] + at * STEP))
    return row_at(up, element)


@inlined
def usable_lanes(wiring: Wiring, state: State, link: Any) -> Row:
    """Those in which the link and all its groups are up."""
    first_group, groups = wiring[4], wiring[5]
    lanes = draw(wiring, state, len(wiring[7]) + link)
    for slot in range(first_group[np.uint64(link)], first_group[np.uint64(link + 1)]):
        lanes = lanes & draw(wiring, state, np.int64(groups[slot]))
    return lanes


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
        set_row(rows, step, no_lanes())
    _pair_up(shares, choices, length)
    path_key = scramble(key[0] - np.uint64(2 * start + 1) * STEP)
    for word in range(WORDS):
        for lane in range(64):
            level = uniform(path_key, 64 * word + lane) * length
            slot = np.uint32(level)
            first = choices[np.uint32(2 * slot + (level - slot >= shares[slot]))]
            rows[np.uint32(first), word] |= lane_bit(lane)

    # Before its first break a path is up, and after it the parts fail as they come.
    broken, free = no_lanes(), length
    for step in range(length):
        part = start + step
        element = max(elements[part], ~elements[part])
        _draw_row(rows, free, chances[part, 1], scramble(key[0] - np.uint64(2 * part + 2) * STEP))
        holds = ~row_at(rows, step) & (row_at(rows, free) | ~broken)
        set_row(up, element, holds | row_at(up, element) if drawn_for[element] == key[0] else holds)
        drawn_for[element] = key[0]
        broken = broken | row_at(rows, step)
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
    alive = row_at(lanes, 0)
    set_row(reached, source, alive)
    set_row(pending, source, alive)
    visited[0] = queue[0] = source
    count, head, tail, work, mask = 1, 0, 1, 0, len(queue) - 1
    while head < tail and has_lanes(alive):
        node = np.uint32(queue[np.uint64(head & mask)])
        head += 1
        marks[node] = _SEEN
        passing = row_at(pending, node)
        set_row(pending, node, no_lanes())
        for slot in range(np.uint32(first[node]), np.uint32(first[node + ONE])):
            work += 1
            other = np.uint32(heads[slot])
            gained = passing & alive & ~row_at(reached, other)
            if not has_lanes(gained):
                continue
            gained = gained & usable_lanes(wiring, state, np.int64(arcs[slot] >> 1))
            gained = gained & draw(wiring, state, np.int64(other))
            if other < below:
                alive = alive & ~gained
            elif has_lanes(gained):
                set_row(reached, other, row_at(reached, other) | gained)
                set_row(pending, other, row_at(pending, other) | gained)
                if marks[other] == _UNSEEN:
                    visited[np.uint64(count)] = other
                    count += 1
                if marks[other] != _QUEUED:
                    marks[other] = _QUEUED
                    queue[np.uint64(tail & mask)] = other
                    tail += 1
                if not below:
                    set_row(fresh, 0, gained)
                    _take_room(room, fresh)
                    alive = alive & ~row_at(fresh, 0)
            if not has_lanes(alive):
                break
    set_row(lanes, 0, alive)
    return count, work


@subroutine
def _take_room(room: Integers, lanes: Words) -> None:
    """Take one from the room of each of these lanes, and keep the lanes that had none."""
    for word in range(WORDS):
        bits, full = lanes[word], NO_LANES
        while bits:
            lane = lowest_lane(word, bits)
            room[lane] -= 1
            if room[lane] < 0:
                full |= lane_bit(lane)
            bits &= bits - ONE
        lanes[word] = full


@subroutine
def forget(search: Search, count: int) -> None:
    reached, pending, marks, visited, _ = search
    for index in range(count):
        marks[visited[index]] = _UNSEEN
        set_row(reached, visited[index], no_lanes())
        set_row(pending, visited[index], no_lanes())
