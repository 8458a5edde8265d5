"""What is particular to each format."""

import bz2
import gzip
import json
import lzma
import shutil

import networkx as nx
import pytest

import netrel
from netrel import InputError
from tests.formats.comparing import (
    TEXT_SAMPLES,
    drawing,
    essence,
    link_values,
    node_rows,
    noticed,
    pairs,
    zip_of,
)

RING = nx.MultiGraph([(1, 2), (2, 3), (3, 4), (4, 1), (4, 1), (3, 5)])


SAVED_AS = {
    "utf-8-sig": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "decomposed accent": lambda text: text.replace("ö", "o\u0308", 1).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zip_of({"inner/network": text}),
}


@pytest.mark.parametrize("name", TEXT_SAMPLES)
def test_each_sample_is_the_ring(samples, name):
    assert nx.is_isomorphic(nx.MultiGraph(pairs(netrel.read(samples / name))), RING)


@pytest.mark.parametrize("name", TEXT_SAMPLES)
def test_the_format_is_told_by_content_however_the_file_is_saved(samples, read_text, name):
    expected = essence(netrel.read(samples / name))
    for way, save in SAVED_AS.items():
        assert essence(read_text(save((samples / name).read_text("utf-8")), "download")) == expected, way


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("ring.gml", "source 3 target 5", "source 3 target 9", r"ring.gml, line 14: there is no node '9'"),
        ("ring.gml", "id 4", "id 3", r"line 7: node '3' is already at line 6"),
        ("ring.gml", "target 5 ]\n]", "target 5 ]", r"line 2: 'graph \[' is never closed"),
        ("ring.gml", "availability 0.999", "availability 99.9", r"line 9: .*--units 'availability=%'"),
        ("ring.graphml", ">0.999<", ">high<", r"line 11: 'availability' is 'high'"),
        ("ring.graphml", "</graphml>", "", "broken or cut short"),
        ("ring.json", '"source": 2, ', "", "link 2: a link needs a node at each end"),
        ("ring.mtx", "5 3 -0.25\n", "", "line 3: the size line promises 7 entries, but 6 follow"),
        ("ring.mtx", "5 5 7", "5 8 7", "is 5 by 8"),
        ("ring.net", "3 4 5", "3 4 6", "line 13: there is no node '6'"),
        ("ring.txt", "( Bonn Mainz )", "( Bonn )", "line 12: expected NAME"),
        ("ring.inp", "250.5", "250,5", "line 14: the length is '250,5'"),
        ("ring.inp", "[PUMPS]", "[CONDUITS]", "SWMM"),
        ("ring.m", "mpc.bus_name", "mpc.branch(2, BR_STATUS) = 0;\nmpc.bus_name", "line 29: .*not run"),
        ("ring.m", "\t1500\t", "\tsystem('date')\t", "line 6: Pd is .*nothing is evaluated"),
        ("ring.m", "2, 3, 0.1,", "2, 3,", "line 19: this branch row has 12 values"),
    ],
)
def test_a_fault_is_named_with_its_place(samples, read_text, name, old, new, message):
    text = (samples / name).read_text("utf-8")
    assert old in text
    with pytest.raises(InputError, match=message):
        read_text(text.replace(old, new), name)


def test_gml_keeps_its_own_attributes(samples):
    nodes = node_rows(netrel.read(samples / "ring.gml"))
    assert nodes["1"] == {
        "name": "Köln",
        "latitude": 50.94,
        "longitude": 6.96,
        "label": "Köln",
        "Latitude": 50.94,
        "Longitude": 6.96,
    }
    assert (nodes["2"]["name"], nodes["2"]["x"], nodes["2"]["In-Degree"]) == ("Bonn [West]", 10.5, "2")


def test_graphml_defaults_apply(samples):
    assert link_values(netrel.read(samples / "ring.graphml"), "availability") == [0.999] + [0.99] * 5


def test_yed_groups_are_not_nodes(read_text):
    network = read_text(
        """<graphml xmlns:y="y"><graph><node id="g"><graph>
        <node id="g::a"><data key="d"><y:ShapeNode><y:NodeLabel>Core</y:NodeLabel></y:ShapeNode></data></node>
        </graph></node><node id="b"/><edge source="g::a" target="b"/></graph></graphml>""",
        "drawing.graphml",
    )
    assert [network.node_name(node) for node in range(network.node_count)] == ["Core", "b"]


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_pajek, nx.write_edgelist])
def test_what_networkx_writes_is_read(tmp_path, write):
    graph = nx.gnm_random_graph(12, 30, seed=1)
    graph = nx.MultiGraph(nx.relabel_nodes(graph, lambda node: f"site{node}"))
    graph.add_edge(*next(iter(graph.edges()))[:2], weight=2.5)
    write(graph, tmp_path / "graph")
    network = netrel.read(tmp_path / "graph")
    named = [frozenset(map(network.node_name, ends)) for ends in network.link_ends]
    assert sorted(map(sorted, named)) == sorted(map(sorted, graph.edges()))
    assert 2.5 in link_values(network, "weight")


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]},
        {"elements": {"nodes": [{"data": {"id": "a"}}, "b"], "edges": [{"data": {"from": "a", "to": "b"}}]}},
        {"graph": {"nodes": {"a": {}, "b": {}}, "edges": [["a", "b"]]}},
        [{"source": {"id": "a"}, "target": {"id": "b"}}],
    ],
)
def test_json_in_its_usual_shapes(read_text, document):
    assert pairs(read_text(json.dumps(document), "graph.json")) == [("a", "b")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%%MatrixMarket matrix array real general\n3 3\n" + "\n".join("010101010"), ["12", "23"]),
        ("%%MatrixMarket matrix array real symmetric\n3 3\n" + "\n".join("001020"), ["13", "23"]),
        ("%%MatrixMarket matrix coordinate integer general\n1 2 7\n2 3 1\n2 1 7", ["12", "23"]),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 2\n0 0 0", ["12", "23"]),
        ("*vertices 3 1\n*matrix\n1 1", ["12", "13"]),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0", ["ab", "bc"]),
        ("0 1 1\n1 0 0\n1 0 0", ["01", "02"]),
    ],
)
def test_matrices(read_text, text, expected):
    assert ["".join(sorted(ends)) for ends in pairs(read_text(text, "matrix"))] == expected


def test_sndlib_takes_only_installed_capacity_and_real_coordinates(samples):
    native, xml = netrel.read(samples / "ring.txt"), netrel.read(samples / "ring.xml")
    assert link_values(native, "capacity") == link_values(xml, "capacity") == [40] + [None] * 5
    assert node_rows(native)["Köln"] == {"longitude": 6.96, "latitude": 50.94}
    assert node_rows(xml)["Köln"] == {"x": 10, "y": 20}


def test_epanet_sources_demand_lengths_and_closed_links(samples, read_text):
    network = netrel.read(samples / "ring.inp")
    nodes = node_rows(network)
    assert [node for node, row in nodes.items() if row["isSource"]] == ["1", "5"]
    assert [nodes[node]["demand"] for node in "234"] == [10.5, 7, 0]
    assert link_values(network, "lengthKm")[:2] == [1.5, 0.2505]
    assert list(network.link_ids) == list("123456")
    assert "7" in netrel.read(samples / "ring.inp", include_out_of_service=True).link_ids
    in_feet = read_text((samples / "ring.inp").read_text("utf-8").replace("LPS", "GPM"), "ring.inp")
    assert link_values(in_feet, "lengthKm")[0] == pytest.approx(0.4572)


def test_matpower_sources_demand_names_and_status(samples):
    network = netrel.read(samples / "ring.m")
    nodes = node_rows(network)
    assert [node for node, row in nodes.items() if row["isSource"]] == ["1"]
    assert [row["demand"] for row in nodes.values()] == [0, 1.5, 0.25, 0, 0]
    assert [nodes[node]["name"] for node in "23"] == ["St. John's", "100% Road"]
    assert link_values(network, "capacity") == [40] + [None] * 5
    whole = netrel.read(samples / "ring.m", include_out_of_service=True)
    assert (whole.node_count, whole.link_count) == (6, 8)


def test_geojson_lines_are_measured_on_the_globe_but_never_on_a_plane(samples, read_text):
    network = netrel.read(samples / "ring.geojson")
    assert link_values(network, "lengthKm")[0] == pytest.approx(40_030.2 / 360, rel=1e-5)
    assert node_rows(network)["K"] == {"name": "Köln", "longitude": 7, "latitude": 51}
    for name, options in (("EPSG:27700", {"crs": "none"}), ("Site grid", {})):
        crs = {"type": "name", "properties": {"name": name}}
        projected = read_text(drawing([[0, 0], [3, 4]], crs=crs), "pipes.geojson", **options)
        assert (set(projected.node_properties), set(projected.link_properties)) == ({"x", "y"}, {"kind"})


def test_snapping_is_in_metres_and_spans_files(read_text):
    # At 60° north, 0.0001° of longitude is 5.6 m.
    mains = drawing([[10, 60], [10.1, 60]], [[10, 60], [10, 60.1]])
    others = {"spur.geojson": drawing([[10.1001, 60], [10.2, 60]])}
    apart = read_text(mains, "mains.geojson", others, snap=5)
    assert apart.node_count == 5
    assert noticed(apart, "within 5.56 m")
    assert read_text(mains, "mains.geojson", others, snap=6).node_count == 4


def test_a_branch_off_a_lines_interior_is_reported_if_it_is_not_joined(read_text):
    shapes = [[0, 0], [1, 0], [2, 0]], [[1, 0], [1, 1]], [[1, 1], [2, 1]]
    assert noticed(read_text(drawing(*shapes), "lines.geojson", junctions=False), "on a line's interior")


def test_gtfs_as_a_folder_or_zipped_inside_one(samples, tmp_path):
    archive = shutil.make_archive(tmp_path / "feed", "zip", samples, "feed")
    for network in (netrel.read(samples / "feed"), netrel.read(archive)):
        assert pairs(network) == [("A", "B"), ("B", "C")]
        assert link_values(network, "routes") == [["RE5"], ["RE5"]]
        assert node_rows(network)["C"] == {"name": "Mainz, Hbf", "latitude": 50, "longitude": 8.27}


def test_paths_that_hold_no_network(samples, read_text):
    for paths, message in (
        ([samples / "absent.gml"], "There is no file"),
        ([samples], "Name the network's files"),
        ([samples / "ring.csv"] * 2, "named twice"),
        ([], "at least one"),
    ):
        with pytest.raises(InputError, match=message):
            netrel.read(paths)
    for content, message in (
        (b"\x89PNG\r\n\x1a\n" + bytes(range(40)), "not a text file"),
        (gzip.compress(b"a,b\n" * 99)[:-9], "cannot be unpacked"),
        (" \n", "is empty"),
        ("<!DOCTYPE html><html></html>", "none of the formats"),
        ("source,target\n", "no nodes or links"),
    ):
        with pytest.raises(InputError, match=message):
            read_text(content, "download")
