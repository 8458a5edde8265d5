"""Results as a planner reads them: in the terminal, a workbook or a notebook."""

import random

import networkx as nx
import openpyxl
import pytest

import netrel
from netrel.network import as_network
from netrel.results.estimate import Measure
from netrel.results.phrases import method_and_error, percent, share_percent, share_with_error


def test_no_probability_is_rounded_beyond_its_error():
    chance = random.Random(1)
    for _ in range(500):
        missing = 10 ** chance.uniform(-9, -0.1)
        value, error = chance.choice([missing, 1 - missing]), missing * 10 ** chance.uniform(-4, -0.5)
        sampled = Measure(value=value, low=value - error, high=value + error, method="sampled")
        assert abs(float(share_percent(sampled)[:-1]) / 100 - value) <= error
        assert abs(float(percent(value)[:-1]) / 100 - value) <= 0.01 * missing
        assert float(share_with_error(value, 0)[:-1]) not in (0, 100) or missing < 1e-8
        if (
            len(ends := method_and_error("sampled", sampled.low, sampled.high).split("95% ")[1].split(" to "))
            == 2
        ):
            assert list(map(float, ends)) == pytest.approx([sampled.low, sampled.high], abs=error / 10)


@pytest.mark.parametrize(
    ("options", "first"),
    [
        ({}, ("Reliability", "81.00%", "exact")),
        ({"sources": [0]}, ("Demand supplied", "85.5%", "exact")),
        ({"services": ["0:1"]}, ("Traffic served", "90%", "exact")),
    ],
)
def test_the_workbook_and_the_notebook_open_with_the_headline(options, first, tmp_path):
    network = as_network(nx.path_graph(3))
    analysis = netrel.analyze(network, link_availability=0.9, node_availability=1, curves=False, **options)
    netrel.write(network, tmp_path / "a.xlsx", analysis)
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values)
    assert rows[1] == (first[0], f"{first[1]} ({first[2]})")
    assert ("combined_reliability", analysis.combined.reliability) in rows
    assert "".join(f"<td>{cell}</td>" for cell in first) in analysis._repr_html_()
    assert "<td>0 – 1</td>" in analysis._repr_html_()


def test_names_stay_text_in_a_notebook():
    network = as_network(nx.Graph([("<i>", "b", {"<u>": 1})], name="<s>"))
    shown = network._repr_html_() + netrel.analyze(network, curves=False)._repr_html_()
    for tag in "ius":
        assert f"&lt;{tag}&gt;" in shown
        assert f"<{tag}>" not in shown
