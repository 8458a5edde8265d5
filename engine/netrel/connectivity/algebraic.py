"""Algebraic connectivity: the second smallest eigenvalue of the Laplacian."""

import warnings
from typing import Any

import numpy as np
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg, splu

from netrel.connectivity.effort import checked_effort
from netrel.problem.topology import adjacency, component_labels, topology_of

DENSE_NODES = 300
FACTORING_WORK = 3 * 10**9
"""The default limit on the operations of a sparse factorisation, as its envelope bounds them."""
ITERATING_WORK = 10**8
"""The default limit on nodes and links visited by the iterative method."""
RELATIVE_RESIDUAL = 1e-5


def algebraic_connectivity(network: Any, *, effort: float = 1.0) -> float | None:
    """Fiedler's measure of how hard the network is to cut in two. Parallel links count.

    None if it would take more than `effort` times the default work.
    """
    problem, effort = topology_of(network), checked_effort(effort)
    if problem.node_count == 1 or component_labels(problem.link_ends, problem.node_count).any():
        return 0.0
    laplacian = csgraph.laplacian(adjacency(problem.link_ends, problem.node_count).astype(np.float64)).tocsr()
    if problem.node_count <= DENSE_NODES:
        return float(np.linalg.eigvalsh(laplacian.toarray())[1])
    start = np.random.default_rng(0).standard_normal(problem.node_count)
    if _factoring_work(laplacian, problem.link_count) <= effort * FACTORING_WORK:
        return _by_factoring(laplacian, start)
    return _by_iterating(laplacian, start, int(min(1e6, effort * ITERATING_WORK / laplacian.nnz)))


def grounded_factors(laplacian: Any) -> Any:
    """The LU factors of a connected network's Laplacian without its first node."""
    return splu(
        laplacian[1:, 1:].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )


def _factoring_work(laplacian: Any, link_count: int) -> float:
    """Leaves and chains cause no fill, so a nearly tree-like network is cheap whatever its envelope."""
    order = csgraph.reverse_cuthill_mckee(laplacian, symmetric_mode=True)
    banded = laplacian[order][:, order]
    widths = np.arange(len(order)) - np.minimum.reduceat(banded.indices, banded.indptr[:-1])
    cycles = link_count - len(order) + 1
    return float(min(np.square(widths, dtype=np.float64).sum(), cycles**3 / 3))


def _by_factoring(laplacian: Any, start: Any) -> float:
    """The largest eigenvalue of the pseudo-inverse, which is applied with one node grounded."""
    factors = grounded_factors(laplacian)

    def solve(currents: Any) -> Any:
        potentials = np.append(0.0, factors.solve((currents - currents.mean())[1:]))
        return potentials - potentials.mean()

    inverse = LinearOperator(laplacian.shape, solve, dtype=np.float64)
    return float(1 / eigsh(inverse, 1, which="LA", v0=start, tol=1e-10, return_eigenvectors=False)[0])


def _by_iterating(laplacian: Any, start: Any, iterations: int) -> float | None:
    """Networks that are costly to factor are mostly well knit, and those converge quickly."""
    if iterations < 100:
        return None
    degrees = laplacian.diagonal()[:, None]
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        values, vectors = lobpcg(
            laplacian,
            start[:, None],
            M=lambda block: block / degrees,
            Y=np.ones_like(degrees),
            tol=1e-8,
            maxiter=iterations,
            largest=False,
        )
    residual = np.linalg.norm(laplacian @ vectors - values * vectors)
    return float(values[0]) if residual <= RELATIVE_RESIDUAL * values[0] else None
