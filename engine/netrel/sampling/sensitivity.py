"""The importance of every element, from shared samples.

Two estimators share the elements. Where failures of the network are rarer than those of the element,
its importance shows in how much more often it is down among them. Otherwise, and for an element that
never fails, it is the share of ordinary states in which the element decides the outcome.
"""

import math

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.elements import Importance
from netrel.runner import Runner
from netrel.sampling.batches import serial_lanes
from netrel.sampling.failures import Design, count_failures
from netrel.sampling.intervals import mean_error
from netrel.sampling.layout import Layout
from netrel.sampling.pivots import count_pivots
from netrel.sampling.reductions import with_perfect_terminals
from netrel.sampling.rounds import Session, Totals

_LEAST_CRITICALITY = 1e-3
"""The error is measured against the largest criticality, or this if all are smaller."""
_LEAST_PIVOT_WORK = 4_000_000
"""Samples times elements, so that elements that never fail get a useful error too."""


def importance(problem: Problem, options: Options, runner: Runner) -> Importance:
    """NaN for a group that is always up or down, and under further conditions for any such element."""
    session = Session("Sampling importance", options, runner)
    perfect, _ = with_perfect_terminals(problem)
    layout = Layout.of(perfect)
    design = Design.best(perfect, layout, options, by_element=True)
    down, nodes = layout.down, layout.node_count
    is_group = np.arange(len(down)) >= nodes + layout.link_count
    is_terminal = np.zeros(len(down), dtype=np.bool_)
    is_terminal[:nodes] = layout.required & layout.has_terminals

    least_variance = 0 if options.further_conditions else design.scale
    by_failures = down * (1 - down) > np.where(is_group, 0, least_variance)
    by_failures |= is_terminal & (least_variance < 0.5)
    by_pivots = ~is_group & ~by_failures & (not options.further_conditions)
    share = 0.5 if by_failures.any() and by_pivots.any() else 1
    values, errors = np.full((2, len(down)), np.nan)
    if by_failures.any():
        values[by_failures], errors[by_failures] = _from_failures(session, design, down, by_failures, share)
    if by_pivots.any():
        largest = float(np.abs(down * values)[by_failures].max(initial=0))
        values[by_pivots], errors[by_pivots] = _from_pivots(session, layout, by_pivots, largest, share)

    # Only without terminals can a node do harm by being up.
    values[:nodes] = np.clip(values[:nodes], -1 if problem.terminals is None else 0, 1)
    values[nodes:] = np.clip(values[nodes:], 0, 1)
    node_scale, link_scale = _other_terminals_up(problem)
    return Importance(
        layout.restore_nodes(values) * node_scale,
        layout.restore_nodes(errors) * node_scale,
        layout.restore_links(values) * link_scale,
        layout.restore_links(errors) * link_scale,
        "sampled",
        values[is_group] * link_scale,
        errors[is_group] * link_scale,
    )


def _from_failures(
    session: Session, design: Design, all_down: Floats, chosen: Flags, share: float
) -> tuple[Floats, Floats]:
    """P(failure | down) − P(failure | up). The perfect elements among the chosen are terminals."""
    down = all_down[chosen]
    up, is_terminal = 1 - down, down == 0
    known_hits, known_down = design.known["hits"], design.known["down"][chosen]

    def figures(totals: Totals, samples: int) -> tuple[Floats, Floats]:
        hits, while_down = totals["hits"], totals["down"][chosen]
        score = while_down - down * hits
        error = design.scale * mean_error(score, while_down * up**2 + (hits - while_down) * down**2, samples)
        error += 1e-12 * (known_down + down * known_hits)
        variance = np.where(is_terminal, 1, down * up)
        values = (known_down - down * known_hits + design.scale * score / samples) / variance
        works = design.known["misses"] + design.scale * totals["misses"] / samples
        works_error = design.scale * mean_error(hits, hits, samples) + 1e-12 * works
        return np.where(is_terminal, works, values), np.where(is_terminal, works_error, error / variance)

    def shortfall(totals: Totals, samples: int) -> float:
        unreliability = float((known_hits + design.scale * totals["hits"] / samples)[0])
        return _excess(session, down, *figures(totals, samples), _LEAST_CRITICALITY * unreliability)

    if not design.scale:
        return figures({name: np.zeros_like(sums) for name, sums in design.known.items()}, 1)
    return figures(*session.draw(count_failures, design.shared, design.batch, shortfall, share=share))


def _from_pivots(
    session: Session, layout: Layout, chosen: Flags, largest: float, share: float
) -> tuple[Floats, Floats]:
    def figures(totals: Totals, samples: int) -> tuple[Floats, Floats]:
        helps, harms = totals["helps"][chosen], totals["harms"][chosen]
        return (helps - harms) / samples, mean_error(helps - harms, helps + harms, samples)

    def shortfall(totals: Totals, samples: int) -> float:
        floor = max(largest, _LEAST_CRITICALITY * float(totals["hits"][0]) / samples)
        excess = _excess(session, layout.down[chosen], *figures(totals, samples), floor)
        return max(excess, math.sqrt(_LEAST_PIVOT_WORK / (len(layout.down) + 50) / samples))

    batch = serial_lanes(layout)
    return figures(*session.draw(count_pivots, layout._asdict(), batch, shortfall, stream=1, share=share))


def _excess(session: Session, down: Floats, values: Floats, errors: Floats, floor: float) -> float:
    """The worst error of a criticality against the largest one, as a multiple of the error wanted."""
    worst, largest = float((down * errors).max()), max(float(np.abs(down * values).max()), floor)
    if not worst:
        return 0
    return worst / largest / session.options.relative_error if largest else math.inf


def _other_terminals_up(problem: Problem) -> tuple[Floats, float]:
    """The chance that all terminals are up: apart from each node itself, and with none left out."""
    up = (
        np.ones(problem.node_count)
        if problem.terminals is None
        else 1 - problem.node_down * problem.terminals
    )
    before = np.cumprod(np.append(1, up))
    after = np.cumprod(np.append(1, up[::-1]))[::-1]
    return before[:-1] * after[1:], float(before[-1])
