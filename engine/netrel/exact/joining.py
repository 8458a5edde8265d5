"""The one operation of the engine: join two tables, and forget the nodes that nothing else touches."""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from netrel.arrays import Integers, Words
from netrel.exact.buckets import find_or_add, rehash
from netrel.exact.inner_rows import chance_of, group_start, pairs_to_come, sort_inner
from netrel.exact.states import (
    ALL_NODES,
    BYTE,
    DONE,
    DOWN,
    DOWN_FLAGS,
    FAILED,
    LABEL,
    LIVE,
    MARK,
    ONES,
    SUPPLY,
    Blank,
    add_byte,
    byte_at,
    bytes_equal,
    down_slots,
    has_mark,
)
from netrel.exact.workspace import OUT_OF_MEMORY, OUT_OF_TIME, SOLVED, Task, Workspace
from netrel.kernels.compiling import inlined, subroutine

CUT_OFF = LABEL
"""The fate of a node whose group is complete without a source. Other fates are the group's label."""
_LARGE_JOIN = 1_000_000
_at = np.uint64
"""An unsigned index needs no test for counting from the end."""


@subroutine
def join_tables(
    space: Workspace,
    task: Task,
    outer_table: int,
    inner_table: int,
    table: int,
    outer_slots: int,
    inner_slots: int,
    group_slots: int,
    forgotten: Integers,
) -> tuple[int, float]:
    """Fill `table`, whose start is set. `forgotten` holds slots, in the order of their rank.

    Returns the status, and the largest probability of a pair that has not failed.

    Each state of the outer table meets each inner state that agrees with it on which shared nodes are down.
    The pair's groups are merged, the forgotten nodes are taken out, and the product of the two weights is
    added to the state that results. Take the links a–b and b–c, each up with probability p = 1 − q, with
    perfect nodes that must all be connected, and forget b:

        {ab} × {bc}      → {abc}     → {ac}     p²
        {ab} × {b}{c}    → {ab}{c}   → {a}{c}   pq
        {a}{b} × {bc}    → {a}{bc}   → {a}{c}   + qp
        {a}{b} × {b}{c}  → {a}{b}{c} → FAILED   q², as nothing can reach b any more

    So a join costs the product of the tables' sizes. With a threshold, the inner states come likeliest first:
    at the first pair below it, all the rest of that group go into the dropped probability at once.
    When recording, every pair is written down, so that `replay` can repeat the sums with other weights.
    """
    blank, keys, weights, scratch = space.blank, space.keys, space.weights, space.scratch
    words, buckets, rows, totals = len(blank), space.buckets, space.inner, space.totals[0]
    outer, inner, result = space.tables[outer_table], space.tables[inner_table], space.tables[table]
    start, inner_start, inner_size = result.start, inner.start, inner.size
    threshold, goal, recording = task.threshold, task.goal, task.recording
    shared, unweighted = outer_slots & inner_slots, ~(outer.weighted | inner.weighted)
    outer_unit, inner_unit = math.ldexp(1.0, outer.exponent), math.ldexp(1.0, inner.exponent)
    kept_slots = outer_slots | inner_slots
    for slot in forgotten:
        kept_slots &= ~(1 << slot)
    _prepare_masks(scratch, words, inner_slots & ~shared, group_slots, kept_slots, goal)
    if inner_size > len(rows):
        return OUT_OF_MEMORY, 0.0
    sort_inner(space, task, inner_table, inner_slots, shared, inner_slots & ~shared & unweighted)
    is_grouped = inner_size > 0 and (rows[0].shared_down != 0 or rows[inner_size - 1].shared_down != 0)
    pair_count, fate_count = totals.pairs, totals.fates
    if threshold == 0:
        # One join can take most of the budget, so one that cannot fit is not begun.
        coming = outer.size * inner_size
        if is_grouped and coming > _LARGE_JOIN:
            coming = pairs_to_come(space, outer_table, inner_size, shared)
        elif is_grouped:
            coming = 0
        if recording and is_grouped and pair_count + coming > len(space.pairs):
            return OUT_OF_MEMORY, 0.0
        if pair_count + coming > task.pair_limit + is_grouped * inner_size:
            return OUT_OF_TIME, 0.0
        if recording and goal == SUPPLY and fate_count + coming * len(forgotten) > len(space.fates):
            return OUT_OF_MEMORY, 0.0

    bucket_count, size, dropped, likeliest = 0, 0, 0.0, 0.0
    for first in range(outer.start, outer.start + outer.size):
        if pair_count > task.pair_limit:
            return OUT_OF_TIME, 0.0
        if start + size + inner_size > len(weights):
            return OUT_OF_MEMORY, 0.0
        if recording and (
            pair_count + inner_size > len(space.pairs)
            or (goal == SUPPLY and fate_count + inner_size * len(forgotten) > len(space.fates))
        ):
            return OUT_OF_MEMORY, 0.0
        if 2 * (size + inner_size) > bucket_count:
            bucket_count = rehash(buckets, keys, blank, start, size, max(size + inner_size, outer.size))

        first_kind, first_weight = byte_at(keys, first * words, 0), weights[first]
        first_unit = 1.0 if first_kind == FAILED else outer_unit
        down = down_slots(keys, first * words, blank)
        chance = first_weight
        if threshold > 0:
            chance *= chance_of(space.slot_down, outer_slots & unweighted, down)
        for position in range(group_start(rows, inner_size, down & shared) if is_grouped else 0, inner_size):
            row = rows[_at(position)]
            if row.shared_down != down & shared:
                break
            probability = chance * row.probability
            if probability < threshold:
                dropped += chance * first_unit * row.rest
                break
            second = row.state
            second_kind = byte_at(keys, second * words, 0)
            if first_kind == LIVE and second_kind == LIVE:
                _merge(scratch, keys, blank, first, second, row.linked_slots, space.rank)
                if goal == SUPPLY:
                    for slot in forgotten:
                        label = byte_at(scratch, 0, slot) & LABEL
                        fate = label if label == 0 or kept_slots >> label & 1 else CUT_OFF
                        space.fates[_at(fate_count)] = fate
                        fate_count += 1
                kind = _forget(scratch, blank, forgotten)
            else:
                kind = _settle(scratch, keys, blank, first, second, first_kind, second_kind)

            weight = first_weight * weights[_at(second)]
            if kind == FAILED:
                weight *= first_unit * (1.0 if second_kind == FAILED else inner_unit)
            else:
                likeliest = max(likeliest, probability)
            found = find_or_add(buckets, bucket_count, keys, blank, start, size, scratch)
            if found == size:
                weights[_at(start + size)] = weight
                size += 1
            else:
                weights[_at(start + found)] += weight
            if recording:
                space.pairs[_at(pair_count), 0] = outer.first_state + first - outer.start
                space.pairs[_at(pair_count), 1] = inner.first_state + second - inner_start
                space.pairs[_at(pair_count), 2] = result.first_state + found
            pair_count += 1

    result.size, result.pair_count = size, pair_count - totals.pairs
    result.exponent, result.weighted = outer.exponent + inner.exponent, ~unweighted & kept_slots
    totals.pairs, totals.fates = pair_count, fate_count
    totals.dropped += dropped
    return SOLVED, likeliest


@subroutine
def _prepare_masks(
    scratch: Words, words: int, new_slots: int, groups: int, kept_slots: int, goal: int
) -> None:
    """After the state being built: the new slots as singletons, their DOWN flags, and the kept bytes."""
    for word in range(words, 4 * words):
        scratch[word] = 0
    while new_slots:
        slot = trailing_zeros(new_slots)
        if not groups >> slot & 1:
            add_byte(scratch, words, slot, slot | MARK if goal == ALL_NODES else slot)
        add_byte(scratch, 2 * words, slot, DOWN)
        new_slots &= new_slots - 1
    while kept_slots:
        add_byte(scratch, 3 * words, trailing_zeros(kept_slots), 0xFF)
        kept_slots &= kept_slots - 1


@inlined
def _merge(
    scratch: Words, keys: Words, blank: Blank, first: int, second: int, linked: int, rank: Integers
) -> None:
    """Start from the first state, and connect whatever the second connects."""
    words = len(blank)
    for word in range(words):
        down = keys[_at(second * words + word)] & scratch[2 * words + word]
        singletons = scratch[words + word] & ~((down >> np.uint64(6)) * BYTE)
        scratch[word] = keys[_at(first * words + word)] | down | singletons
    while linked:
        slot = trailing_zeros(linked)
        linked &= linked - 1
        wanted = byte_at(keys, second * words, slot)
        one = byte_at(scratch, 0, slot)
        other = byte_at(scratch, 0, wanted & LABEL) if wanted & LABEL else MARK
        label = one if rank[one & LABEL] > rank[other & LABEL] else other
        merged = label | ((one | other | wanted) & MARK)
        filler = np.uint64(merged) * ONES
        for word in range(words):
            members = bytes_equal(scratch[word], one) | bytes_equal(scratch[word], other)
            scratch[word] = scratch[word] & ~members | filler & members


@inlined
def _forget(scratch: Words, blank: Blank, forgotten: Integers) -> int:
    """Clear the forgotten slots. A marked group that loses its last node is complete."""
    words = len(blank)
    completed = 0
    for slot in forgotten:
        completed += byte_at(scratch, 0, slot) == slot | MARK
    for word in range(words):
        scratch[word] &= scratch[3 * words + word]
    if completed == 0:
        return LIVE
    kind = FAILED if completed > 1 or has_mark(scratch, 0, blank) else DONE
    for word in range(words):
        scratch[word] &= DOWN_FLAGS
    scratch[0] |= np.uint64(kind)
    return kind


@inlined
def _settle(scratch: Words, keys: Words, blank: Blank, first: int, second: int, one: int, other: int) -> int:
    """The join of two states of these kinds, which are not both LIVE."""
    words = len(blank)
    is_marked = has_mark(keys, first * words, blank) or has_mark(keys, second * words, blank)
    kind = FAILED if one + other > DONE or is_marked else DONE
    for word in range(words):
        both = keys[_at(first * words + word)] | keys[_at(second * words + word)]
        scratch[word] = both & DOWN_FLAGS & scratch[3 * words + word]
    scratch[0] |= np.uint64(kind)
    return kind
