"""The hash table in which a join finds the states that it has made already."""

import numpy as np

from netrel.arrays import Integers, Words
from netrel.exact.states import (
    Blank,
    hash_of,
)
from netrel.kernels.compiling import inlined, subroutine

_at = np.uint64


@inlined
def find_or_add(
    buckets: Integers, bucket_count: int, keys: Words, blank: Blank, start: int, size: int, key: Words
) -> int:
    """The key's position in the table; `size` if it is new."""
    words = len(blank)
    bucket = hash_of(key, 0, blank) & (bucket_count - 1)
    while buckets[_at(bucket)] >= 0:
        found, difference = np.int64(buckets[_at(bucket)]), np.uint64(0)
        for word in range(words):
            difference |= keys[_at((start + found) * words + word)] ^ key[word]
        if difference == 0:
            return int(found)
        bucket = (bucket + 1) & (bucket_count - 1)
    buckets[_at(bucket)] = size
    for word in range(words):
        keys[_at((start + size) * words + word)] = key[word]
    return size


@subroutine
def rehash(buckets: Integers, keys: Words, blank: Blank, start: int, size: int, expected: int) -> int:
    words = len(blank)
    bucket_count = 8
    while bucket_count < 4 * expected and 2 * bucket_count <= len(buckets):
        bucket_count *= 2
    for bucket in range(bucket_count):
        buckets[bucket] = -1
    for state in range(size):
        bucket = hash_of(keys, (start + state) * words, blank) & (bucket_count - 1)
        while buckets[bucket] >= 0:
            bucket = (bucket + 1) & (bucket_count - 1)
        buckets[bucket] = state
    return bucket_count
