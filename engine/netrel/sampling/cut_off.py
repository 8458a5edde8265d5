"""How likely each node is to be cut off: from all sources, or from the largest surviving component.

Most of that is the loss of a bridge or cut node on the way, which has a closed form. Only the
difference from it, the *surprise*, is listed for states with few failures and sampled for the rest.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from netrel.arrays import Flags, Floats, Integers, Words
from netrel.kernels.bits import ALL_LANES, ONE, lowest_lane
from netrel.kernels.compiling import tight_kernel
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.supply import SupplyProblem
from netrel.results.elements import Isolation, Supply
from netrel.results.estimate import Measure
from netrel.runner import Arrays, Piece, Runner, divisible
from netrel.sampling.batches import Batch, listed_batches, parallel_lanes, sampled_batches
from netrel.sampling.dominators import find_dominators
from netrel.sampling.failures import PARALLEL_LISTING
from netrel.sampling.intervals import mean_error
from netrel.sampling.largest import Centre, find_centre, largest_component
from netrel.sampling.layout import Layout
from netrel.sampling.reach import supplied
from netrel.sampling.rounds import Session, Totals, as_counts
from netrel.sampling.strata import Strata

_SQUARE_UNIT = 2.0**-26
"""Squares are rounded up to multiples of this, so that their sum does not depend on its order."""
_ROUNDING = 1e-12
_ISOLATION_WORK = 2**28
"""Samples times elements for isolation at a relative error of 1%."""


def supply(problem: SupplyProblem, options: Options, runner: Runner) -> Supply:
    """Samples until the demand not supplied has the relative error asked for."""
    session = Session("Sampling supply", options, runner)
    layout = Layout.of(problem, problem.sources)
    sources = problem.sources[layout.node_order]

    def shortfall(lost: Measure, samples: int) -> float:
        error = lost.high - lost.value
        return error / lost.value / options.relative_error if lost.value else math.inf if error else 0

    demand = problem.demand[layout.node_order]
    cut_off, errors, lost = _cut_off(session, layout, sources, demand, {"sources": sources}, shortfall)
    return Supply(np.minimum(problem.node_down + cut_off, 1), errors, lost)


def rough_isolation(problem: Problem, options: Options, runner: Runner) -> Isolation:
    """Isolation from samples that all nodes share, which show only what is not rare.

    Every analysis pays for this, so the number of samples follows from the size of the network.
    """
    session = Session("Sampling isolation", options, runner)
    layout = Layout.of(replace(problem, terminals=None))
    centre = find_centre(layout)
    wanted = min(max(_ISOLATION_WORK / len(layout.down), 2**14), 2**17) * (0.01 / options.relative_error) ** 2
    weights = np.full(layout.node_count, 1 / layout.node_count)
    cut_off, errors, lost = _cut_off(
        session, layout, centre.anchors, weights, centre._asdict(), lambda _, drawn: math.sqrt(wanted / drawn)
    )
    value, low, high = (max(1 - share, 0) for share in (lost.value, lost.high, lost.low))
    connected = Measure(value=value, low=max(low - 1e-15, 0), high=min(high + 1e-15, 1), method="sampled")
    return Isolation(cut_off, errors, connected)


def _cut_off(
    session: Session,
    layout: Layout,
    anchors: Flags,
    worth: Floats,
    target: Arrays,
    shortfall: Callable[[Measure, int], float],
) -> tuple[Floats, Floats, Measure]:
    """Each node's chance to be up but not served, its error, and the worth that is down or not served."""
    dominators = find_dominators(layout, anchors)
    node_down = layout.down[: layout.node_count]
    blocked = np.ones(layout.node_count)
    _chance_blocked(*dominators, layout.down, blocked)
    closed_form = (1 - node_down) * blocked

    total = float(worth.sum())
    strata, batch = Strata.of(layout.down, PARALLEL_LISTING / len(layout.down)), parallel_lanes(layout)
    shared = layout._asdict() | dominators._asdict() | dict(target)
    shared |= {"worth": worth / (total or 1), "failure_tails": strata.tails}
    known = _tally(shared, listed_batches(layout, strata, batch))
    # Behind a failed dominator no source is left, but the largest component may be.
    certain = node_down + (closed_form + known["lost"] if "sources" in target else 0)
    least = float((worth * certain).sum()) * (1 - _ROUNDING)

    def figures(totals: Totals, samples: int) -> tuple[Floats, Floats, Measure]:
        surprise, either = totals["lost"] - totals["kept"], totals["lost"] + totals["kept"]
        chances = closed_form + known["lost"] - known["kept"] + strata.unlisted * surprise / samples
        errors = strata.unlisted * mean_error(surprise, either, samples)
        errors += _ROUNDING * (closed_form + known["lost"] + node_down)
        value = float(np.clip((worth * (chances + node_down)).sum(), least, total))
        error = mean_error((shared["worth"] * surprise).sum(), totals["squares"][0] * _SQUARE_UNIT, samples)
        width = total * strata.unlisted * float(error) + _ROUNDING * value
        lost = Measure(
            value=value, low=max(value - width, least), high=min(value + width, total), method="sampled"
        )
        return np.clip(chances, 0, 1 - node_down), errors, lost

    totals, samples = _tally(shared, []), 1
    if strata.unlisted:
        totals, samples = session.draw(
            count_surprises, shared, batch, lambda sums, drawn: shortfall(figures(sums, drawn)[2], drawn)
        )
    chances, errors, lost = figures(totals, samples)
    return layout.restore_nodes(chances), layout.restore_nodes(errors), lost


@divisible
def count_surprises(shared: Arrays, piece: Piece) -> Arrays:
    return as_counts(_tally(shared, sampled_batches(shared, piece)))


def _tally(shared: Arrays, batches: Iterable[Batch]) -> Totals:
    """How often each node is "lost" though its dominators hold, or "kept" though they do not."""
    layout = Layout.within(shared)
    nodes = layout.node_count
    totals = {"lost": np.zeros(nodes), "kept": np.zeros(nodes), "squares": np.zeros(1)}
    for batch in batches:
        if "sources" in shared:
            served = supplied(layout.graph, batch.up, batch.usable, shared["sources"])
        else:
            served = largest_component(layout, Centre(*(shared[name] for name in Centre._fields)), batch)
        expected, change = np.zeros_like(served), np.zeros(len(batch.weight))
        _expect(shared["attached"], shared["dominator"], shared["bridge"], batch.up, expected)
        add_surprises(expected, served, batch.weight, shared["worth"], totals["lost"], totals["kept"], change)
        totals["squares"] += np.ceil(change[: batch.lanes] ** 2 / _SQUARE_UNIT).sum()
    return totals


@tight_kernel
def _chance_blocked(
    attached: Integers, dominator: Integers, bridge: Integers, down: Floats, blocked: Floats
) -> None:
    for node in attached:
        chance = 0.0
        if dominator[node] >= 0:
            chance = blocked[dominator[node]] + (1 - blocked[dominator[node]]) * down[dominator[node]]
        if bridge[node] >= 0:
            chance += (1 - chance) * down[bridge[node]]
        blocked[node] = chance


@tight_kernel
def _expect(attached: Integers, dominator: Integers, bridge: Integers, up: Words, expected: Words) -> None:
    for node in attached:
        for word in range(up.shape[1]):
            dominators_hold = expected[dominator[node], word] if dominator[node] >= 0 else ALL_LANES
            bridge_holds = up[bridge[node], word] if bridge[node] >= 0 else ALL_LANES
            expected[node, word] = up[node, word] & dominators_hold & bridge_holds


@tight_kernel
def add_surprises(
    expected: Words, served: Words, weight: Floats, worth: Floats, lost: Floats, kept: Floats, change: Floats
) -> None:
    """Add up where `served` differs from `expected`: by node, and as the worth lost in each lane."""
    for node in range(len(served)):
        for word in range(served.shape[1]):
            bits = expected[node, word] & ~served[node, word]
            while bits:
                lost[node] += weight[lowest_lane(word, bits)]
                change[lowest_lane(word, bits)] += worth[node]
                bits &= bits - ONE
            bits = served[node, word] & ~expected[node, word]
            while bits:
                kept[node] += weight[lowest_lane(word, bits)]
                change[lowest_lane(word, bits)] -= worth[node]
                bits &= bits - ONE
