"""Tells true parallel links from one link that is listed once in each direction."""

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.formats.assembly.grouping import groups_of

_NEARLY_ALL = 0.75
"""With this share of the pairs listed both ways, the file is taken to list directions rather than links."""


class Repeats:
    """The records of one link table, grouped by the pair of nodes that they join."""

    def __init__(self, ends: Integers, routes: Integers | None = None) -> None:
        """Records with different numbers in `routes` are in different groups."""
        low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
        keys = low.astype(np.int64) << 32 | high
        if routes is not None:
            keys = groups_of(keys)[1].astype(np.int64) << 32 | routes
        self.first, self.pair = groups_of(keys)
        self.reversed: Flags = ends[:, 0] != ends[self.first[self.pair], 0]
        """Whether a record runs against the first one of its pair."""

    @property
    def pair_count(self) -> int:
        return len(self.first)

    @property
    def two_way_count(self) -> int:
        return len(np.unique(self.pair[self.reversed]))

    @property
    def lists_directions(self) -> bool:
        return self.two_way_count >= _NEARLY_ALL * self.pair_count > 0

    def merged(self) -> Integers:
        """For each record, the first one between the same nodes."""
        return np.asarray(self.first[self.pair])

    def folded(self, among: Flags) -> Integers:
        """For each record, the one that stands for it: the k-th B–A of `among` is the k-th A–B again."""
        standing = np.arange(len(self.pair))
        records = np.flatnonzero(among)
        direction = 2 * self.pair[records] + self.reversed[records]
        order = np.argsort(direction, kind="stable")
        records, direction = records[order], direction[order]
        rank = np.arange(len(records)) - np.searchsorted(direction, direction)
        twin = np.searchsorted(direction, direction ^ 1) + rank
        paired = twin < np.searchsorted(direction, direction ^ 1, side="right")
        standing[records[paired]] = np.minimum(records[paired], records[twin[paired]])
        return standing

    def halved(self) -> Integers:
        """As `folded`, where every link is known to be listed twice, now and then in the same direction."""
        standing = self.folded(np.ones(len(self.pair), dtype=np.bool_))
        single = np.bincount(standing, minlength=len(standing)) == 1
        records = np.flatnonzero(single & np.isin(self.pair, self.pair[self.reversed]))
        records = records[np.argsort(self.pair[records], kind="stable")]
        pair = self.pair[records]
        second = np.flatnonzero((np.arange(len(records)) - np.searchsorted(pair, pair)) % 2)
        standing[records[second]] = records[second - 1]
        return standing
