"""Crude Monte Carlo: fresh samples at every availability. The baseline that the deletion process beats."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netrel.arrays import Flags
from netrel.curves.curve import CurvePoints
from netrel.curves.deletion import share_intervals
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.problem.topology import checked_availabilities, checked_model, component_labels, topology_of

ELEMENTS_AT_ONCE = 2**20


def crude_monte_carlo(
    network: Any, model: str = "link", *, availability: ArrayLike, samples: int = 10_000, seed: int = 0
) -> CurvePoints:
    """All-terminal reliability at each availability, with 95% intervals. Source: Yu, §4.2."""
    problem, links_fail = topology_of(network), checked_model(model) == "link"
    random = np.random.default_rng(MethodOptions.of(samples=samples, seed=seed).seed)
    batch = max(1, ELEMENTS_AT_ONCE // (problem.node_count + problem.link_count))
    ups, _ = checked_availabilities(availability)
    failures = np.zeros(len(ups), np.int64)
    for index, p in enumerate(ups):
        for start in range(0, samples, batch):
            count = min(batch, samples - start)
            link_up = random.random((count, problem.link_count)) < (p if links_fail else 1)
            node_up = random.random((count, problem.node_count)) < (1 if links_fail else p)
            failures[index] += _disconnected(problem, link_up, node_up)
    return CurvePoints(
        (samples - failures) / samples, failures / samples, *share_intervals(failures, samples)
    )


def _disconnected(problem: Problem, link_up: Flags, node_up: Flags) -> int:
    """How many of these states fail. They are laid side by side, as one graph."""
    state, link = np.nonzero(link_up & node_up[:, problem.link_ends].all(axis=2))
    ends = problem.link_ends[link] + problem.node_count * state[:, None]
    labels = component_labels(ends, node_up.size).reshape(node_up.shape)
    lowest, highest = np.where(node_up, labels, labels.size).min(1), np.where(node_up, labels, -1).max(1)
    return int((lowest != highest).sum())
