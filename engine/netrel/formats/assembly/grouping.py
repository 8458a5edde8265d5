"""Finding equal values among millions."""

from collections.abc import Sequence

import numpy as np

from netrel.arrays import Integers


def groups_of(keys: Integers) -> tuple[Integers, Integers]:
    """Where each distinct key first stands, and which of those each key is.

    `np.unique` gives the first places only by a stable sort, which is several times slower.
    """
    distinct, group = np.unique(keys, return_inverse=True)
    first = np.full(len(distinct), len(keys))
    np.minimum.at(first, group, np.arange(len(keys)))
    return first, group


def hashes_of(texts: Sequence[str]) -> Integers:
    """Sorting these is several times quicker than a million look-ups in a dictionary."""
    return np.fromiter(map(hash, texts), np.int64, len(texts))
