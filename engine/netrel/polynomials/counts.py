"""Single coefficients that are within reach when the whole polynomial is not."""

import heapq
import math
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csgraph, triu

from netrel.connectivity.algebraic import grounded_factors
from netrel.errors import InputError
from netrel.problem.topology import adjacency, component_labels, degrees, neighbour_counts, topology_of
from netrel.structure import weak_points


def connected_set_counts(network: Any) -> dict[int, int]:
    """S_k of a connected network for k = 1, 2, 3, n − 1 and n. Source: Yu, §1.2."""
    problem = topology_of(network)
    n, weak = problem.node_count, weak_points(problem)
    if weak.component_count > 1:
        raise InputError("These formulas need a connected network. Apply them to each component.")
    matrix = adjacency(problem.link_ends, n).astype(np.bool_).astype(np.int64)
    d = np.diff(matrix.indptr).astype(np.int64)
    # Pointing every link at its end of higher degree keeps hubs from making the product huge.
    rank = np.argsort(d, kind="stable")
    upward = triu(matrix[rank][:, rank], format="csr")
    triangles = int((upward @ upward).multiply(upward).sum())
    counts = {
        1: n,
        2: int(upward.nnz),
        3: int((d * (d - 1) // 2).sum()) - 2 * triangles,
        n - 1: n - int(weak.is_cut_node.sum()),
        n: 1,
    }
    return {size: counts[size] for size in sorted(counts) if 1 <= size <= n}


def connected_set_bound(network: Any, size: int) -> int:
    """S_k ≤ C(n, k) − (1/k) Σ_v C(n − d_v − 1, k − 1), for k ≥ 2: a true bound, from the degrees alone.

    The sum counts the sets in which v has no neighbour, each at most k times. It corrects Yu's (2.14).
    """
    problem = topology_of(network)
    n = problem.node_count
    if not 2 <= size <= n:
        raise InputError(f"The bound holds for sizes from 2 to the {n} nodes, not {size}.")
    tally = np.bincount(neighbour_counts(problem)).tolist()
    isolating = sum(count * math.comb(n - d - 1, size - 1) for d, count in enumerate(tally) if count)
    return (size * math.comb(n, size) - isolating) // size


def estimated_f_coefficients(network: Any, largest_size: int) -> list[Fraction]:
    """F_j up to j = `largest_size`, as the stochastic formula implies them. Good for the first few only.

    F_j ≈ Σ_k C(k + m − j, k) c_{j−k}, where (1 − φ(q))ⁿ = Σ c_j q^j. Source: Van Mieghem and Liu, (B.11).
    """
    problem = topology_of(network)
    n, m = problem.node_count, problem.link_count
    if not 0 <= largest_size <= m:
        raise InputError(f"F_j is defined for j from 0 to the {m} links, not {largest_size}.")
    tally = np.bincount(degrees(problem.link_ends, n)).tolist()
    if tally[0] and n > 1:
        return [Fraction(0)] * (largest_size + 1)
    f = {d: Fraction(-count, n) for d, count in enumerate(tally) if count and d}
    c = [Fraction(1)]
    for j in range(1, largest_size + 1):
        # Euler's recurrence for a power of a series gives the same c_j as the paper's (B.7), more quickly.
        c.append(sum(((n * d - (j - d)) * f[d] * c[j - d] for d in f if d <= j), Fraction(0)) / j)
    return [
        sum((math.comb(k + m - j, k) * c[j - k] for k in range(j + 1)), Fraction(0))
        for j in range(largest_size + 1)
    ]


def spanning_tree_count(network: Any) -> int:
    """N_{n−1}, by Kirchhoff's theorem in exact arithmetic. For large meshes use `log_spanning_tree_count`.

    Nodes are eliminated lowest degree first by the star–mesh transform, which keeps a sparse network sparse.
    """
    problem = topology_of(network)
    conductance: dict[int, dict[int, Fraction]] = {node: {} for node in range(problem.node_count)}
    for source, target in problem.link_ends.tolist():
        joined = conductance[source].get(target, Fraction(0)) + 1
        conductance[source][target] = conductance[target][source] = joined
    waiting = sorted((len(links), node) for node, links in conductance.items())
    determinant = Fraction(1)
    while len(conductance) > 1 and determinant:
        degree, node = heapq.heappop(waiting)
        if node not in conductance or len(conductance[node]) != degree:
            continue
        links = conductance.pop(node)
        pivot = sum(links.values())
        determinant *= pivot
        for neighbour, first in links.items():
            row = conductance[neighbour]
            del row[node]
            for other, second in links.items():
                if other != neighbour:
                    row[other] = row.get(other, 0) + first * second / pivot
            heapq.heappush(waiting, (len(row), neighbour))
    return int(determinant)


def log_spanning_tree_count(network: Any) -> float:
    """ln N_{n−1}, from a sparse factorisation of the Laplacian. −inf if the network is disconnected."""
    problem = topology_of(network)
    if component_labels(problem.link_ends, problem.node_count).any():
        return -math.inf
    if problem.node_count == 1:
        return 0.0
    laplacian = csgraph.laplacian(adjacency(problem.link_ends, problem.node_count).astype(np.float64))
    return float(np.log(np.abs(grounded_factors(laplacian.tocsr()).U.diagonal())).sum())
