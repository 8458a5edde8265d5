"""A change belongs to one network whatever its name, and its undo takes back that change alone."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from netrel import InputError, Network, Options
from netrel.options.changes import Changes
from netrel_schema.database import blobs
from netrel_schema.database.typed_values import decoded, encoded
from netrel_schema.networks import catalog
from netrel_service.client import Scope
from tests.integration.graphs import LINKS, add_own_work, everything, import_text, link_values
from tests.integration.rings import QUICK, TRANSACTION_SIZES, ring
from tests.integration.stack import eventually

SERVICES = "MATCH (s:NetrelService {network: $name})"
TOWNS = Network(
    ["1", "2", "3"], [(0, 1), (1, 2)], ["a", "b"], node_properties={"name": ["Aarau", "Basel", "Chur"]}
)


def node_count(stack, name):
    return stack.client.load(name)[0].node_count


def test_a_redo_never_replaces_another_network(stack, name):
    client = stack.client
    client.store(name, ring(3), QUICK)
    client.undo(name)
    client.store(f"{name}-draft", ring(5), QUICK)
    client.rename(f"{name}-draft", name)
    right = everything(stack, name)
    assert "--as NEW" in stack.netrel("undo", name, "--redo", code=2).stderr
    assert everything(stack, name) == right

    stack.netrel("undo", name, "--redo", "--as", f"{name}-wrong")
    assert (node_count(stack, f"{name}-wrong"), everything(stack, name)) == (3, right)
    assert [len(client.changes(one)) for one in (name, f"{name}-wrong")] == [1, 1]


def test_a_deletion_stays_with_its_network(stack, name):
    client, (a, b, c) = stack.client, (name + letter for letter in "ABC")
    client.store(a, ring(3), QUICK)
    client.store(b, ring(5), QUICK)
    client.delete(a)
    client.rename(b, a)
    client.rename(a, c)
    assert client.undo(a).action == "delete"
    assert (node_count(stack, a), node_count(stack, c)) == (3, 5)


def test_what_was_undone_outlasts_the_next_change(stack, name):
    client = stack.client
    client.store(name, ring(3), QUICK)
    client.undo(name)
    client.store(name, ring(5), QUICK)
    client.delete(name, can_undo=False)
    with pytest.raises(InputError, match="nothing to redo"):
        client.undo(name, redo=True)
    (first,) = client.changes(name)
    assert (first.is_network_deleted, first.brings_back) == (True, "redo")
    client.undo(name, first.id, redo=True)
    assert node_count(stack, name) == 3


def test_a_deleted_subgraph_follows_its_network(stack, name):
    client, part = stack.client, f"{name}-part"
    client.store(name, ring(3), QUICK)
    client.attach(part, Scope(within=name), QUICK)
    client.delete(part)
    client.rename(name, f"{name}-old")
    client.store(name, ring(5), QUICK)
    client.undo(part)
    assert stack.current(part)["nodeCount"] == 3


@pytest.mark.parametrize("size", TRANSACTION_SIZES)
def test_settings_made_after_an_import_outlast_its_undo(stack, name, size):
    client = stack.client
    client.store(name, ring(size), QUICK)
    client.store(name, ring(size + 1), Options(seed=1, node_availability=0.5))
    client.queue(name, Options(seed=2, repair_hours=4))
    report = client.undo(name)
    assert client.options(name).given() == QUICK.given() | {"seed": 2, "repairHours": 4}
    assert (report.action, report.warnings) == (
        "import",
        ("The setting seed has changed since. It stays 2.",),
    )
    assert node_count(stack, name) == size


def test_work_beside_an_edit_outlasts_its_undo(stack, name):
    import_text(stack, name, "id,source,target ab,A,B bc,B,C cd,C,D")
    stack.client.edit(name, Changes(set_link={"ab": 0.5, "cd": 0.5}))
    stack.cypher(f"{LINKS} WHERE r.id <> 'ab' SET r.availability = 0.7", name=name)
    stack.cypher(f"{LINKS} WHERE r.id = 'bc' CREATE (a)-[:LINK {{id: 'mine'}}]->(b)", name=name)
    report = stack.client.undo(name)
    expected = [("ab", None), ("bc", 0.7), ("cd", 0.7), ("mine", None)]
    assert link_values(stack, name, "id", "availability") == expected
    assert report.losses == ()
    assert report.warnings == (
        "The availability of link cd (C – D) has changed since. "
        "It stays 0.7, and does not go back to nothing.",
    )
    stack.client.undo(name, redo=True)
    assert link_values(stack, name, "id", "availability") == [("ab", 0.5), *expected[1:]]


def test_a_services_traffic_outlasts_the_undo_of_a_table(stack, name):
    client = stack.client
    client.store(name, ring(5), Options.of(services=["0:2"], **QUICK.given()))
    client.queue(name, Options.of(services=["0:2", "1:3"]))
    stack.cypher(f"{SERVICES} SET s.traffic = 40", name=name)
    stack.cypher("CREATE (:NetrelService {network: $name, source: '0', target: '4'})", name=name)
    report = client.undo(name)
    assert stack.value(f"{SERVICES} WITH s ORDER BY s.target RETURN collect(s.traffic)", name=name) == [40]
    assert stack.value(f"{SERVICES} WHERE s.source = '0' RETURN count(s)", name=name) == 2
    assert report.losses == ("your traffic 40 on service 1–3", "service 1–3")


def test_a_link_to_an_added_node_is_named_and_comes_back(stack, name):
    client = stack.client
    client.store(name, TOWNS, QUICK)
    client.edit(name, Changes.of(add_node=[{"id": "4", "name": "Davos"}]))
    stack.cypher(
        "MATCH (a:NetworkNode {network: $name, id: '3'}), (b:NetworkNode {network: $name, id: '4'}) "
        "CREATE (a)-[:LINK {id: 'mine'}]->(b) SET b.demand = 2",
        name=name,
    )
    client.queue(name, Options(sources=("4",)))
    before = everything(stack, name)
    report = client.undo(name)
    assert report.losses == ("your demand 2 on node Davos", "node Davos", "link mine (Chur – Davos)")
    assert report.warnings == ("The analysis will fail until this is mended: Davos is a chosen source.",)
    client.undo(name, redo=True)
    assert everything(stack, name) == before


def test_changes_are_listed_and_undone_by_id(stack, name):
    client = stack.client
    client.store(name, TOWNS, QUICK)
    client.edit(name, Changes(remove_link=("a",)))
    client.edit(name, Changes(add_node=("4",)))
    client.edit(name, Changes(add_link=("3:4",)))
    client.queue(name, Options(sources=("1",)))
    settings, link, node, removal, first = listed = stack.json("changes", name)
    assert [(one["action"], one["description"]) for one in listed] == [
        ("settings", "set sources to Aarau"),
        ("edit", "added link new-1 (Chur – 4)"),
        ("edit", "added node 4"),
        ("edit", "removed link a (Aarau – Basel)"),
        ("import", "made the network"),
    ]
    assert removal["id"] in stack.netrel("changes").stdout

    stack.netrel("undo", name, "--change", removal["id"])
    assert link_values(stack, name, "id") == [("a",), ("b",), ("new-1",)]
    assert "undone already" in stack.netrel("undo", name, "--change", removal["id"], code=2).stderr
    for blocked in (node, first):
        assert link["id"] in stack.netrel("undo", name, "--change", blocked["id"], code=2).stderr
    client.undo(name, settings["id"])
    assert client.options(name) == QUICK
    assert [one.id for one in client.changes(name) if one.undone_at] == [settings["id"], removal["id"]]
    client.rename(name, f"{name}2")
    assert f"{name}2" in stack.netrel("undo", name, "--change", link["id"], code=2).stderr


def test_an_undo_leaves_no_settings_that_contradict_each_other(stack, name):
    client = stack.client
    client.store(name, ring(3), QUICK)
    client.store(name, ring(4), Options(fixed_cost=1))
    client.queue(name, Options(fixed_cost=1, budget=5))
    assert "others need it" in client.undo(name).warnings[0]
    assert (stack.current(name, 4)["nodeCount"], client.options(name).budget) == (3, 5)


def test_an_undo_that_a_worker_completes_has_succeeded(stack, name):
    stack.client.store(name, ring(6), QUICK)
    add_own_work(stack, name, "3")
    before = everything(stack, name)
    stack.client.edit(name, Changes(remove_node=("3",)))
    stack.current(name, 2)

    def expire(run):
        """As a sweep does, when a laptop has slept for longer than its lease."""
        catalog.lock(run, name).retry("The process that was running it stopped.", 3)

    with ThreadPoolExecutor() as pool:
        with stack.blocking(name, "2", "DETACH DELETE n") as until_blocked:
            undo = pool.submit(stack.netrel, "undo", name)
            until_blocked()
            pool.submit(stack.client.database.transaction, expire)
            # Behind the undo wait its own renewal and this.
            eventually(lambda: len(stack.cypher("SHOW TRANSACTIONS WHERE status STARTS WITH 'Blocked'")) > 2)
        assert "Undid the edit" in undo.result().stdout
    assert everything(stack, name) == before


def test_a_failed_index_of_the_planners_does_not_stop_a_migration(stack):
    try:
        stack.cypher("CREATE (:Survey {text: $text})", text="x" * 20_000)
        stack.cypher("CREATE INDEX surveys FOR (s:Survey) ON (s.text)")
        eventually(lambda: stack.cypher("SHOW INDEXES WHERE name = 'surveys' AND state = 'FAILED'"))
        stack.netrel("migrate")
    finally:
        stack.cypher("DROP INDEX surveys IF EXISTS")
        stack.cypher("MATCH (s:Survey) DELETE s")


def test_the_undo_copy_takes_uuids():
    """Only Neo4j's Enterprise edition stores them."""
    properties = {"tag": uuid.uuid4(), "tags": [uuid.uuid4()]}
    assert decoded(blobs.unpack(blobs.pack(encoded(properties)))) == properties
