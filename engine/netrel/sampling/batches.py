"""States in batches. A batch depends only on the seed and its number, not on who draws it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats, Integers, Words
from netrel.runner import Arrays, Piece
from netrel.sampling.draws import (
    Forcing,
    break_fans,
    cut_off_islands,
    draw_first_failures,
    draw_independent,
    force_down,
    weigh_mixture,
)
from netrel.sampling.layout import Layout
from netrel.sampling.strata import Strata


class Batch(NamedTuple):
    up: Words
    """A row for each element."""
    usable: Words
    """A row for each link: it is up, and so are its groups."""
    weight: Floats
    """What each lane counts for. Lanes from `lanes` on count for nothing."""
    lanes: int
    cases: Integers | None = None
    """The `Fans.cases` row of the fan that is broken in each lane."""


def parallel_lanes(layout: Layout) -> int:
    """The size of a batch for bit-parallel work: it fits the cache, or a row fills one cache line."""
    return 64 * min(max(2**16 // len(layout.down) // 8 * 8, 16 if len(layout.down) < 2**16 else 8), 256)


def serial_lanes(layout: Layout) -> int:
    """The size of a batch whose lanes are looked at one by one."""
    return min(max(2**18 // len(layout.down), 1), 4096)


def sampled_batches(shared: Arrays, piece: Piece) -> Iterator[Batch]:
    """The piece's samples: with a fan broken, an island cut off, a least number of failures, or as they come.

    `shared` holds a `Layout`, and at most one of `Fans`, `Forcing`, and `Strata.tails` as "failure_tails".
    """
    layout, size = Layout.within(shared), piece["batch"]
    hazard, up = _hazard(layout), _rows(layout, size)
    tails = shared.get("failure_tails", np.empty((0, 0)))
    for start in range(piece["start"], piece["stop"], size):
        entropy = np.random.SeedSequence(piece["seed"], spawn_key=(piece["stream"], start // size))
        free_key, forced_key = entropy.generate_state(2, np.uint64)
        cases, weight = None, np.ones(min(size, piece["stop"] - start))
        if len(tails):
            failed = np.empty((size, len(tails)), dtype=np.int32)
            draw_first_failures(failed, tails, forced_key)
            draw_independent(up, hazard, failed[:, -1] + 1, free_key)
            force_down(up, failed)
        else:
            draw_independent(up, hazard, np.zeros(size, dtype=np.int32), free_key)
        if "cases" in shared:
            fans = np.zeros(64 * up.shape[1], dtype=np.int32)
            parts = shared["spans"], shared["elements"], shared["chances"]
            break_fans(up, fans[:size], shared["cumulative"], *parts, forced_key)
            cases = shared["cases"].take(fans, axis=0)
        if "pick" in shared:
            forcing = Forcing(*(shared[name] for name in Forcing._fields))
            cut_off_islands(up, len(weight), forcing, forced_key)
            weigh_mixture(up, layout.down, forcing, weight)
        yield _batch(layout, up, weight, cases)


def listed_batches(layout: Layout, strata: Strata, size: int) -> Iterator[Batch]:
    """The states with few failures, each weighing its probability."""
    for failed, probability in strata.listed():
        for start in range(0, len(failed), size):
            rows = failed[start : start + size]
            yield _batch(layout, intact(layout, len(rows), rows), probability[start : start + size])


def intact(layout: Layout, lanes: int = 1, failed: Integers | None = None) -> Words:
    """Everything that can be up is, except in each lane its row of `failed`."""
    up = _rows(layout, lanes)
    up[:] = np.where(layout.down < 1, ~np.uint64(0), np.uint64(0))[:, None]
    if failed is not None:
        force_down(up, np.ascontiguousarray(failed))
    return up


def usable_links(layout: Layout, up: Words) -> Words:
    usable = up[layout.node_count :][: layout.link_count]
    if len(layout.group_links):
        member, group = layout.group_links.T
        links, starts = np.unique(member, return_index=True)
        usable = usable.copy()
        usable[links] &= np.bitwise_and.reduceat(up[group], starts)
    return usable


def _hazard(layout: Layout) -> Floats:
    with np.errstate(divide="ignore"):
        return -np.log1p(-layout.down)


def _rows(layout: Layout, lanes: int) -> Words:
    return np.empty((len(layout.down), -(-lanes // 64)), dtype=np.uint64)


def _batch(layout: Layout, up: Words, weight: Floats, cases: Integers | None = None) -> Batch:
    padded = np.zeros(64 * up.shape[1])
    padded[: len(weight)] = weight
    return Batch(up, usable_links(layout, up), padded, len(weight), cases)
