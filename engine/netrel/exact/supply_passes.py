"""The passes over a recording of supply.

Each state has a *row*, with an entry for each node of its scope and one more. There are two kinds of row:

- `outside`: the weight of the rest of the network in the cases that leave the node cut off; last, in all.
- `held`: the state's weight times the demand inside that shares the node's lot; last, that is lost already.

A node that a join forgets shares the lot of its group: the pair's *fate* names a member that stays, if any.
"""

from typing import Any, NamedTuple

import numpy as np

from netrel.arrays import Array, Floats, Integers
from netrel.exact.joining import CUT_OFF
from netrel.exact.tree import Scopes
from netrel.kernels.bits import ONE
from netrel.kernels.compiling import inlined, tight_kernel

_at = np.uint64


class Recording(NamedTuple):
    tables: Array
    pairs: Integers
    fates: Array
    children: Integers
    scopes: Scopes
    scope_slots: Integers
    """The slot of each entry of `scopes.nodes`."""
    forgotten_slots: Integers
    offsets: Integers
    """Where each table's rows start."""
    column: Integers
    """Scratch, by slot: the entry of the joined state's row that decides it, or −1 for "supplied or down"."""


class _Rows(NamedTuple):
    """Where one table's rows and slots are. Unsigned, because that indexes much faster."""

    offset: Any
    first_state: Any
    width: Any
    slots: Any


@inlined
def _rows_of(recording: Recording, table: int) -> _Rows:
    scopes, first_state = recording.scopes, recording.tables[table].first_state
    offset, width, start = recording.offsets[table], scopes.width[table], scopes.start[table]
    return _Rows(_at(offset), _at(first_state), _at(width), _at(start))


@inlined
def _row(rows: _Rows, state: Any) -> Any:
    return rows.offset + (state - rows.first_state) * (rows.width + ONE)


@inlined
def _begin_join(recording: Recording, table: int) -> tuple[_Rows, _Rows, _Rows]:
    """The rows of the join, and of its left and right child."""
    rows = _rows_of(recording, table)
    for index in range(rows.width):
        recording.column[recording.scope_slots[rows.slots + index]] = index
    recording.column[CUT_OFF] = rows.width
    children = recording.children
    return rows, _rows_of(recording, children[table, 0]), _rows_of(recording, children[table, 1])


@inlined
def _follow_fates(recording: Recording, first: int, count: int, fate: int) -> None:
    for index in range(count):
        kept = recording.column[recording.fates[_at(fate + index)]]
        recording.column[_at(recording.forgotten_slots[_at(first + index)])] = kept


@inlined
def _states(recording: Recording, pair: int) -> tuple[Any, Any, Any]:
    """Left, right and joined. States are numbered in order of making, so the left has the lower number."""
    one, other = recording.pairs[_at(pair), 0], recording.pairs[_at(pair), 1]
    return _at(min(one, other)), _at(max(one, other)), _at(recording.pairs[_at(pair), 2])


@inlined
def _push(
    recording: Recording, values: Floats, child: _Rows, state: Any, joined: Any, last: Any, weight: float
) -> None:
    """Add the child's row, times the weight, to the entries of the joined row that decide it."""
    row = _row(child, state)
    values[joined + last] += weight * values[row + child.width]
    for index in range(child.width):
        origin = recording.column[_at(recording.scope_slots[child.slots + index])]
        if origin >= 0:
            values[joined + _at(origin)] += weight * values[row + index]


@inlined
def _pull(
    recording: Recording,
    target: Floats,
    source: Floats,
    child: _Rows,
    state: Any,
    joined: Any,
    last: Any,
    weight: float,
    held: Floats,
) -> float:
    """The reverse of `_push`. Unless `held` is empty, returns the product of its row with what was pulled."""
    row, is_held = _row(child, state), len(held) > 0
    target[row + child.width] += weight * source[joined + last]
    product = held[row + child.width] * source[joined + last] if is_held else 0.0
    for index in range(child.width):
        origin = recording.column[_at(recording.scope_slots[child.slots + index])]
        if origin >= 0:
            rest = source[joined + _at(origin)]
            target[row + index] += weight * rest
            if is_held:
                product += held[row + index] * rest
    return float(product)


@tight_kernel
def forward(recording: Recording, weights: Floats, rates: Floats, held: Floats) -> None:
    """From the leaves up, fill in `held`, and `rates`: the derivatives of the weights along the faults."""
    scopes, fate = recording.scopes, 0
    for table in scopes.steps:
        first_pair, pair_count = recording.tables[table].first_pair, recording.tables[table].pair_count
        if not pair_count:
            continue
        rows, left_rows, right_rows = _begin_join(recording, table)
        first, count = scopes.forgotten_start[table], scopes.forgotten_count[table]
        for pair in range(first_pair, first_pair + pair_count):
            _follow_fates(recording, first, count, fate)
            fate += count
            left, right, state = _states(recording, pair)
            rates[state] += rates[left] * weights[right] + weights[left] * rates[right]
            _push(recording, held, left_rows, left, _row(rows, state), rows.width, weights[right])
            _push(recording, held, right_rows, right, _row(rows, state), rows.width, weights[left])


@tight_kernel
def backward(
    recording: Recording,
    weights: Floats,
    outside: Floats,
    rates: Floats,
    held: Floats,
    outside_rates: Floats,
    elsewhere: Floats,
) -> None:
    """From the root down, fill in `outside`, and those of the last two arrays that are not empty.

    `outside_rates` is the derivative of `outside` along the faults. `elsewhere` has, for each state, the
    weight of the rest of the network times the demand that is lost there; it needs `held`.
    """
    scopes, fate, nothing = recording.scopes, len(recording.fates), held[:0]
    for step in range(len(scopes.steps) - 1, -1, -1):
        table = scopes.steps[step]
        first_pair, pair_count = recording.tables[table].first_pair, recording.tables[table].pair_count
        if not pair_count:
            continue
        rows, left_rows, right_rows = _begin_join(recording, table)
        first, count = scopes.forgotten_start[table], scopes.forgotten_count[table]
        for pair in range(first_pair + pair_count - 1, first_pair - 1, -1):
            fate -= count
            _follow_fates(recording, first, count, fate)
            left, right, state = _states(recording, pair)
            joined, last = _row(rows, state), rows.width
            for child, own, other in ((left_rows, left, right), (right_rows, right, left)):
                lost = _pull(recording, outside, outside, child, own, joined, last, weights[other], held)
                if len(elsewhere):
                    elsewhere[other] += lost + weights[own] * elsewhere[state]
                if len(outside_rates):
                    _pull(
                        recording,
                        outside_rates,
                        outside_rates,
                        child,
                        own,
                        joined,
                        last,
                        weights[other],
                        nothing,
                    )
                    _pull(recording, outside_rates, outside, child, own, joined, last, rates[other], nothing)
