import csv
import io
import json
from dataclasses import replace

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


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("ids", [["a;b", "a", "b", "c,d"], [1, 0, 2, 10], ["to", "from", "no", '["x"]']])
def test_devices_come_back_at_their_own_ends(tmp_path, suffix, ids):
    a, b, c, d = ids
    # Each pair is joined both ways, so the export turns half of the links round.
    network = Network(
        ids,
        [(0, 1), (1, 0), (1, 2), (2, 1), (3, 0), (0, 3)],
        node_properties={"customers": [1234, None, 0, 5], "switchingHours": [None, 0.25, None, None]},
        link_properties={
            "breakerAt": [[a], [b], None, [c], [d], None],
            "switchAt": [[a, b], [a], [b], None, None, [a, d]],
            "normallyOpen": [False, True, False, False, False, True],
            "switchingHours": [0.5, None, 1.125, None, None, 2],
        },
    )
    nodes, links = essence(round_trip(network, tmp_path / f"out.{suffix}"), True)
    own_nodes, own_links = essence(network, True)
    assert nodes == [(str(node), row) for node, row in own_nodes]
    assert links == [(link, set(map(str, ends)), row) for link, ends, row in own_links]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_columns_that_devices_came_from_do_not_bring_them_back(samples, tmp_path, suffix):
    network = netrel.read(samples / "feeder.csv", samples / "feeder.nodes.csv")
    assert essence(round_trip(network, tmp_path / f"all.{suffix}")) == essence(network)
    others = {name: column for name, column in network.link_properties.items() if name != "breakerAt"}
    again = round_trip(replace(network, link_properties=others), tmp_path / f"fewer.{suffix}")
    assert "breakerAt" not in again.link_properties
    assert link_values(again, "file_Fuse") == link_values(network, "Fuse")


def test_lists_of_ids_and_of_rows_among_the_results(ring, tmp_path):
    network, analysis = ring
    analysis = analysis | {
        "links": [row | {"devicesToOpen": ["a;b", "7"]} for row in analysis["links"]],
        "outages": {"saifi": {"value": 0.25, "method": "exact"}},
        "riskGroups": [{"name": "duct", "criticality": 0.5}],
        "switches": [{"link": "1", "node": "Bonn"}],
    }
    write(network, tmp_path / "out.csv", analysis)
    assert (tmp_path / "out.switches.csv").read_text().split() == ["netrelLink,netrelNode", "1,Bonn"]
    assert (tmp_path / "out.risk-groups.csv").read_text().split()[1] == "duct,0.5"
    book = openpyxl.load_workbook(io.BytesIO(export(network, "xlsx", analysis)))
    assert list(book["Risk groups"].values)[1] == ("duct", 0.5)
    assert dict(book["Summary"].values)["outages_saifi_value"] == 0.25
    graph = nx.parse_graphml(export(network, "graphml", analysis))
    assert graph.graph["saifi"] == 0.25
    assert {ids for _, _, ids in graph.edges(data="netrelDevicesToOpen")} == {'["a;b", "7"]'}
    for suffix in SUFFIXES[1:]:
        again = round_trip(network, tmp_path / f"out.{suffix}", analysis)
        assert essence(again, True) == essence(network, True)
