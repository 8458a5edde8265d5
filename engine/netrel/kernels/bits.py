"""Many samples side by side: sample (*lane*) k of a row is bit k % 64 of its word k // 64."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from netrel.arrays import Flags, Words
from netrel.kernels.compiling import inlined

NO_LANES = np.uint64(0)
ALL_LANES = np.uint64(2**64 - 1)
ONE = np.uint64(1)


@inlined
def lane_bit(lane: int) -> Any:
    return ONE << np.uint64(lane & 63)


@inlined
def is_set(rows: Words, row: Any, lane: int) -> Any:
    return (rows[row, lane >> 6] >> np.uint64(lane & 63)) & ONE == ONE


@inlined
def lowest_lane(word: int, bits: Any) -> Any:
    """The first lane that is set in these bits of this word. `bits &= bits - ONE` moves on to the next."""
    return 64 * word + np.int64(trailing_zeros(bits))


def packed(lanes: Flags) -> Words:
    """One row from one flag a lane."""
    return np.packbits(lanes, bitorder="little").view("<u8").astype(np.uint64)


def unpacked(rows: Words) -> Flags:
    """One flag a lane, for one row or for several."""
    return np.unpackbits(rows.astype("<u8").view(np.uint8), axis=-1, bitorder="little").view(np.bool_)
