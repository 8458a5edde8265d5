"""Services in Neo4j: imported from a table, analysed by a worker, asked about and edited in Cypher."""

import pytest

import netrel
from netrel import Network, Options
from netrel.options.changes import Changes
from netrel_service.client import Scope

UP, DOWN = 0.99, 0.01
FLAGS = ("--link-availability", UP, "--node-availability", 1, "--add-links", 0, "--no-curves")
QUICK = {"link_availability": UP, "node_availability": 1, "add_links": 0, "curves": False}
KITE = Network(list("abcd"), [(0, 1), (1, 2), (2, 0), (2, 3)], ["ab", "bc", "ca", "cd"])
TABLE = """Circuit,From,To,Bandwidth,Protection,SLA,Working path
gold,a,b,10,1+1,99.99%,
plain,a,c,2,none,98%,a;b;c
spur,b,d,1,,99%,
"""
RING = DOWN * (1 - UP**2)
EXPECTED = {"gold": RING, "plain": 1 - UP**2, "spur": 1 - (1 - RING) * UP}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "kite.csv").write_text("id,source,target\nab,a,b\nbc,b,c\nca,c,a\ncd,c,d\n")
    (tmp_path / "services.csv").write_text(TABLE)
    return tmp_path / "kite.csv", "--services", tmp_path / "services.csv"


def stored(stack, name, field="netrelUnavailability"):
    query = "MATCH (s:NetrelService {network: $name}) RETURN s.id AS id, s[$field] AS value"
    return {row["id"]: row["value"] for row in stack.cypher(query, name=name, field=field)}


def change(stack, name, query):
    """Makes an edit in Cypher, and waits until it has been noticed and analysed."""
    revision = stack.current(name)["revision"]
    stack.cypher(query, name=name)
    return stack.settled(name, revision + 1)


def test_a_tables_results_are_read_back_in_cypher(stack, name, files):
    assert "Worst services" in stack.netrel("import", *files, "--name", name, *FLAGS, "--wait").stdout
    assert stored(stack, name) == pytest.approx(EXPECTED)
    assert stored(stack, name, "netrelBackupRoute")["gold"] == ["a", "c", "b"]
    network = stack.current(name)
    assert (network["question"], network["serviceTotalsMissedCount"]) == ("services", 2)
    assert network["trafficNotServedValue"] == pytest.approx(
        10 * EXPECTED["gold"] + 2 * EXPECTED["plain"] + EXPECTED["spur"]
    )

    missed = stack.json("cypher", "missed-targets", "--network", name)
    assert {row["id"]: row["minutesOver"] for row in missed} == pytest.approx(
        {"gold": 525600 * (RING - 1e-4), "spur": 525600 * (EXPECTED["spur"] - 0.01)}
    )
    (row,) = stack.json("cypher", "services-by-link", "--network", name, "--param", "link=bc")
    assert (row["down"], row["unprotected"]) == (["plain"], ["gold"])
    assert len(stack.json("cypher", "services-by-link", "--network", name)) == 4

    shown, direct = stack.json("show", name), stack.json("analyze", *files, *FLAGS)
    assert shown["services"] == direct["services"]
    assert stack.json("what-if", name, "--set-link", "ca=0.1")["newlyMissing"] == []
    assert stack.json("what-if", name, "--set-link", "ab=0.9")["newlyMissing"] == ["plain"]
    assert "services" in stack.netrel("list").stdout


def test_an_edit_in_cypher_is_analysed(stack, name, files):
    stack.netrel("import", *files, "--name", name, *FLAGS, "--wait")
    change(
        stack,
        name,
        "MATCH (s:NetrelService {network: $name, id: 'plain'}) SET s.route = 'ca' "
        "CREATE (:NetrelService {network: $name, source: 'c', target: 'd'})",
    )
    assert stored(stack, name) == pytest.approx(EXPECTED | {"plain": DOWN, None: DOWN})
    assert stack.client.history(name)[-1].changes == (
        "service plain route changed from a → b → c to a → c",
        "service c–d added",
    )

    failed = change(stack, name, "MATCH (s:NetrelService {network: $name, id: 'spur'}) SET s.target = 'z'")
    assert failed["status"] == "failed"
    assert "service 'spur'" in failed["error"]
    stack.cypher("MATCH (s:NetrelService {network: $name}) DELETE s", name=name)
    after = stack.current(name, failed["revision"] + 1)
    assert after["question"] == "connectivity"
    assert "serviceTotalsCount" not in after


def test_a_new_table_names_what_it_takes_and_can_be_undone(stack, name, files):
    stack.netrel("import", *files, "--name", name, *FLAGS, "--wait")
    change(
        stack,
        name,
        """
        MATCH (gold:NetrelService {network: $name, id: 'gold'})
        MATCH (spur:NetrelService {network: $name, id: 'spur'})
        SET gold.traffic = 40, gold.owner = 'bank'
        CREATE (:ServiceCustomer {name: $name})-[:BUYS]->(spur),
               (:NetrelService {network: $name, id: 'mine', source: 'a', target: 'd'})
        """,
    )
    by_hand = {"gold": 40, "plain": 2, "spur": 1, "mine": None}
    stack.netrel("import", files[0], "--name", name, "--reset-options", *FLAGS)
    stack.netrel("import", *files, "--name", name, "--keep-edits")
    assert stored(stack, name, "traffic") == by_hand

    files[2].write_text(TABLE.replace("spur,b,d", "new,a,d"))
    for command in (("import", *files, "--name", name), ("run", name, *files[1:])):
        said = stack.netrel(*command, "--wait").stdout
        for loss in ("[:BUYS]->(service spur)", "your traffic 40 on service gold", "your service mine"):
            assert loss in said
        assert stored(stack, name, "traffic") == {"gold": 10, "plain": 2, "new": 1}
        assert stored(stack, name, "owner")["gold"] == "bank"
        stack.client.undo(name)
        assert stored(stack, name, "traffic") == by_hand
    stack.client.delete(name)
    assert stored(stack, name) == {}
    stack.client.undo(name)
    stack.client.wait(name)
    assert stored(stack, name).keys() == by_hand.keys()
    bought = "MATCH (c:ServiceCustomer {name: $name})-[:BUYS]->(s) DETACH DELETE c RETURN s.id"
    assert stack.value(bought, name=name) == "spur"


def test_what_would_break_a_service_is_said_at_once(stack, name, files):
    stack.netrel("import", *files, "--name", name, *FLAGS, "--wait")
    files[2].write_text(TABLE.replace("spur,b,d", "spur,b,z"))
    assert "line 4" in stack.netrel("run", name, *files[1:], code=2).stderr
    assert stored(stack, name, "target")["spur"] == "d"
    (warning,) = stack.client.edit(name, Changes(remove_link=("ab",)), dry_run=True).warnings
    assert "route of the service plain is no path" in warning
    stack.netrel("run", name, "--services", "none", "--wait")
    assert stored(stack, name) == {}


@pytest.mark.parametrize("lane", [{}, {"time_budget": 600}], ids=["small", "large"])
def test_all_pairs_follow_the_nodes(stack, name, lane):
    stack.client.store(name, KITE, Options.of(services="all-pairs", **QUICK, **lane))
    stack.current(name)
    pairs = netrel.analyze(KITE, services="all-pairs", **QUICK).services
    assert stored(stack, name) == pytest.approx({row["id"]: row["unavailability"] for row in pairs})
    assert stack.client.check(name), "writing the pairs is no change"

    change(stack, name, "MATCH (s:NetrelService {network: $name, id: 'a–b'}) SET s.protection = 'none'")
    assert (len(stored(stack, name)), stored(stack, name)["a–b"]) == (6, pytest.approx(DOWN))
    stack.current(name, stack.client.edit(name, Changes(remove_node=("d",))).revision)
    assert sorted(stored(stack, name)) == ["a–b", "a–c", "b–c"]


def test_a_subgraph_has_services_of_its_own(stack, name):
    stack.client.store(name, KITE, Options.of(services=["a:d"], **QUICK))
    part = f"{name}-part"
    prefix = stack.client.attach(part, Scope(within=name), Options.of(services=["a:b"], **QUICK)).prefix
    stack.current(part)
    assert stored(stack, part, f"{prefix}Unavailability") == pytest.approx({"a–b": RING})
    assert stack.json("cypher", "services-by-link", "--network", part)[0]["id"] == "ab"
    stack.client.delete(part)
    assert (stored(stack, part), list(stored(stack, name))) == ({}, ["a–d"])
