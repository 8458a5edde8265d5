"""The arrays that the joins read and fill. The joins allocate nothing, so memory has a hard limit."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers, Words
from netrel.exact.states import Blank

SOLVED, OUT_OF_TIME, OUT_OF_MEMORY = 0, 1, 2
WORD_COUNTS = (2, 4, 8)
"""Each is compiled when first needed, so there are few."""


class Task(NamedTuple):
    goal: int
    """ALL_NODES, TERMINALS or SUPPLY."""
    node_down: Floats
    """Of the nodes, then of the risk groups."""
    link_down: Floats
    required: Flags
    """For each node, whether it is a terminal or a source."""
    threshold: float
    """Pairs of states less probable than this are dropped."""
    pair_limit: int
    recording: bool


TABLE = np.dtype(
    [
        ("start", np.int64),  # position in the stack of states
        ("size", np.int64),
        ("exponent", np.int64),  # weights, other than of FAILED states, are in units of 2 ** exponent
        ("weighted", np.int64),  # slots whose node's own probability is already in the weights
        ("first_state", np.int64),  # number of its first state in the recording
        ("first_pair", np.int64),
        ("pair_count", np.int64),
    ]
)

TOTALS = np.dtype(
    [("pairs", np.int64), ("states", np.int64), ("fates", np.int64), ("dropped", np.float64)],
)

INNER = np.dtype(
    [
        ("shared_down", np.int64),
        ("probability", np.float64),
        ("state", np.int64),
        ("linked_slots", np.int64),  # slots that are not plain singletons
        ("rest", np.float64),  # true probability of this state and the later ones of its group
    ]
)


class Workspace(NamedTuple):
    """Tables waiting to be joined form a stack in `keys` and `weights`.

    A weight is a probability, given which of the scope's not yet weighted nodes are down.
    """

    blank: Blank
    tables: Array
    totals: Array
    keys: Words
    weights: Floats
    buckets: Integers
    inner: Array
    """The smaller table of the current join, sorted."""
    scratch: Words
    rank: Integers
    """By slot: when its node is forgotten."""
    slot_down: Floats
    pairs: Integers
    """The recording: each row (a, b, c) says that weight[c] gained weight[a] × weight[b]."""
    fates: Array
    """The recording, for SUPPLY: what became of each node forgotten in each pair."""


def workspace(table_count: int, last_slot: int, size_bytes: float, recording: bool) -> Workspace:
    """Pages are only claimed from the system once they are written, so a generous size costs nothing."""
    word_count = next(count for count in WORD_COUNTS if last_slot < 8 * count)
    # Replaying a recording takes memory too, in proportion to its length.
    pair_capacity = min(int(size_bytes / 32), 2**30) if recording else 0
    state_bytes = 8 * word_count + 8 + 16 + INNER.itemsize // 3
    state_capacity = min(int(size_bytes / (2 if recording else 1) / state_bytes), 2**28)
    return Workspace(
        (0,) * word_count,
        np.empty(table_count, TABLE),
        np.zeros(1, TOTALS),
        np.empty(state_capacity * word_count, np.uint64),
        np.empty(state_capacity),
        np.empty(4 * state_capacity, np.int32),
        np.empty(state_capacity // 3 + 1, INNER),
        np.empty(4 * word_count, np.uint64),
        np.empty(64, np.int64),
        np.empty(64),
        np.empty((pair_capacity, 3), np.int32),
        np.empty(2 * pair_capacity, np.uint8),
    )
