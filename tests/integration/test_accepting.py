"""A plan can be built a piece at a time."""

import pytest

import netrel
from netrel import Network, Options
from tests.integration.graphs import LINKS, everything
from tests.integration.test_devices import FILES

PATH = Network(list("abcdef"), [(node, node + 1) for node in range(5)])


def test_a_plan_is_built_in_any_order(stack, name):
    client = stack.client
    client.store(name, netrel.read("topohub:sndlib/germany50"), Options(curves=False))
    stack.current(name)
    plan = client.summary(name).recommendations
    for revision, rank in enumerate((3, 1, 2), 2):
        client.accept(name, [rank])
        network = stack.current(name, revision)
    built = stack.value(f"{LINKS} WHERE r.id STARTS WITH 'new' RETURN collect([a.id, b.id])", name=name)
    assert set(map(frozenset, built)) == {frozenset((link.source, link.target)) for link in plan}
    assert network["unreliability"] == pytest.approx(plan[-1].unreliability_after, rel=1e-3)
    assert [link.rank for link in client.summary(name).recommendations] == [1, 2, 3]


def test_switches_keep_their_ranks_and_are_undone(stack, name):
    client = stack.client
    client.store(name, netrel.read(*FILES), Options(add_links=1, add_switches=2))
    stack.current(name)
    before, (first, second) = everything(stack, name), client.summary(name).switches
    client.accept(name, [second.rank])
    stack.current(name, 2)
    assert [(one.rank, one.link) for one in client.summary(name).switches] == [(first.rank, first.link)]
    assert [row["link"] for row in client.accept(name, [first.rank])[0]] == [first.link]
    assert [client.undo(name).action for _ in range(2)] == ["accept"] * 2
    assert everything(stack, name) == before
    stack.current(name)
    assert client.summary(name).switches == (first, second)


def test_accepting_the_first_again_goes_on_with_the_plan(stack, name):
    client = stack.client
    client.store(name, PATH, Options(add_links=3))
    stack.current(name)
    assert not client.accept(name, [1])[1].warnings
    assert [row["rank"] for row in client.accept(name, [1])[0]] == [2]
    stack.current(name, 3)
    assert [link.rank for link in client.summary(name).recommendations] == [3]
    client.queue(name)
    stack.current(name)
    assert [link.rank for link in client.summary(name).recommendations] == [1, 2, 3]


def test_a_plan_for_a_network_that_has_changed_warns(stack, name):
    stack.client.store(name, PATH, Options(add_links=1))
    stack.current(name)
    with stack.paused("worker-small"):
        stack.cypher(f"{LINKS} WHERE r.id = '2' DELETE r", name=name)
        said = stack.netrel("accept", name, 1).stdout
    assert "has changed since this plan was made" in said
    assert "Added a link" in said
