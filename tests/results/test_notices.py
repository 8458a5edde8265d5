"""Notices as values: their weight, their remedy, and which side of a what-if they are about."""

import networkx as nx

import netrel
from netrel.results.notices import notice
from netrel_service.cli.tables.analysis import print_analysis


def test_each_surface_words_the_remedy_in_its_own_terms():
    one = notice("no-repair-times", "possible", "Link {x} has none.", "Give {repairHours}.")
    assert one.text == "Link {x} has none. Give --repair-hours."
    assert one.for_python == "Link {x} has none. Give repair_hours."


def test_what_changes_the_answer_comes_first_and_the_routine_last(shared_data, capsys):
    network = netrel.read(
        sorted((shared_data / "outages/cineldi").glob("*.csv")), units={"lambda_perm": "/year", "r_perm": "h"}
    )
    analysis = netrel.analyze(network, add_links=0, curves=False, node_availability=0.9999)
    assert (analysis.notes[0].code, analysis.notes[0].weight) == ("defaults-dominate", "decisive")
    assert "{nodeAvailability}" in analysis.notes[0].remedy
    assert analysis.warnings == tuple(one.text for one in analysis.notes)
    routine = [one.text for one in analysis.notes if one.weight == "routine"]
    assert len(routine) >= 5

    print_analysis(analysis)
    printed = capsys.readouterr().out
    assert printed.splitlines()[1].startswith("Most of the lost supply")
    assert printed.partition("For the record")[2].split() == "- {}".format(" - ".join(routine)).split()


def test_a_what_if_says_which_network_a_notice_is_about():
    graph, given = nx.Graph(["ab", "cd"]), {"services": ["a:d", "a:b"], "protection": "none"}
    sides = {one.code: one.side for one in netrel.what_if(graph, {"addLink": ["b:c"]}, **given).notes}
    assert sides == {"no-route": "before", "shortest-routes": None}
    result = netrel.what_if(graph, {"addLink": ["b:d", "a:c"], "removeLink": ["a:b", "c:d"]}, **given)
    assert (
        result.warnings[0] == "After the change: These services have no route that ever works: a–d and a–b."
    )
    assert result.warnings[1] == "Before the change: These services have no route that ever works: a–d."


def test_an_analysis_that_has_only_texts_still_shows_them(capsys):
    stored = netrel.analyze(nx.Graph(["ab", "cd"]), add_links=0).to_dict()
    print_analysis(
        {name: value for name, value in stored.items() if name not in ("notes", "steps", "lostShare")}
    )
    assert capsys.readouterr().out.splitlines()[1].startswith("The network is disconnected")
