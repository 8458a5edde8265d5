"""Settings are checked as they will be, and nothing that they name goes without a word."""

import pytest

from netrel import InputError, Network, Options
from netrel.options.changes import Changes
from tests.integration.graphs import everything, import_text
from tests.integration.rings import QUICK, ring
from tests.integration.stack import eventually

ROUTED = {"id": "gold", "source": "0", "target": "3", "protection": "none", "route": "0;1;2;3"}


def test_a_budget_can_be_changed_alone(stack, name):
    stack.client.store(name, ring(5), Options(fixed_cost=1, budget=1, curves=False))
    assert len(stack.json("run", name, "--budget", 2, "--wait")["recommendations"]) == 2
    assert "recommendations" in stack.netrel("export", name, "--budget", 3).stdout
    assert "needs costs" in stack.netrel("run", name, "--clear", "fixed-cost", code=2).stderr
    assert "needs costs" in stack.netrel("run", name, "--reset-options", "--budget", 2, code=2).stderr


@pytest.mark.parametrize("flags", [("--clear", "repair-hours"), ("--reset-options",)], ids=["one", "all"])
def test_a_needed_repair_time_cannot_be_cleared(stack, name, flags):
    import_text(stack, name, "source,target,outagesPerYear A,B,1", Options(repair_hours=4))
    assert "repair" in stack.netrel("run", name, *flags, code=2).stderr
    assert (stack.current(name)["revision"], stack.client.options(name).repair_hours) == (1, 4)


def test_a_fault_of_the_graph_does_not_stop_other_settings(stack, name):
    stack.client.store(name, ring(3), QUICK)
    stack.cypher("MATCH (n:NetworkNode {network: $name}) SET n.outagesPerYear = 1", name=name)
    assert stack.client.queue(name, Options(seed=1)).change_id


def test_a_removal_says_what_it_breaks_and_can_mend_it(stack, name):
    given = {"sources": ["0", "2"], "services": [ROUTED, "2:4", "0:4"]}
    stack.client.store(name, ring(5), Options.of(**given, **QUICK.given()))
    before = everything(stack, name), stack.client.load(name)[1]
    said = stack.netrel("edit", name, "--remove-node", "2", "--dry-run").stdout
    faults = ("2 is a chosen source", "end of the service 2–4", "route of the service gold is no path")
    assert all(words in said for words in (*faults, "--mend"))
    asked = stack.client.submit("what-if", {"name": name, "changes": {"removeNode": ["2"]}, "options": {}})
    answer = eventually(lambda: stack.client.job(asked.id).result)
    assert all(words in str(answer["warnings"]) for words in faults)

    shown = stack.json("edit", name, "--remove-node", "2", "--mend", "--wait")
    assert [(row["id"], row["route"]) for row in shown["services"]] == [
        ("gold", ["0", "4", "3"]),
        ("0–4", None),
    ]
    assert stack.client.options(name).sources == ("0",)
    stack.client.undo(name)
    assert (everything(stack, name), stack.client.load(name)[1]) == before


def test_the_last_source_of_a_file_is_not_dropped_in_silence(stack, name):
    client, marks = stack.client, {"isSource": [True, False, False]}
    client.store(name, Network(list("abc"), [(0, 1), (1, 2)], node_properties=marks), QUICK)
    with pytest.raises(InputError, match="a is the last source"):
        client.queue(name, remove={"sources": ["a"]})
    assert [bool(client.queue(name, add={"sources": ["b"]}).change_id) for _ in range(2)] == [True, False]
    client.queue(name, remove={"sources": ["a"]})
    assert client.options(name).sources == ("b",)
    assert "count again" in client.queue(name, remove={"sources": ["b"]}).warnings[0]


def test_any_read_that_finds_a_difference_says_so(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    with stack.paused("beat", "worker-small"):
        stack.cypher("MATCH (n:NetworkNode {network: $name, id: '0'}) DETACH DELETE n", name=name)
        stack.json("what-if", name, "--remove-node", "1")
        assert stack.client.state(name).status == "queued"
    assert stack.current(name, 2)["nodeCount"] == 4
    assert stack.client.edit(name, Changes(add_node=("0",)), dry_run=True).change_id is None
