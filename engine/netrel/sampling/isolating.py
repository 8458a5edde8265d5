"""How likely each node is to be up but outside the largest component, each with a small relative error.

Samples that all nodes share give a rough answer at any size. Where that is not enough, `islands` are sampled:
a few to put the nodes in order, and then as many behind each fan as the nodes in its islands need.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse.csgraph import dijkstra

from netrel.arrays import Floats, Integers
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.topology import adjacency
from netrel.results.elements import Isolation
from netrel.results.estimate import Measure
from netrel.runner import Runner
from netrel.sampling.cut_off import rough_isolation
from netrel.sampling.islands import FanSamples, Figures
from netrel.sampling.layout import Layout, log_chance_alone
from netrel.sampling.local_states import LANES

_MOST_ELEMENTS = 100_000
"""With more nodes and links, the rough answer stands."""
_SMALLEST = 1e-12
"""Smaller chances need only be shown to be smaller, unless even the worst node's is nearly as small."""
_FULL_PROOF_ELEMENTS = 1_000
"""To show that can take a tiny network seconds, so with fewer elements it gets only a share of the work."""
_ERROR_FACTOR = 9.5
"""The relative error of a node, as a multiple of the one that the options ask of the headline."""
_WORST_NODES, _WORST_FACTOR, _WORST_WORK = 12, 0.25, 6e6
"""The ranking of the worst few is shown, so they get a smaller multiple, as far as this further work goes."""
_WORK_PER_SECOND = 2.5e7
"""Of the time budget. Work is counted and not timed, so that the result depends on the seed alone."""
_FIRST_SHARE = 0.2
"""Of that work, what one block for each fan may take. It is also all that is spent on a hopeless target."""
_PILOTS, _PILOT_WORK, _PILOT_LENIENCY = 5, 2e6, 10.0
"""Orders tried, the work for each after its first blocks, and the multiple of the errors that is enough."""
_GROWTH = 8
"""The most by which a round multiplies a fan's samples."""
_FIRST_NODES = 64


def isolation(problem: Problem, options: Options, runner: Runner) -> Isolation:
    """Of components that tie for largest, the one with the earliest node of the network counts."""
    problem = replace(problem, terminals=None)
    rough = rough_isolation(problem, options, runner)
    if (size := problem.node_count + problem.link_count) > _MOST_ELEMENTS:
        return rough
    alone = np.exp(log_chance_alone(problem.link_ends.ravel(), problem.node_down, problem.link_down))
    sampler = _Sampler(problem, float(np.clip(1e-3 * alone.max(), _SMALLEST**2, _SMALLEST)), options, runner)
    if (rough.errors <= sampler.errors_wanted(rough.probability, worst_factor=1)).all():
        return rough

    islands, work = sampler.in_best_order(np.maximum(alone, rough.probability - rough.errors))
    if islands is None:
        return rough
    allowance = (_FIRST_SHARE if work > 10 * sampler.allowance else 1) * sampler.allowance
    limit = islands.work.sum() + allowance
    sampler.refine(islands, min(1, size / _FULL_PROOF_ELEMENTS) * allowance, sampler.errors_wanted)
    sampler.refine(islands, limit - islands.work.sum(), sampler.errors_of_the_seen)
    for_ranking = partial(sampler.errors_of_the_seen, worst_factor=_WORST_FACTOR)
    found = sampler.refine(islands, min(_WORST_WORK, _FIRST_SHARE * sampler.allowance), for_ranking)
    return _sharper(rough, islands.layout, found)


@dataclass
class _Sampler:
    """Decides the order of the nodes, and how many samples each fan gets."""

    problem: Problem
    smallest: float
    options: Options
    runner: Runner
    draws: int = 0

    @property
    def allowance(self) -> float:
        """The work that the time budget allows. Each failure that must be drawn makes a step slower."""
        down = np.concatenate([self.problem.node_down, self.problem.link_down])
        return _WORK_PER_SECOND * self.options.time_budget / (1 + LANES * float((down % 1).mean()) / 4)

    def errors_wanted(self, chances: Floats, worst_factor: float = _ERROR_FACTOR) -> Floats:
        factors = np.full(len(chances), _ERROR_FACTOR)
        worst = np.argsort(-chances, kind="stable")[:_WORST_NODES]
        factors[worst[chances[worst] > max(chances.max() / 10, self.smallest)]] = worst_factor
        relative = np.minimum(factors * self.options.relative_error, 0.5)
        errors = np.maximum(relative * np.maximum(chances, self.smallest), (self.smallest - chances) / 4)
        return np.asarray(errors)

    def errors_of_the_seen(self, chances: Floats, worst_factor: float = _ERROR_FACTOR) -> Floats:
        return np.where(chances < self.smallest, np.inf, self.errors_wanted(chances, worst_factor))

    def in_best_order(self, at_least: Floats) -> tuple[FanSamples | None, float]:
        """Of a few orders, the one that promises least work, and that work. None if all cost too much."""
        chances, best, least_work, spent = at_least, None, np.inf, 0.0
        for _ in range(_PILOTS):
            order = _sturdiest_first(self.problem, chances, self.smallest)
            islands = FanSamples(Layout.ordered(self.problem, order), self.smallest / 1000)
            if not self._draw(islands, np.ones_like(islands.blocks), _FIRST_SHARE * self.allowance):
                break
            found = self.refine(islands, _PILOT_WORK, lambda seen: _PILOT_LENIENCY * self.errors_wanted(seen))
            work = islands.work_needed(found, self.errors_wanted(found.chances))
            if best is None or work < least_work:
                best, least_work = islands, work
            spent += islands.work.sum()
            if spent > min(least_work / 8, _FIRST_SHARE * self.allowance):
                break
            # A poor order mostly hides islands, so the highest estimate counts. A node's own fan may hide
            # a part of what one of its samples weighs.
            hidden = np.bincount(islands.sources, islands.chances / (LANES * islands.blocks), len(chances))
            chances = np.maximum(chances, islands.layout.restore_nodes(found.chances + hidden / 10))
        return best, least_work

    def refine(
        self, islands: FanSamples, allowance: float, errors_wanted: Callable[[Floats], Floats]
    ) -> Figures:
        """Draw in rounds, until the errors are small enough or so much more work is spent."""
        limit = islands.work.sum() + allowance
        while True:
            found = islands.figures()
            errors = errors_wanted(found.chances)
            left = limit - islands.work.sum()
            if left < 0.05 * allowance:
                return found
            wanted = np.minimum(islands.samples_needed(found, errors), self.options.samples or np.inf) / LANES
            more = np.ceil(np.minimum(wanted, _GROWTH * islands.blocks) - islands.blocks).clip(0)
            costs = islands.work / islands.blocks
            blocks = _affordable(more, costs, left).astype(np.int64)
            # Once the shares of what is left buy next to nothing, a round costs more than its samples.
            if not blocks.any() or ((blocks < more).any() and blocks @ costs < 0.01 * allowance):
                return found
            self._draw(islands, blocks, np.inf)

    def _draw(self, islands: FanSamples, blocks: Integers, allowance: float) -> bool:
        self.draws += 1
        key = np.random.SeedSequence(self.options.seed, spawn_key=(1, self.draws)).generate_state(
            1, np.uint64
        )
        return islands.draw(blocks, key[0], allowance, self.runner)


def _sturdiest_first(problem: Problem, chances: Floats, smallest: float) -> Integers:
    """By their chance of isolation. The first have few before them, so each must be near to those, too."""
    # A node that is seldom up would make a poor root.
    order = np.lexsort((chances, problem.node_down > 0.5)).astype(np.int32)
    first = order[: min(_FIRST_NODES, np.count_nonzero(problem.node_down <= 0.5))].copy()
    matrix = adjacency(problem.link_ends[problem.link_down < 1], problem.node_count)
    hops = np.minimum(dijkstra(matrix, indices=first, unweighted=True)[:, first], problem.node_count)
    # A fan from the row's node to the column's breaks the more easily the longer its paths are.
    fans = np.maximum(chances[first], smallest)[:, None] * np.maximum(hops, 1) ** 2
    # The root is sturdy itself, and has other sturdy nodes near it.
    nearest = np.log(fans.diagonal()) - np.log((1 / fans).sum(axis=0))
    waiting = np.ones(len(first), dtype=np.bool_)
    for place in range(len(first)):
        chosen = np.where(waiting, nearest, np.inf).argmin()
        order[place], waiting[chosen] = first[chosen], False
        nearest = np.minimum(nearest, fans[:, chosen]) if place else fans[:, chosen]
    return order


def _affordable(blocks: Floats, cost: Floats, allowance: float) -> Floats:
    """The cheap fans get all their blocks, and the others equal shares of the work that is left."""
    costs = np.sort(blocks * cost)
    shares = (allowance - (np.cumsum(costs) - costs)) / np.arange(len(costs), 0, -1)
    short = shares < costs
    return np.minimum(blocks, shares[short.argmax()] // cost) if short.any() else blocks


def _sharper(rough: Isolation, layout: Layout, found: Figures) -> Isolation:
    """Each figure from whichever estimate has the smaller error."""
    nodes = layout.node_count
    node_down = layout.down[:nodes]
    chances = layout.restore_nodes(np.minimum(found.chances, 1 - node_down))
    errors = layout.restore_nodes(found.errors)
    better = errors < rough.errors

    share, width = rough.connected_share, found.total_error / nodes + 1e-15
    if 2 * width < share.high - share.low:
        most = 1 - float(node_down.mean())
        value = max(most - float(found.chances.mean()), 0)
        high = min(value + width, most + 1e-15, 1)
        share = Measure(value=value, low=max(value - width, 0), high=high, method="sampled")
    return Isolation(np.where(better, chances, rough.probability), np.minimum(errors, rough.errors), share)
