"""The passes over a recording of supply.

Each state has a *row*, with an entry for each node of its scope and one more. There are two kinds of row:

- `outside`: the weight of the rest of the network in the cases that leave the node cut off; last, in all.
- `held`: the state's weight times the demand inside that shares the node's lot; last, that is lost already.

A node that a join forgets shares the lot of its group: the pair's *fate* names a member that stays, if any.
"""

from typing import NamedTuple

from netrel.arrays import Array, Floats, Integers
from netrel.exact.joining import CUT_OFF
from netrel.exact.tree import Scopes
from netrel.kernels.compiling import inlined, tight_kernel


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


@inlined
def _begin_join(recording: Recording, table: int) -> None:
    scopes = recording.scopes
    for index in range(scopes.width[table]):
        recording.column[recording.scope_slots[scopes.start[table] + index]] = index
    recording.column[CUT_OFF] = scopes.width[table]


@inlined
def _follow_fates(recording: Recording, table: int, fate: int) -> None:
    first, column = recording.scopes.forgotten_start[table], recording.column
    for index in range(recording.scopes.forgotten_count[table]):
        column[recording.forgotten_slots[first + index]] = column[recording.fates[fate + index]]


@inlined
def _row(recording: Recording, table: int, state: int) -> int:
    place = state - recording.tables[table].first_state
    return int(recording.offsets[table] + place * (recording.scopes.width[table] + 1))


@tight_kernel
def forward(recording: Recording, weights: Floats, rates: Floats, held: Floats) -> None:
    """From the leaves up, fill in `held`, and `rates`: the derivatives of the weights along the faults."""
    scopes, pairs, column, fate = recording.scopes, recording.pairs, recording.column, 0
    for table in scopes.steps:
        result, width = recording.tables[table], scopes.width[table]
        _begin_join(recording, table)
        for pair in range(result.first_pair, result.first_pair + result.pair_count):
            _follow_fates(recording, table, fate)
            fate += scopes.forgotten_count[table]
            joined = _row(recording, table, pairs[pair, 2])
            # States are numbered in order of making, so the left child has the lower numbers.
            left, right = min(pairs[pair, 0], pairs[pair, 1]), max(pairs[pair, 0], pairs[pair, 1])
            rates[pairs[pair, 2]] += rates[left] * weights[right] + weights[left] * rates[right]
            for side in range(2):
                child = recording.children[table, side]
                row, weight = (
                    _row(recording, child, right if side else left),
                    weights[left if side else right],
                )
                held[joined + width] += weight * held[row + scopes.width[child]]
                for index in range(scopes.width[child]):
                    origin = column[recording.scope_slots[scopes.start[child] + index]]
                    if origin >= 0:
                        held[joined + origin] += weight * held[row + index]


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
    """From the root down, fill in `outside`; and unless the last four arrays are empty, the last two.

    `outside_rates` is the derivative of `outside` along the faults. `elsewhere` has, for each state, the
    weight of the rest of the network times the demand that is lost there.
    """
    scopes, pairs, column, fate = recording.scopes, recording.pairs, recording.column, len(recording.fates)
    with_causes = len(held) > 0
    for step in range(len(scopes.steps) - 1, -1, -1):
        table = scopes.steps[step]
        result, width = recording.tables[table], scopes.width[table]
        _begin_join(recording, table)
        for pair in range(result.first_pair + result.pair_count - 1, result.first_pair - 1, -1):
            fate -= scopes.forgotten_count[table]
            _follow_fates(recording, table, fate)
            joined = _row(recording, table, pairs[pair, 2])
            left, right = min(pairs[pair, 0], pairs[pair, 1]), max(pairs[pair, 0], pairs[pair, 1])
            for side in range(2):
                child = recording.children[table, side]
                state, other = (right, left) if side else (left, right)
                row, last, weight = _row(recording, child, state), scopes.width[child], weights[other]
                lost = 0.0
                for index in range(last + 1):
                    origin = width
                    if index < last:
                        origin = column[recording.scope_slots[scopes.start[child] + index]]
                    if origin < 0:
                        continue
                    rest = outside[joined + origin]
                    outside[row + index] += weight * rest
                    if with_causes:
                        outside_rates[row + index] += weight * outside_rates[joined + origin]
                        outside_rates[row + index] += rates[other] * rest
                        lost += held[row + index] * rest
                if with_causes:
                    elsewhere[other] += lost + weights[state] * elsewhere[pairs[pair, 2]]
