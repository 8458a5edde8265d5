"""What stands in for missing data is said at every entry point."""

import networkx as nx
import pytest

import netrel
from netrel.formats.inspection import Inspection

RING = netrel.Network(
    list("abc"),
    [(0, 1), (1, 2), (2, 0)],
    link_properties={"riskGroups": ["duct", "duct", None], "outagesPerKmYear": [None, None, 0.1]},
)
OPTIONS = {"risk_groups": {"dcut": 1}, "risk_group_availability": 1, "repair_hours": 8}


def warned_by_reliability():
    with pytest.warns(UserWarning, match=".") as caught:
        netrel.reliability(RING, **OPTIONS)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    "warnings",
    [
        warned_by_reliability,
        lambda: netrel.analyze(RING, **OPTIONS).warnings,
        lambda: netrel.what_if(RING, {"addLink": ["a:b"]}, **OPTIONS).warnings,
        lambda: netrel.curves.compare(RING, RING, **OPTIONS).warnings,
    ],
    ids=["reliability", "analyze", "what_if", "compare"],
)
def test_a_misspelt_group_and_a_rate_without_a_length(warnings):
    text = " ".join(warnings())
    assert "No link is in these risk groups: dcut" in text
    assert "For 1 link with a rate per km but no lengthKm" in text


def test_reliability_tells_how_a_graph_was_taken():
    with pytest.warns(UserWarning, match="Direction is ignored"):
        netrel.reliability(nx.DiGraph([(0, 1)]))


def test_inspect_counts_the_links_that_the_analysis_finds_data_for():
    places = {"latitude": [50, 51, None], "longitude": [8, 8, None]}
    network = netrel.Network(list("abc"), [(0, 1), (1, 2)], (), places, {"outagesPerKmYear": [0.1, 0.1]})
    assert Inspection.of_network(network).links_with_failure_data == 1
    assert netrel.analyze(network, repair_hours=8).network.default_link_count == 1
