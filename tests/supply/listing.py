"""The supply figures of a small problem from their definitions, by listing every state."""

import itertools
from dataclasses import replace

import numpy as np

from tests.enumeration import random_problem, with_supply

DOWNS = (0.0, 0.0, 0.002, 0.03, 0.1, 0.35, 0.8, 1.0)


def supply_problem(seed, downs=DOWNS, nodes=5, links=7):
    """Several sources, unequal rates and demands, and in most cases risk groups that overlap."""
    problem, random = random_problem(seed, nodes, links, downs), np.random.default_rng([seed, 2])
    count, groups = problem.node_count, int(random.integers(4))
    if groups:
        members = np.argwhere(random.random((problem.link_count, groups)) < 0.45).astype(np.int32)
        problem = replace(problem, group_down=random.choice(downs, groups), group_links=members)
    sources = (random.random(count) < 0.3) | (np.arange(count) == random.integers(count))
    demand = random.choice([0, 1, 2.5, 40], count)
    faults = 8760 * (problem.down % 1) / random.choice([2, 8, 50], len(problem.down))
    return with_supply(replace(problem, faults=faults), sources, demand)


class Listing:
    """All states at once. An element is held up or down by changing the states' weights."""

    def __init__(self, problem):
        self.problem = problem
        self.up = np.array(list(itertools.product([True, False], repeat=len(problem.down)))).T
        self.node_up, links, groups = problem.by_kind(self.up.copy())
        for link, group in problem.group_links:
            links[link] &= groups[group]
        self.link_up = links & self.node_up[problem.link_ends].all(axis=1)

    def reached(self, starts):
        reached = starts & self.node_up
        for _ in range(self.problem.node_count):
            for (one, other), works in zip(self.problem.link_ends, self.link_up, strict=True):
                either = (reached[one] | reached[other]) & works
                reached[one] |= either
                reached[other] |= either
        return reached

    def unsupplied(self):
        return ~self.reached(self.problem.sources[:, None])

    def disconnected(self):
        terminals = self.problem.terminals
        required = self.node_up if terminals is None else terminals[:, None] | np.zeros_like(self.node_up)
        first = required & (required.cumsum(axis=0) == 1)
        return (required & ~self.reached(first)).any(axis=0) | ~required.any(axis=0)

    def mean(self, outcome, element=None, down=None):
        chances = self.problem.down
        if element is not None:
            chances[element] = down
        return outcome @ np.where(self.up, 1 - chances[:, None], chances[:, None]).prod(axis=0)

    def differences(self, outcome):
        """For each element, the mean with it down minus the mean with it up."""
        return np.array([self.mean(outcome, at, 1) - self.mean(outcome, at, 0) for at in range(len(self.up))])
