"""Where to look for failures, and counting those found."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from netrel.arrays import Flags, Floats, Words
from netrel.kernels.bits import ONE, lowest_lane, packed
from netrel.kernels.compiling import tight_kernel
from netrel.options import Options
from netrel.problem import Problem
from netrel.runner import Arrays, Piece, divisible
from netrel.sampling.batches import Batch, listed_batches, parallel_lanes, sampled_batches, serial_lanes
from netrel.sampling.conditions import condition_arrays, failing_lanes
from netrel.sampling.fans import cover
from netrel.sampling.layout import Layout
from netrel.sampling.reach import first_cut_off
from netrel.sampling.rounds import Totals, as_counts
from netrel.sampling.strata import Strata

PARALLEL_LISTING = 200_000_000
"""States times elements that are worth listing where all lanes are tested at once."""
_SERIAL_LISTING = 4_000_000


@dataclass(frozen=True, eq=False)
class Design:
    """P(failure) = known["hits"] + scale × P(a sample is a hit), and likewise for the other tallies."""

    shared: Arrays
    batch: int
    scale: float
    known: Totals

    @classmethod
    def crude(cls, layout: Layout) -> "Design":
        """States as they come."""
        return cls(layout._asdict(), parallel_lanes(layout), 1.0, _tally(layout._asdict(), []))

    @classmethod
    def best(cls, problem: Problem, layout: Layout, options: Options, by_element: bool = False) -> "Design":
        """Fans or strata, whichever leaves less probability to sample. Terminals must be perfect."""
        shared = layout._asdict() | {"by_element": np.array([by_element])}
        if options.further_conditions:
            shared |= condition_arrays(problem, layout, options)
            batch, listing, covered = serial_lanes(layout), _SERIAL_LISTING, None
        else:
            batch, listing, covered = parallel_lanes(layout), PARALLEL_LISTING, cover(layout)
        strata = Strata.of(layout.down, listing / len(layout.down))
        if covered is not None and math.exp(covered[1]) < strata.unlisted:
            fans, log_scale = covered
            # What underflows is not impossible, and keeps an upper limit above 0.
            scale = max(math.exp(log_scale), 1e-300) if len(fans.cases) else 0.0
            known = _tally(shared, []) | {"misses": np.array([1 - scale])}
            return cls(shared | fans._asdict(), batch, scale, known)
        known = _tally(shared, listed_batches(layout, strata, batch))
        return cls(shared | {"failure_tails": strata.tails}, batch, strata.unlisted, known)


@divisible
def count_failures(shared: Arrays, piece: Piece) -> Arrays:
    return as_counts(_tally(shared, sampled_batches(shared, piece)))


def _tally(shared: Arrays, batches: Iterable[Batch]) -> Totals:
    """The weight of the hits, of the misses, and if asked of the hits in which each element is down."""
    layout = Layout.within(shared)
    totals = {"hits": np.zeros(1), "misses": np.zeros(1)}
    if "by_element" in shared and shared["by_element"][0]:
        totals["down"] = np.zeros(len(layout.down))
    for batch in batches:
        hits = _hits(shared, layout, batch)
        totals["hits"] += (batch.weight * hits).sum()
        totals["misses"] += (batch.weight * ~hits).sum()
        if "down" in totals:
            _add_down(batch.up, packed(hits), batch.weight, totals["down"])
    return totals


def _hits(shared: Arrays, layout: Layout, batch: Batch) -> Flags:
    if "least_sizes" in shared:
        return failing_lanes(shared, layout, batch)
    watched = shared.get("watched", layout.required)
    root, cut_off = first_cut_off(layout.graph, batch.up, batch.usable, layout.required, watched)
    if batch.cases is None:
        return cut_off >= 0
    fan_node, fan_root = batch.cases.T
    return np.asarray((cut_off == fan_node) & ((fan_root < 0) | (root == fan_root)))


@tight_kernel
def _add_down(up: Words, hits: Words, weight: Floats, totals: Floats) -> None:
    for element in range(len(up)):
        for word in range(len(hits)):
            bits = hits[word] & ~up[element, word]
            while bits:
                totals[element] += weight[lowest_lane(word, bits)]
                bits &= bits - ONE
