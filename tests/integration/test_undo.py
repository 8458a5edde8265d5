"""Every change can be taken back, with all that the planner had put on what it removed."""

import pytest

from netrel import InputError, Network, Options
from netrel.options.changes import Changes
from netrel_service.client import Client, Filter, Scope
from netrel_workers import upkeep
from tests.integration.graphs import LINKS, add_own_work, everything, import_text, link_values
from tests.integration.rings import QUICK, TRANSACTION_SIZES, P, ring, ring_reliability
from tests.integration.stack import eventually


@pytest.mark.parametrize("size", TRANSACTION_SIZES)
def test_undo_goes_back_step_by_step_and_redo_forward(stack, name, size):
    client = stack.client
    client.store(name, ring(size, owner=["file"] * size), QUICK)
    add_own_work(stack, name, "3")
    add_own_work(stack, name, "5")
    stack.current(name)
    changes = [
        lambda: client.edit(name, Changes(remove_node=("3",), add_link=("2:4",), set_node={"1": 0.5})),
        lambda: client.store(name, ring(size).subnetwork([0, 1, 2, 3, 4]), Options(link_availability=0.5)),
        lambda: client.delete(name),
    ]
    states, reports = [everything(stack, name)], []
    for change in changes:
        reports.append(change())
        states.append(everything(stack, name))
    assert ["SUPPLIED_BY" in str(report.losses) for report in reports] == [True, True, False]

    for action, state in zip(("delete", "import", "edit"), states[-2::-1], strict=True):
        assert client.undo(name).action == action
        assert everything(stack, name) == state
    assert stack.current(name)["linkReliability"] == ring_reliability(size)
    assert client.history(name)[-1].number > 1
    assert not client.store(name, ring(size, owner=["file"] * size), dry_run=True).losses
    for state in states[1:]:
        client.undo(name, redo=True)
        assert everything(stack, name) == state


def test_undo_command_restores_a_deleted_network(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.client.schedule(name, "0 6 1 1 *")
    stack.current(name)
    add_own_work(stack, name, "0")
    stack.cypher("MATCH (n:Network {name: $name}) CREATE (:Customer {of: $name})-[:OWNS]->(n)", name=name)
    assert "OWNS" in stack.netrel("delete", name).stdout
    # Its other end is known again after an edit.
    stack.cypher("MATCH (c:Customer {of: $name, name: 'Mill'}) SET c.phone = 1", name=name)
    assert stack.json("undo", name, "--wait")["link"]["reliability"] == ring_reliability(5)
    assert [entry.reason for entry in stack.client.history(name)] == ["import", "undo"]
    assert stack.client.state(name).schedule == "0 6 1 1 *"
    types = stack.value("MATCH (:Customer {of: $name})-[r]->() RETURN collect(type(r))", name=name)
    assert sorted(types) == ["OWNS", "SUPPLIED_BY"]


def test_a_relationship_never_goes_to_another_node(stack, name):
    stack.client.store(name, ring(5), QUICK)
    add_own_work(stack, name, "0")
    stack.client.edit(name, Changes(remove_node=("0",)))
    # As if it had been deleted, and its element id given to another.
    stack.cypher("MATCH (c:Customer {of: $name}) SET c.name = 'Farm'", name=name)
    assert any("SUPPLIED_BY" in warning for warning in stack.client.undo(name).warnings)
    assert stack.value("MATCH (:Customer {of: $name})--() RETURN count(*)", name=name) == 0


def test_undo_keeps_what_was_done_in_cypher_since(stack, name):
    import_text(stack, name, "source,target,capacity A,B,10 A,B,99")
    import_text(stack, name, "source,target,capacity A,B,99 A,B,10 B,C,1")
    stack.cypher(f"{LINKS} SET r.note = r.capacity", name=name)
    add_own_work(stack, name, "A")
    assert stack.client.undo(name).losses == ("your note 1.0 on link 2 (B – C)", "node C", "link 2 (B – C)")
    assert link_values(stack, name, "id", "capacity", "note") == [("0", 10, 10), ("1", 99, 99)]
    assert "SUPPLIED_BY" in str(everything(stack, name))


def test_a_subgraph_undoes_its_accept_and_its_deletion(stack, name):
    client, part = stack.client, f"{name}-part"
    client.store(name, Network(list("abcd"), [(0, 1), (1, 2), (2, 3)]), QUICK)
    client.attach(part, Scope(within=name, node_filters=(Filter.parse("id <> d"),)), Options(add_links=1))
    before, prefix = everything(stack, name), stack.current(part)["prefix"]
    client.accept(part, [1])
    assert (client.undo(part).name, everything(stack, name)) == (name, before)
    client.delete(part)
    client.undo(part)
    assert (stack.current(part)["linkCount"], client.state(part).prefix) == (2, prefix)


def test_killed_undo_is_finished_by_a_worker(stack, name):
    stack.client.store(name, ring(6), QUICK)
    add_own_work(stack, name, "3")
    before = everything(stack, name)
    stack.client.edit(name, Changes(remove_node=("3",)))
    stack.current(name, 2)
    with (
        stack.blocking(name, "2", "DETACH DELETE n") as until_blocked,
        stack.background("undo", name) as undo,
    ):
        until_blocked()
        undo.kill()
    eventually(lambda: "pending" not in stack.network(name))
    assert stack.current(name, 3)["linkReliability"] == ring_reliability(6, P)
    assert everything(stack, name) == before


def test_what_is_kept_expires(stack, name):
    census = "RETURN [COUNT { (n) }, COUNT { ()-->() }]"
    with Client(stack.client.settings.model_copy(update={"undo_days": 0})) as forgetful:
        upkeep.tidy(forgetful)
        before = stack.value(census)
        for size in (4, 5):
            stack.client.store(name, ring(size), QUICK)
        stack.current(name)
        stack.client.delete(name)
        upkeep.tidy(stack.client)
        assert stack.client.undo(name, dry_run=True).action == "delete"
        upkeep.tidy(forgetful)
    assert stack.value(census) == before
    with pytest.raises(InputError, match="nothing to undo"):
        stack.client.undo(name)
