"""Measures on several threads give what they give on one."""

import threading

import networkx as nx
import pytest

import netrel
from netrel import InputError, Runner
from netrel.measures.side_by_side import FEWEST_ELEMENTS

LADDER = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 70))


class Listener(Runner):
    def __init__(self, threads, most_reports=None):
        super().__init__(threads)
        self.reporters, self.mappers, self.most_reports = [], set(), most_reports

    def report(self, stage, fraction=None):
        self.reporters.append(threading.current_thread())
        if len(self.reporters) == self.most_reports:
            raise InterruptedError

    def map(self, work, shared, pieces):
        self.mappers.add(threading.current_thread())
        return super().map(work, shared, pieces)


@pytest.mark.parametrize("options", [{}, {"sources": [0, 100]}])
def test_a_seed_gives_the_same_analysis_on_any_number_of_cores(options):
    assert len(LADDER) + LADDER.number_of_edges() >= FEWEST_ELEMENTS
    runners = [Listener(threads) for threads in (1, 2, 7)]
    alone, *shared = (
        netrel.analyze(LADDER, runner=runner, seed=5, add_links=2, **options).to_dict() for runner in runners
    )
    assert shared == [alone, alone]
    caller = threading.current_thread()
    assert all(set(runner.reporters) == {caller} for runner in runners)
    assert [caller in runner.mappers for runner in runners] == [True, False, False]


def test_cancelling_leaves_no_thread_behind():
    before = set(threading.enumerate())
    with pytest.raises(InterruptedError):
        netrel.analyze(LADDER, runner=Listener(3, most_reports=4))
    assert set(threading.enumerate()) <= before


def test_an_error_on_another_thread_reaches_the_caller():
    with pytest.raises(InputError, match="needs sources"):
        netrel.analyze(LADDER, runner=Runner(3), objective="supply", curves=False)
