"""Importing again keeps the planner's work where it belongs, and names what it cannot keep."""

import os
import pty
import subprocess
from dataclasses import replace

import pytest

import netrel
from netrel import Options
from netrel.options.changes import Changes
from tests.integration.graphs import LINKS, add_own_work, everything, import_text, link_values
from tests.integration.rings import QUICK, TRANSACTION_SIZES, ring, ring_file
from tests.integration.stack import command
from tests.integration.test_devices import FILES


def test_parallel_links_are_matched_by_content(stack, name):
    import_text(stack, name, "source,target,capacity A,B,10 A,B,99")
    stack.cypher(f"{LINKS} WHERE r.capacity = 10 SET r.owner = 'us'", name=name)
    report = import_text(stack, name, "source,target,capacity A,B,99 A,B,10")
    assert link_values(stack, name, "capacity", "owner") == [(10, "us"), (99, None)]
    assert not report.warnings + report.losses

    report = import_text(stack, name, "source,target,capacity A,B,20 A,B,99")
    assert link_values(stack, name, "capacity", "owner") == [(20, "us"), (99, None)]
    assert ["guess" in warning for warning in report.warnings] == [True]


@pytest.mark.parametrize("ids", [("L1", "L2", "L3"), ("1", "2", "7")])
def test_real_ids_come_first(stack, name, ids):
    first, second, new = ids
    import_text(stack, name, f"id,source,target {first},A,B {second},B,C")
    stack.cypher(f"{LINKS} SET r.owner = 'of ' + r.id", name=name)
    report = import_text(stack, name, f"id,source,target {first},A,C {new},B,C")
    assert link_values(stack, name, "id", "owner") == [(first, f"of {first}"), (new, None)]
    assert report.losses == (f'link {second} (B – C), with your owner "of {second}"',)


def test_row_numbers_are_no_ids(stack, name):
    import_text(stack, name, "id,source,target 1,A,B 2,B,C")
    stack.cypher(f"{LINKS} SET r.owner = a.id", name=name)
    import_text(stack, name, "id,source,target 1,C,D 2,A,B 3,B,C")
    assert link_values(stack, name, "id", "owner") == [("1", None), ("2", "A"), ("3", "B")]


@pytest.mark.parametrize("size", TRANSACTION_SIZES)
def test_edits_are_named_or_kept(stack, name, size):
    client, network = stack.client, ring(size, availability=[0.9] * size)
    client.store(name, network, QUICK)
    client.edit(name, Changes(add_node=("x",), add_link=("x:0",), set_link={"1": 0.5}, remove_link=("2",)))
    edited = everything(stack, name)
    for _ in range(2):
        assert not client.store(name, network, keep_edits=True).losses
        assert everything(stack, name) == edited
    assert sorted(client.store(name, network).losses) == [
        "link new-1 (x – 0), which was accepted or added by hand",
        "node x, which was accepted or added by hand",
        "your availability 0.5 on link 1 (1 – 2), where the file has 0.9",
        "your removal of link 2 (2 – 3), which the file brings back",
    ]
    assert link_values(stack, name, "availability") == [(0.9,)] * size


def test_devices_are_named_or_kept(stack, name):
    client, network = stack.client, netrel.read(*FILES)
    client.store(name, network, Options(add_links=0, add_switches=1))
    stack.current(name)
    (switch,), _ = client.accept(name, [1])
    at = network.link_ids.index(switch["link"])
    assert any("switchAt" in loss for loss in client.store(name, network, dry_run=True).losses) == bool(
        network.link_properties["switchAt"][at]
    )
    # The file now has a switch at the link's other end.
    (other,) = {str(network.node_ids[end]) for end in network.link_ends[at]} - {switch["node"]}
    column = [
        [other] if link == at else ends for link, ends in enumerate(network.link_properties["switchAt"])
    ]
    newer = replace(network, link_properties={**network.link_properties, "switchAt": column})
    assert ["your switchAt" in loss for loss in client.store(name, newer, dry_run=True).losses] == [True]
    client.store(name, newer, keep_edits=True)
    assert dict(link_values(stack, name, "id", "switchAt"))[switch["link"]] == sorted([other, switch["node"]])


def test_a_hand_set_value_that_overrides_new_data_is_named(stack, name):
    import_text(stack, name, "source,target A,B")
    stack.client.edit(name, Changes(set_link={"0": 0.5}))
    report = import_text(stack, name, "source,target,mtbfHours,repairHours A,B,1000,4")
    assert report.warnings == (
        "Your availability 0.5 on link 0 (A – B) overrides the file's new mtbfHours 1000.0.",
    )


@pytest.fixture
def unrelated(stack, name, tmp_path):
    """The words that import another network over one that has a customer."""
    import_text(stack, name, "source,target A,B B,C")
    add_own_work(stack, name, "A")
    return "import", ring_file(tmp_path / "ring.csv", 4), "--name", name


def test_dry_run_and_unattended_import(stack, name, unrelated):
    before = everything(stack, name)
    planned = stack.json(*unrelated, "--dry-run")
    assert everything(stack, name) == before
    assert 'your relationship (:Customer {name: "Mill"})-[:SUPPLIED_BY]->(A)' in planned["losses"]
    assert "only 0 of the 3 stored nodes" in planned["warnings"][0]
    said = stack.netrel(*unrelated).stdout
    assert all(line in said for line in (*planned["losses"], *planned["warnings"], "netrel undo", "7 days"))
    assert stack.client.state(name).node_count == 4


def test_a_terminal_is_asked_first(stack, name, unrelated):
    def answering(answer, *words):
        ours, theirs = pty.openpty()
        os.write(ours, answer)
        try:
            done = subprocess.run(
                command(*words),
                env=stack.environment,
                stdin=theirs,
                stdout=theirs,
                stderr=theirs,
                timeout=300,
            )
            return done.returncode, os.read(ours, 1 << 16).decode()
        finally:
            os.close(ours)
            os.close(theirs)

    before = everything(stack, name)
    for words in (unrelated, ("edit", name, "--remove-node", "A"), ("delete", name)):
        code, said = answering(b"n\n", *words)
        assert (code, "SUPPLIED_BY" in said, everything(stack, name)) == (1, True, before)
    assert answering(b"y\n", "delete", name)[0] == 0
    assert everything(stack, name) == []
