"""A network as bare nodes and links, for the methods that give every element the same availability."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csgraph
from scipy.special import gammaln

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.network import as_network
from netrel.options import Options
from netrel.problem.availability import complement
from netrel.problem.problem import Problem
from netrel.wording import in_words

CurveModel = Literal["link", "node"]
"""The kind of element that fails along a curve."""


def checked_model(model: str) -> CurveModel:
    if model not in ("link", "node"):
        raise InputError(f"The model is {model!r}: it should be 'link' or 'node'.")
    return "link" if model == "link" else "node"


def checked_availabilities(availability: ArrayLike) -> tuple[Floats, Floats]:
    """p and q = 1 − p, as flat arrays."""
    p = np.asarray(availability, dtype=np.float64).ravel()
    if (outside := p[~((p >= 0) & (p <= 1))]).size:
        raise InputError(f"An availability lies between 0 and 1, and {outside[0]} does not.")
    return p, complement(p)


def topology_of(network: Any) -> Problem:
    """The nodes and links of a `Network`, a networkx graph or a `Problem`, and nothing else."""
    source = network if isinstance(network, Problem) else as_network(network)
    if not source.node_count:
        raise InputError("The network has no nodes, so there is nothing to analyse.")
    return Problem(source.link_ends, np.zeros(source.link_count), np.zeros(source.node_count))


def curve_problem(network: Any, options: Options) -> Problem:
    """The problem with its terminals, refusing options that no curve can honour."""
    if options.beyond_curves:
        raise InputError(f"Curves and polynomials cannot honour {in_words(options.beyond_curves)}.")
    # Curves use no failure data, so a missing repair time must not stop them.
    return Problem.of(as_network(network), options.model_copy(update={"repair_hours": 1.0}))


def element_count(problem: Problem, model: CurveModel) -> int:
    return problem.link_count if model == "link" else problem.node_count


def log_binomials(count: int) -> Floats:
    """ln C(count, k) for every k."""
    log_factorials = gammaln(np.arange(count + 1) + 1.0)
    return np.asarray(log_factorials[-1] - log_factorials - log_factorials[::-1])


def adjacency(link_ends: Integers, node_count: int) -> Any:
    """The symmetric CSR matrix that counts the links between each two nodes."""
    rows, columns = link_ends.T.ravel(), link_ends[:, ::-1].T.ravel()
    return coo_array((np.ones(len(rows), np.int32), (rows, columns)), (node_count, node_count)).tocsr()


def degrees(link_ends: Integers, node_count: int) -> Integers:
    return np.bincount(link_ends.ravel(), minlength=node_count)


def neighbour_counts(problem: Problem) -> Integers:
    """The degrees once parallel links are merged, which are what matters when only nodes fail."""
    return np.asarray(np.diff(adjacency(problem.link_ends, problem.node_count).indptr), np.int64)


def component_labels(link_ends: Integers, node_count: int) -> Integers:
    matrix = coo_array((np.ones(len(link_ends)), tuple(link_ends.T)), (node_count, node_count))
    return np.asarray(csgraph.connected_components(matrix, directed=False)[1])
