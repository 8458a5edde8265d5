"""Devices in Neo4j: analysed by a worker, asked about in Cypher, edited, and kept at their own ends."""

from dataclasses import replace

import pytest

import netrel
from netrel_service.client import Scope
from tests.manual import ROOT

SAMPLES = ROOT / "tests/formats/samples"
FILES = SAMPLES / "feeder.csv", SAMPLES / "feeder.nodes.csv"


def fault(stack, name, element):
    (row,) = stack.json("cypher", "faults", "--network", name, "--param", f"fault={element}")
    return row


def stored(stack, name, link):
    query = "MATCH (:NetworkNode {network: $name})-[r:LINK {id: $link}]->() RETURN r {.*}"
    return stack.value(query, name=name, link=link)


def test_cypher_tells_the_story_of_every_fault(stack, name):
    network = netrel.read(*FILES)
    stack.client.store(name, network)
    assert stack.current(name)["outagesSaifiValue"] == pytest.approx(
        netrel.analyze(network).outages.saifi.value
    )
    outages = [{"setLink": {link: 0}} for link in ("N1", "N2", "S3", "T1")] + [{"setNode": {"North2": 0}}]
    for changes in outages:
        (expected,) = netrel.what_if(network, changes).faults
        assert {
            key: sorted(value)
            for key, value in fault(stack, name, expected.id).items()
            if key not in ("id", "isCurrent")
        } == {
            "devicesToOpen": sorted(f"{device.link}@{device.node}" for device in expected.devices_to_open),
            "tiesToClose": sorted(expected.ties_to_close),
            "offUntilSwitching": sorted(expected.off_until_switching),
            "offUntilRepair": sorted(expected.off_until_repair),
        }
    assert len(stack.json("cypher", "faults", "--network", name)) == 10
    assert stack.client.elements(name, "links", sort="tiesToClose", descending=True).rows[0]["tiesToClose"]


def test_editing_and_accepting(stack, name):
    stack.netrel("import", *FILES, "--name", name, "--add-links", 1, "--add-switches", 1, "--wait")
    stack.netrel("edit", name, "--remove-link", "T1", "--remove-device", "N5@North2", "--wait")
    assert "switchAt" not in stored(stack, name, "N5")
    assert "breakerAt" not in stored(stack, name, "N5")
    assert "breaker removed on link North2 – Village at North2" in stack.client.history(name)[-1].changes

    before = stack.client.summary(name)
    (switch,) = before.switches
    assert stack.json("cypher", "switches-to-add", "--network", name)[0]["link"] == switch.link
    assert "Added a switch" in stack.netrel("accept", name, switch.rank, "--wait").stdout
    assert switch.node in stored(stack, name, switch.link)["switchAt"]
    after = stack.client.summary(name)
    saved = (
        before.outages.saidi_hours.value - after.outages.saidi_hours.value
    ) * after.outages.customer_count
    assert saved == pytest.approx(switch.customer_hours_saved)

    (link,) = after.recommendations
    assert "Added a tie" in stack.netrel("accept", name, 1, "--wait").stdout
    built = stored(stack, name, "new-1")
    assert (built["normallyOpen"], built["switchAt"]) == (True, sorted([link.source, link.target]))
    assert 1 - stack.client.summary(name).supplied_share.value == pytest.approx(link.unreliability_after)


def test_a_device_stays_at_its_end_when_its_link_turns_round(stack, name, tmp_path):
    network = netrel.read(*FILES)
    stack.client.store(name, network)
    saidi = stack.current(name)["outagesSaidiHoursValue"]
    stack.client.store(name, replace(network, link_ends=network.link_ends[:, ::-1]))
    assert stack.current(name)["outagesSaidiHoursValue"] == saidi
    stack.netrel("export", name, "--output", tmp_path / "copy.xlsx")
    again = netrel.read(tmp_path / "copy.xlsx")
    assert again.link_properties["switchAt"] == network.link_properties["switchAt"]
    assert netrel.analyze(again).outages.saidi_hours.value == pytest.approx(saidi)

    stack.cypher("MATCH ({network: $name})-[r:LINK {id: 'N2'}]->() SET r.switchAt = ['North2']", name=name)
    assert stack.current(name, stack.network(name)["analyzedRevision"] + 1)["outagesSaidiHoursValue"] != saidi


def test_an_attached_graph_has_its_own_names_for_them(stack, name):
    stack.cypher(
        """
        CREATE (s:Bus {no: 1, isSource: true}), (a:Bus {no: 2, meters: 10}), (b:Bus {no: 3, meters: 30}),
               (s)-[:CABLE {id: 'x', cb: 1, outagesPerYear: 0.2}]->(a),
               (b)-[:CABLE {id: 'y', isolator: 'to', outagesPerYear: 0.1}]->(a)
        """
    )
    scope = Scope(
        node_labels=("Bus",),
        link_types=("CABLE",),
        id_property="no",
        node_properties={"customers": "meters"},
        link_properties={"breakerAt": "cb", "switchAt": "isolator"},
    )
    try:
        stack.client.attach(name, scope, netrel.Options(repair_hours=4, node_availability=1), prefix="rel")
        hours = (10 * (0.2 * 4 + 0.1 * 1) + 30 * (0.2 + 0.1) * 4) / 40
        assert stack.current(name)["outagesSaidiHoursValue"] == pytest.approx(hours, rel=1e-3)
        story = fault(stack, name, "y")
        assert (story["devicesToOpen"], story["offUntilSwitching"], story["offUntilRepair"]) == (
            ["y@2"],
            [2],
            [3],
        )
    finally:
        stack.client.delete(name)
        stack.cypher("MATCH (n:Bus) DETACH DELETE n")
