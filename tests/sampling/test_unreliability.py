import math
import time
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from netrel import InputError, Options, exact, sampling
from netrel.runner import Runner
from netrel.sampling import fans
from netrel.sampling.failures import count_failures
from netrel.sampling.layout import Layout
from netrel.sampling.reductions import with_perfect_terminals
from tests.enumeration import with_supply
from tests.sampling.listing import joined_cliques, uniform, unreliability, varied_problem

RUNNER = Runner(1)


def sampled(problem, runner=RUNNER, **options):
    return sampling.estimate(problem, Options(**{"time_budget": 60} | options), runner)


def assert_near(result, truth):
    """Within twice the 95% interval, which a sound method all but never misses."""
    below, above = (
        result.unreliability - result.unreliability_low,
        result.unreliability_high - result.unreliability,
    )
    assert -2.2 * below - 1e-14 * truth <= truth - result.unreliability <= 2.2 * above + 1e-14 * truth


@pytest.fixture(scope="module")
def small_cases():
    problems = [varied_problem(seed) for seed in range(150)]
    problems += [varied_problem(seed, (0.0, 1e-7, 1e-4, 0.01, 0.1)) for seed in range(150, 200)]
    return [(problem, unreliability(problem)) for problem in problems]


@pytest.mark.usefixtures("listed_failures")
def test_agrees_with_enumeration(small_cases):
    for seed, (problem, truth) in enumerate(small_cases):
        result = sampled(problem, samples=10_000, seed=seed)
        assert_near(result, truth)
        assert result.reliability + result.unreliability == pytest.approx(1)
        if result.log_reliability is not None:
            assert math.exp(result.log_reliability) == pytest.approx(result.reliability)


def test_crude_sampling_agrees_with_enumeration(small_cases):
    for seed, (problem, truth) in enumerate(small_cases):
        assert_near(sampling.crude_estimate(problem, Options(samples=10_000, seed=seed), RUNNER), truth)
    with pytest.raises(InputError, match="min_survivors"):
        sampling.crude_estimate(problem, Options(min_survivors=2), RUNNER)


def test_fans_cover_every_failure_once_however_likely(small_cases, monkeypatch):
    monkeypatch.setattr(fans, "WORTHWHILE", math.inf)
    for seed, (problem, truth) in enumerate(small_cases):
        problem, reduction = with_perfect_terminals(problem)
        layout = Layout.of(problem)
        cover, log_scale = fans.cover(layout)
        scale, hits = math.exp(log_scale + reduction.log_factor), 0
        if scale:
            piece = {"seed": seed, "stream": 0, "batch": 10_000, "start": 0, "stop": 10_000}
            hits = int(count_failures(layout._asdict() | cover._asdict(), piece)["hits"][0])
        tolerance = scale * (4 * math.sqrt(hits) + 8) / 10_000 + 1e-12 * truth
        assert abs(reduction.lost + scale * hits / 10_000 - truth) <= tolerance


@pytest.mark.usefixtures("nothing_listed")
@pytest.mark.parametrize(
    ("down", "terminals", "truth"),
    [
        (0.1, None, 2.2869164061396e-2),
        (1e-3, None, 2.0030011839338e-8),
        (1e-6, None, 2.0000030000012e-17),
        (1e-3, [0, 15], 2.0060180892154e-9),
        (1e-6, [0, 15], 2.000006000018e-18),
    ],
)
def test_published_dodecahedron(down, terminals, truth):
    result = sampled(uniform(nx.dodecahedral_graph(), down, terminals=terminals))
    assert result.unreliability == pytest.approx(truth, rel=0.02, abs=0)
    assert result.unreliability_high - result.unreliability_low <= 0.02 * result.unreliability


@pytest.mark.parametrize(("link_down", "node_down"), [(1e-5, 0), (0, 1e-5), (1e-5, 1e-6)])
def test_finds_the_cut_between_two_cliques(link_down, node_down):
    result = sampled(uniform(joined_cliques(20), link_down, node_down))
    assert result.unreliability == pytest.approx((link_down + 2 * node_down) ** 3, rel=0.02, abs=0)


@pytest.mark.usefixtures("nothing_listed")
@pytest.mark.parametrize("terminals", [None, [0, 24, 40]])
@pytest.mark.parametrize("model", ["link", "node", "combined"])
def test_availabilities_of_every_magnitude(model, terminals):
    problem = uniform(nx.grid_2d_graph(7, 7), terminals=terminals)
    random = np.random.default_rng(5)
    link_down, node_down = 10 ** random.uniform(-9, -2, 84), 10 ** random.uniform(-9, -2, 49)
    link_down[[20, 30, 50]], node_down[[0, 24, 40]] = (0, 1, 1), 0
    problem = replace(problem, link_down=link_down, node_down=node_down).in_model(model)
    truth = exact.estimate(problem, Options(method="exact")).unreliability
    assert sampled(problem, relative_error=0.03).unreliability == pytest.approx(truth, rel=0.06, abs=0)


@pytest.mark.parametrize("model", ["link", "node", "combined"])
def test_the_interval_holds_nineteen_times_in_twenty(model):
    problem = uniform(nx.circular_ladder_graph(30), 1e-4, 1e-5).in_model(model)
    truth = exact.estimate(problem, Options(method="exact")).unreliability
    results = [sampled(problem, seed=seed, relative_error=0.1) for seed in range(60)]
    assert sum(result.unreliability_low <= truth <= result.unreliability_high for result in results) >= 53
    assert len({result.unreliability for result in results}) > 20


def test_no_failure_seen_gives_an_upper_limit():
    result = sampling.crude_estimate(uniform(nx.complete_graph(9), 1e-3), Options(samples=1000), RUNNER)
    assert (result.unreliability, result.samples) == (0, 1000)
    assert result.unreliability_high == pytest.approx(1 - 0.025 ** (1 / 1000))
    assert sampled(uniform(nx.complete_graph(90), 1e-9), samples=100).unreliability_high > 0


def test_the_logarithm_survives_where_the_reliability_underflows():
    leaves = 20_000
    graph = nx.complete_graph(10)
    graph.add_edges_from((leaf % 10, 10 + leaf) for leaf in range(leaves))
    result = sampled(uniform(graph, 0.1, 0.01))
    assert result.reliability == 0
    assert result.log_reliability == pytest.approx(10 * math.log(0.99) + leaves * math.log(1 - 0.99 * 0.1))


def test_bridges_between_blocks_are_factored_out():
    triangles = 3000
    graph = nx.path_graph(3 * triangles)
    graph.add_edges_from((3 * index, 3 * index + 2) for index in range(triangles))
    truth = (triangles - 1) * math.log(0.98) + triangles * math.log(0.98**3 + 3 * 0.98**2 * 0.02)
    assert sampled(uniform(graph, 0.02)).log_reliability == pytest.approx(truth, rel=0.02)


class Crowd(Runner):
    """Many workers, which finish in reverse order."""

    def map(self, work, shared, pieces):
        return [work(shared, piece) for piece in reversed(pieces)][::-1]


@pytest.mark.parametrize("options", [{"samples": 300_001}, {"relative_error": 0.02}])
@pytest.mark.parametrize(
    "figure", [sampling.estimate, sampling.importance, sampling.supply, sampling.isolation]
)
def test_the_split_does_not_matter(figure, options):
    problem = uniform(nx.grid_2d_graph(5, 5), 0.03, 0.01)
    problem = with_supply(problem, sources=np.arange(25) == 7, demand=np.linspace(0.1, 3, 25))

    def run(runner, seed=3):
        result = figure(problem, Options(seed=seed, time_budget=60, **options), runner)
        return [np.asarray(value).tolist() for value in vars(result).values()]

    assert run(Runner(1)) == run(Runner(3)) == run(Crowd(40)) != run(Runner(1), seed=4)


def test_stops_at_the_time_budget_and_reports_progress(monkeypatch):
    class Listener(Runner):
        def report(self, stage, fraction=None):
            fractions.append(fraction)

    fractions, ticks = [], iter(range(10**6))
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
    result = sampled(uniform(nx.grid_2d_graph(9, 9), 0.01), Listener(1), relative_error=1e-9, time_budget=12)
    assert result.unreliability_high > (1 + 1e-6) * result.unreliability
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert len(fractions) > 4


def test_hubs_with_very_many_links():
    spokes, down = 100_000, 1e-6
    result = sampled(uniform(nx.complete_bipartite_graph(2, spokes), down), samples=1024)
    assert_near(result, -math.expm1(spokes * math.log1p(-(down**2))))
    assert result.unreliability_high < 1.5 * result.unreliability
