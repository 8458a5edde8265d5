import networkx as nx
import numpy as np
import pytest

from netrel import InputError, Network, Options, TooLargeError
from netrel.connectivity.cuts import CutFinder
from netrel.curves import (
    BinomialCurve,
    compare,
    crude_monte_carlo,
    deletion,
    deletion_curve,
    reliability_curve,
)
from netrel.curves.description import describe
from netrel.curves.evaluated import EvaluatedCurve
from netrel.polynomials import closed_forms, reliability_polynomial
from netrel.problem import Problem
from netrel.runner import Runner
from tests.small_graphs import enumerated, failing_shares, random_multigraph, with_pendant

both_models = pytest.mark.parametrize("model", ["link", "node"])


def problem_of(graph, **options):
    return Problem.of(Network.from_networkx(graph), Options.of(**options))


def described(graph, **options):
    return describe(problem_of(graph, **options), Options.of(**options), Runner())


@both_models
@pytest.mark.parametrize("terminals", [None, (0,), (0, 1)])
def test_the_deletion_process_finds_every_share(model, terminals):
    for seed in range(25):
        graph = random_multigraph(seed)
        curve = deletion_curve(graph, model, terminals=terminals, seed=seed)
        exact = enumerated(graph, model, terminals)
        assert curve.failing_shares == pytest.approx(failing_shares(exact), abs=0.015)
        assert curve.average_reliability().value == pytest.approx(
            float(exact.average_reliability()), abs=0.007
        )


@both_models
def test_intervals_hold_the_exact_value(model):
    graph, grid = nx.dodecahedral_graph(), [0.3, 0.6, 0.8, 0.95, 0.999, 0.999999]
    exact = reliability_curve(graph, model)
    truth = exact.at(grid).unreliability
    area, needed = exact.average_reliability(), exact.availability_needed(0.9)
    problem = problem_of(graph)
    cuts = CutFinder(problem)
    held = []
    for seed in range(200):
        curve = deletion.sampled_curve(problem, model, Options(seed=seed, curve_passes=200), Runner(1), cuts)
        points = curve.at(grid)
        figures = [
            (curve.average_reliability(), area),
            (curve.availability_needed(0.9), needed),
        ]
        held.append(
            [
                *(points.unreliability_low <= truth) & (truth <= points.unreliability_high),
                *(found.low <= true.value <= found.high for found, true in figures),
            ]
        )
    assert np.sum(held, axis=0).min() >= 180


@both_models
def test_minimum_cuts_keep_a_sampled_curve_sharp_near_one(model):
    points = deletion_curve(nx.dodecahedral_graph(), model).at(0.999999)
    assert [*points.unreliability_low, *points.unreliability_high] == pytest.approx(
        [2e-17] * 2, rel=1e-4, abs=0
    )


@both_models
def test_failures_too_rare_to_sample_are_estimated_from_the_smallest_cuts(model):
    graph = nx.circular_ladder_graph(100)
    (exact,) = reliability_curve(graph, model).at(0.999).unreliability
    runs = [deletion_curve(graph, model, curve_passes=10, seed=seed).at(0.999) for seed in range(9)]
    assert np.median([points.unreliability for points in runs]) == pytest.approx(exact, rel=0.3)


@both_models
def test_the_split_of_the_work_changes_nothing(monkeypatch, model):
    graph = nx.barabasi_albert_graph(60, 2, seed=0)
    whole = deletion_curve(graph, model, runner=Runner(1), curve_passes=500, seed=4)
    monkeypatch.setattr(deletion, "PIECE_STEPS", 7000)
    split = deletion_curve(graph, model, runner=Runner(3), curve_passes=500, seed=4)
    assert (split.failing_shares.tolist(), split.average_reliability()) == (
        whole.failing_shares.tolist(),
        whole.average_reliability(),
    )
    assert (
        deletion_curve(graph, model, curve_passes=500, seed=5).average_reliability()
        != whole.average_reliability()
    )


def test_stopping_distribution_and_cut_set_counts():
    ring = deletion_curve(nx.cycle_graph(6))
    assert ring.stopping_distribution().tolist() == [0, 0, 1, 0, 0, 0, 0]
    assert np.exp(ring.log_cut_set_counts()) == pytest.approx([0, 0, 15, 20, 15, 6, 1])
    assert (ring.cut_sets(size_count=3).sizes, ring.cut_sets(size_count=3).counts) == (
        (2, 3, 4),
        (15, 20, 15),
    )
    with pytest.raises(InputError, match="link failures only"):
        deletion_curve(nx.cycle_graph(6), "node").mean_failures_to_disconnect()


def test_the_laplace_form_improves_with_size():
    def error(n):
        curve, grid = (
            BinomialCurve.from_polynomial(closed_forms.star(n, "node").to_polynomial()),
            np.linspace(0.1, 1, 10),
        )
        return np.abs(curve.laplace_reliability(grid) - curve.at(grid).reliability).max()

    assert error(101) < 1e-3 < 0.1 < error(11)


@both_models
def test_crude_monte_carlo(model):
    graph, grid = nx.house_x_graph(), [0, 0.3, 0.8, 1]
    exact = [enumerated(graph, model).unreliability(p) for p in grid]
    assert crude_monte_carlo(graph, model, availability=grid).unreliability == pytest.approx(exact, abs=0.015)


@both_models
def test_a_curve_evaluated_by_points_has_the_polynomials_figures(model):
    graph = nx.grid_2d_graph(3, 30)
    by_points = EvaluatedCurve.of(problem_of(graph), model, Options())
    whole = BinomialCurve.from_polynomial(reliability_polynomial(graph, model))
    for figure in ("average_reliability", "critical_availability", "transition_width"):
        assert getattr(by_points, figure)().value == pytest.approx(getattr(whole, figure)().value, rel=1e-11)


def test_the_availability_needed_is_the_last_rise_through_the_target():
    path = closed_forms.path(7, "node")
    needed = reliability_curve(nx.path_graph(7), "node").availability_needed(0.3).value
    assert path.reliability(0.15) > 0.3 > path.reliability(0.5)
    assert needed > 0.5
    assert path.reliability(needed) == pytest.approx(0.3)
    assert reliability_curve(nx.empty_graph(2)).availability_needed(0.3) is None


def leaves(value):
    return [leaf for part in value.values() for leaf in leaves(part)] if isinstance(value, dict) else [value]


@pytest.mark.parametrize("method", ["auto", "sampled"])
@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.path_graph(2), nx.petersen_graph()])
def test_a_description_fits_in_properties(graph, method):
    curves, warnings = described(graph, method=method)
    assert not warnings
    assert curves.link.method == curves.node.method == ("exact" if method == "auto" else method)
    for leaf in leaves(curves.to_dict()):
        assert not isinstance(leaf, list) or {type(item) for item in leaf} in ({int}, {float})


def test_a_description_sets_each_approximation_beside_the_curve():
    curves, _ = described(with_pendant(nx.cycle_graph(30)), link_availability=0.99, target_reliability=0.9)
    exact = closed_forms.cycle_with_pendant(31, "link")
    assert curves.link_availability == 0.99
    assert exact.reliability(curves.link.availability_needed.value) == pytest.approx(0.9)
    assert curves.link.cut_sets.counts[:2] == (1, 465)
    assert curves.approximations.link_chains.largest_error < 1e-12
    assert curves.approximations.link_first_order.largest_error > 0.3


def test_a_disconnected_network_is_described_by_its_largest_component():
    curves, _ = described(nx.disjoint_union(nx.path_graph(3), nx.cycle_graph(5)))
    assert curves.largest_component_only
    assert curves.link.mean_failures_to_disconnect.value == pytest.approx(2)


def test_what_cannot_be_honoured_is_said():
    curves, (warning,) = described(nx.cycle_graph(4), terminals=[0, 2])
    assert curves.link.unreliabilities[curves.availabilities.index(0.5)] == pytest.approx(0.75**2)
    assert curves.approximations is None
    assert "terminals" in warning

    curves, (warning,) = described(nx.cycle_graph(4), min_survivors=3)
    assert curves is None
    assert "min survivors" in warning

    dense = nx.random_regular_graph(10, 200, seed=0)
    curves, warnings = described(dense, method="exact")
    assert curves.link is None
    assert any("link curve is left out" in warning for warning in warnings)
    with pytest.raises(TooLargeError):
        reliability_curve(dense, method="exact")
    assert described(dense, curves=False) == (None, ())


def test_an_exact_comparison():
    found = compare(nx.cycle_graph(6), with_pendant(nx.cycle_graph(5)))
    assert [crossing.value for crossing in found.node.crossings] == pytest.approx([0.5**0.5])
    assert (found.node.better_near_one, found.node.has_all_crossings) == ("first", True)
    assert (found.link.crossings, found.link.better_near_one) == ((), "first")
    assert compare(nx.path_graph(4), nx.star_graph(3)).link.better_near_one is None


@pytest.mark.parametrize("method", ["sampled", "exact"])
def test_crossings_without_polynomials(monkeypatch, method):
    first, second = nx.grid_2d_graph(4, 5), nx.lollipop_graph(5, 1)
    (exact,) = compare(first, second).link.crossings

    def refuse(*_):
        raise TooLargeError

    monkeypatch.setattr("netrel.exact.working_set_counts", refuse)
    found = compare(first, second, method=method).link
    (crossing,) = found.crossings
    assert (crossing.method, found.has_all_crossings, found.better_near_one) == (method, False, "first")
    assert crossing.low - 1e-12 <= exact.value <= crossing.high + 1e-12 < crossing.low + 0.05


def test_sampling_noise_makes_no_crossing():
    graph = nx.barabasi_albert_graph(40, 2, seed=1)
    found = compare(
        graph, graph, first_options=Options(seed=1), second_options=Options(seed=2), method="sampled"
    )
    assert found.link.first.unreliabilities != found.link.second.unreliabilities
    assert found.link.crossings == found.node.crossings == ()
