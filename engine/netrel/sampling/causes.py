"""Supply importance and interruptions, from the elements whose state alone decides a node's supply.

In each state, one search tells what the loss of every working element would cut off, and what the repair of
every failed one would bring back. The mean of that is its importance. Only the difference from the intact
network is sampled.
"""

import math
from collections.abc import Iterable

import numpy as np

from netrel.arrays import Flags, Floats, Integers, Words
from netrel.kernels.bits import ALL_LANES, NO_LANES, is_set, unpacked
from netrel.kernels.compiling import subroutine, tight_kernel
from netrel.options import Options
from netrel.problem.supply import SupplyProblem
from netrel.results.elements import Causes
from netrel.runner import Arrays, Piece, Runner, divisible
from netrel.sampling.batches import Batch, intact, listed_batches, sampled_batches, serial_lanes, usable_links
from netrel.sampling.intervals import mean_error
from netrel.sampling.layout import Layout
from netrel.sampling.reach import supplied
from netrel.sampling.rounds import Session, Totals
from netrel.sampling.strata import Strata
from netrel.structure.depth_first import LOW, ORDER, PARENT, PARENT_LINK, POSITION, ROOT, empty_forest, search
from netrel.structure.graph import Graph

_LISTING = 20_000_000
"""States times elements that are worth listing."""
_UNIT = 2.0**-30
"""Samples are rounded to multiples of this, so that their sum does not depend on its order."""
_BELOW, _DOMINATED, _REPAIRS, _COUNTED_FOR = range(4)
"""For each node: the demand in its subtree; the faults of what it hangs on, unless on its parent; those whose
repair supplies its tree; and the last node for which its tree was counted."""


def supply_causes(problem: SupplyProblem, options: Options, runner: Runner) -> Causes:
    """Samples until the criticalities, against the largest, and the interruptions have the relative error."""
    session = Session("Sampling the causes of lost supply", options, runner)
    layout = Layout.of(problem, problem.sources)
    count, nodes = len(layout.down), layout.node_count
    faults = (
        np.zeros(count) if problem.known_faults is None else problem.known_faults[np.argsort(layout.places)]
    )
    total, most_faults = float(problem.demand.sum()) or 1.0, float(faults.max()) or 1.0

    strata, batch = Strata.of(layout.down, _LISTING / count), serial_lanes(layout)
    shared = layout._asdict() | {
        "sources": problem.sources[layout.node_order],
        "worth": problem.demand[layout.node_order] / total,
        "faults": faults / most_faults,
        "failure_tails": strata.tails,
    }
    whole = intact(layout)
    shared["usual"] = known = usual = _pivots(
        shared, Batch(whole, usable_links(layout, whole), np.ones(1), 1)
    )[0]
    for listed in listed_batches(layout, strata, batch):
        known = known + listed.weight[: listed.lanes] @ (_pivots(shared, listed) - usual)

    def figures(totals: Totals, samples: int) -> tuple[Floats, Floats]:
        """The elements' importances, then the nodes' interruptions."""
        sums, squares = totals["sums"] * _UNIT, totals["squares"] * _UNIT
        # A share of the demand is at most 1. A sum of faults has no useful limit, so take what was seen.
        extreme = np.ones(count + nodes)
        extreme[count:] = max(1, np.sqrt(squares / np.maximum(totals["hits"], 1))[count:].max())
        errors = extreme * mean_error(sums / extreme, squares / extreme**2, samples) + _UNIT
        values = np.maximum(known + strata.unlisted * sums / samples, 0)
        return values, strata.unlisted * errors + 1e-12 * (values + usual)

    def shortfall(totals: Totals, samples: int) -> float:
        values, errors = figures(totals, samples)
        pairs = [((layout.down * errors[:count]).max(), (layout.down * values[:count]).max())]
        pairs += [(errors[count:].sum(), values[count:].sum())] if faults.any() else []
        worst = max(error / value if value else math.inf if error else 0 for error, value in pairs)
        return float(worst) / options.relative_error

    totals, samples = _tally(shared, []), 1
    if strata.unlisted:
        totals, samples = session.draw(count_causes, shared, batch, shortfall)
    (values, errors), restored = figures(totals, samples), layout.places
    factor = np.nan if problem.known_faults is None else most_faults
    return Causes(
        total * values[restored],
        total * errors[restored],
        factor * layout.restore_nodes(values[count:]),
        factor * layout.restore_nodes(errors[count:]),
        "sampled",
    )


@divisible
def count_causes(shared: Arrays, piece: Piece) -> Arrays:
    return _tally(shared, sampled_batches(shared, piece))


def _tally(shared: Arrays, batches: Iterable[Batch]) -> Totals:
    totals = {name: np.zeros(len(shared["usual"])) for name in ("sums", "squares", "hits")}
    for batch in batches:
        _add_differences(_pivots(shared, batch), shared["usual"].copy(), *totals.values())
    return totals


def _pivots(shared: Arrays, batch: Batch) -> Floats:
    """For each lane: the demand that each element decides, then the faults that decide each node's supply."""
    layout = Layout.within(shared)
    nodes, count = layout.node_count, len(layout.down)
    found, repaired = np.zeros((batch.lanes, count + nodes)), batch.up.copy()
    repaired[nodes : nodes + layout.link_count] = ALL_LANES
    _find_pivots(
        layout.graph, batch.up, batch.usable, usable_links(layout, repaired), shared["sources"],
        shared["worth"], shared["faults"], empty_forest(nodes), np.empty((4, nodes)), found,
    )  # fmt: skip
    for group in range(nodes + layout.link_count, count):
        held = [_served(layout, batch.up, shared["sources"], group, lanes) for lanes in (ALL_LANES, NO_LANES)]
        words = held[0] & ~held[1]
        at_stake = np.flatnonzero(words.any(axis=1))
        decided = unpacked(words[at_stake])[:, : batch.lanes].T
        found[:, group] = decided @ shared["worth"][at_stake]
        found[:, count + at_stake] += shared["faults"][group] * decided
    return found


def _served(layout: Layout, up: Words, sources: Flags, group: int, lanes: np.uint64) -> Words:
    """The nodes with supply, if the group is up in just these lanes."""
    up = up.copy()
    up[group] = lanes
    return supplied(layout.graph, up, usable_links(layout, up), sources)


@tight_kernel
def _add_differences(found: Floats, usual: Floats, sums: Floats, squares: Floats, hits: Floats) -> None:
    for lane in range(len(found)):
        for entry in range(len(usual)):
            units = np.rint((found[lane, entry] - usual[entry]) / _UNIT)
            sums[entry] += units
            squares[entry] += np.ceil(units * units * _UNIT)
            hits[entry] += units != 0


@tight_kernel
def _find_pivots(
    graph: Graph,
    up: Words,
    usable: Words,
    groups_up: Words,
    sources: Flags,
    worth: Floats,
    faults: Floats,
    forest: Integers,
    notes: Floats,
    found: Floats,
) -> None:
    nodes, rates = len(sources), len(faults)
    for lane in range(len(found)):
        count = search(graph, up, usable, lane, sources, forest)
        for node in range(nodes):
            notes[_BELOW, node], notes[_REPAIRS, node], notes[_COUNTED_FOR, node] = worth[node], 0, -1
        for position in range(count - 1, -1, -1):
            node = forest[ORDER, position]
            parent, below = forest[PARENT, node], notes[_BELOW, node]
            if parent >= 0:
                notes[_BELOW, parent] += below
            if sources[forest[ROOT, node]]:
                found[lane, node] += worth[node]
                if parent >= 0 and forest[LOW, node] >= forest[POSITION, parent]:
                    found[lane, parent] += below
                    if forest[LOW, node] > forest[POSITION, parent]:
                        found[lane, nodes + forest[PARENT_LINK, node]] = below
        _find_repairs(graph, usable, groups_up, sources, worth, faults, forest, notes, found, lane)
        for position in range(count):
            node = forest[ORDER, position]
            parent, dominated = forest[PARENT, node], 0.0
            if not sources[forest[ROOT, node]]:
                found[lane, rates + node] = notes[_REPAIRS, forest[ROOT, node]]
                continue
            if parent >= 0:
                dominated = notes[_DOMINATED, parent]
                if forest[LOW, node] >= forest[POSITION, parent]:
                    dominated = found[lane, rates + parent]
                if forest[LOW, node] > forest[POSITION, parent]:
                    dominated += faults[nodes + forest[PARENT_LINK, node]]
            notes[_DOMINATED, node], found[lane, rates + node] = dominated, dominated + faults[node]


@subroutine
def _find_repairs(
    graph: Graph,
    usable: Words,
    groups_up: Words,
    sources: Flags,
    worth: Floats,
    faults: Floats,
    forest: Integers,
    notes: Floats,
    found: Floats,
    lane: int,
) -> None:
    """The failed links and nodes that stand between supply and a tree without it."""
    first, arcs, heads = graph
    nodes = len(sources)
    for node in range(nodes):
        is_up, is_beside_supply = forest[POSITION, node] >= 0, sources[node]
        if is_up and sources[forest[ROOT, node]]:
            continue
        for slot in range(first[node], first[node + 1]):
            other, link = heads[slot], arcs[slot] >> 1
            if forest[POSITION, other] >= 0 and sources[forest[ROOT, other]]:
                is_beside_supply |= is_set(usable, link, lane)
                if is_up and is_set(groups_up, link, lane):
                    found[lane, nodes + link] = notes[_BELOW, forest[ROOT, node]]
                    notes[_REPAIRS, forest[ROOT, node]] += faults[nodes + link]
        if is_up or not is_beside_supply:
            continue
        found[lane, node], found[lane, len(faults) + node] = worth[node], faults[node]
        for slot in range(first[node], first[node + 1]):
            if forest[POSITION, heads[slot]] >= 0 and is_set(usable, arcs[slot] >> 1, lane):
                tree = forest[ROOT, heads[slot]]
                if not sources[tree] and notes[_COUNTED_FOR, tree] != node:
                    notes[_COUNTED_FOR, tree] = node
                    found[lane, node] += notes[_BELOW, tree]
                    notes[_REPAIRS, tree] += faults[node]
