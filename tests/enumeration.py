"""Slow, obvious answers from listing every state of a small network."""

import itertools
import math

import numpy as np

from netrel.problem import Problem
from netrel.problem.supply import SupplyProblem


def random_problem(seed, nodes=5, links=7, downs=(0.0, 0.03, 0.1, 0.35, 0.5, 0.8, 1.0)):
    """A multigraph of up to this size, maybe disconnected, with mixed availabilities."""
    random = np.random.default_rng(seed)
    node_count = int(random.integers(1, nodes + 1))
    link_count = int(random.integers(0, links + 1)) if node_count > 1 else 0
    ends = [random.choice(node_count, 2, replace=False) for _ in range(link_count)]
    return Problem(
        np.array(ends, dtype=np.int32).reshape(-1, 2),
        random.choice(downs, link_count),
        random.choice(downs, node_count),
    )


def with_supply(problem, sources, demand):
    return SupplyProblem(**vars(problem), sources=sources, demand=demand)


def _outcomes(down):
    possible = [[(up, chance) for up, chance in ((True, 1 - q), (False, q)) if chance] for q in down]
    for outcome in itertools.product(*possible):
        yield [up for up, _ in outcome], math.prod(chance for _, chance in outcome)


def states(problem):
    """Every possible state, as (its components of working nodes, its probability)."""
    link_outcomes = list(_outcomes(problem.link_down.tolist()))
    ends = problem.link_ends.tolist()
    for node_up, node_probability in _outcomes(problem.node_down.tolist()):
        for link_up, link_probability in link_outcomes:
            part = {node: frozenset([node]) for node, up in enumerate(node_up) if up}
            for (source, target), up in zip(ends, link_up, strict=True):
                if up and source in part and target in part:
                    merged = part[source] | part[target]
                    part.update(dict.fromkeys(merged, merged))
            yield set(part.values()), node_probability * link_probability


def works(problem, components):
    if problem.terminals is None:
        return len(components) == 1
    terminals = set(np.flatnonzero(problem.terminals).tolist())
    return any(terminals <= component for component in components)


def unreliability(problem):
    return math.fsum(chance for components, chance in states(problem) if not works(problem, components))


def unsupplied(problem):
    """For each node, the probability that it is down or cut off from every source."""
    sources = set(np.flatnonzero(problem.sources).tolist())
    result = np.zeros(problem.node_count)
    for components, chance in states(problem):
        supplied = {node for component in components if component & sources for node in component}
        result[[node for node in range(problem.node_count) if node not in supplied]] += chance
    return result
