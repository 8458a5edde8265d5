"""A file into Neo4j, through a worker, and back out."""

import base64
import json
import subprocess
import sys
from pathlib import Path

import pytest

import netrel
from netrel import InputError, Network, Options
from netrel_schema.results.cookbook import cookbook
from tests.integration.rings import QUICK, TRANSACTION_SIZES, ring, ring_file, ring_reliability
from tests.integration.stack import eventually
from tests.integration.stored import examples

LINKS = "MATCH (a:NetworkNode {network: $name})-[r:LINK]->(b)"


def test_dfn(stack, name, shared_data):
    arguments = (shared_data / "networks/zoo-gml/Dfn.gml", "--link-availability", "0.99")
    assert "exact" in stack.netrel("import", *arguments, "--name", name, "--wait").stdout
    network = stack.current(name)
    assert (
        network["linkUnreliabilityLow"] - 1e-10
        <= 1 - 0.9282268786
        <= network["linkUnreliabilityHigh"] + 1e-10
    )
    assert network["linkReliability"] == pytest.approx(0.9282268786, abs=1e-10)
    assert (network["nodeCount"], network["linkCount"], network["method"]) == (58, 87, "exact")
    shared = ["netrelImportance", "netrelCriticality", "netrelNodesCutOff", "netrelRevision"]
    complete = (
        "WHERE all(key IN $keys WHERE {0}[key] IS NOT NULL) AND {0}.availability IS NULL RETURN count(*)"
    )
    nodes = "MATCH (n:NetworkNode {network: $name}) " + complete.format("n")
    assert (
        stack.value(nodes, name=name, keys=[*shared, "netrelIsCutNode", "netrelIsolationProbability"]) == 58
    )
    assert stack.value(f"{LINKS} {complete.format('r')}", name=name, keys=[*shared, "netrelIsBridge"]) == 87
    ranks = "MATCH ()-[r:RECOMMENDED_LINK {network: $name}]->() WHERE r.gain > 0 RETURN collect(r.rank)"
    assert sorted(stack.value(ranks, name=name)) == [1, 2, 3]
    reasons = stack.value(ranks.replace("collect(r.rank)", "collect(r.reason)"), name=name)
    assert ["single points of failure" in reason for reason in reasons] == [True] * 3

    shown, direct = stack.json("show", name), stack.json("analyze", *arguments)
    assert {key: shown[key] for key in direct} == direct
    assert shown["status"] == "current"
    assert name in stack.netrel("list").stdout
    assert "Geant2012" in stack.netrel("compare", name, "topohub:topozoo/Geant2012").stdout
    assert "exact" in stack.netrel("show", name, "--history").stdout

    page = stack.client.elements(name, "links", sort="criticality", descending=True, offset=2, limit=5)
    assert page.total == 87
    assert list(page.rows) == sorted(direct["links"], key=lambda row: -row["criticality"])[2:7]
    assert stack.client.summary(name).link.reliability == network["linkReliability"]


def test_demo(stack):
    shown = stack.netrel("demo").stdout
    assert f"{stack.current('demo-geant')['reliability']:.10g}" in shown
    assert f"{stack.current('demo-feeder')['outagesSaidiHoursValue']:.4g}" in shown
    assert "netrel down" in shown
    stack.client.delete("demo-feeder")
    stack.netrel("delete", "demo-geant")
    assert "demo-geant" in stack.netrel("show", "demo-geant", code=2).stderr


def test_cookbook(stack, name):
    stack.client.store(name, netrel.read("topohub:topozoo/Geant2012"), Options(sources=("0",)))
    stack.client.store(f"{name}-feeder", examples.STREET, examples.STREET_OPTIONS)
    stack.client.store(f"{name}-circuits", examples.STREET, examples.CIRCUIT_OPTIONS)
    stack.client.store(f"{name}-automated", examples.AUTOMATED_STREET, examples.AUTOMATED_OPTIONS)
    # These ask for what a bare backbone lacks.
    other = dict.fromkeys(("supply", "customer-outages", "faults", "switches-to-add"), "-feeder")
    other |= dict.fromkeys(("missed-targets", "services-by-link", "risk-groups"), "-circuits")
    other |= {"services": "-circuits", "service-totals": "-circuits", "history": "-feeder"}
    other |= {"areas": "-automated"}
    for suffix in ("", "-feeder", "-circuits", "-automated"):
        stack.current(name + suffix)
    manual = (Path(__file__).parents[2] / "docs/graph-model.md").read_text()
    for title, query in cookbook().items():
        rows = stack.cypher(query, network=name + other.get(title, ""))
        assert rows, title
        empty = {column for column in rows[0] if all(row[column] is None for row in rows)}
        assert empty <= {"cost", "demand"}, title
        assert query in manual, f"docs/graph-model.md does not show {title} as it is"
    bridges = stack.json("cypher", "bridges", "--network", name)
    assert len(bridges) == stack.network(name)["bridgeCount"]


def test_cypher_command(stack):
    rows = stack.json(
        "cypher", "RETURN $n + 1 AS n, date('2024-02-29') AS day, 0.0 / 0 AS gap", "--param", "n=1"
    )
    assert rows == [{"n": 2, "day": "2024-02-29", "gap": None}]
    assert "Invalid input" in stack.netrel("cypher", "RETRUN 1", code=2).stderr


def test_awkward_columns_are_kept(stack, name):
    columns = {
        "network": ["a", "b"],
        "fileNetwork": [1, 2],
        "netrelImportance": [5, None],
        "odd `name`": [2**70, {"a": [1]}],
        "mixed": [[1, "x"], [1, 2]],
    }
    report = stack.client.store(name, Network(["x", "y"], [(0, 1), (1, 0)], node_properties=columns), QUICK)
    assert report.renamed_columns == {
        "network": "fileFileNetwork",
        "netrelImportance": "fileNetrelImportance",
    }
    assert stack.current(name)["linkReliability"] == pytest.approx(1 - 0.01**2)
    assert stack.client.load(name)[0].node_properties == {
        "fileFileNetwork": ["a", "b"],
        "fileNetwork": [1, 2],
        "fileNetrelImportance": [5, None],
        "odd `name`": [str(2**70), '{"a": [1]}'],
        "mixed": ['[1, "x"]', [1, 2]],
    }


@pytest.mark.parametrize("size", TRANSACTION_SIZES)
def test_reimport(stack, name, size):
    stack.client.store(name, ring(size, owner=["a", "b", *[None] * (size - 2)]), QUICK)
    stack.current(name)
    stack.cypher(f"{LINKS} WHERE a.id = '3' SET r.owner = 'by hand', a.note = 'kept'", name=name)
    # Listed backwards, so that every link has another id than before.
    longer = ring(size + 1)
    longer = Network(
        longer.node_ids, longer.link_ends[::-1], link_properties={"owner": [*[None] * size, "c"]}
    )
    report = stack.client.store(name, longer)
    assert (report.nodes_added, report.links_added, report.links_removed) == (1, 2, 1)
    assert stack.current(name, 2)["linkReliability"] == ring_reliability(size + 1)
    owners = stack.cypher(
        f"{LINKS} WHERE r.owner IS NOT NULL RETURN a.id, r.owner, a.note ORDER BY a.id", name=name
    )
    assert [tuple(row.values()) for row in owners] == [("0", "c", None), ("3", "by hand", "kept")]
    assert stack.value(f"{LINKS} WHERE r.netrelRevision = 2 RETURN count(r)", name=name) == size + 1


def test_failed_or_repeated_import_changes_nothing(stack, name, tmp_path):
    stack.client.store(name, ring(5), QUICK)
    before = stack.current(name)
    (tmp_path / "bad.csv").write_text("source,target,availability\na,b,high\n")
    assert "high" in stack.netrel("import", tmp_path / "bad.csv", "--name", name, code=2).stderr
    with pytest.raises(InputError, match="nowhere"):
        stack.client.store(name, ring(9), Options(terminals=("nowhere",)))
    assert stack.network(name) == before
    stack.client.store(name, ring(5), QUICK)
    assert stack.network(name) | {"importBlobs": None} == before | {"importBlobs": None}


@pytest.mark.parametrize("size", TRANSACTION_SIZES)
def test_delete_leaves_nothing(stack, name, size):
    census = "RETURN [COUNT { (n) }, COUNT { ()-->() }]"
    before = stack.value(census)
    stack.client.store(name, ring(size), Options(add_links=1))
    stack.current(name)
    stack.client.delete(name, can_undo=False)
    assert stack.value(census) == before


def test_upload_job(stack, name, tmp_path):
    def outcome(content):
        request = {
            "name": name,
            "files": {"ring.csv": base64.b64encode(content).decode()},
            "options": QUICK.to_dict(),
        }
        job = stack.client.submit("import", request)
        return eventually(lambda: (now := stack.client.job(job.id)).status in ("done", "failed") and now)

    assert outcome(ring_file(tmp_path / "ring.csv", 6).read_bytes()).result["linksAdded"] == 6
    assert stack.current(name)["linkReliability"] == ring_reliability(6)
    failed = outcome(b"source,target,availability\na,b,high\n")
    assert failed.status == "failed"
    assert "high" in failed.error


def test_client_loads_no_kernels():
    script = "import json, sys, netrel_service.client; print(json.dumps(list(sys.modules)))"
    assert "numba" not in json.loads(subprocess.check_output([sys.executable, "-c", script]))
