"""The inner table of a join, in the order in which the outer states meet it."""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from netrel.arrays import Array, Floats
from netrel.exact.states import (
    ALL_NODES,
    DOWN,
    FAILED,
    MARK,
    byte_at,
    down_slots,
)
from netrel.exact.workspace import Task, Workspace
from netrel.kernels.compiling import subroutine

_at = np.uint64


@subroutine
def chance_of(slot_down: Floats, slots: int, down: int) -> float:
    """The probability that the nodes in these slots are down or up as given."""
    prior = 1.0
    while slots:
        slot = trailing_zeros(slots)
        prior *= slot_down[slot] if down >> slot & 1 else 1 - slot_down[slot]
        slots &= slots - 1
    return prior


@subroutine
def sort_inner(space: Workspace, task: Task, table: int, slots: int, shared: int, own: int) -> None:
    """Group the states by which shared nodes are down, the most probable first within a group.

    A node's probability counts once in a pair: in a weight, in the outer state's prior or, for `own`, here.
    """
    inner, rows, words = space.tables[table], space.inner, len(space.blank)
    size, is_sorted = inner.size, True
    for position in range(size):
        row, state = rows[position], inner.start + position
        down = down_slots(space.keys, state * words, space.blank)
        row.state, row.shared_down, row.probability = state, down & shared, space.weights[state]
        if task.threshold > 0:
            row.probability *= chance_of(space.slot_down, own, down)
        is_sorted &= task.threshold == 0 and row.shared_down == 0

    gap = 1
    while gap < size // 3:
        gap = 3 * gap + 1
    while gap and not is_sorted:
        for position in range(gap, size):
            down, probability, state = (
                rows[position].shared_down,
                rows[position].probability,
                rows[position].state,
            )
            hole = position
            while hole >= gap and (
                rows[hole - gap].shared_down > down
                or (rows[hole - gap].shared_down == down and rows[hole - gap].probability < probability)
            ):
                earlier, row = rows[hole - gap], rows[hole]
                row.shared_down, row.probability, row.state = (
                    earlier.shared_down,
                    earlier.probability,
                    earlier.state,
                )
                hole -= gap
            rows[hole].shared_down, rows[hole].probability, rows[hole].state = down, probability, state
        gap //= 3

    unit, plain = math.ldexp(1.0, inner.exponent), MARK if task.goal == ALL_NODES else 0
    for position in range(size - 1, -1, -1):
        row = rows[position]
        key = row.state * words
        row.rest = row.probability * (1.0 if byte_at(space.keys, key, 0) == FAILED else unit)
        if position + 1 < size and rows[position + 1].shared_down == row.shared_down:
            row.rest += rows[position + 1].rest
        row.linked_slots, remaining = 0, slots
        while remaining:
            slot = trailing_zeros(remaining)
            value = byte_at(space.keys, key, slot)
            row.linked_slots |= (value != 0 and value != DOWN and value != slot | plain) << slot
            remaining &= remaining - 1


@subroutine
def group_start(rows: Array, size: int, shared_down: int) -> int:
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if rows[_at(middle)].shared_down < shared_down:
            low = middle + 1
        else:
            high = middle
    return low


@subroutine
def pairs_to_come(space: Workspace, outer_table: int, inner_size: int, shared: int) -> int:
    outer, count = space.tables[outer_table], 0
    for state in range(outer.start, outer.start + outer.size):
        down = down_slots(space.keys, state * len(space.blank), space.blank) & shared
        count += group_start(space.inner, inner_size, down + 1) - group_start(space.inner, inner_size, down)
    return count
