"""The routes, from upload to deletion."""

import base64
import io
from concurrent.futures import ThreadPoolExecutor

import pytest

import netrel
from netrel.options.changes import Changes
from netrel.runner import Runner
from netrel_workers.kinds import run_kind
from tests.integration.web.service import (
    AWKWARD,
    AWKWARD_NODE,
    KITE,
    assert_error,
    kite_link_reliability,
    path_of,
)


def test_results(api, reader, awkward):
    assert AWKWARD in [state["name"] for state in reader.json("networks")]
    summary = reader.json(f"{awkward}/summary")
    assert summary["link"]["reliability"] == kite_link_reliability()
    assert reader.json(awkward)["reliability"] == summary["combined"]["reliability"]
    assert reader.json(f"{awkward}/curves") == summary["curves"]
    assert reader.json(f"{awkward}/recommendations")["plan"] == summary["plan"]
    assert reader.json(f"{awkward}/options") == netrel.Options().to_dict()
    assert [entry["reason"] for entry in reader.json(f"{awkward}/history")] == ["import"]
    kinds = [
        feature["properties"]["netrelElement"] for feature in reader.json(f"{awkward}/geojson")["features"]
    ]
    assert kinds == ["node"] * 5 + ["link"] * 5 + ["recommendation"] * len(summary["recommendations"])


def test_paging_and_sorting(reader, awkward):
    pages = [
        reader.json(f"{awkward}/links", sort="nodesCutOff", order="descending", offset=offset, limit=2)
        for offset in (0, 2, 4, 6)
    ]
    assert {page["total"] for page in pages} == {5}
    assert [row["id"] for page in pages for row in page["rows"]] == ["cd", "de", "ab", "bc", "ca"]
    assert reader.json(f"{awkward}/nodes", sort="name", limit=1)["rows"][0]["name"] == AWKWARD_NODE
    assert_error(reader.get(f"{awkward}/nodes", params={"sort": "colour"}), 422, "criticality")
    assert_error(reader.get(f"{awkward}/nodes", params={"limit": 0}), 422, "limit")


def test_what_if_and_compare_change_nothing(api, awkward, name):
    question = {"changes": {"addLink": ["e:a"]}, "options": {"linkAvailability": 0.9}}
    answer = api.result(api.post(f"{awkward}/what-if", json=question))
    assert answer["before"]["link"]["reliability"] == kite_link_reliability(0.9)
    assert [answer[side]["network"]["bridgeCount"] for side in ("before", "after")] == [2, 0]
    failed = api.ended(api.post(f"{awkward}/what-if", json={"changes": {"removeNode": ["z"]}}))
    assert failed["status"] == "failed"
    assert "'z'" in failed["error"]

    api.stored(name, KITE + "ea,e,a\n")
    comparison = api.result(api.post("compare", json={"first": AWKWARD, "second": name}))
    assert comparison["link"]["betterNearOne"] == "second"
    assert api.json(awkward)["revision"] == 1


def test_edit_accept_run_and_delete(api, name):
    path = api.stored(name, options='{"linkAvailability": 0.9}')
    assert api.json(f"{path}/summary")["link"]["reliability"] == kite_link_reliability(0.9)
    assert api.result(api.patch(path, json={"removeNode": ["e"]}))["revision"] == 2
    assert_error(api.patch(path, json={}), 422, "Name a change")
    assert api.current(name)["nodeCount"] == 4
    outdated = api.post(f"{path}/accept", json={"ranks": [1], "analyzedRevision": 1})
    assert "analysed again" in api.ended(outdated)["error"]
    api.result(api.post(f"{path}/accept", json={"ranks": [1], "analyzedRevision": 2}))
    assert api.current(name)["linkCount"] == 5

    assert api.post(f"{path}/run", json={"curves": False}).status_code == 202
    api.current(name)
    assert api.json(f"{path}/options")["linkAvailability"] == 0.9
    assert_error(api.get(f"{path}/curves"), 404, "no curves")
    api.result(api.delete(path))
    assert_error(api.get(path), 404)


def test_an_edit_that_is_run_again_is_made_once(stack, api, name):
    api.stored(name)
    request = {"name": name, "changes": {"addLink": ["e:a"]}}
    counts = [run_kind("edit", stack.client, request | {"key": key}, Runner())["linkCount"] for key in "aaba"]
    assert counts == [6, 6, 7, 7]


def test_cancel(api, name):
    path = api.stored(name)
    endless = {"method": "sampled", "samples": 2**50, "minLinkConnectivity": 2}
    started = api.post(f"{path}/what-if", json={"changes": {"addLink": ["e:a"]}, "options": endless})
    assert api.post(f"jobs/{started.json()['id']}/cancel").json()["status"] == "cancelled"
    assert api.post(f"{path}/run", json=endless).json()["status"] == "queued"
    assert api.post(f"{path}/cancel").json()["status"] == "stale"
    assert api.json(f"{path}/dashboard")["isStale"]


def test_uploads(api, name):
    files = [("files", (f"{name}.csv", KITE)), ("files", ("nodes.csv", "id,latitude,longitude\na,50,8\n"))]
    assert api.result(api.post("networks", files=files))["nodesAdded"] == 5
    assert_error(api.upload(name), 409, name)
    assert api.result(api.upload(name, KITE + "ea,e,a\n", replace="true"))["linksAdded"] == 1
    assert_error(api.upload(f"{name}-2", options='{"linkAvailability": 2}'), 422, "link availability")
    assert_error(api.upload(f"{name}-2", options="[]"), 422, "JSON object")
    assert_error(api.post("networks", files=[files[0], files[0]]), 422, "same name")
    refused = api.ended(api.upload(f"{name}-2", "source,target,availability\na,b,high\n", "../up/bad.csv"))
    assert refused["status"] == "failed"
    assert refused["error"].startswith("bad.csv")
    assert api.ended(api.upload(f"{name}-2", io.BytesIO(b""), "topohub:x"))["status"] == "failed"


def test_two_uploads_under_one_name(stack, api, name):
    with stack.paused("worker-small"):
        first, second = api.upload(name), api.upload(name, KITE + "ea,e,a\n")
    assert_error(second, 409, name)
    api.result(first)
    # Another replica of the service would not have seen the first.
    files = {"links.csv": base64.b64encode(b"source,target\nx,y\n").decode()}
    with pytest.raises(netrel.InputError, match="already"):
        run_kind("import", stack.client, {"name": name, "files": files, "creator": "other"}, Runner())
    assert api.current(name)["linkCount"] == 5


def test_losses_are_reported_and_undone(api, name):
    path = api.stored(name)
    assert api.result(api.patch(path, json={"removeNode": ["e"]}))["losses"] == ["link de (d – e)"]
    assert len(api.result(api.upload(name, dryRun="true"))["losses"]) == 2
    assert api.result(api.upload(name, replace="true", keepEdits="true"))["nodesAdded"] == 0
    api.result(api.delete(path))
    assert [api.result(api.post(f"{path}/undo"))["action"] for _ in range(2)] == ["delete", "edit"]
    assert api.current(name)["nodeCount"] == 5
    assert_error(api.post(f"{path}-not/undo"), 404, "nothing to undo")


def test_old_results_are_marked(stack, api, name):
    path = api.stored(name)
    flagged = ("nodes", "links", "recommendations", "geojson", "dashboard")
    assert not any(api.json(f"{path}/{route}").get("isStale") for route in flagged)
    stack.cypher("MATCH (n:NetworkNode {network: $name}) SET n.mtbfHours = 5", name=name)
    assert stack.settled(name, 2)["status"] == "failed"
    assert all(api.json(f"{path}/{route}").get("isStale") for route in flagged)
    assert "last good results" in api.json(f"{path}/summary")["warnings"][0]
    for route in (*flagged, "summary", "curves"):
        assert api.get(f"{path}/{route}").headers["Netrel-Status"] == "failed"


NEED_SOURCES = {
    "worst-supplied",
    "supply",
    "supply-critical-links",
    "supply-critical-nodes",
    "customer-outages",
}
NEED_MORE_INPUTS = {"areas", "faults", "switches-to-add", "risk-groups", "missed-targets", "services-by-link"}
NEED_MORE_INPUTS |= {"services", "service-totals"}


def test_each_panels_cypher_runs_as_pasted(stack, api, awkward):
    queries = api.json(f"{awkward}/dashboard")["queries"]
    rows = {key: stack.cypher(query) for key, query in queries.items()}
    assert [row["name"] for row in rows["cut-nodes"] if row["id"] == "d"] == [AWKWARD_NODE]
    assert {key for key in rows if not rows[key]} == NEED_SOURCES | NEED_MORE_INPUTS


@pytest.fixture
def own_graph(stack):
    stack.cypher(
        "CREATE (:`Web site` {code: 'x', kind: 'plant'})-[:CABLE]->(:`Web site` {code: 'y'})"
        "-[:CABLE]->(:`Web site` {code: 'z'})"
    )
    yield {"nodeLabels": ["Web site"], "linkTypes": ["CABLE"], "idProperty": "code"}
    stack.cypher("MATCH (n:`Web site`) DETACH DELETE n")


def test_attach_gets_cypher_in_the_graphs_own_names(stack, api, own_graph, name):
    scope = own_graph | {"sourceFilters": [{"property": "kind", "value": "plant"}]}
    assert api.put(path_of(name), json={"scope": scope, "prefix": "risk"}).status_code == 202
    api.current(name)
    dashboard = api.json(f"{path_of(name)}/dashboard")
    assert (dashboard["canAccept"], dashboard["sources"]) == (False, ["x"])
    rows = {key: stack.cypher(query) for key, query in dashboard["queries"].items()}
    assert {key for key in rows if not rows[key]} == NEED_MORE_INPUTS
    assert [(row["source"], row["target"]) for row in rows["bridges"]] == [("x", "y"), ("y", "z")]


def test_busy_readers_never_delay_a_change(stack, api, reader, name):
    """Readers share reads, but whoever asks after a change must see it."""
    path = api.stored(name)
    with ThreadPoolExecutor(8) as pool:
        reads = [pool.submit(reader.json, path) for _ in range(200)]
        for revision in range(2, 8):
            stack.client.edit(name, Changes(set_link={"ab": revision / 10}))
            assert reader.json(path)["revision"] == revision
    assert {read.result()["name"] for read in reads} == {name}
