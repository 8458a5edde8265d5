import re
from dataclasses import replace

import networkx as nx
import pytest

import netrel
from netrel.network import as_network
from netrel.network.editing import apply_changes
from netrel.options.changes import Changes
from netrel.scenarios.diff import Scenario, compare_scenarios
from netrel_service.cli.tables.scenarios import print_scenarios

YEAR = 525_600
PATH = as_network(nx.path_graph("abc"))


def compared(changes, network=PATH, **given):
    options = netrel.Options.of(
        link_availability=0.9, node_availability=1, curves=False, add_links=0, **given
    )
    sides = network, apply_changes(network, Changes.of(**changes), options)
    return compare_scenarios(
        *(
            Scenario(replace(side, name=name), options, netrel.analyze(side, **options.given()))
            for side, name in zip(sides, ("now", "then"), strict=True)
        )
    )


def test_moving_a_link_helps_one_customer_and_hurts_another():
    result = compared(
        {"remove_link": ["a:b"], "add_link": ["a:c::4"]}, sources=["a"], cost_per_km=3, fixed_cost=1
    )
    (gainer,), (loser,) = result.gainers, result.losers
    assert (gainer.id, gainer.minutes_first, gainer.minutes_second) == (
        "c",
        pytest.approx(0.19 * YEAR),
        pytest.approx(0.1 * YEAR),
    )
    assert (loser.id, result.cost, result.added_length_km, result.removed_link_count) == ("b", 13, 4, 1)
    assert "makes no difference" in result.verdict


def test_services_are_compared_one_by_one():
    result = compared({"add_link": ["a:c"]}, services=["a:c"])
    assert result.minutes_saved_per_year.value == pytest.approx((0.19 - 0.019) * YEAR)
    assert (result.question, result.gainer_count, result.loser_count, result.cost) == ("services", 1, 0, None)


def test_dropping_a_node_is_not_called_a_saving():
    result = compared({"remove_node": ["c"]})
    assert "lacks 1 node" in result.verdict
    assert "saves" not in result.verdict


def test_links_that_are_only_numbered_otherwise_are_the_same():
    result = compared({"remove_link": ["a:b"], "add_link": ["b:a"]})
    assert (result.links, result.cost) == ((), 0)


def test_devices_that_come_and_go_are_listed(capsys):
    graph = nx.cycle_graph("abcd")
    graph.edges["a", "b"].update(breakerAt=["a"], switchAt=["b"])
    graph.edges["b", "c"].update(switchAt=["b", "c"])
    changes = {
        "remove_device": ["a:b@a", "b:c@c"],
        "add_breaker": ["c:d@d"],
        "set_tie": {"a:d": True},
        "add_link": ["a:c"],
    }
    result = compared(changes, as_network(graph), sources=["a"], repair_hours=4)
    assert {(one.change, one.kind, one.link_name, one.node_name) for one in result.devices} == {
        ("removed", "breaker", "a – b", "a"),
        ("removed", "switch", "b – c", "c"),
        ("added", "breaker", "c – d", "d"),
        ("added", "open point", "a – d", None),
    }
    assert (result.added_breaker_count, result.removed_breaker_count) == (1, 1)
    assert (result.added_switch_count, result.removed_switch_count) == (0, 1)
    print_scenarios(result)
    assert re.search(r"b – c\W+c\W+switch\W+removed", capsys.readouterr().out)


def test_devices_on_links_that_are_only_numbered_otherwise_are_the_same():
    graph = nx.path_graph("abc")
    graph.edges["a", "b"].update(switchAt=["b"])
    again = {"source": "b", "target": "a", "id": "other", "switchAt": ["b"]}
    result = compared({"remove_link": ["a:b"], "add_link": [again]}, as_network(graph))
    assert (result.added_switch_count, result.devices) == (0, ())
