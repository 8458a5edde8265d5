import json
import math
import os
import re
import subprocess
import sys

import networkx as nx
import pytest

from netrel.results.estimate import Estimate
from netrel.results.phrases import percentage
from netrel_service.cli.main import COMMANDS


def netrel(*words):
    return subprocess.run([sys.executable, "-m", "netrel_service", *words], capture_output=True, text=True)


@pytest.fixture
def links(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to\nAston,[red]Bury\n[red]Bury,Crewe\nCrewe,Aston\nCrewe,Derby\n")
    return str(path)


def test_analyze_speaks_a_planners_language(links):
    result = netrel("analyze", links, "--link-availability", "99%", "--node-availability", "1")
    assert result.returncode == 0, result.stderr
    for expected in ("1 bridge and 1 cut node", "98.970%", "5,411", "Crewe – Derby", "[red]Bury"):
        assert expected in result.stdout


def test_analyze_prints_only_json_when_asked(links):
    result = netrel("analyze", links, "--json", "--terminals", "Crewe,Derby", "--add-links", "0")
    assert json.loads(result.stdout)["combined"]["reliability"] == pytest.approx(0.999 * 0.9999**2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--link-availability", "high"], "link availability is 'high'"), (["--sources", "Derbi"], "'Derby'?")],
)
def test_bad_input_exits_with_2_and_no_traceback(links, flags, message):
    result = netrel("analyze", links, *flags)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr


def test_help_needs_no_heavy_import():
    script = f"""
import sys
from netrel_service.cli.main import application
for command in {list(COMMANDS)}:
    application(command)([command, "--help"], standalone_mode=False)
sys.exit(" ".join({{"numba", "scipy", "neo4j", "celery", "networkx", "fastapi"}} & set(sys.modules)) or 0)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "--link-availability" in result.stdout


def test_a_terminal_without_unicode_still_gets_the_tables(links, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert "Crewe ? Derby" in netrel("analyze", links).stdout


@pytest.mark.parametrize(("logarithm", "shown"), [(math.log(9.9999e-9), "1.00e-8"), (-1e7, "1.52e-4342945")])
def test_a_tiny_reliability_keeps_its_digits(logarithm, shown):
    bounds = dict.fromkeys(("unreliability", "unreliability_low", "unreliability_high"), 1)
    tiny = Estimate(reliability=math.exp(logarithm), log_reliability=logarithm, method="exact", **bounds)
    assert percentage(tiny) == shown


def test_nodes_of_one_name_are_told_apart(tmp_path):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "Mill", 1: "Weir", 2: "Mill"}, "name")
    nx.write_graphml(graph, tmp_path / "mills.graphml")
    shown = netrel("analyze", str(tmp_path / "mills.graphml"), "--node-availability", "99.95%").stdout
    assert re.search(r"Mill \(id [02]\) – Mill \(id [02]\)", shown)
    assert "No failure data for 3 nodes: taken as 99.95% available" in shown


def test_help_is_short_for_h_leads_with_common_options_and_fits_the_columns():
    def printed(*words, columns):
        environment = os.environ | {"COLUMNS": str(columns)}
        command = [sys.executable, "-m", "netrel_service", *words]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    narrow, wide = (printed("analyze", "-h", columns=columns) for columns in (70, 200))
    assert narrow.index("Most used:") < narrow.index("--sources") < narrow.index("--seed")
    assert max(map(len, narrow.splitlines())) <= 70 < 130 < max(map(len, wide.splitlines()))
    assert max(map(len, printed("cypher", columns=60).splitlines())) <= 60


@pytest.mark.parametrize(
    ("typed", "meant"), [("critical_link", "critical-links"), ("worst", "worst-supplied")]
)
def test_a_mistyped_question_is_answered_with_the_right_name(typed, meant):
    assert f"Did you mean {meant}" in netrel("cypher", typed).stderr
