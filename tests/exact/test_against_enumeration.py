from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netrel import exact
from netrel.exact import solver
from netrel.options import Options
from tests import enumeration
from tests.enumeration import with_supply

EXACT = Options(method="exact")
seeds = st.integers(0, 2**32)
models = st.sampled_from(["link", "node", "combined"])


def some_nodes(problem, seed):
    random = np.random.default_rng(seed + 1)
    chosen = random.random(problem.node_count) < 0.4
    chosen[random.integers(problem.node_count)] = True
    return chosen


def problem_of(seed, model, with_terminals):
    nodes, links = {"link": (6, 11), "node": (9, 20), "combined": (5, 8)}[model]
    problem = enumeration.random_problem(seed, nodes, links).in_model(model)
    return replace(problem, terminals=some_nodes(problem, seed)) if with_terminals else problem


def importances_by_enumeration(problem, field):
    def held(element, down):
        values = getattr(problem, field).copy()
        values[element] = down
        return enumeration.unreliability(replace(problem, **{field: values}))

    return np.array([held(element, 1) - held(element, 0) for element in range(len(getattr(problem, field)))])


@pytest.fixture
def careless(monkeypatch):
    """Makes the bounded method drop states that matter, so that its intervals are put to the test."""
    monkeypatch.setattr(solver, "FIRST_THRESHOLD", 0.003)
    monkeypatch.setattr(solver, "LOWEST_THRESHOLD", 0.1)
    return Options(method="bounded")


@settings(max_examples=400)
@given(seeds, models, st.booleans())
def test_reliability(seed, model, with_terminals):
    problem = problem_of(seed, model, with_terminals)
    expected = enumeration.unreliability(problem)
    result = exact.estimate(problem, EXACT)
    assert result.method == "exact"
    assert result.unreliability == pytest.approx(expected, rel=1e-12, abs=0)
    assert result.reliability == pytest.approx(1 - expected, abs=1e-13)


@settings(max_examples=60)
@given(seeds, models, st.booleans())
def test_importance(seed, model, with_terminals):
    problem = problem_of(seed, "combined", with_terminals).in_model(model)
    result = exact.importance(problem, EXACT)
    assert result.links == pytest.approx(importances_by_enumeration(problem, "link_down"), abs=1e-13)
    assert result.nodes == pytest.approx(importances_by_enumeration(problem, "node_down"), abs=1e-13)


@settings(max_examples=200)
@given(seeds, models)
def test_supply(seed, model):
    problem = problem_of(seed, model, False)
    problem = with_supply(
        problem, sources=some_nodes(problem, seed), demand=np.arange(problem.node_count) + 1.0
    )
    expected = enumeration.unsupplied(problem)
    result = exact.supply(problem, EXACT)
    assert result.unsupplied == pytest.approx(expected, rel=1e-12, abs=0)
    assert result.demand_not_supplied.value == pytest.approx(expected @ problem.demand, rel=1e-12)


@pytest.mark.parametrize("model", ["link", "node", "combined"])
def test_bounded_intervals_hold_the_truth(careless, model):
    wide_intervals = 0
    for seed in range(80):
        problem = problem_of(seed, model, seed % 2)
        result, truth = exact.estimate(problem, careless), exact.estimate(problem, EXACT).unreliability
        assert result.unreliability_low - 1e-15 <= truth <= result.unreliability_high + 1e-15
        assert result.unreliability_low <= result.unreliability <= result.unreliability_high
        wide_intervals += result.unreliability_high - result.unreliability_low > 1e-4

        result, truth = exact.importance(problem, careless), exact.importance(problem, EXACT)
        assert (np.abs(result.links - truth.links) <= result.link_errors + 1e-15).all()
        assert (np.abs(result.nodes - truth.nodes) <= result.node_errors + 1e-15).all()

        problem = with_supply(problem, sources=some_nodes(problem, seed), demand=np.ones(problem.node_count))
        result, truth = exact.supply(problem, careless), exact.supply(problem, EXACT)
        assert (np.abs(result.unsupplied - truth.unsupplied) <= result.errors + 1e-15).all()
    assert wide_intervals >= 5


@given(seeds, st.sampled_from(["link", "node"]), st.booleans())
def test_curves_and_counts(seed, model, with_terminals):
    problem = problem_of(seed, model, with_terminals)
    availabilities = [0, 0.3, 0.9, 1]
    counts = exact.working_set_counts(problem, model, EXACT)
    evaluate = exact.uniform_evaluator(problem, model, EXACT, len(availabilities))
    reliabilities, unreliabilities = evaluate(np.array(availabilities, dtype=np.float64))
    for p, reliability, unreliability in zip(availabilities, reliabilities, unreliabilities, strict=True):
        size = len(counts) - 1
        expected = enumeration.unreliability(replace(problem, **{f"{model}_down": np.full(size, 1 - p)}))
        assert (reliability, unreliability) == pytest.approx((1 - expected, expected), abs=1e-13)
        polynomial = sum(count * p**up * (1 - p) ** (size - up) for up, count in enumerate(counts))
        assert polynomial == pytest.approx(1 - expected, abs=1e-13)
