"""The first c_k, which decide a curve near 1 and which sampling hardly ever sees. Not for terminals."""

import math

import numpy as np
from scipy.special import gammaln

from netrel.arrays import Floats, Integers
from netrel.connectivity import MinimumCuts
from netrel.problem import Problem
from netrel.problem.topology import CurveModel, degrees, element_count, neighbour_counts

LOWEST_DEGREES = 3
"""How many distinct degrees count towards the chance of an isolated node."""


def known_shares(problem: Problem, model: CurveModel, cuts: MinimumCuts) -> list[tuple[int | slice, float]]:
    """The c_k that are exact without sampling, as (k, c_k)."""
    count = element_count(problem, model)
    known: list[tuple[int | slice, float]] = []
    if model == "link":
        # Fewer than n − 1 links connect nothing.
        known.append((slice(max(0, count - problem.node_count + 2), None), 1.0))
    else:
        # A lone survivor is connected.
        known.append((count - 1, 0.0))
    if cuts.size:
        known.append((slice(cuts.size), 0.0))
        if cuts.count is not None:
            known.append((cuts.size, cuts.count / math.comb(count, cuts.size)))
    return known


def fill_unseen_shares(
    problem: Problem, model: CurveModel, cuts: MinimumCuts, failing: Floats, at_most: float
) -> None:
    """Before the first k at which a pass failed, put a better estimate than 0.

    It is the expected number of minimum cuts among k failures, or of isolated nodes if that is more.
    """
    count = element_count(problem, model)
    deleted = np.arange((failing > 0).argmax())

    def expected(sets: int, size: int) -> Floats:
        """Of these sets, how many lie within the deleted elements."""
        return sets * np.exp(_log_falling(deleted, size) - _log_falling(np.array(count), size))

    d = degrees(problem.link_ends, problem.node_count) if model == "link" else neighbour_counts(problem)
    estimate = np.zeros(len(deleted))
    for degree, nodes in list(zip(*np.unique(d, return_counts=True), strict=True))[:LOWEST_DEGREES]:
        stays_up = 1 if model == "link" else (count - deleted) / (count - degree)
        estimate += expected(nodes, degree) * stays_up
    if cuts.size and cuts.count:
        estimate = np.maximum(estimate, expected(cuts.count, cuts.size))
    failing[1 : len(deleted)] = np.minimum(estimate, at_most)[1:]


def _log_falling(n: Integers, k: int) -> Floats:
    """ln n(n − 1)…(n − k + 1)."""
    return np.where(n >= k, gammaln(n + 1) - gammaln(np.maximum(n - k, 0) + 1), -np.inf)
