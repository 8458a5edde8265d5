"""Link formulas that look past the degrees: at spurs, chains and bridges."""

from collections import Counter
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.special import betainc, xlog1py, xlogy

from netrel.approximations.distribution import Distribution
from netrel.approximations.formula import Approximation
from netrel.arrays import Floats, Integers
from netrel.problem import Problem
from netrel.problem.topology import component_labels, degrees, topology_of
from netrel.structure import weak_points


def link_chains(network: Any) -> Approximation:
    """R_shell = p^K Π (p^l + l p^(l−1) q), for metro-like networks.

    K links lie in the one-shell, the trees that hang off the network. The product is over the chains
    of degree-2 nodes in what is left, each of l links. Source: Brown, Kolokolnikov and Kooij, (6.23).
    """
    problem = topology_of(network)
    core = _without_one_shell(problem)
    shell = problem.link_count - len(core)
    chains = Distribution.of(_chain_lengths(core, problem.node_count))
    length = chains.values

    def formula(p: Floats, q: Floats) -> Any:
        # The chance that two or more links fail keeps its digits where the paper's form rounds to 1.
        broken = betainc(2, length - 1, q[:, None])
        direct = xlogy(length - 1, p[:, None]) + np.log1p((length - 1) * q[:, None])
        return _log_all_up(shell, p, q) + chains.total(np.where(broken < 0.5, np.log1p(-broken), direct))

    return Approximation(formula, problem.link_count)


def link_bridge_product(network: Any) -> Approximation:
    """p^b Π Rel(S) over the parts S that the b bridges join, each by the stochastic formula.

    Source: Van Mieghem and Liu, §2.4.
    """
    problem = topology_of(network)
    inner = problem.link_ends[~weak_points(problem).is_bridge]
    bridges = problem.link_count - len(inner)
    part, d = component_labels(inner, problem.node_count), degrees(inner, problem.node_count)
    distinct, column = np.unique(d[d > 0], return_inverse=True)
    _, row = np.unique(part[d > 0], return_inverse=True)
    tally = coo_array((np.ones(len(row)), (row, column)), (row.max(initial=-1) + 1, len(distinct))).tolil()
    # Parts with the same degrees share a factor, and a large network has few kinds of them.
    kinds = Counter(zip(map(tuple, tally.rows), map(tuple, tally.data), strict=True))
    parts = [
        (Distribution(distinct[list(columns)], np.array(counts, np.int64)), copies)
        for (columns, counts), copies in kinds.items()
    ]

    def formula(p: Floats, q: Floats) -> Any:
        return _log_all_up(bridges, p, q) + sum(
            copies * d.size * np.log1p(-d.generating_function(q)) for d, copies in parts
        )

    return Approximation(formula, problem.link_count)


def _log_all_up(count: int, p: Floats, q: Floats) -> Floats:
    return np.asarray(np.where(q < 0.5, xlog1py(count, -q), xlogy(count, p)))


def _without_one_shell(problem: Problem) -> Integers:
    """The links left once nodes of degree 1 have been removed, over and over."""
    ends = problem.link_ends
    degree = degrees(ends, problem.node_count)
    leaves = np.flatnonzero(degree == 1).tolist()
    # When a node has one neighbour left, the sum of its neighbours is that neighbour.
    sums = np.bincount(ends.ravel(), ends[:, ::-1].ravel(), problem.node_count).astype(np.int64).tolist()
    left = degree.tolist()
    for leaf in leaves:
        if left[leaf] == 1:
            neighbour = sums[leaf]
            left[leaf] = 0
            left[neighbour] -= 1
            sums[neighbour] -= leaf
            if left[neighbour] == 1:
                leaves.append(neighbour)
    return ends[(np.array(left)[ends] > 0).all(axis=1)]


def _chain_lengths(ends: Integers, node_count: int) -> Integers:
    """The number of links in each chain of nodes of degree 2. A bare ring is one chain."""
    in_chain = (degrees(ends, node_count) == 2)[ends]
    chain = component_labels(ends[in_chain.all(axis=1)], node_count)
    member = np.where(in_chain[:, 0], ends[:, 0], ends[:, 1])[in_chain.any(axis=1)]
    return np.unique(chain[member], return_counts=True)[1]
