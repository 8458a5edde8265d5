from typing import NamedTuple

import pytest

from netrel.measures.study import Study
from netrel.network import as_network
from netrel.options import Options
from netrel.planning.plan import recommend
from netrel.questions.asking import Asked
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
        found = recommend(Asked.of(Study.of(as_network(graph), Options.of(**given), runner or Runner(1))))
        warnings = tuple(notice.text for notice in found.notices)
        return Planned(found.figures.get("recommendations", ()), found.figures.get("plan"), warnings)

    return plan
