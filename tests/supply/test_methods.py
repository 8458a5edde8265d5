"""Every method's supply figures, frequencies and risk groups against the listing of states."""

from dataclasses import replace

import numpy as np
import pytest

from netrel import Options, Runner, exact, methods
from netrel.exact import solver
from netrel.measures.frequency import with_frequency
from netrel.sampling import strata
from netrel.supply.dependence import Dependence
from tests.supply.listing import Listing, supply_problem

EXACT = Options(method="exact")


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-11)


def expected_causes(problem):
    listing = Listing(problem)
    differences = listing.differences(listing.unsupplied())
    return listing.mean(listing.unsupplied()), differences @ problem.demand, problem.faults @ differences


def with_terminals(problem, seed):
    return replace(problem, terminals=problem.sources) if seed % 2 else problem


@pytest.mark.parametrize("seeds", np.split(np.arange(240), 4))
def test_exact_supply(seeds):
    for seed in seeds:
        problem = supply_problem(seed)
        unsupplied, importance, interruptions = expected_causes(problem)
        found = exact.supply_causes(problem, EXACT)
        assert found.method == "exact"
        assert found.supply.unsupplied == close(unsupplied)
        assert exact.supply(problem, EXACT).unsupplied == close(unsupplied)
        assert found.importance == close(importance)
        assert (found.importance >= 0).all()
        assert found.interruptions == close(interruptions)


def test_exact_reliability_importance_and_frequency_with_groups():
    with_frequencies = 0
    for seed in range(200):
        problem = with_terminals(supply_problem(seed), seed).in_model("link" if seed % 4 == 0 else "combined")
        listing = Listing(problem)
        importance = listing.differences(listing.disconnected())
        found = with_frequency(problem, EXACT, Runner(1))
        assert found.unreliability == close(listing.mean(listing.disconnected()))
        assert exact.importance(problem, EXACT).values == close(importance)
        if problem.terminals is None and (problem.node_down % 1).any():
            assert found.failures_per_year is None
        else:
            assert found.failures_per_year == close(problem.faults @ importance)
            with_frequencies += found.failures_per_year > 0
    assert with_frequencies > 50


def test_what_one_failure_cuts_off():
    for seed in range(150):
        problem = supply_problem(seed)
        certain = problem.with_down(np.floor(problem.down))
        listing = Listing(certain)
        lost = problem.demand @ listing.unsupplied()
        expected = [listing.mean(lost, at, 1) - listing.mean(lost) for at in range(len(problem.down))]
        assert Dependence(problem, problem.sources).cut_off(problem.demand)[0] == close(expected)


def test_bounded_errors_are_guaranteed(monkeypatch):
    monkeypatch.setattr(solver, "FIRST_THRESHOLD", 1e-4)
    monkeypatch.setattr(solver, "LOWEST_THRESHOLD", 0.1)
    bounded, off, informative = Options(method="bounded"), 0, 0
    for seed in range(200):
        problem = supply_problem(seed, downs=(0.0, 0.002, 0.01, 0.03, 0.1, 0.35))
        found, truth = exact.supply_causes(problem, bounded), exact.supply_causes(problem, EXACT)
        assert (np.abs(found.importance - truth.importance) <= found.importance_errors + 1e-12).all()
        missed = np.abs(found.interruptions - truth.interruptions)
        assert (missed <= found.interruption_errors + 1e-10).all()
        off += missed.max() > 1e-3
        informative += 0 < found.interruption_errors.max() < 0.1 * truth.interruptions.max()
        supply = exact.supply(problem, bounded)
        assert (np.abs(supply.unsupplied - truth.supply.unsupplied) <= supply.errors + 1e-15).all()

        problem = with_terminals(problem, seed)
        found, truth = (with_frequency(problem, options, Runner(1)) for options in (bounded, EXACT))
        assert found.unreliability_low - 1e-15 <= truth.unreliability <= found.unreliability_high + 1e-15
        if truth.failures_per_year is not None:
            low, high = found.failures_per_year_low, found.failures_per_year_high
            assert low - 1e-10 <= truth.failures_per_year <= high + 1e-10
    assert min(off, informative) > 20


@pytest.mark.parametrize("listed", [0, 2])
def test_sampled_intervals_hold(monkeypatch, listed):
    monkeypatch.setattr(strata, "_MOST_LISTED_FAILURES", listed)
    held, sizes, errors = [], [], []
    for seed in range(60):
        problem, options = supply_problem(seed), Options(method="sampled", samples=4000, seed=seed)
        _, importance, interruptions = expected_causes(problem)
        found = methods.supply_causes(problem, options, Runner(1))
        held += [*(np.abs(found.importance - importance) <= found.importance_errors + 1e-11)]
        held += [*(np.abs(found.interruptions - interruptions) <= found.interruption_errors + 1e-10)]
        sizes.append(interruptions.sum())
        errors.append(found.interruption_errors.sum())
    assert np.mean(held) >= 0.95
    assert sum(errors) < 0.05 * sum(sizes)


def test_sampled_frequencies_and_group_importances_hold():
    held = []
    for seed in range(1, 120, 2):
        problem = with_terminals(supply_problem(seed, downs=(0.0, 0.03, 0.1, 0.35)), seed)
        options = Options(method="sampled", samples=4000, seed=seed)
        found, truth = methods.importance(problem, options, Runner(1)), exact.importance(problem, EXACT)
        is_known = ~np.isnan(found.groups)
        held += [*(np.abs(found.groups - truth.groups) <= found.group_errors + 1e-11)[is_known]]
        found = with_frequency(problem, options, Runner(1))
        frequency = problem.faults @ truth.values
        held.append(found.failures_per_year_low - 1e-9 <= frequency <= found.failures_per_year_high + 1e-9)
    assert len(held) > 100
    assert np.mean(held) >= 0.95


def test_samples_do_not_depend_on_who_draws_them():
    problem, options = supply_problem(3, (0.1, 0.35), 9, 14), Options(method="sampled", samples=60_000)
    one, two = (methods.supply_causes(problem, options, Runner(threads)) for threads in (1, 2))
    assert one.importance.tolist() == two.importance.tolist()
    assert one.interruption_errors.tolist() == two.interruption_errors.tolist()
