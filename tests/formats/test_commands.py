import json
import shutil
import sys

import pytest

import netrel
from netrel_service.cli.main import main


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["netrel", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_inspect_tells_counts_properties_and_notices(run, samples):
    code, out, _ = run("inspect", samples / "ring.inp")
    assert code == 0
    assert "5 nodes, 6 links (1 parallel), 2 sources" in out
    assert "links out of service left out: 1 (line 17)" in out

    found = json.loads(run("inspect", samples / "ring.csv", "--repeated-links", "merge", "--json")[1])
    assert (found["linkCount"], found["linksWithFailureData"], found["componentCount"]) == (5, 5, 1)
    assert (
        found["linkProperties"][0].items() >= {"name": "availability", "low": 0.995, "high": 0.9999}.items()
    )


def test_a_refusal_exits_with_2_and_its_remedy_works(run, tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to,Fault rate,MTTR\na,b,0.2,8\n")
    code, _, errors = run("inspect", path)
    assert code == 2
    assert "--units 'Fault rate=/year'" in errors
    assert run("inspect", path, "--units", "Fault rate=/year")[0] == 0


def test_export_analyses_files_with_the_options_given(run, samples, tmp_path):
    output = tmp_path / "ring.json"
    assert run("export", samples / "ring.edges", "--link-availability", "0.9", "--output", output)[0] == 0
    # The spur must be up, and at most one side of the ring down. The doubled side is up with 0.99.
    expected = 0.9 * (0.9**3 + 3 * 0.9**2 * 0.1 * 0.99)
    assert json.loads(output.read_text())["graph"]["analysis"]["link"]["reliability"] == pytest.approx(
        expected
    )
    assert netrel.read(output).link_count == 6


def test_export_converts_to_standard_output(run, samples):
    code, out, _ = run("export", samples / "ring.mtx", "--format", "csv", "--no-results")
    assert (code, out.splitlines()[:2]) == (0, ["id,source,target,weight", "0,2,1,-0.5"])


def test_export_never_overwrites_its_input(run, samples, tmp_path):
    links, nodes = shutil.copy(samples / "ring.csv", tmp_path / "a.csv"), tmp_path / "b.nodes.csv"
    shutil.copy(samples / "ring.nodes.csv", nodes)
    for output in (links, tmp_path / "b.csv"):
        code, _, errors = run("export", links, nodes, "--output", output)
        assert (code, "would be overwritten" in errors) == (2, True)


def test_inspect_counts_devices_and_segments(run, samples):
    out = run("inspect", samples / "feeder.csv", samples / "feeder.nodes.csv")[1]
    assert "7 breakers, 5 switches and 1 tie, in 12 segments." in out
    assert "Only a tie" not in out
    found = json.loads(run("inspect", samples / "valved.inp", samples / "valved.valves.csv", "--json")[1])
    assert (found["switchCount"], found["segmentCount"]) == (6, 5)
    assert "1 switch and" in run("inspect", samples / "ring.inp", "--isolation-valves", "PRV")[1]
    assert "segment" not in run("inspect", samples / "ring.inp")[1]


def test_inspect_reports_nodes_that_only_a_tie_feeds(run, tmp_path):
    links, nodes = tmp_path / "links.csv", tmp_path / "nodes.csv"
    links.write_text("from,to,in service\nS,A,1\nA,B,0\nB,C,1\nX,Y,1\n")
    nodes.write_text("id,is source\nS,yes\n")
    assert "Only a tie feeds 2 nodes: B and C." in run("inspect", links, nodes, "--out-of-service-as-ties")[1]
