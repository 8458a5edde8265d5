"""Links and switches as actions, and their one form in the results."""

import networkx as nx
import pytest

import netrel
from netrel.measures.study import Study
from netrel.network import as_network
from netrel.planning.action import Action
from netrel.planning.links.action import LinkAction
from netrel.questions.asking import Asked


def test_the_first_step_of_each_kind_gains_what_its_changes_do():
    graph = nx.path_graph(5)
    graph.edges[0, 1]["breakerAt"], graph.edges[2, 3]["switchAt"] = [0], [2]
    nx.set_node_attributes(graph, dict(enumerate([0, 5, 1, 20, 2])), "customers")
    given = {"sources": [0], "repair_hours": 8, "add_links": 1, "add_switches": 1, "curves": False}
    analysis = netrel.analyze(graph, **given)
    link, switch = analysis.steps
    assert [(step.rank, step.kind) for step in analysis.steps] == [(1, "link"), (2, "switch")]
    assert (analysis.recommendations[0].gain, analysis.switches[0].rank) == (link.gain, 2)

    result = netrel.what_if(graph, switch.changes, **given)
    hours = result.before.outages.saidi_hours.value - result.after.outages.saidi_hours.value
    assert (hours, 28 * hours) == pytest.approx(
        (8760 * switch.gain, analysis.switches[0].customer_hours_saved)
    )
    result = netrel.what_if(graph, link.changes, **given)
    assert result.before.lost_share.value - result.after.lost_share.value == pytest.approx(
        link.gain, rel=1e-3
    )


def test_links_can_be_chosen_through_the_interface_alone():
    options = netrel.Options(add_links=1)
    action = LinkAction(Asked.of(Study.of(as_network(nx.path_graph(6)), options)), options)
    ((link, gain, reason),), (own,) = Action.choose(action), action.choose()
    assert link.ends == (0, 5)
    assert (link, gain.value, reason) == (own.candidate, pytest.approx(own.gain.value), own.reason)
