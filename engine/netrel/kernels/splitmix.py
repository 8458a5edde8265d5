"""SplitMix64, whose n-th number can be had directly. So no draw depends on how work is divided."""

import numpy as np

from netrel.kernels.compiling import subroutine

STEP = np.uint64(0x9E3779B97F4A7C15)


@subroutine
def scramble(state: np.uint64) -> np.uint64:
    """64 random bits. The sequence is this of state, state + STEP, state + 2 STEP and so on."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@subroutine
def uniform(stream: np.uint64, position: int) -> float:
    """A number of the sequence, strictly between 0 and 1."""
    bits = scramble(stream + np.uint64(position) * STEP) >> np.uint64(12)
    return float(np.int64(bits) + 0.5) * 2.0**-52


@subroutine
def random_bits(position: int) -> int:
    """A number below 2^31 that looks random."""
    return int(uniform(STEP, position) * 2**31)
