from typing import NamedTuple

import pytest

from netrel.network import as_network
from netrel.options import Options
from netrel.planning import recommend
from netrel.problem import Problem
from netrel.runner import Runner


class Planned(NamedTuple):
    links: tuple
    plan: object
    warnings: tuple

    @property
    def pairs(self):
        return [{link.source, link.target} for link in self.links]


@pytest.fixture
def planned():
    def plan(graph, runner=None, **given):
        network, options = as_network(graph), Options.of(**given)
        return Planned(*recommend(network, Problem.of(network, options), options, runner or Runner(1)))

    return plan
