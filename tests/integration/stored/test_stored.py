"""What a release has stored stays readable, and keeps its names."""

import csv
import json
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import netrel
from netrel.network.properties import DEVICE_INPUTS
from netrel_schema.database.format_version import FORMAT_VERSION
from netrel_schema.database.values import flattened
from netrel_schema.results.cookbook import cookbook
from netrel_workers import upkeep
from tests.integration.stack import eventually
from tests.integration.stored import examples
from tests.integration.stored.dumps import properties_of, restore
from tests.integration.stored.examples import ATTACHED, CIRCUITS, FEEDER, IMPORTED, SCHEDULE, TOWNS
from tests.integration.stored.names import written_names
from tests.manual import ROOT

FOLDER = Path(__file__).parent
PINNED = (FOLDER / "names.txt").read_text().splitlines()
TRIANGLE = 0.99**2 + 0.9 * 2 * 0.99 * 0.01
LINK_RELIABILITY = {IMPORTED: TRIANGLE * 0.98 * 0.99, ATTACHED: 0.9 * 0.99}
FEEDER_QUERIES = {
    "supply",
    "supply-critical-links",
    "customer-outages",
    "risk-groups",
    "faults",
    "switches-to-add",
}
SERVICE_QUERIES = {"missed-targets", "services-by-link", "service-totals"}
NEW_QUERIES = FEEDER_QUERIES | SERVICE_QUERIES | {"supply-critical-nodes", "services", "areas"}
"""They ask for results that format 1 lacks."""
NEW_COLUMNS = {"history": {"saidiHours", "saifi"}}
"""Released queries have gained these, for which the examples have no figures."""
NEW_SERVICE_FIELDS = ("dependsOnNodes", "dependsOnRiskGroups")
"""From format 3 on."""
BOOKKEEPING = {
    *("attempts", "dueAt", "editKeys", "endedAt", "fingerprint", "importBlobs", "isLarge", "jobId"),
    *("changeKey", "jobKind", "keptPlan", "netrelGiven", "undoing"),
    *("networkKey", "servicesBlob", "stepsDone"),
    *("lease", "leaseUntil", "notices", "pending", "rerun", "resultBlob", "resultProperties", "settleBy"),
    *("startedAt", "summary"),
}


@pytest.fixture
def stack(stack):
    yield stack
    examples.remove(stack)


def exact_figures(shown):
    rows = [*shown["nodes"], *shown["links"]]
    return [
        *(shown[model]["unreliability"] for model in ("link", "node", "combined")),
        shown["demandNotSupplied"]["value"],
        shown["plan"]["gain"],
        *(row[field] for row in rows for field in ("availability", "importance", "criticality")),
    ]


def assert_shown_as_stored(shown, stored, name):
    nodes = list(map(properties_of, stored["nodes"]))
    (latest,) = (
        node
        for node in nodes
        if "summary" in node and (node["network"], node["revision"]) == (name, shown["revision"])
    )
    assert flattened(json.loads(latest["summary"])).items() <= flattened(shown).items()
    assert shown["status"] == "current"
    assert shown["link"]["reliability"] == pytest.approx(LINK_RELIABILITY[name])
    assert {node["id"]: node["criticality"] for node in shown["nodes"]} == {
        str(node.get("id", node.get("code"))): node["netrelCriticality"]
        for node in nodes
        if "netrelCriticality" in node and node.get("netrelNetwork", node.get("network")) == name
    }


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_database_opens_whole(stack, version, tmp_path):
    stored, client = json.loads((FOLDER / f"format-{version}.json").read_text()), stack.client
    for node in stored["nodes"]:
        if "nextRunAt" in node["properties"]:  # That time has passed, and would start an analysis too early.
            node["properties"]["nextRunAt"][1] = (datetime.now(UTC) + timedelta(days=1)).isoformat()
    restore(stack.driver, stored)
    assert f"version {FORMAT_VERSION}" in stack.netrel("migrate").stdout

    upkeep.poll(client)  # It must not take anything for a change.
    shown = {IMPORTED: stack.json("show", IMPORTED), ATTACHED: client.analysis(ATTACHED)}
    for name in shown:
        assert_shown_as_stored(shown[name], stored, name)
        assert client.summary(name).link.reliability == shown[name]["link"]["reliability"]
    assert client.options(IMPORTED) == examples.TOWN_OPTIONS
    assert (client.state(IMPORTED).schedule, client.state(IMPORTED).schedule_timezone) == SCHEDULE
    assert [(entry.reason, entry.changes) for entry in client.history(IMPORTED)] == [
        ("import", ()),
        ("edit", ("link Chur – Davos availability changed from 0.95 to 0.98",)),
    ]

    answers = {title: stack.cypher(query, network=IMPORTED) for title, query in cookbook().items()}
    for title in answers.keys() - NEW_QUERIES:
        assert {key for key, value in answers[title][0].items() if value is None} <= NEW_COLUMNS.get(
            title, set()
        ), title
    if version > 2:
        areas = stack.cypher(cookbook()["areas"], network=examples.AUTOMATED)
        assert {row["name"]: row["customers"] for row in areas} == {"sa": 30, "cs": 1}
    if version > 1:
        for title in FEEDER_QUERIES | SERVICE_QUERIES:
            name = FEEDER if title in FEEDER_QUERIES - {"risk-groups"} else CIRCUITS
            row = stack.cypher(cookbook()[title], network=name)[0]
            assert {key for key in row if row[key] is None} <= ({"maifi"} if version == 2 else set()), title
        network, options = client.load(CIRCUITS)
        if version == 2:  # Services took no notice of devices then.
            links = {key: cells for key, cells in network.link_properties.items() if key not in DEVICE_INPUTS}
            network = replace(network, link_properties=links)
        fresh_services = netrel.analyze(network, **options.given()).services
        for old, new in zip(client.analysis(CIRCUITS)["services"], fresh_services, strict=True):
            known = (key for key in new if version > 2 or key not in NEW_SERVICE_FIELDS)
            assert old == {key: pytest.approx(new[key]) for key in known}
        assert answers["supply-critical-nodes"][0]["id"] == "a"
        assert client.options(FEEDER) == examples.STREET_OPTIONS
        again = netrel.analyze(client.load(FEEDER)[0], **examples.STREET_OPTIONS.given())
        assert client.summary(FEEDER).outages.saifi.value == pytest.approx(again.outages.saifi.value)
    assert [row["id"] for row in answers["bridges"]] == ["cd", "de"]
    assert [row["cost"] for row in answers["links-to-add"]] == [
        row["cost"] for row in shown[IMPORTED]["recommendations"]
    ]

    stack.netrel("export", IMPORTED, "--format", "csv", "--output", tmp_path)
    with (tmp_path / "links.csv").open(encoding="utf-8-sig") as links:
        assert [row["owner"] for row in csv.DictReader(links)] == ["SBB", "SBB", "", "RhB", "RhB"]
    network = client.load(IMPORTED)[0]
    assert network.link_properties["fibres"] == TOWNS.link_properties["fibres"]
    assert network.node_properties["fileNetwork"] == TOWNS.node_properties["network"]
    assert client.load(ATTACHED)[0].node_properties["built"] == ["1999-01-02", None, None]

    stack.cypher("MATCH (n:Network {name: $name}) SET n.nextRunAt = datetime()", name=IMPORTED)
    client.queue(ATTACHED)
    eventually(lambda: stack.network(IMPORTED)["analysisCount"] == 3)
    for name, reason in ((IMPORTED, "schedule"), (ATTACHED, "request")):
        assert stack.current(name)["revision"] == shown[name]["revision"]
        fresh = client.analysis(name)
        if fresh["plan"]["objective"] != (objective := shown[name]["plan"]["objective"]):
            # With sources, auto has come to mean supply. Asked for by name, the stored plan still holds.
            network, options = client.load(name)
            fresh["plan"] = netrel.analyze(network, **options.given(), objective=objective).plan.to_dict()
        assert exact_figures(fresh) == pytest.approx(exact_figures(shown[name]), rel=1e-9)
        assert (client.history(name)[-1].reason, client.history(name)[-1].changes) == (reason, ())

    if version > 1:
        assert client.undo(IMPORTED).action == "edit"
        assert client.load(IMPORTED)[0].link_numbers("availability")[3] == 0.95

    # Only the stored journal of the first import can say that the owners came from the file.
    client.store(IMPORTED, replace(TOWNS, link_properties={}))
    assert not client.load(IMPORTED)[0].link_properties


def test_stored_names(stack):
    examples.store(stack)
    written = written_names(stack)
    assert [line for line in PINNED if line not in written] == [], "users' queries and data rely on these"
    assert [line for line in written if line not in PINNED] == [], "add these to names.txt"


def spelled_out(pattern, endings):
    """`{a,b}X` gives aX and bX. `<Name>` stands for the endings of that name."""
    pattern = re.sub(r"<\w+>", lambda name: endings.get(name[0], ""), pattern)
    if not (choice := re.search(r"\{([^{}]*)\}", pattern)):
        return {pattern}
    before, after = pattern[: choice.start()], pattern[choice.end() :]
    return set().union(
        *(spelled_out(before + word.strip() + after, endings) for word in choice[1].split(","))
    )


def test_public_names_are_in_the_manual():
    manual = (ROOT / "docs/graph-model.md").read_text(encoding="utf-8").partition("## Cookbook")[0]
    endings = dict(re.findall(r"^\| `(<\w+>)` \| `(.+?)`", manual, re.M))
    names = [re.sub(r"Value$", "<Measure>", text) for text in re.findall(r"`([^`\n]+)`", manual)]
    described = set().union(*(spelled_out(text, endings) for text in names))
    public = set()
    for kind, *name_and_type in map(str.split, PINNED):
        if kind not in ("NetrelJob", "NetrelBlob", "NetrelSchema", "NetrelUndo", "(index)"):
            public.update(name_and_type[:1] or ([] if kind.startswith("(") else kind.split(":")))
    assert sorted(public - BOOKKEEPING - described) == []


def test_lists_with_gaps_keep_their_type():
    rows = [{"method": "exact", "gain": 1, "cost": None}, {"method": None, "gain": None, "cost": None}]
    assert repr(flattened({"plan": rows})) == "{'planMethod': ['exact', ''], 'planGain': [1.0, nan]}"
