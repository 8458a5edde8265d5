"""A feeder with remote control and reclosers: stored, edited, asked about in Cypher, and on the page."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

import netrel
from netrel import Options
from netrel.network.editing import apply_changes
from netrel.options.changes import Changes
from tests.integration.test_devices import FILES, stored
from tests.integration.web.clicking import choose, press, region, visit

OPTIONS = {"add_links": 0, "curves": False, "remote_minutes": 3}
AUTOMATION = Changes.of(add_recloser=["N1@Substation"], add_remote=["N2@North1", "T1@North3"])


def feeder():
    """Its tie is open at one end only."""
    network = netrel.read(*FILES)
    links = {"temporaryPerKmYear": [0.2] * 11, "openAt": [None] * 10 + ["North3"]}
    districts = {"District": ["west"] * 6 + ["east"] * 5}
    return replace(
        network,
        link_properties=network.link_properties | links,
        node_properties=network.node_properties | districts,
    )


def test_edits_reach_the_graph_and_the_figures(stack, name):
    stack.client.store(name, feeder(), Options.of(areas="district", **OPTIONS))
    assert stack.current(name)["outagesMaifiValue"] == 0
    words = "--add-recloser", "N1@Substation", "--add-remote", "N2@North1", "--add-remote", "T1@North3"
    stack.netrel("edit", name, *words, "--wait")
    assert stored(stack, name, "N1")["recloserAt"] == ["Substation"]
    assert stored(stack, name, "T1")["netrelOpenAt"] == stored(stack, name, "T1")["remoteAt"] == ["North3"]
    assert "remote control added on link North1 – North2 at North1" in stack.client.history(name)[-1].changes

    expected = netrel.analyze(apply_changes(feeder(), AUTOMATION), areas="district", **OPTIONS)
    (supply,) = stack.json("cypher", "supply", "--network", name)
    assert supply["maifi"] == pytest.approx(expected.outages.maifi.value)
    assert supply["maifi"] > 0
    rows = stack.json("cypher", "areas", "--network", name)
    assert {row["name"]: row["saidiHours"] for row in rows} == pytest.approx(
        {area.name: area.saidi_hours for area in expected.areas}
    )
    (story,) = stack.json("cypher", "faults", "--network", name, "--param", "fault=S2")
    (fault,) = netrel.what_if(feeder(), {"setLink": {"S2": 0}}).faults
    assert sorted(story["devicesToOpen"]) == sorted(f"{one.link}@{one.node}" for one in fault.devices_to_open)
    assert "T1@South2" in story["devicesToOpen"]

    stack.netrel("edit", name, "--remove-remote", "N2@North1", "--wait")
    assert "remoteAt" not in stored(stack, name, "N2")
    stack.cypher("MATCH (n:NetworkNode {network: $name, id: 'Harbour'}) SET n.District = 'port'", name=name)
    stack.netrel("run", name, "--wait")
    assert "port" in {area.name for area in stack.client.summary(name).areas}


def test_the_page(stack, api, page, name):
    stack.client.store(name, apply_changes(feeder(), AUTOMATION), Options.of(areas="feeder", **OPTIONS))
    stack.current(name)
    visit(page, api, name)
    expect(region(page, "At a glance")).to_contain_text("(MAIFI)")
    expect(region(page, "Areas").get_by_role("row", name="N1")).to_contain_text("467")
    legend = region(page, "Map").locator(".legend")
    expect(legend).to_contain_text("recloser")
    expect(legend).to_contain_text("remote control")
    by_risk = page.locator("canvas").first.screenshot()
    press(page, "Colour by area")
    expect(legend).to_contain_text("S1")
    assert page.locator("canvas").first.screenshot() != by_risk

    selection = choose(page, "North1 – North2")
    expect(selection).to_contain_text("Trips: the recloser at Substation")
    press(selection, "What if it fails, step by step?")
    steps = selection.get_by_role("list", name="Step by step").get_by_role("listitem")
    expect(steps).to_contain_text(
        [
            "At once, by the breakers: Trip link N1 at Substation",
            "After 3 min, by remote control: Open link N2 at North1. Back: 12 customers",
            "After 45 min, by the crew: Open link N3 at North2",
            "After 5 h, by the repair: Back: 420 customers",
        ]
    )
    press(selection, "What if it were worked by hand at North1?")
    expect(selection).to_contain_text("The change adds")
