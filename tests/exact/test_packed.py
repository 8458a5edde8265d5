"""The packed joins against the general ones, which are checked against enumeration."""

import networkx as nx
import numpy as np
import pytest

from netrel import Options, TooLargeError
from netrel.exact import solver
from netrel.problem import Problem

FIGURES = {"reliability", "unreliability", "log_reliability"}


def problem_of(graph, down):
    ends = np.array(list(nx.convert_node_labels_to_integers(graph).edges()), np.int32).reshape(-1, 2)
    return Problem(ends, np.broadcast_to(down, len(ends)).astype(np.float64), np.zeros(len(graph)))


@pytest.fixture
def agree(monkeypatch):
    def check(problem):
        found = []
        for least in (np.inf, 0):
            monkeypatch.setattr(solver, "LEAST_PACKED_PAIRS", least)
            solution = solver.solve(problem, Options(method="exact"))
            assert bool(len(solution.leaf_states)) == bool(least), "only the general joins have leaf states"
            found.append(solution.estimate().model_dump(include=FIGURES, exclude_none=True))
        assert found[1] == pytest.approx(found[0], rel=1e-11, abs=0)

    return check


def test_random_multigraphs_whole_or_in_parts(agree):
    for seed in range(300):
        random = np.random.default_rng(seed)
        graph = nx.empty_graph(int(random.integers(1, 16)), nx.MultiGraph)
        graph.add_edges_from(
            pair for pair in random.integers(len(graph), size=(seed % 45, 2)) if np.ptp(pair)
        )
        agree(problem_of(graph, random.choice([0, 1e-9, 0.01, 0.5, 0.99, 1], graph.number_of_edges())))


@pytest.mark.parametrize("down", [1e-12, 0.01, 0.999])
@pytest.mark.parametrize("graph", [nx.grid_2d_graph(9, 9), nx.complete_graph(9), nx.grid_2d_graph(4, 300)])
def test_wide_dense_and_long_networks_keep_their_digits(agree, graph, down):
    agree(problem_of(graph, down))


@pytest.mark.parametrize(
    ("side", "budget", "named"), [(13, {"memory_budget": 16}, "memory"), (10, {"time_budget": 0.04}, "time")]
)
def test_the_budgets_hold(side, budget, named):
    with pytest.raises(TooLargeError, match=f"{named} budget"):
        solver.estimate(problem_of(nx.grid_2d_graph(side, side), 0.01), Options(method="exact", **budget))
