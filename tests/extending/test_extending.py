"""A new question, or a new action, is one module and one line in a table."""

from dataclasses import replace

import networkx as nx
import numpy as np
import openpyxl
import pytest

import netrel
from netrel.measures.study import Study
from netrel.network import as_network
from netrel.planning import plan
from netrel.questions import QUESTIONS
from netrel.questions.asking import Asked
from netrel.scenarios.diff import Scenario, compare_scenarios
from netrel_service.cli.tables.analysis import print_analysis
from netrel_service.cli.tables.what_if import print_what_if
from netrel_service.web.excerpt import excerpt
from tests.extending.ducts import DuctAction

GIVEN = {"link_availability": 0.9, "node_availability": 1, "curves": False}
# At a, 1 lamp behind one link; at b and c, none behind two; at d, 3 lamps behind one.
DARK = (1 * 0.1 + 3 * 0.1) / 4


@pytest.fixture
def street(monkeypatch):
    halves = "tests.extending.lamps:LampsQuestion", "tests.extending.lamps:LampsAnswer"
    monkeypatch.setitem(QUESTIONS, "lamps", halves)
    graph = nx.path_graph("abcd")
    nx.set_node_attributes(graph, {"a": 1, "d": 3}, "lamps")
    return as_network(graph)


@pytest.fixture
def ducts(monkeypatch):
    monkeypatch.setattr(plan, "ACTIONS", [*plan.ACTIONS, DuctAction])


def test_a_new_question_gets_a_headline_and_weak_points(street, capsys, tmp_path):
    analysis = netrel.analyze(street, **GIVEN)
    assert (analysis.question, analysis.lost_share.value) == ("lamps", pytest.approx(DARK))
    assert [link["darkening"] for link in analysis.links] == pytest.approx([0.25, 0, 0.75])

    print_analysis(analysis.to_dict())
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines.index("Lamps that are dark 10.00% exact") < lines.index("Weak points")
    assert lines[lines.index("Weak points") + 3] == "bridge c – d 2 75.0%"
    assert "<td>Lamps that are dark</td><td>10.00%</td>" in analysis._repr_html_()
    netrel.write(street, tmp_path / "a.xlsx", analysis)
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values)
    assert rows[1] == ("Lamps that are dark", "10.00% (exact)")
    page = excerpt(analysis, ()).to_dict()["briefing"]
    assert page["headlines"][0]["rows"][0]["value"] == "10.00%"
    assert page["figures"][0]["values"][4:] == pytest.approx([0.25, 0, 0.75])


def test_a_network_that_does_not_ask_it_is_left_alone(street):
    analysis = netrel.analyze(nx.path_graph(4), **GIVEN)
    assert (analysis.question, analysis.lost_share.value) == ("connectivity", pytest.approx(1 - 0.9**3))


def test_a_new_question_gets_a_what_if_and_a_diff(street, capsys):
    result = netrel.what_if(street, {"addLink": ["b:d"]}, **GIVEN)
    saved = f"saves {525_600 * 3 * (0.1 - 0.01) / 4:,.0f} minutes of darkness a year for the average lamp"
    assert result.verdict == f"The change {saved} (exact)."
    print_what_if(result, street)
    assert "Lamps that are dark 10.00% (exact) 3.25% (exact)" in " ".join(capsys.readouterr().out.split())

    with pytest.raises(netrel.InputError, match="remove all that the question of lamps"):
        netrel.what_if(street, {"removeNode": ["a", "d"]})

    changed = netrel.Network(street.node_ids, [*street.link_ends, (1, 3)], (), street.node_properties)
    scenarios = [Scenario(one, netrel.Options(), netrel.analyze(one, **GIVEN)) for one in (street, changed)]
    assert saved in compare_scenarios(*scenarios).verdict


@pytest.mark.parametrize("is_shared_out", [False, True])
def test_a_new_question_gets_links(street, monkeypatch, is_shared_out):
    if is_shared_out:
        monkeypatch.setattr("netrel.planning.links.solving._SECONDS_PER_PIECE", 1e-9)
    (link,) = netrel.analyze(street, add_links=1, **GIVEN).recommendations
    assert ({link.source, link.target}, link.objective) == ({"a", "d"}, "lamps")
    assert link.gain == pytest.approx(DARK - 0.01)


def test_a_new_action_is_recommended_for_a_new_question(street, ducts, capsys):
    analysis = netrel.analyze(street, add_links=0, **GIVEN)
    assert [(step.rank, step.kind, step.changes, step.gain) for step in analysis.steps] == [
        (1, "duct", {"setLink": {"2": 1}}, pytest.approx(0.075)),
        (2, "duct", {"setLink": {"0": 1}}, pytest.approx(0.025)),
    ]
    print_analysis(analysis)
    assert "1 A duct for link 2 39,420 exact 40" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("question", [{}, {"sources": [0]}, {"services": ["0:2", "1:2"]}])
def test_a_new_action_serves_every_question_and_shares_the_budget(ducts, question):
    graph, given = nx.path_graph(4), GIVEN | question | {"budget": 75, "fixed_cost": 30}
    link, duct = netrel.analyze(graph, **given).steps
    assert [(step.rank, step.kind, step.cost) for step in (link, duct)] == [(1, "link", 30), (2, "duct", 40)]
    for step in (link, duct):
        result = netrel.what_if(graph, step.changes, **given)
        assert result.before.lost_share.value - result.after.lost_share.value == pytest.approx(step.gain)


def test_other_failures_reach_every_question():
    options = netrel.Options.of(sources=[0], services=["0:1"], **GIVEN)
    study = Study.of(as_network(nx.path_graph(3)), options)
    storm = study.problem.with_down(np.array([0, 0, 0, 0.2, 0.5]))
    questions = Asked.of(replace(study, problem=storm)).questions
    losses = {name: question.loss(options, study.runner).value for name, question in questions.items()}
    assert losses == pytest.approx({"connectivity": 0.6, "supply": (0.2 + 0.6) / 2, "services": 0.2})
