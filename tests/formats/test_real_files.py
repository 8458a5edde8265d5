"""Public files, against counts and figures that were obtained with other tools."""

import csv
import json

import networkx as nx
import numpy as np
import pytest
import topohub

import netrel
from tests.formats.comparing import node_rows, noticed, pairs

COMPANIONS = {"csv/scigrid-de/lines.csv": ["csv/scigrid-de/transformers.csv", "csv/scigrid-de/buses.csv"]}
AFTER_FOLDING = {"edges/inf-openflights.edges": 15677, "csv/madrid-gephi/metro_gephi_edges.csv": 278}


@pytest.fixture
def read(shared_data):
    return lambda *names, **options: netrel.read(
        [shared_data / "networks" / name for name in names], **options
    )


def test_every_file_gives_its_counts_with_no_options(shared_data, read):
    with (shared_data / "networks" / "manifest.csv").open() as file:
        entries = [entry for entry in csv.DictReader(file) if entry["nodes"]]
    assert len(entries) > 40
    for entry in entries:
        name = entry["file"]
        network = read(name, *COMPANIONS.get(name, ()))
        assert network.node_count == int(entry["nodes"]), name
        assert network.link_count == AFTER_FOLDING.get(name, int(entry["links"] or 0)), name
        if entry["links"]:
            graph = nx.Graph(pairs(network))
            graph.add_nodes_from(network.node_ids)
            assert graph.number_of_edges() == int(entry["simple_links"]), name
            assert nx.number_connected_components(graph) == int(entry["components"]), name


@pytest.mark.parametrize(
    ("name", "rule", "bridges"),
    [
        ("matpower/case1354pegase.m", "auto", 561),
        ("matpower/case1354pegase.m", "merge", 628),
        ("csv/madrid-gephi/metro_gephi_edges.csv", "auto", 96),
        ("csv/madrid-gephi/metro_gephi_edges.csv", "keep", 0),
        ("zoo-gml/Kdl.gml", "auto", 73),
    ],
)
def test_repeated_links_decide_the_bridges(read, name, rule, bridges):
    assert len(list(nx.bridges(nx.MultiGraph(pairs(read(name, repeated_links=rule)))))) == bridges


def test_rts_gmlc_rates_are_yearly_and_the_reader_says_so(read):
    network = read("csv/rts-gmlc/branch.csv", "csv/rts-gmlc/bus.csv")
    assert noticed(network, "'Perm OutRate' as outagesPerYear (per year")
    estimate = netrel.reliability(network, node_availability=1)
    assert estimate.unreliability == pytest.approx(6.956929237560956e-4, rel=1e-9)


def test_rts_gmlc_without_its_failure_data_gives_the_reference(shared_data, read):
    name = "csv/rts-gmlc/branch.csv"
    case = next(
        case for case in json.loads((shared_data / "reference.json").read_text()) if case["file"] == name
    )
    estimate = netrel.reliability(
        read(name, failure_data=False),
        link_availability=case["linkAvailability"],
        node_availability=case["nodeAvailability"],
    )
    assert estimate.unreliability == pytest.approx(case["unreliability"], rel=1e-9)


def test_the_reference_terminals_are_node_ids(shared_data, read):
    for case in json.loads((shared_data / "reference.json").read_text()):
        if case["terminals"]:
            assert set(case["terminals"]) <= set(read(case["file"]).node_ids)


def test_loads_listed_in_kilowatts_come_out_in_megawatts(read):
    assert read("matpower/case33bw.m").node_numbers("demand").sum() == pytest.approx(3.715)


def test_twins_in_two_formats_agree(read):
    for first, second in (
        ("sndlib-native/germany50.txt", "sndlib-xml/germany50.xml"),
        ("zoo-gml/Dfn.gml", "zoo-graphml/Dfn.graphml"),
        ("mtx/USAir97.mtx", "pajek/USAir97.net"),
    ):
        assert set(map(frozenset, pairs(read(first)))) == set(map(frozenset, pairs(read(second))))


def test_pipes_without_ids_are_joined_by_position(shared_data, read_text):
    def without_ids(name):
        document = json.loads((shared_data / "networks" / "geojson" / name).read_text())
        for feature in document["features"]:
            feature["properties"] = {}
        return json.dumps(document)

    assert read_text(without_ids("ky4_pipes.geojson"), "pipes.geojson").node_count == 962
    imperfect = without_ids("ky4_disconnected_pipes.geojson")
    with pytest.raises(netrel.InputError, match=r"1,156 of 1,156 lines touch no other.*--snap"):
        read_text(imperfect, "pipes.geojson")
    snapped = read_text(imperfect, "pipes.geojson", snap=50)
    assert nx.is_connected(nx.Graph(pairs(snapped)))
    assert noticed(snapped, "within 50 map units")


def test_a_layer_of_points_places_the_nodes_that_spans_name(read):
    both = read("geojson/ofds_NOFBI_Kenya_spans.geojson", "geojson/ofds_NOFBI_Kenya_nodes.geojson")
    assert (both.node_count, both.link_count) == (102, 110)
    athi = next(row for row in node_rows(both).values() if row["name"] == "Athi River")
    assert (athi["longitude"], athi["latitude"]) == pytest.approx((36.969498, -1.445090))


def test_topohub_networks_match_their_package_and_only_maps_have_km():
    polska = netrel.read("topohub:sndlib/polska")
    document = topohub.get("sndlib/polska")
    assert pairs(polska) == [(str(link["source"]), str(link["target"])) for link in document["edges"]]
    assert np.array_equal(polska.link_numbers("lengthKm"), [link["dist"] for link in document["edges"]])
    assert node_rows(polska)["0"] == {"name": "Gdansk", "latitude": 54.2, "longitude": 18.6}
    for drawn in ("gabriel/25/0", "sndlib/norway", "sndlib/india35"):
        assert "lengthKm" not in netrel.read(f"topohub:{drawn}").link_properties


@pytest.mark.parametrize("address", ["topohub:polska", "topohub:sndlib/polsca", "topohub:../../polska"])
def test_an_unknown_topohub_name_gets_a_suggestion(address):
    with pytest.raises(netrel.InputError, match="Try topohub:sndlib/"):
        netrel.read(address)
