"""The first c_k, which decide a curve near 1 and which sampling hardly ever sees."""

import math

import numpy as np
from scipy.special import gammaln

from netrel.arrays import Floats, Integers
from netrel.problem import Problem
from netrel.results.curves import Connectivity
from netrel.topology import CurveModel, degrees, element_count, neighbour_counts

LOWEST_DEGREES = 3
"""How many distinct degrees count towards the chance of an isolated node."""


def known_shares(
    problem: Problem, model: CurveModel, failing: Floats, connectivity: Connectivity | None
) -> list[tuple[int | slice, float]]:
    """The c_k that are exact without sampling, as (k, c_k)."""
    count = element_count(problem, model)
    # There is one way to delete nothing, and one to delete everything.
    known: list[tuple[int | slice, float]] = [(0, failing[0]), (count, failing[count])]
    if problem.terminals is not None:
        return known
    if model == "link":
        known.append((slice(max(0, count - problem.node_count + 2), None), 1.0))
    else:
        known.append((count - 1, 0.0))
    smallest, cuts = _minimum_cuts(model, connectivity)
    if smallest:
        known.append((slice(smallest), 0.0))
        if cuts is not None:
            known.append((smallest, cuts / math.comb(count, smallest)))
    return known


def fill_unseen_shares(
    problem: Problem, model: CurveModel, failing: Floats, at_most: float, connectivity: Connectivity | None
) -> None:
    """Before the first k at which a pass failed, put a better estimate than 0.

    It is the expected number of minimum cuts among k failures, or of isolated nodes if that is more.
    """
    if problem.terminals is not None:
        return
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
    smallest, cuts = _minimum_cuts(model, connectivity)
    if smallest and cuts:
        estimate = np.maximum(estimate, expected(cuts, smallest))
    failing[1 : len(deleted)] = np.minimum(estimate, at_most)[1:]


def _log_falling(n: Integers, k: int) -> Floats:
    """ln n(n − 1)…(n − k + 1)."""
    return np.where(n >= k, gammaln(n + 1) - gammaln(np.maximum(n - k, 0) + 1), -np.inf)


def _minimum_cuts(model: CurveModel, connectivity: Connectivity | None) -> tuple[int | None, int | None]:
    if connectivity is None:
        return None, None
    if model == "link":
        return connectivity.edge_connectivity, connectivity.minimum_link_cuts
    return connectivity.node_connectivity, connectivity.minimum_node_cuts
