import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import Options
from netrel.curves import anchors, deletion_curve, reliability_curve
from netrel.curves.curve import AVAILABILITIES
from netrel.curves.description import describe
from netrel.problem import Problem
from netrel.runner import Runner

GRID = np.array([p for p in AVAILABILITIES if 0.9 <= p < 1])
BETWEEN = 1 - np.geomspace(0.2, 1e-8, 40)


@pytest.mark.parametrize("model", ["link", "node"])
@pytest.mark.parametrize("terminals", [None, [(1, 1), (3, 7)]])
def test_a_sampled_curve_is_sharp_near_one(model, terminals):
    graph = nx.grid_2d_graph(5, 9)
    exact = reliability_curve(graph, model, terminals=terminals, method="exact")
    held = []
    for seed in range(12):
        curve = reliability_curve(graph, model, terminals=terminals, method="sampled", seed=seed)
        assert curve.at(GRID).unreliability == pytest.approx(exact.at(GRID).unreliability, rel=0.2, abs=0)
        points, truth = curve.at(BETWEEN), exact.at(BETWEEN).unreliability
        assert points.unreliability == pytest.approx(truth, rel=0.3, abs=0)
        assert points.reliability == pytest.approx(1 - points.unreliability)
        assert (points.unreliability_high < 4 * points.unreliability_low).all()
        held += [*(points.unreliability_low <= truth) & (truth <= points.unreliability_high)]
        needed, true = (one.availability_needed(0.999999) for one in (curve, exact))
        assert 1 - needed.value == pytest.approx(1 - true.value, rel=0.1)
    # The points share the passes, so that one run in twenty may miss nearly everywhere.
    assert np.mean(held) > 0.88


def test_a_single_anchor_leaves_the_other_intervals_honest(monkeypatch):
    graph, options = nx.grid_2d_graph(5, 9), {"terminals": [(1, 1), (3, 7)]}
    monkeypatch.setattr(anchors, "ANCHOR_STEPS", 1)
    exact = reliability_curve(graph, method="exact", **options)
    curve = reliability_curve(graph, method="sampled", **options)
    further = [*BETWEEN, 1 - 1e-10, 1 - 1e-12]
    points, truth = curve.at(further), exact.at(further).unreliability
    assert ((points.unreliability_low <= truth) & (truth <= points.unreliability_high)).all()
    assert curve.at(0.999).unreliability == pytest.approx(exact.at(0.999).unreliability, rel=0.2, abs=0)
    assert deletion_curve(graph, **options).at(0.999).unreliability_high > 1e3 * exact.at(0.999).unreliability


def test_the_curve_agrees_with_the_headline_between_two_buses(shared_data):
    options = Options(terminals=["195", "8961"], target_reliability=0.999999)
    problem = Problem.of(netrel.read(shared_data / "networks/matpower/case1354pegase.m"), options)
    curves, _ = describe(problem, options, Runner(1))
    assert curves.link.unreliabilities[AVAILABILITIES.index(0.999)] == pytest.approx(2.01e-6, rel=0.05)
    assert curves.node.unreliabilities[AVAILABILITIES.index(0.999)] == pytest.approx(2.007e-3, rel=0.05)
    # Two pairs of links separate the buses, so the unreliability is about 2 q².
    assert 1 - curves.link.availability_needed.value == pytest.approx(0.5e-6**0.5, rel=0.05)
