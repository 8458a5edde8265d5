"""The best three links for a small network, found without the planner."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from netrel import methods
from netrel.options import Options
from netrel.problem import Problem
from netrel.runner import Runner

MOST_FAILURES = 3


def least_unreliability(problem: Problem, options: Options, new_link_down: float) -> float:
    """The least that any three links between nodes not yet linked can leave.

    Every set is either solved, or ruled out by a lower bound that is no better than a solved set.
    """
    linked = {frozenset(ends) for ends in problem.link_ends.tolist()}
    pairs = [pair for pair in combinations(range(problem.node_count), 2) if frozenset(pair) not in linked]
    sets = np.array(list(combinations(range(len(pairs)), min(3, len(pairs)))), dtype=np.int64)
    bounds = _lower_bounds(problem, pairs, sets) if pairs else np.zeros(1)
    best, runner = np.inf, Runner(1)
    for index in np.argsort(bounds):
        if bounds[index] >= best:
            break
        ends = np.array([pairs[pair] for pair in sets[index]])
        grown = problem.with_links(ends, np.full(len(ends), new_link_down))
        best = min(best, methods.estimate(grown, options, runner).unreliability)
    return best


def _lower_bounds(problem: Problem, pairs: list[tuple[int, int]], sets: np.ndarray) -> np.ndarray:
    """A split state stays split if there is a component that no new link leaves."""
    bounds = np.zeros(len(sets))
    sources, targets = np.array(pairs).T
    for labels, chance in _split_states(problem).items():
        bits = np.array([0 if label < 0 else 1 << label for label in labels])
        one, other = bits[sources], bits[targets]
        leaves = np.where((one != other) & (one > 0) & (other > 0), one | other, 0)
        reached = np.bitwise_or.reduce([leaves[column] for column in sets.T])
        bounds += chance * (reached != np.bitwise_or.reduce(bits))
    return bounds


def _split_states(problem: Problem) -> dict[tuple[int, ...], float]:
    """The probability of each way in which a few failures split the network. A node that is down has -1."""
    down, count = np.concatenate([problem.node_down, problem.link_down]), problem.node_count
    odds, none_down, ends = down / (1 - down), np.prod(1 - down), problem.link_ends.tolist()
    states: dict[tuple[int, ...], float] = defaultdict(float)
    for size in range(MOST_FAILURES + 1):
        for failed in combinations(np.flatnonzero(down).tolist(), size):
            labels = [-1 if node in failed else node for node in range(count)]
            for link, (source, target) in enumerate(ends):
                low, high = sorted((labels[source], labels[target]))
                if count + link not in failed and 0 <= low < high:
                    labels = [low if label == high else label for label in labels]
            if len(set(labels) - {-1}) > 1:
                states[tuple(labels)] += none_down * np.prod(odds[list(failed)])
    return states
