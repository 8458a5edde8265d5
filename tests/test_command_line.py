import json
import subprocess
import sys

import pytest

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
