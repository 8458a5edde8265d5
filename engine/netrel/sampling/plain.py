"""Crude Monte Carlo: draw every element, label the components, count."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.elements import Importance, Isolation, Supply
from netrel.results.estimate import Estimate, Measure
from netrel.runner import Runner


def _states(problem: Problem, options: Options) -> Iterator[tuple[Flags, Flags]]:
    random = np.random.default_rng(options.seed)
    for _ in range(options.samples or 500):
        yield (
            random.random(problem.node_count) >= problem.node_down,
            random.random(problem.link_count) >= problem.link_down,
        )


def _labels(problem: Problem, nodes: Flags, links: Flags) -> Integers:
    ends = problem.link_ends[links & nodes[problem.link_ends].all(axis=1)]
    graph = coo_array((np.ones(len(ends)), ends.T), shape=(len(nodes), len(nodes)))
    return np.where(nodes, connected_components(graph, directed=False)[1], -1)


def _fails(problem: Problem, nodes: Flags, links: Flags) -> bool:
    labels = _labels(problem, nodes, links)[nodes if problem.terminals is None else problem.terminals]
    return bool(not labels.size or labels.min() < 0 or labels.min() != labels.max())


def _mean(rows: list[Array]) -> tuple[Floats, Floats]:
    values = np.array(rows, dtype=np.float64)
    return values.mean(axis=0), 1.96 * values.std(axis=0) / math.sqrt(len(rows)) + 3.7 / len(rows)


def _measure(values: list[Array], most: float) -> Measure:
    mean, error = (most * float(part) for part in _mean([value / (most or 1) for value in values]))
    return Measure(value=mean, low=max(mean - error, 0), high=min(mean + error, most), method="sampled")


def estimate(problem: Problem, options: Options, runner: Runner) -> Estimate:
    failed = [np.array(_fails(problem, *state)) for state in _states(problem, options)]
    share = _measure(failed, 1)
    return Estimate(
        reliability=1 - share.value,
        unreliability=share.value,
        unreliability_low=share.low,
        unreliability_high=share.high,
        method="sampled",
        log_reliability=math.log1p(-share.value) if share.value < 1 else None,
        samples=len(failed),
    )


def importance(problem: Problem, options: Options, runner: Runner) -> Importance:
    down = np.concatenate([problem.node_down, problem.link_down])
    rows = []
    for nodes, links in _states(problem, options):
        score = np.where(
            np.concatenate([nodes, links]), -1 / np.maximum(1 - down, 1e-300), 1 / np.maximum(down, 1e-300)
        )
        rows.append(score * _fails(problem, nodes, links))
    mean, error = _mean(rows)
    count = problem.node_count
    return Importance(mean[:count], error[:count], mean[count:], error[count:], "sampled")


def supply(problem: Problem, options: Options, runner: Runner) -> Supply:
    assert problem.sources is not None
    assert problem.demand is not None
    rows = []
    for state in _states(problem, options):
        labels = _labels(problem, *state)
        rows.append((labels < 0) | ~np.isin(labels, labels[problem.sources]))
    lost = [np.array(problem.demand @ row) for row in rows]
    return Supply(*_mean(rows), _measure(lost, float(problem.demand.sum())))


def isolation(problem: Problem, options: Options, runner: Runner) -> Isolation:
    rows, shares = [], []
    for nodes, links in _states(problem, options):
        labels = _labels(problem, nodes, links)
        inside = labels == np.bincount(labels[nodes], minlength=1).argmax()
        rows.append(nodes & ~inside)
        shares.append(np.array(inside.mean()))
    return Isolation(*_mean(rows), _measure(shares, 1))
