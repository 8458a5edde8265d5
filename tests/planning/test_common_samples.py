import networkx as nx
import numpy as np
import pytest

from netrel.planning.effort import Effort
from netrel.planning.links.choices import Offer, built
from netrel.planning.links.common_samples import Sampler
from netrel.planning.links.islands import find_islands
from netrel.problem import Problem
from netrel.problem.supply import SupplyProblem
from netrel.questions.connectivity import ConnectivityQuestion
from netrel.questions.supply import SupplyQuestion
from netrel.runner import Runner
from tests import enumeration

RING_AND_SPUR = np.array([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)], dtype=np.int32)


def loss(problem):
    if not isinstance(problem, SupplyProblem):
        return enumeration.unreliability(problem)
    return enumeration.unsupplied(problem) @ problem.demand / problem.demand.sum()


def sampler(problem):
    is_supply = isinstance(problem, SupplyProblem)
    question = SupplyQuestion(problem, problem.demand) if is_supply else ConnectivityQuestion(problem)

    def islands(links):
        return find_islands(built(question, links).stakes(), 1000)

    return Sampler(question, islands, Effort(10, 50), 0, Runner(1))


@pytest.mark.parametrize("down", [0.2, 1e-5])
@pytest.mark.parametrize(
    "condition",
    [{}, {"terminals": np.isin(range(5), [0, 2])}, {"sources": np.arange(5) == 0, "demand": np.arange(5.0)}],
)
def test_gains_agree_with_enumeration_even_when_rare(down, condition):
    kind = SupplyProblem if "sources" in condition else Problem
    problem = kind(RING_AND_SPUR, np.full(5, down), np.full(5, down / 2), **condition)
    chord, tie = Offer(0, 2, down), Offer(0, 4, down)
    additions = [(chord,), (tie,), (chord, tie), (tie, tie)]
    for links, gain in zip(additions, sampler(problem).gains((), additions), strict=True):
        true = loss(problem) - loss(built(problem, links))
        assert gain.value == pytest.approx(true, rel=0.1, abs=1e-14)
        # Of so many 95% intervals one may well miss, but not by its own width again.
        assert 2 * gain.low - gain.value <= true <= 2 * gain.high - gain.value


def test_samples_overrule_a_poor_first_choice():
    problem = Problem(RING_AND_SPUR, np.full(5, 0.01), np.zeros(5))
    additions = [(Offer(0, 2, 0.01),), (Offer(1, 4, 0.01),)]
    assert sampler(problem).best((), additions, np.ones(2)) == 1
    assert sampler(problem).best((), additions, np.array([1, 1e4])) == 0


def test_islands_predict_gains_while_failures_are_rare():
    ends = np.array([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (0, 3)], dtype=np.int32)
    problem = Problem(ends, np.full(7, 1e-4), np.zeros(6))
    predicted = find_islands(ConnectivityQuestion(problem).stakes(), 10_000).gains_from(1)
    true = [loss(problem) - loss(problem.with_links([(1, other)], [0.0])) for other in (2, 4, 5)]
    assert predicted[[2, 4, 5]] == pytest.approx(true, rel=0.01)


def test_a_sampled_plan_is_close_to_the_exact_one(planned):
    graph = nx.random_labeled_tree(30, seed=5)
    exact, sampled = planned(graph).plan, planned(graph, method="sampled").plan
    assert (exact.method, sampled.method) == ("exact", "sampled")
    assert sampled.gain == pytest.approx(exact.gain, rel=0.1)
    assert sampled.gain_low < sampled.gain < sampled.gain_high
