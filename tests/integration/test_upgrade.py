"""A home that the first release has worked in opens under today's code, with no manual step."""

import json
import subprocess

import psutil
import pytest

from tests import first_release
from tests.integration.rings import P, path_reliability, ring_file, ring_reliability
from tests.integration.stack import SETTINGS, Stack

GRAPH = "CREATE (:Site {code: 1})-[:FIBRE]->(:Site {code: 2})-[:FIBRE]->(:Site {code: 3})"
CUSTOMER = "MATCH (n:NetworkNode {network: 'town', id: 'b'}) SET n.owner = 'us' CREATE (:Customer)-[:AT]->(n)"
QUICK = "--link-availability", P, "--no-curves"


@pytest.mark.upgrade
def test_upgrade(tmp_path):
    today = Stack(tmp_path / "home", **SETTINGS)
    program = first_release.first_release() / "netrel"
    environment = {name: value for name, value in today.environment.items() if name != "PYTHONPATH"}

    def former(*words):
        done = subprocess.run([program, *map(str, words)], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout) if "--json" in words else None

    town = tmp_path / "town.csv"
    town.write_text("source,target\na,b\nb,c\nc,d\n")
    try:
        former("up", "--detach")
        former("import", town, *QUICK, "--add-links", 1, "--wait")
        former("accept", "town", "--wait")
        former("schedule", "town", "0 6 29 2 *", "--timezone", "Europe/Berlin")
        former("cypher", CUSTOMER)
        former("cypher", GRAPH)
        scope = "--node-label", "Site", "--link-type", "FIBRE", "--id-property", "code"
        former("attach", "sites", *scope, *QUICK, "--add-links", 0, "--wait")
        before = {name: former("show", name, "--json") for name in ("town", "sites")}
        history = former("show", "town", "--history", "--json")
        # The supervisor goes first, or it would start a worker that takes the job.
        worker = psutil.Process(today.pid("worker-small"))
        worker.suspend()
        queued = former("import", ring_file(tmp_path / "waiting.csv", 6), *QUICK, "--json")
        assert queued["status"] == "queued"
        for process in [worker.parent(), *worker.children(recursive=True), worker]:
            process.kill()
    finally:
        former("down")
    assert json.loads((today.home / "format.json").read_text()) == {"formatVersion": 1}

    with today.running():
        assert today.current("waiting")["linkReliability"] == ring_reliability(6)
        for name, old in before.items():
            assert today.client.check(name)
            assert old.items() <= today.json("show", name).items()
        for old, new in zip(history, today.json("show", "town", "--history"), strict=True):
            assert (old["reason"], old["changes"], old["finishedAt"]) == (
                new["reason"],
                new["changes"],
                new["finishedAt"],
            )
        assert today.client.state("town").schedule == "0 6 29 2 *"
        assert today.value("MATCH (:Customer)-->(n {id: 'b'}) RETURN n.owner") == "us"
        today.netrel("report", "town", "--output", tmp_path / "town.html")
        today.netrel("export", "town", "--output", tmp_path / "town.xlsx")

        today.netrel("copy", "town", "scenario", "--wait")
        assert today.json("diff", "town", "scenario")["addedLinkCount"] == 0
        assert "accepted or added by hand" in today.netrel("import", town, "--wait").stdout
        assert today.current("town")["linkReliability"] == path_reliability(3)
        today.netrel("undo", "town", "--wait")
        assert today.current("town")["linkReliability"] == ring_reliability(4)
