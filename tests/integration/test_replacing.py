"""What an import over a network, or a copy of one, could take away without a word."""

import pytest

import netrel
from netrel import InputError, Options
from netrel.options.changes import Changes
from tests.integration.graphs import import_text, link_values
from tests.integration.rings import QUICK, TRANSACTION_LIMIT, ring
from tests.integration.stack import eventually
from tests.manual import ROOT

SAMPLES = ROOT / "tests/formats/samples"
SERVICES = "MATCH (s:NetrelService {network: $name})"
TABLE = Options.of(services=["0:2", "1:3"], **QUICK.given())


@pytest.mark.parametrize(
    ("files", "going"),
    [
        (("feeder.csv", "feeder.nodes.csv"), ("customers on", "demand on", "the mark as a source on 1 node")),
        (("valved.inp", "valved.valves.csv"), ("switches or valves on 6 links",)),
    ],
    ids=["nodes", "valves"],
)
def test_data_that_a_file_alone_lacks(stack, name, files, going):
    paths, flags = [SAMPLES / file for file in files], ("--name", name, "--no-curves", "--add-links", 0)
    saidi = stack.json("import", *paths, *flags, "--repair-hours", 8, "--wait")["outages"]["saidiHours"]
    said = stack.netrel("import", paths[0], *flags, "--dry-run").stdout
    assert all(words in said for words in (*going, "--keep-data"))

    for _ in range(2):  # What was kept still counts as a file's, and not as done by hand.
        assert (
            stack.json("import", paths[0], *flags, "--keep-data", "--wait")["outages"]["saidiHours"] == saidi
        )
    assert stack.netrel("import", paths[0], *flags, "--dry-run").stdout == said
    assert stack.client.store(name, netrel.read(*paths)).losses == ()


def test_kept_data_never_overrides_what_replaces_it(stack, name):
    import_text(stack, name, "id,source,target,availability,owner ab,A,B,0.9,us")
    import_text(stack, name, "id,source,target,unavailability ab,A,B,0.2", keep_data=True)
    assert link_values(stack, name, "availability", "unavailability", "owner") == [(None, 0.2, "us")]


def test_all_of_many_losses_can_be_had(stack, name):
    stack.client.store(name, ring(40), QUICK)
    report = stack.client.store(name, ring(3), dry_run=True)
    assert (len(report.losses), report.losses[-1], len(report.further_losses)) == (51, "and 25 more", 25)


def by_hand(stack, name):
    stack.cypher(f"{SERVICES} WHERE s.id = '1–3' DETACH DELETE s", name=name)
    stack.cypher(f"{SERVICES} SET s.traffic = 7, s.contract = date('2030-01-01')", name=name)
    stack.cypher("CREATE (:NetrelService {network: $name, id: 'mine', source: '0', target: '4'})", name=name)
    stack.client.edit(name, Changes(add_node=("spare",)))


def services(stack, name):
    values = "[s.id, s.traffic, toString(s.contract)]"
    return stack.value(f"{SERVICES} WITH s ORDER BY s.id RETURN collect({values})", name=name)


BY_HAND = [["0–2", 7, "2030-01-01"], ["mine", None, None]]
LOSSES = {
    "node spare, which was accepted or added by hand",
    "your traffic 7 on service 0–2",
    "your removal of service 1–3, which the table brings back",
    "your service mine",
}


def test_a_service_deleted_by_hand_stays_away(stack, name):
    stack.client.store(name, ring(5), TABLE)
    by_hand(stack, name)
    stack.client.store(name, ring(5), TABLE, keep_edits=True)
    assert services(stack, name) == BY_HAND
    assert set(stack.client.store(name, ring(5), TABLE, dry_run=True).losses) == LOSSES


def test_a_copy_knows_what_was_done_to_the_services(stack, name):
    stack.client.store(name, ring(5), TABLE)
    by_hand(stack, name)
    stack.netrel("copy", name, copy := f"{name}-b")
    stack.client.delete(name, can_undo=False)
    assert services(stack, copy) == BY_HAND
    assert set(stack.client.store(copy, ring(5), TABLE, dry_run=True).losses) == LOSSES


def test_a_copy_that_was_cut_short_knows_what_was_done_by_hand(stack, name):
    size, copy = TRANSACTION_LIMIT, f"{name}-b"
    stack.client.store(name, ring(size), TABLE)
    by_hand(stack, name)
    with stack.driver.session() as session:
        # Its node 7 has to wait until this one is rolled back.
        session.begin_transaction().run(
            "CREATE (:NetworkNode {network: $name, id: '7'})", name=copy
        ).consume()
        with stack.background("copy", name, copy) as command:
            eventually(lambda: stack.cypher("SHOW TRANSACTIONS WHERE status STARTS WITH 'Blocked'"))
            command.kill()
    eventually(lambda: "pending" not in stack.network(copy))
    assert set(stack.client.store(copy, ring(size), TABLE, dry_run=True).losses) == LOSSES


def test_accepting_straight_after_a_copy(stack, name):
    stack.client.store(name, ring(5), Options(add_links=1, curves=False))
    stack.current(name)
    with stack.paused("worker-small"):
        stack.netrel("copy", name, copy := f"{name}-b")
        with pytest.raises(InputError, match="first analysis is still under way"):
            stack.client.accept(copy, None)
    assert "Added a link" in stack.netrel("accept", copy).stdout
