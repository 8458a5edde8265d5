"""Format 2 kept changes under a name alone. The migration gives each back to its own network.

format-2-changes.json was written by release 0.2, after these steps on rings of so many nodes:

- kept-a (3) got a node x and was deleted.
- kept-b (4, the service 0–2, a Mill at node 3) was imported again (3, the service 0–1, seed 4). An edit of
  it was undone, and it was renamed to kept-a.
- The import of kept-c (5) was undone, and kept-d (6) was renamed to kept-c.
"""

import json
from pathlib import Path

import pytest

from netrel import InputError
from netrel_schema.undo import log
from tests.integration.graphs import link_values
from tests.integration.rings import QUICK
from tests.integration.stored.dumps import restore


@pytest.fixture
def client(stack):
    restore(stack.driver, json.loads(Path(__file__).with_name("format-2-changes.json").read_text()))
    for _ in range(2):
        stack.netrel("migrate")
    yield stack.client
    for name in {change.network for change in stack.client.changes() if change.network.startswith("kept-")}:
        if name in {state.name for state in stack.client.networks()}:
            stack.client.delete(name, can_undo=False)
        stack.client.database.transaction(lambda run, name=name: log.remove(run, log.entries(run, name)))
    stack.cypher("MATCH (n:PinnedStation) DETACH DELETE n")


def test_changes_of_format_2(stack, client):
    def size(name):
        return client.load(name)[0].node_count

    listed = [(one.action, one.is_network_deleted, bool(one.undone_at)) for one in client.changes("kept-a")]
    assert listed == [
        *[("edit", False, True), ("import", False, False), ("import", False, False)],
        *[("delete", True, False), ("edit", True, False), ("import", True, False)],
    ]
    before = link_values(stack, "kept-a", "id", "availability")
    client.undo("kept-a", redo=True)
    assert {("0", 0.5), ("new-1", None)} <= set(link_values(stack, "kept-a", "id", "availability"))
    client.undo("kept-a")
    assert link_values(stack, "kept-a", "id", "availability") == before
    assert client.undo("kept-a").losses == ("service 0–1", "link 2 (2 – 0)")
    network, options = client.load("kept-a")
    assert (network.node_count, [one.id for one in options.services]) == (4, ["0–2"])
    assert client.options("kept-a") == QUICK
    assert stack.value("MATCH (:PinnedStation)-[:AT]->(n) RETURN [n.network, n.id]") == ["kept-a", "3"]

    client.undo("kept-a", client.changes("kept-a")[3].id, new_name="kept-first")
    assert size("kept-first") == 4
    client.undo("kept-first")
    assert size("kept-first") == 3

    with pytest.raises(InputError, match="Another network is called"):
        client.undo("kept-c", redo=True)
    client.undo("kept-c", redo=True, new_name="kept-wrong")
    assert (size("kept-wrong"), size("kept-c")) == (5, 6)
