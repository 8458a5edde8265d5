import csv
import io
import json

import networkx as nx
import openpyxl
import pytest

import netrel
from netrel import InputError, Network
from netrel.formats.writers.output import export, geojson_features, write
from tests.formats.comparing import TEXT_SAMPLES, essence, link_values

SUFFIXES = ["csv", "zip", "xlsx", "graphml", "geojson", "json"]
AWKWARD = ["=1+1", "+SUM(A1)", "-2+3", "@x", "'=y", "-5", "007", 'a,"b"', "<&>", "two\nlines", "Łódź", "#N/A"]


def awkward_network():
    count = len(AWKWARD)
    return Network(
        AWKWARD,
        [(node, (node + 1) % count) for node in range(count)],
        AWKWARD,
        {"name": AWKWARD[::-1], "=title": AWKWARD, "from": [1990] * count, "to": [2040] * count},
        {
            "unavailability": [0.1 + 0.2, 2e-17] * 6,
            "riskGroups": [["a;b", "07"], None] * 6,
            "lit": [True] * 12,
        },
    )


def round_trip(network, path, analysis=None):
    files = write(network, path, analysis)
    return netrel.read(file for file in files if "recommendations" not in file.name)


@pytest.fixture(scope="module")
def ring(samples):
    network = netrel.read(samples / "ring.csv", samples / "ring.nodes.csv")
    return network, netrel.analyze(network, add_links=1).to_dict()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_sample_comes_back_the_same(samples, tmp_path, suffix):
    for name in [*TEXT_SAMPLES, "feed"]:
        for options in ({}, {"failure_data": False, "include_out_of_service": True}):
            network = netrel.read(samples / name, **options)
            assert essence(round_trip(network, tmp_path / f"out.{suffix}")) == essence(network), name


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_values_come_back_the_same(tmp_path, suffix):
    network = awkward_network()
    assert essence(round_trip(network, tmp_path / f"out.{suffix}"), True) == essence(network, True)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_results_and_recommendations_are_not_read_back_as_network(ring, tmp_path, suffix):
    network, analysis = ring
    assert analysis["recommendations"]
    assert essence(round_trip(network, tmp_path / f"out.{suffix}", analysis), True) == essence(network, True)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_opposite_parallel_links_are_not_folded_on_the_way_back(tmp_path, suffix):
    network = Network(["a", "b"], [(0, 1), (1, 0)], link_properties={"source": ["survey", "map"]})
    again = round_trip(network, tmp_path / f"out.{suffix}")
    assert link_values(again, "file_source") == ["survey", "map"]


def test_unlimited_branches_stay_unlimited(shared_data, tmp_path):
    network = netrel.read(shared_data / "networks" / "matpower" / "case118.m")
    assert set(link_values(round_trip(network, tmp_path / "out.zip"), "capacity")) == {None}


def test_no_cell_is_a_formula(tmp_path):
    for path in write(awkward_network(), tmp_path / "tables", output_format="csv"):
        cells = [cell for row in csv.reader(io.StringIO(path.read_text("utf-8-sig"))) for cell in row]
        assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} == {"-5"}
    book = openpyxl.load_workbook(io.BytesIO(export(awkward_network(), "xlsx")))
    assert [(cell.value, cell.data_type) for cell in book["Nodes"]["A"][1:]] == [
        (text, "s") for text in AWKWARD
    ]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_other_programs_find_the_results(ring):
    network, analysis = ring
    expected = {row["id"]: row["criticality"] for row in analysis["nodes"]}
    from_graphml = nx.parse_graphml(export(network, "graphml", analysis))
    from_json = nx.node_link_graph(json.loads(export(network, "json", analysis)), edges="edges")
    for graph in (from_graphml, from_json):
        assert dict(graph.nodes(data="netrelCriticality")) == expected
        assert [{a, b} for a, b, is_bridge in graph.edges(data="netrelIsBridge") if is_bridge] == [
            {"Mainz", "007"}
        ]
    summary = dict(openpyxl.load_workbook(io.BytesIO(export(network, "xlsx", analysis)))["Summary"].values)
    assert summary["combined_unreliability"] == analysis["combined"]["unreliability"]


def test_geojson_has_longitude_first_and_marks_each_kind_of_feature(ring):
    features = geojson_features(*ring)["features"]
    kinds = [feature["properties"]["netrelElement"] for feature in features]
    assert kinds == ["node"] * 5 + ["link"] * 6 + ["recommendation"]
    assert features[5]["geometry"] == {"type": "LineString", "coordinates": [[6.96, 50.94], [7.1, 50.73]]}


def test_results_of_an_older_revision_are_matched_by_id(ring):
    network, analysis = ring
    older = analysis | {"links": analysis["links"][:0:-1]}
    links = json.loads(export(network, "json", older))["edges"]
    assert [link.get("netrelIsBridge") for link in links] == [None, False, False, False, False, True]


def test_paths_that_cannot_be_written(tmp_path):
    (tmp_path / "taken.json").mkdir()
    for name, message in (("out.pdf", "names no format"), ("taken.json", "Cannot write")):
        with pytest.raises(InputError, match=message):
            write(awkward_network(), tmp_path / name)
