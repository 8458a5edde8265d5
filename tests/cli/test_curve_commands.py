import json
import sys

import networkx as nx
import pytest

from netrel import Network, Options
from netrel.curves import deletion_curve
from netrel.curves.curve import AVAILABILITIES
from netrel.curves.description import describe, summarise
from netrel.problem import Problem
from netrel.results.estimate import Measure
from netrel.runner import Runner
from netrel_service.cli.main import main
from netrel_service.cli.tables.curves import availability_text, print_curves, unreliability_text


@pytest.fixture
def netrel(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder that holds a ring of five, and a ring of four with a tail."""
    for name, links in (("ring", "ab bc cd de ea"), ("tailed", "ab bc cd da ae")):
        (tmp_path / f"{name}.csv").write_text("\n".join(["source,target", *map(",".join, links.split())]))
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["netrel", *line.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def test_compare(netrel):
    code, text = netrel("compare tailed.csv ring.csv")
    assert code == 0
    assert "B is more reliable at every availability." in text
    assert "The curves cross at 50%. Above that, B is more reliable." in text


def test_compare_as_json_with_options(netrel):
    _, text = netrel(
        "compare ring.csv tailed.csv --terminals a,e --link-availability 0.5 --node-availability 1 --json"
    )
    found = json.loads(text.splitlines()[-1])
    assert found["first"]["combined"]["unreliability"] == pytest.approx(0.5 * (1 - 0.5**4))
    assert found["link"]["second"]["reliabilities"] == pytest.approx(found["availabilities"])


def test_polynomial(netrel):
    code, text = netrel("polynomial ring.csv --form p")
    assert code == 0
    assert "4  5\n5  -4\n" in text
    found = json.loads(netrel("polynomial ring.csv --model node --json")[1].splitlines()[-1])
    assert found["coefficients"]["p"] == ["0", "5", "-15", "20", "-10", "1"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("polynomial ring.csv --form Z", "no form 'Z'"),
        ("polynomial ring.csv --model both", "'link' or 'node'"),
        ("polynomial ring.csv --terminals a,z", "no node"),
        ("polynomial ring.csv --time-budget 1e-9", "--time-budget"),
        ("compare ring.csv tailed.csv --target-reliability 1", "target reliability"),
    ],
)
def test_bad_input(netrel, line, message):
    code, text = netrel(line)
    assert code == 2
    assert message in text


def test_the_block_in_an_analysis(capsys):
    options = Options(link_availability=0.99)
    curves, _ = describe(Problem.of(Network.from_networkx(nx.cycle_graph(10)), options), options, Runner())
    print_curves(curves)
    text = " ".join(capsys.readouterr().out.split())
    assert "With links at 99%, unreliability is 0.00427" in text
    assert "first order 0.001" in text
    assert "2 links (45 ways) or 2 nodes (35 ways)" in text


def test_failure_data_does_not_stand_in_the_way_of_a_polynomial(netrel, tmp_path):
    (tmp_path / "ducts.csv").write_text("source,target,outagesPerYear,riskGroups\na,b,2,duct\nb,c,1,duct\n")
    assert netrel("polynomial ducts.csv")[0] == 2
    code, text = netrel("polynomial ducts.csv --risk-group-availability 1")
    assert code == 0
    assert "2  1\n" in text


def test_a_value_whose_interval_spans_orders_of_magnitude_is_shown_as_a_limit():
    curve = summarise(deletion_curve(nx.grid_2d_graph(5, 9), terminals=[(1, 1), (3, 7)]), 1 - 1e-12)
    rare, common = (AVAILABILITIES.index(availability) for availability in (0.999, 0.5))
    assert curve.unreliabilities[rare] > 0
    assert unreliability_text(curve, rare) == f"below {curve.unreliabilities_high[rare]:.3g} (95%)"
    assert unreliability_text(curve, common).startswith(f"{curve.unreliabilities[common]:.3g} (95%: ")
    vague = Measure(value=0.99, low=0.98, high=0.9999, method="sampled")
    assert availability_text(vague) == "at most 99.99% (95%)"
    assert availability_text(vague.model_copy(update={"high": 1})) == "at least 98% (95%)"
    assert availability_text(vague.model_copy(update={"high": 0.995})) == "99% (95%: 98% to 99.5%)"
