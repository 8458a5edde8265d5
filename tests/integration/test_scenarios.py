"""Copying, renaming and comparing stored networks, changing their settings, and all that from Python."""

import csv
import doctest
import io

import networkx as nx
import pytest

import netrel
import netrel_service
from netrel import Options
from netrel.options.changes import Changes
from netrel_schema.networks.scope import Scope
from netrel_service.client import OutdatedError
from netrel_service.stack import neo4j_server
from netrel_service.stack.home import Home
from tests.integration.rings import QUICK, ring
from tests.integration.stack import TRANSACTION_LIMIT, eventually
from tests.manual import ROOT, blocks, commands

NAMED = """MATCH (n) WHERE $name IN [n.network, n.name, n.netrelNetwork] WITH count(n) AS nodes
RETURN nodes + COUNT { ()-[r]->() WHERE $name IN [r.network, r.netrelNetwork] }"""


def test_a_copy_has_the_devices_services_and_hand_edits(stack, name):
    feeder = netrel.read(*(ROOT / "tests/formats/samples").glob("feeder*.csv"))
    first, last = map(str, (feeder.node_ids[0], feeder.node_ids[-1]))
    stack.client.store(name, feeder, Options.of(services=[[first, last]], repair_hours=4, curves=False))
    stack.client.edit(name, Changes.of(add_node=["spare"]))
    stack.current(name, 2)
    copied = stack.json("copy", name, f"{name}-b", "--wait")
    original = stack.json("show", name)
    for part in ("links", "services", "outages"):
        assert copied[part] == original[part]
    assert any(link["switchAt"] or link["breakerAt"] for link in copied["links"])
    assert "already" in stack.netrel("copy", name, f"{name}-b", code=2).stderr

    stack.client.delete(name, can_undo=False)
    (loss,) = stack.client.store(f"{name}-b", feeder, dry_run=True).losses
    assert loss == "node spare, which was accepted or added by hand"


def test_renaming_takes_everything_along(stack, name):
    old, new, part = f"{name}-old", f"{name}-new", f"{name}-part"
    stack.client.store(old, ring(5), Options.of(services=["0:2"], curves=False))
    stack.client.attach(part, Scope(within=old), QUICK)
    stack.client.edit(old, Changes(remove_node=("4",)))
    before, count = stack.current(old, 2), stack.value(NAMED, name=old)
    stack.netrel("rename", old, new)
    assert (stack.value(NAMED, name=old), stack.value(NAMED, name=new)) == (0, count)
    after = stack.current(new)
    assert (after["analysisCount"], after["reliability"]) == (before["analysisCount"], before["reliability"])
    assert stack.client.check(new)

    stack.client.undo(new)
    assert stack.current(new, 3)["linkCount"] == 5
    eventually(lambda: stack.settled(part)["linkCount"] == 5)
    stack.client.rename(part, f"{part}2")
    assert stack.value(NAMED, name=part) == stack.value(NAMED, name=old) == 0
    for bad, why in ((f"{part}2", "already"), ("..", "web address")):
        assert why in stack.netrel("rename", new, bad, code=2).stderr


def test_a_worker_finishes_a_rename_that_was_cut_short(stack, name):
    stack.client.store(name, ring(TRANSACTION_LIMIT), QUICK)
    stack.current(name)
    with (
        stack.blocking(name, "7") as wait_until_held,
        stack.background("rename", name, f"{name}2") as command,
    ):
        wait_until_held()
        command.kill()
    assert stack.current(f"{name}2")["nodeCount"] == TRANSACTION_LIMIT
    assert stack.value(NAMED, name=name) == 0


def test_settings_are_checked_and_can_be_cleared(stack, name):
    stack.client.store(name, ring(5), Options.of(sources=["0"], services=["0:2"], seed=3, curves=False))
    for typo in ({"sources": ["9"]}, {"forbidden_pairs": ["0:9"]}, {"candidates": ["9:1"]}):
        with pytest.raises(netrel.InputError, match="'9'"):
            stack.client.queue(name, Options.of(**typo))
    with pytest.raises(netrel.InputError, match="'9'"):
        stack.client.attach(f"{name}-part", Scope(within=name), Options(terminals=("0", "9")))
    assert "Did you mean 'sources'" in stack.netrel("run", name, "--clear", "sorces", code=2).stderr
    assert stack.current(name)["revision"] == 1

    assert stack.json("run", name, "--clear", "sources,--services", "--wait")["question"] == "connectivity"
    assert stack.client.options(name).given() == {"seed": 3, "curves": False}


def test_an_option_that_another_needs_cannot_be_cleared(stack, name):
    stack.client.store(name, ring(5), Options.of(sources=["0"], objective="supply", curves=False))
    with pytest.raises(netrel.InputError, match="needs sources"):
        stack.client.queue(name, clear=["sources"])
    assert stack.client.options(name).sources == ("0",)


def test_results_go_with_a_network_until_an_input_changes(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    node = "MATCH (n:NetworkNode {network: $name, id: '0'})"
    stack.client.database.write(f"{node} SET n.owner = 'north'", name=name)
    network, _, analysis = stack.client.analyzed(name)
    assert (network.node_properties["owner"][0], analysis.network.node_count) == ("north", 5)

    stack.client.database.write(f"{node} SET n.availability = 2.0", name=name)
    with pytest.raises(OutdatedError, match="has changed"):
        stack.client.analyzed(name)


def test_cypher_as_csv(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    words = "cypher", "critical-links", "--network", name
    rows = list(csv.DictReader(io.StringIO(stack.netrel(*words, "--csv").stdout)))
    assert [float(row["criticality"]) for row in rows] == [row["criticality"] for row in stack.json(*words)]
    assert len(rows) == 5


def test_python_waits_with_a_bar_and_warns_of_old_results(stack, name, capsys):
    with netrel_service.connect(stack.home) as client:
        client.store(name, nx.path_graph(3), node_availability=1, curves=False, add_links=0)
        assert client.analyze(name, link_availability=0.9).combined.reliability == pytest.approx(0.81)
        assert f"{name} [" in capsys.readouterr().err
        with stack.paused("worker-small"):
            stack.cypher("MATCH (n:NetworkNode {network: $name, id: '2'}) DETACH DELETE n", name=name)
            with pytest.warns(UserWarning, match="may be out of date"):
                assert len(client.analysis(name).links) == 2
            with pytest.raises(netrel.InputError, match="has changed since"):
                client.diff(name, name)
        assert client.wait(name).combined.reliability == pytest.approx(0.9)
        assert client.network(name).link_count == 1


def test_the_library_pages_examples(stack, monkeypatch):
    monkeypatch.setenv("NETREL_HOME", str(stack.home))
    (block,) = (text for text in blocks(ROOT / "docs/library.md", "python") if "netrel_service" in text)
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(block, {}, "", None, None)
    )
    assert attempted > failed == 0


def test_the_scenario_commands_run_as_written(stack):
    steps = [words for words in commands(ROOT / "docs/changes.md") if any("study" in word for word in words)]
    printed = {words[0]: stack.netrel(*words).stdout for words in steps}
    assert "Better off" in printed["diff"]
    assert not [state for state in stack.client.networks() if "study" in state.name]


def test_neo4j_is_prepared_even_if_its_browser_cannot_be_fetched(stack, tmp_path, monkeypatch):
    said = []
    maven = tmp_path / "mvn"
    maven.write_text("#!/bin/sh\nexit 1\n")
    maven.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(neo4j_server, "BROWSER_VERSION", "0")
    command, url = neo4j_server.prepare(Home(tmp_path), stack.client.settings, 7687, "password", said.append)
    assert (url, "browser" in command[2]) == (None, False)
    assert "left out" in said[-1]
    assert "server.http.enabled=false" in (tmp_path / "neo4j/conf/neo4j.conf").read_text()
