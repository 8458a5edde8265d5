"""Edits, polling, schedules and history."""

import random

import pytest

from netrel import InputError, Network, Options
from netrel.options.changes import Changes
from netrel_schema.networks.scope import Scope
from netrel_schema.networks.snapshot import read_snapshot
from netrel_workers import upkeep
from tests.integration.rings import QUICK, TRANSACTION_SIZES, P, path_reliability, ring, ring_reliability
from tests.integration.stack import eventually

LINK = "MATCH (a:NetworkNode {network: $name})-[r:LINK {id: $id}]->(b)"
RECOMMENDED = "MATCH ()-[r:RECOMMENDED_LINK {network: $name}]->() RETURN collect(r.rank)"


def test_edits_in_cypher_are_noticed(stack, name):
    stack.client.store(name, ring(6), QUICK)
    stack.current(name)
    stack.cypher(f"{LINK} DELETE r", name=name, id="5")
    assert stack.current(name, 2)["linkReliability"] == path_reliability(5)

    # The same counts, and a link with no properties at all.
    rewire = "MATCH (first:NetworkNode {network: $name, id: '0'}) DELETE r CREATE (first)-[:LINK]->(b)"
    stack.cypher(f"{LINK} {rewire}", name=name, id="4")
    stack.current(name, 3)
    assert stack.value(
        "MATCH (:NetworkNode {network: $name})-[r:LINK]->() WHERE r.id IS NULL RETURN r.netrelIsBridge",
        name=name,
    )

    stack.cypher(f"{LINK} SET r.availability = 0.5", name=name, id="0")
    assert stack.current(name, 4)["linkReliability"] == pytest.approx(0.5 * P**4)
    assert [entry.changes for entry in stack.client.history(name)] == [
        (),
        ("link 0 – 5 removed",),
        ("link 0 – 5 added", "link 4 – 5 removed"),
        ("link 0 – 1 availability changed from 0.99 to 0.5",),
    ]

    # Neither netrel's own writes nor a property that it does not read is a change.
    stack.cypher(f"{LINK} SET r.colour = 'red'", name=name, id="0")
    before = stack.network(name)
    upkeep.poll(stack.client)
    assert stack.network(name) == before

    stack.client.queue(name)
    stack.current(name)
    assert [entry.number for entry in stack.client.history(name)] == [2, 3, 4, 5]


@pytest.mark.parametrize("through", ["netrel", "cypher"])
def test_burst(stack, name, through):
    stack.client.store(name, ring(4), QUICK)
    stack.current(name)
    edits = 1000 if through == "cypher" else 200
    for step in range(1, edits + 1):
        if through == "netrel":
            stack.client.edit(name, Changes(set_link={"0": step / edits}))
        else:
            stack.cypher(f"{LINK} SET r.availability = $value", name=name, id="0", value=step / edits)
    stack.cypher(f"{LINK} DELETE r", name=name, id="2")
    eventually(lambda: stack.settled(name)["linkReliability"] == path_reliability(2))
    assert stack.current(name)["analysisCount"] <= 7


def test_edit_command(stack, name):
    stack.client.store(name, ring(4), QUICK)
    flags = (
        "--remove-node 3 --add-node x --add-link 2:x --add-link x:0:0.5 --remove-link 0:1 --set-link 1=0.9"
    )
    shown = stack.json("edit", name, *flags.split(), "--wait")
    assert shown["link"]["reliability"] == pytest.approx(P * 0.5 * 0.9)
    assert [node["id"] for node in shown["nodes"]] == ["0", "1", "2", "x"]
    with pytest.raises(InputError, match="nowhere"):
        stack.client.edit(name, Changes(remove_node=("x",), add_link=("0:nowhere",)))
    assert (stack.network(name)["revision"], stack.client.load(name)[0].node_count) == (2, 4)


def test_accept(stack, name):
    path = Network(list("abcde"), [(0, 1), (1, 2), (2, 3), (3, 4)])
    stack.client.store(name, path, Options(link_availability=P, add_links=2))
    stack.current(name)
    promised = stack.client.summary(name).recommendations[0].unreliability_after
    stack.netrel("accept", name, "1", "--wait")
    network = stack.current(name, 2)
    assert network["unreliability"] == pytest.approx(promised)
    assert network["linkCount"] == 5
    assert "availability" not in stack.client.load(name)[0].link_properties
    assert stack.value(RECOMMENDED, name=name) == [2]
    with pytest.raises(InputError, match="analysed again"):
        stack.client.accept(name, [1], analyzed_revision=1)
    with pytest.raises(InputError, match="no open recommendation 3"):
        stack.client.accept(name, [2, 3])


def test_results_that_no_longer_apply_go(stack, name):
    supplied = "MATCH (n:NetworkNode {network: $name}) RETURN count(n.netrelSupplyAvailability)"
    stack.client.store(name, ring(5), Options(sources=("0",), add_links=1))
    assert "suppliedShareValue" in stack.current(name)
    assert (stack.value(supplied, name=name), stack.value(RECOMMENDED, name=name)) == (5, [1])
    stack.netrel("run", name, "--reset-options", "--add-links", "0", "--wait")
    assert "suppliedShareValue" not in stack.current(name, 2)
    assert (stack.value(supplied, name=name), stack.value(RECOMMENDED, name=name)) == (0, [])


@pytest.mark.parametrize("value", ["high", 7])
def test_bad_value(stack, name, value):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    stack.cypher(f"{LINK} SET r.availability = $value", name=name, id="3", value=value)
    failed = stack.settled(name, 2)
    assert (failed["status"], failed["analyzedRevision"], failed["attempts"]) == ("failed", 1, 1)
    assert "Link '3'" in failed["error"]
    assert repr(value) in failed["error"]
    assert (
        failed["linkReliability"] == stack.client.analysis(name)["link"]["reliability"] == ring_reliability(5)
    )
    upkeep.poll(stack.client)
    assert stack.network(name) == failed
    stack.client.edit(name, Changes(set_link={"3": P}))
    assert "error" not in stack.current(name, 3)


@pytest.mark.parametrize("size", TRANSACTION_SIZES)
def test_edit_during_publishing(stack, name, size):
    stack.client.store(name, ring(size), QUICK)
    stack.current(name)
    with stack.blocking(name, "0") as until_blocked:
        stack.client.queue(name, Options(link_availability=0.999))
        until_blocked()
        assert stack.network(name)["linkReliability"] == ring_reliability(size)
        stack.cypher(f"{LINK} SET r.availability = 0", name=name, id="3")
    assert stack.current(name, 3)["linkReliability"] == path_reliability(size - 1, 0.999)


def test_schedule_with_two_beats(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    assert "cron" in stack.netrel("schedule", name, "every day", code=2).stderr
    following = stack.client.schedule(name, "0 6 1 1 *", "Asia/Tokyo")
    assert stack.network(name)["nextRunAt"].to_native() == following
    assert (following.month, following.hour, following.utcoffset().seconds) == (1, 6, 9 * 3600)

    def sweeps():
        app = stack.client.broker.app
        with app.connection() as connection:
            return app.control.inspect(pattern="upkeep@*", limit=1, timeout=30, connection=connection).stats()

    def sweep_count():
        return sum(worker["total"].get("netrel.sweep", 0) for worker in eventually(sweeps).values())

    with stack.background("beat") as second:
        start = sweep_count()
        eventually(lambda: sweep_count() > start + 3)
        stack.cypher("MATCH (n:Network {name: $name}) SET n.nextRunAt = datetime()", name=name)
        eventually(lambda: stack.network(name)["analysisCount"] > 1)
        stack.cypher(f"{LINK} DELETE r", name=name, id="0")
        network = stack.current(name, 2)
        assert second.poll() is None
    assert (network["revision"], network["nextRunAt"].to_native()) == (2, following)
    assert [entry.reason for entry in stack.client.history(name)] == ["import", "schedule", "change"]


def test_row_order_does_not_matter(stack, name):
    links = [(0, 1, 0.9), (0, 1, 0.8), (0, 1, None), (1, 2, None), (2, 0, 0.7)]
    seen = set()
    for seed in range(4):
        shuffle = random.Random(seed).sample
        stack.cypher(
            """
            FOREACH (id IN $nodes | CREATE (:Shuffled {id: id}))
            WITH 1 AS _ UNWIND $links AS link MATCH (a:Shuffled {id: link[0]}), (b:Shuffled {id: link[1]})
            CREATE (a)-[:LINK {availability: link[2]}]->(b)
            """,
            nodes=shuffle(range(3), 3),
            links=shuffle(links, 5),
        )
        snapshot = read_snapshot(stack.client.database.read, Scope(node_labels=("Shuffled",)))
        seen.add((snapshot.fingerprint, *snapshot.links.ids))
        stack.cypher("MATCH (n:Shuffled) DETACH DELETE n")
    assert [found[1:] for found in seen] == [("0-1", "0-1#2", "0-1#3", "1-2", "2-0")]
