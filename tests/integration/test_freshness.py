"""Old results are never passed off as current."""

import itertools
import json
import threading

from netrel.options.changes import Changes
from netrel_schema.results.cookbook import cookbook
from netrel_service.client import Scope
from netrel_workers import upkeep
from tests.integration.graphs import LINKS
from tests.integration.rings import QUICK, TRANSACTION_SIZES, path_reliability, ring
from tests.integration.stack import eventually


def test_export_after_an_edit_in_cypher(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    with stack.paused("beat", "worker-small"):
        stack.cypher(f"{LINKS} WHERE r.id = '0' DELETE r", name=name)
        exported = json.loads(stack.netrel("export", name).stdout)
    assert [link["netrelIsBridge"] for link in exported["edges"]] == [True] * 4


def test_a_subgraph_follows_its_network_at_once(stack, name):
    part = f"{name}-part"
    stack.client.store(name, ring(5), QUICK)
    stack.client.attach(part, Scope(within=name), QUICK)
    stack.current(name), stack.current(part)
    with stack.paused("beat", "worker-small"):
        stack.client.edit(name, Changes(remove_link=("0",)))
        assert stack.client.state(part).status == "queued"
    assert stack.current(part, 2)["linkReliability"] == path_reliability(4)


def test_the_cookbook_marks_old_results(stack, name):
    def marks():
        answers = (
            stack.cypher(query, network=name) for title, query in cookbook().items() if title != "history"
        )
        return {
            rows[0]["isCurrent"] if "status" not in rows[0] else rows[0]["status"] == "current"
            for rows in answers
            if rows and "network" not in rows[0]
        }

    stack.client.store(name, ring(5))
    stack.current(name)
    assert marks() == {True}
    stack.cypher(f"{LINKS} SET r.availability = 7", name=name)
    assert stack.settled(name, 2)["status"] == "failed"
    assert marks() == {False}
    assert "last good results" in stack.netrel("cypher", "critical-links", "--network", name).stderr


def test_a_large_network_that_is_always_edited_gets_results(stack, name):
    stack.client.store(name, ring(TRANSACTION_SIZES[1]), QUICK)
    stack.current(name)
    is_done = threading.Event()

    def keep_editing():
        for step in itertools.takewhile(lambda _: not is_done.wait(0.005), itertools.count()):
            stack.cypher(f"{LINKS} WHERE r.id = '0' SET r.lengthKm = $step", name=name, step=step)

    editor = threading.Thread(target=keep_editing)
    editor.start()
    try:
        # Without the pause that would wait for the edits to end.
        def is_analyzed():
            stack.cypher("MATCH (n:Network {name: $name}) SET n.settleBy = 0", name=name)
            return stack.network(name)["analysisCount"] > 1

        eventually(is_analyzed, 120)
        assert "being edited" in stack.client.summary(name).warnings[0]
    finally:
        is_done.set()
        editor.join()
    eventually(lambda: "being edited" not in str(stack.current(name)["warnings"]))


def test_a_quiet_large_network_is_checked_without_being_read(stack, name, caplog):
    stack.client.store(name, ring(5), QUICK.model_copy(update={"time_budget": 60}))
    assert stack.current(name)["isLarge"]

    def is_checked_unread():
        upkeep.poll_large(stack.client, name)
        before = stack.client.state(name).checked_at
        for _ in range(2):
            with caplog.at_level("DEBUG", "neo4j"):
                caplog.clear()
                upkeep.poll(stack.client)
        return stack.client.state(name).checked_at != before and f"'within': '{name}'" not in caplog.text

    with stack.paused("beat", "worker-upkeep"):
        eventually(is_checked_unread, 60)
        stack.cypher(f"{LINKS} WHERE r.id = '0' DELETE r", name=name)
        before = stack.client.state(name).checked_at
        upkeep.poll(stack.client)
        assert stack.client.state(name).checked_at == before
    assert stack.current(name, 2)["linkReliability"] == path_reliability(4)
