"""Waiting for a lock that a planner's open transaction holds."""

import re
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import pytest

from netrel import Options
from netrel.options.changes import Changes
from netrel_schema.database.connection import BlockedError
from netrel_schema.networks import catalog
from netrel_service.client import Client
from tests.integration.graphs import everything
from tests.integration.rings import QUICK, P, ring

LOCKS = {
    "node": "SET n.note = 1",
    "relationship": "MATCH (n)<-[r:SUPPLIED_BY]-() SET r.note = 1",
}
RELINKINGS = {
    "add_link": lambda client, name: client.edit(name, Changes(add_link=("0:3",))),
    "remove_link": lambda client, name: client.edit(name, Changes(remove_link=("5",))),
    "remove_neighbour": lambda client, name: client.edit(name, Changes(remove_node=("5",))),
    "import_more": lambda client, name: client.store(name, ring(7), QUICK),
    "import_less": lambda client, name: client.store(name, ring(6).subnetwork(range(5)), QUICK),
}


def giving_up_after(stack, seconds):
    return Client(stack.client.settings.model_copy(update={"lock_seconds": seconds}))


def store_with_a_customer(stack, name):
    stack.client.store(name, ring(6), QUICK)
    stack.cypher(
        "MATCH (n:NetworkNode {network: $name, id: '0'}) CREATE (:Customer {of: $name})-[:SUPPLIED_BY]->(n)",
        name=name,
    )
    stack.current(name)


@pytest.fixture(autouse=True)
def no_customer_stays(stack, name):
    yield
    stack.cypher("MATCH (c:Customer {of: $name}) DETACH DELETE c", name=name)


@contextmanager
def held_in_mid_work(stack, name):
    """A worker has the network locked, and waits for a node of it. Yields the id of the node's holder."""
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    with stack.blocking(name, "0") as until_blocked:
        stack.client.queue(name)
        yield until_blocked()
    stack.current(name)


def test_a_command_outwaits_the_worker_before_it(stack, name):
    """The worker gives up by itself. A `cancel` that gave up with it would fail or not by chance."""
    with giving_up_after(stack, 2) as client, ThreadPoolExecutor() as threads:
        with held_in_mid_work(stack, name):
            locking = threads.submit(client.database.transaction, lambda run: catalog.lock(run, name)["name"])
            wait([locking], timeout=5)
        assert locking.result() == name


def test_only_the_planners_transaction_is_named(stack, name):
    with (
        giving_up_after(stack, 0.1) as client,
        held_in_mid_work(stack, name) as holder,
        pytest.raises(BlockedError, match=re.escape(f"({holder})")),
    ):
        client.cancel(name)


def test_wait_answers_with_a_whole_commit(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    with ThreadPoolExecutor() as threads, stack.driver.session() as session:
        writing = session.begin_transaction()
        writing.run("MATCH (n:Network {name: $name}) SET n.reliability = 0.5", name=name).consume()
        waiting = threads.submit(stack.client.wait, name)
        wait([waiting], timeout=1)
        writing.commit()
        assert waiting.result().reliability == 0.5


@pytest.mark.parametrize("lock", LOCKS)
def test_relinking_gives_up_and_changes_nothing(stack, name, lock):
    """Left to Neo4j, each would wait in its commit, where nothing can end it."""
    store_with_a_customer(stack, name)
    before = everything(stack, name)
    with (
        giving_up_after(stack, 0.2) as client,
        ThreadPoolExecutor() as threads,
        stack.blocking(name, "0", LOCKS[lock]),
    ):
        for kind, relink in RELINKINGS.items():
            assert isinstance(threads.submit(relink, client, name).exception(60), BlockedError), kind
    assert everything(stack, name) == before


@pytest.mark.parametrize("work", ["undo", "redo", "delete", "recommend", "withdraw"])
def test_other_relinking_waits_where_it_can_be_ended(stack, name, work):
    client = stack.client
    store_with_a_customer(stack, name)
    if work in ("undo", "redo"):
        client.edit(name, Changes(add_link=("0:3",)))
    if work == "redo":
        client.undo(name)
    plan = Options.of(link_availability=P, add_links=1, candidates=["0:3"])
    if work == "withdraw":
        client.queue(name, plan)
    stack.current(name)
    start = {
        "undo": lambda: client.undo(name),
        "redo": lambda: client.undo(name, redo=True),
        "delete": lambda: client.delete(name, can_undo=False),
        "recommend": lambda: client.queue(name, plan),
        "withdraw": lambda: client.queue(name, QUICK),
    }[work]
    with ThreadPoolExecutor() as threads:
        with stack.blocking(name, "0", LOCKS["relationship"]) as until_blocked:
            started = threads.submit(start)
            until_blocked()
        started.result()
    if work != "delete":
        stack.current(name)
    chords = "RETURN COUNT { (:NetworkNode {network: $name, id: '0'})--({id: '3'}) }"
    assert stack.value(chords, name=name) == (work in ("redo", "recommend"))
