"""The forward pass for the classical task alone: links fail, nodes do not, and all must be connected.

A state is then only a partition, and fits one word: four bits a slot, which hold the slot of the group's
member that is forgotten last. A slot outside the scope holds itself. A group is complete when that member is
forgotten, and the network is connected if this happens only to the very last node.

One inner state is applied to a batch of outer states at a time, in loops without branches that the compiler
vectorises. That makes a pair several times cheaper than in `joining`.
"""

import math
from typing import Any

import numpy as np

from netrel.arrays import Floats, Integers, Words
from netrel.exact.states import DONE, FAILED
from netrel.exact.tree import Scopes
from netrel.exact.workspace import OUT_OF_MEMORY, OUT_OF_TIME, SOLVED, Task, Workspace
from netrel.kernels.compiling import inlined, subroutine, tight_kernel

LAST_PACKED_SLOT = 15

_at = np.uint64
_APART = _at(0xFEDCBA9876543210)
"""Each node by itself."""
_NIBBLE, _ONES, _SEVENS = _at(15), _at(0x1111111111111111), _at(0x7777777777777777)
_EMPTY = _at(0)
"""No state is all zeros: a node never has slot 0 as its label, since none is given that slot."""
_BATCH = 512

Stack = tuple[Words, Floats]
"""The keys and weights of the tables that wait to be joined."""
Buckets = tuple[Words, Floats, Words]
"""One array seen both as keys, at even places, and as weights, at odd ones; the places in use."""


def fill_packed(space: Workspace, task: Task, children: Integers, scopes: Scopes, slots: Integers) -> int:
    """As `fill_tables`, without a threshold or a recording, and for slots up to `LAST_PACKED_SLOT`."""
    count, capacity = len(slots), len(space.weights)
    rank = np.empty(count, np.int64)
    rank[scopes.forgotten] = np.arange(count)
    hashed = space.buckets.view(np.uint64)
    buckets = hashed, hashed.view(np.float64), space.keys[capacity:]
    scratch = np.empty(_BATCH, np.uint64), np.empty(_BATCH, np.uint64), np.empty(_BATCH)
    failed = np.zeros(len(children))
    status, space.totals["pairs"] = _climb(
        space.tables, failed, (space.keys[:capacity], space.weights), buckets, scratch,
        children, scopes, slots, rank, task.link_down, task.pair_limit,
    )  # fmt: skip
    if status == SOLVED:
        root, words = space.tables[-1], len(space.blank)
        space.weights[:2] = space.weights[: root["size"]].sum(), failed[-1]
        space.keys[0], space.keys[words], root["size"] = DONE, FAILED, 2
    return status


@tight_kernel
def _climb(
    tables: Any,
    failed: Floats,
    stack: Stack,
    buckets: Buckets,
    scratch: tuple[Words, Words, Floats],
    children: Integers,
    scopes: Scopes,
    slots: Integers,
    rank: Integers,
    link_down: Floats,
    pair_limit: int,
) -> tuple[int, int]:
    """The status and the number of pairs. `failed` gets each table's probability of having failed."""
    keys, weights = stack
    top = pairs = cleared = 0
    for table in scopes.steps:
        result = tables[table]
        if 2 * table < len(tables):
            if top + 2 > len(keys):
                return OUT_OF_MEMORY, pairs
            down = link_down[table] if table < len(link_down) else 1.0
            result.start, result.size, result.exponent = top, int(down > 0), 0
            keys[top], weights[top] = _APART, down
            if down < 1:
                one, other = scopes.nodes[scopes.start[table]], scopes.nodes[scopes.start[table] + 1]
                first = one if rank[one] < rank[other] else other
                keys[top + result.size] = _APART ^ _at(slots[one] ^ slots[other]) << _at(4 * slots[first])
                weights[top + result.size] = 1 - down
                result.size += 1
            top += result.size
            continue

        left, right = children[table, 0], children[table, 1]
        outer, inner = (right, left) if tables[left].size < tables[right].size else (left, right)
        pair_count = tables[outer].size * tables[inner].size
        if pairs + pair_count > pair_limit:
            return OUT_OF_TIME, pairs
        pairs += pair_count
        ranks, forgotten, closing = _roles(scopes, slots, rank, table)
        # Most results are about as large as the outer table. If not, the join starts again with more room.
        expected, size, lost = min(pair_count, tables[outer].size + tables[outer].size // 4), -1, 0.0
        while size < 0:
            bits = 2
            while 1 << bits < 3 * expected and 4 << bits <= len(buckets[0]):
                bits += 1
            for place in range(cleared, 2 << bits):
                buckets[0][place] = _EMPTY
            cleared = max(cleared, 2 << bits)
            size, lost = _join(
                stack, buckets, scratch, bits, tables[outer], tables[inner], ranks, forgotten, closing
            )
            if size < 0 and 4 << bits > len(buckets[0]):
                return OUT_OF_MEMORY, pairs
            expected = 1 << bits

        result.start, result.size = tables[left].start, size
        top = result.start + size
        if top > len(keys):
            return OUT_OF_MEMORY, pairs
        exponent = tables[left].exponent + tables[right].exponent
        failed[table] = failed[left] + (1 - failed[left]) * failed[right] + math.ldexp(lost, exponent)
        result.exponent = exponent + _collect(stack, buckets, result.start, size)
    return SOLVED, pairs


@subroutine
def _roles(scopes: Scopes, slots: Integers, rank: Integers, table: int) -> tuple[Any, Any, Any]:
    """Four bits a slot: its turn to be forgotten; whether that is now; whether it must not lead then."""
    ranks = forgotten = closing = _at(0)
    first, count, width = scopes.forgotten_start[table], scopes.forgotten_count[table], scopes.width[table]
    for index in range(count):
        node = scopes.forgotten[first + index]
        shift = _at(4 * slots[node])
        ranks |= _at(index) << shift
        forgotten |= _NIBBLE << shift
        closing |= _at(rank[node] < len(rank) - 1) << shift
    for index in range(scopes.start[table], scopes.start[table] + width):
        node, place = scopes.nodes[index], count
        for other in range(scopes.start[table], scopes.start[table] + width):
            place += rank[scopes.nodes[other]] < rank[node]
        ranks |= _at(place) << _at(4 * slots[node])
    return ranks, forgotten, closing


@inlined
def _zero_nibbles(word: Any) -> Any:
    """1 in each four bits that are all 0."""
    return ~(((word & _SEVENS) + _SEVENS) | word) >> _at(3) & _ONES


@subroutine
def _join(
    stack: Stack,
    buckets: Buckets,
    scratch: tuple[Words, Words, Floats],
    bits: int,
    outer: Any,
    inner: Any,
    ranks: Any,
    forgotten: Any,
    closing: Any,
) -> tuple[int, float]:
    """Fill 2^bits buckets. Returns the states, or −1 if they do not fit, and the weight that failed."""
    keys, weights = stack
    bucket_keys, bucket_weights, used = buckets
    batch, places, chances = scratch
    size, lost, mask = 0, 0.0, _at((2 << bits) - 1)
    for start in range(outer.start, outer.start + outer.size, _BATCH):
        count = min(_BATCH, outer.start + outer.size - start)
        for second in range(inner.start, inner.start + inner.size):
            for index in range(count):
                batch[_at(index)] = keys[_at(start + index)]
            for slot in range(1, LAST_PACKED_SLOT + 1):
                near = _at(4 * slot)
                far = (keys[second] >> near & _NIBBLE) << _at(2)
                for index in range(count if far != near else 0):
                    key = batch[_at(index)]
                    one, other = key >> near & _NIBBLE, key >> far & _NIBBLE
                    is_earlier = ranks >> (one << _at(2)) & _NIBBLE < ranks >> (other << _at(2)) & _NIBBLE
                    members = _zero_nibbles(key ^ (one if is_earlier else other) * _ONES)
                    batch[_at(index)] = key ^ members * (one ^ other)

            live, failing, weight = 0, 0.0, weights[second]
            for index in range(count):
                key, chance = batch[_at(index)], weights[_at(start + index)] * weight
                is_live = _zero_nibbles(key ^ _APART) & closing == 0
                key = key & ~forgotten | _APART & forgotten
                batch[_at(live)], chances[_at(live)] = key, chance
                live += is_live
                failing += chance * (not is_live)
            lost += failing
            if 4 * (size + live) > 3 << bits:
                for index in range(size):
                    bucket_keys[used[index]] = bucket_keys[used[index] + _at(1)] = _EMPTY
                return -1, 0.0
            for index in range(live):
                key = batch[_at(index)]
                mixed = (key ^ key >> _at(29)) * _at(0x9E3779B97F4A7C15)
                places[_at(index)] = mixed >> _at(64 - bits) << _at(1)
            for index in range(live):
                key, place = batch[_at(index)], places[_at(index)]
                # One test, for "neither this key nor empty", so that only a collision is mispredicted.
                while min(bucket_keys[place], bucket_keys[place] ^ key):
                    place = place + _at(2) & mask
                used[_at(size)] = place
                size += bucket_keys[place] == _EMPTY
                bucket_keys[place] = key
                bucket_weights[place + _at(1)] += chances[_at(index)]
    return size, lost


@subroutine
def _collect(stack: Stack, buckets: Buckets, start: int, size: int) -> int:
    """Empty the buckets into the stack. Returns the power of 2 taken out, so that nothing underflows."""
    keys, weights = stack
    bucket_keys, bucket_weights, used = buckets
    total = 0.0
    for index in range(size):
        place, state = used[_at(index)], _at(start + index)
        keys[state], weights[state] = bucket_keys[place], bucket_weights[place + _at(1)]
        total += weights[state]
        bucket_keys[place] = bucket_keys[place + _at(1)] = _EMPTY
    if total == 0 or total > 1 / 16:
        return 0
    shift = max(-1000, math.frexp(total)[1])
    factor = math.ldexp(1.0, -shift)
    for index in range(size):
        weights[_at(start + index)] *= factor
    return shift
