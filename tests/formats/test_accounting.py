"""Every file, sheet, column and status is used or named, and what cannot be read is refused by name."""

import io
import shutil

import pytest
from openpyxl import load_workbook

import netrel
from netrel import InputError
from tests.formats.comparing import devices, essence, link_values, noticed, pairs, workbook_of, zip_of

LINKS = "id,from,to\nL1,a,b\nL2,b,c\n"


@pytest.fixture(params=["zip", "folder"])
def read_bundle(request, tmp_path):
    def read(files):
        (archive := tmp_path / "grid.zip").write_bytes(zip_of(files))
        shutil.unpack_archive(archive, tmp_path / "grid")
        return netrel.read(archive if request.param == "zip" else tmp_path / "grid")

    return read


@pytest.mark.parametrize("name", ["links.csv", "pipes.csv"])
def test_a_bundle_takes_up_data_and_devices_and_names_the_rest(read_bundle, name):
    others = {
        "candidates.csv": "from,to\na,c\n",
        "staff.csv": "name,phone\nAnn,1\n",
        "visits.csv": "node,date\na,May\na,June\n",
        "notes.txt": "Checked in May",
        "photo.png": b"\x89PNG",
        "old/older.dat": LINKS,
    }
    data = {"valves.csv": "link,node\nL2,b\n", "rates.csv": "Link ID,availability\nL1,0.9\n"}
    network = read_bundle({name: LINKS} | data | others)
    assert (pairs(network), network.node_count) == ([("a", "b"), ("b", "c")], 3)
    assert (link_values(network, "availability"), devices(network)) == (
        [0.9, None],
        {"L2": ([], ["b"], False)},
    )
    for other in others:
        assert any(other.partition("/")[0] in said and "left out" in said for said in network.notices), other


def test_lines_count_beside_a_table_named_links(read_bundle):
    files = {
        "links.csv": "bus0,bus1\na,b\n",
        "lines.csv": "bus0,bus1\nb,c\n",
        "buses.csv": "bus_id\na\nb\nc\n",
    }
    assert read_bundle(files).link_count == 2


def test_a_layer_that_is_named_as_a_plan_is_left_out(samples, read_bundle):
    network = read_bundle(
        dict.fromkeys(("fibre.kml", "planned fibre.kml"), (samples / "ring.kml").read_bytes())
    )
    assert network.link_count == 6
    assert noticed(network, "files left out: 'planned fibre.kml'")


def test_other_lists_in_json_are_named(read_text):
    assert noticed(
        read_text('{"links": [[1, 2]], "transformers": [[2, 3]]}', "g.json"), "left out: 'transformers'"
    )


def test_a_model_in_a_bundle_takes_up_its_tables(samples, read_bundle):
    names = "valved.inp", "valved.valves.csv"
    network = read_bundle({name: (samples / name).read_bytes() for name in names})
    assert essence(network) == essence(netrel.read(samples / name for name in names))


@pytest.mark.parametrize("names", [("ring.gml", "ring.m"), ("ring.kml", "ring.geojson")])
def test_two_networks_in_a_bundle_are_not_guessed_between(samples, read_bundle, names):
    with pytest.raises(InputError, match="ame the network's files"):
        read_bundle({name: (samples / name).read_bytes() for name in names})


def test_a_damaged_layer_does_not_leave_the_rest_to_pass_for_the_network(samples, read_bundle):
    with pytest.raises(InputError, match=r"more\.geojson"):
        read_bundle({"ring.kml": (samples / "ring.kml").read_bytes(), "more.geojson": b"\x01\x02\x03" * 9})


@pytest.mark.parametrize("name", ["out.csv", "out.zip", "out"])
def test_an_exports_result_tables_are_skipped(samples, tmp_path, name):
    network = netrel.read(samples / "ring.csv")
    rows = [{"source": "a", "target": "b", "name": "x", "availability": 0.5}]
    analysis = dict.fromkeys(("recommendations", "switches", "riskGroups"), rows)
    written = netrel.write(network, tmp_path / name, analysis, "csv")
    again = netrel.read(tmp_path / name if name == "out" else written)
    assert essence(again) == essence(network)
    for table in ("recommendations", "switches", "risk-groups"):
        assert noticed(again, f"{table}.csv holds the results")


def test_a_hidden_sheet_is_named(read_text):
    book, buffer = load_workbook(io.BytesIO(workbook_of(A=[["from", "to"], [1, 2]], B=[["x"]]))), io.BytesIO()
    book["B"].sheet_state = "hidden"
    book.save(buffer)
    assert noticed(read_text(buffer.getvalue(), "grid.xlsx"), "sheets left out: 'B'")


@pytest.mark.parametrize(
    ("column", "on", "off"),
    [
        ("Link Status", "In service", "Planned (2027)"),
        ("lifecycle_status", "Active", "Abandoned"),
        ("State", "built", "proposed"),
        ("is_active", "Y", "N"),
        ("Enabled", "1", "0"),
        ("operational", "true", "false"),
        ("decommissioned", "", "yes"),
        ("under_cons", "0", "1"),
        ("power", "line", "construction"),
    ],
)
def test_status_under_its_usual_names(read_text, tmp_path, column, on, off):
    links = f"from,to,{column}\na,b,{on}\nb,c,{off}\n"
    assert pairs(read_text(links)) == [("a", "b")]
    sites = {"nodes.csv": f"id,{column}\na,{on}\nb,{on}\nc,{off}\n"}
    network = read_text(LINKS, others=sites)
    assert (list(network.node_ids), network.link_count) == (["a", "b"], 1)
    whole = read_text(links, others=sites, include_out_of_service=True)
    assert netrel.read(netrel.write(whole, tmp_path / "out.zip")).link_count == whole.link_count == 2


def test_other_statuses_are_listed_and_other_states_are_not(read_text):
    network = read_text("from,to,status,state\na,b,leased,Texas\nb,c,operational,Ohio\n")
    assert network.link_count == 2
    assert [notice.partition(", which")[0] for notice in network.notices] == [
        "links.csv: 'status' also says 'leased'"
    ]


@pytest.mark.parametrize(
    ("column", "words"),
    [("bus2", "as ends: 'bus2'"), ("No. of circuits", "circuits=No. of"), ("rating_unit", "as units")],
)
def test_columns_that_may_matter_are_named(read_text, column, words):
    assert noticed(read_text(f"bus0,bus1,{column}\na,b,2\n"), words)


def test_circuits_multiply_once(read_text, tmp_path):
    network = read_text("from,to,n\na,b,3\nb,c,\n", columns={"circuits": "n"})
    assert netrel.read(netrel.write(network, tmp_path / "out.json")).link_count == network.link_count == 4
    with pytest.raises(InputError, match=r"line 2: 'n' is '1\.5'"):
        read_text("from,to,n\na,b,1.5\n", columns={"circuits": "n"})


def test_a_column_of_networks_gets_a_notice_and_may_keep_them_apart(read_text):
    text = "network,from,to\nE,1,2\nW,1,2\n"
    assert noticed(read_text(text), "network=network")
    assert pairs(read_text(text, columns={"network": "network"})) == [("E:1", "E:2"), ("W:1", "W:2")]


@pytest.mark.parametrize(("back", "count"), [("south,B,A,47", 2), ("south,B,A,26.1", 1), ("north,B,A,47", 1)])
def test_routes_with_their_own_ids_and_lengths_are_not_folded(read_text, back, count):
    assert read_text(f"id,from,to,km\nnorth,A,B,26\n{back}\n").link_count == count


def test_an_empty_layer_is_named_and_not_refused(samples, read_bundle):
    network = read_bundle({"ring.kml": (samples / "ring.kml").read_bytes(), "areas.kml": "<kml></kml>"})
    assert noticed(network, "areas.kml has no lines or points")


def test_a_column_of_units(read_text):
    network = read_text("from,to,length,length unit,MTTR,MTTR unit\na,b,2,Miles,2,days\nb,c,3e2,cm,30,min\n")
    assert link_values(network, "lengthKm") == pytest.approx([3.218688, 0.003])
    assert link_values(network, "repairHours") == [48, 0.5]


def test_two_models_stay_apart_and_layers_over_the_same_nodes_do_not(samples, read_text):
    case, graph = ((samples / name).read_text() for name in ("ring.m", "ring.gml"))
    assert read_text(case, "east.m", {"west.m": case}).node_ids[::5] == ["east:1", "west:1"]
    assert read_text(case, "east.m", {"west.m": case}, shared_ids=True).node_count == 5
    assert read_text(graph, "east.gml", {"west.gml": graph}).node_count == 5
    assert read_text(graph, "east.gml", {"west.gml": graph.replace('label "', 'label "W')}).node_count == 10


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        ("Clear\nNew Circuit.feeder basekv=11\n", "master.txt", "OpenDSS"),
        ('<rdf:RDF xmlns:cim="http://iec.ch/TC57/CIM100#"></rdf:RDF>', "eq.xml", "CIM.*cim2pp"),
        (b"CDF\x01" + bytes(20), "grid", "netCDF"),
        (b"\x80\x04\x95" + bytes(20), "net.p", "pickle.*to_json"),
        ("$$General;ID(a:40)\n1;Version\n", "grid.dgs", "PowerFactory"),
        ('<?xml version="1.0"?>\n<osm version="0.6"></osm>', "map", "osmnx"),
        ('{"type": "Topology", "arcs": []}', "map.json", "TopoJSON"),
        ("0, 100.0, 30\n\n\n1,'A',110.0\n0 / END OF BUS DATA\n", "old.raw", "version 30.*psse2mpc"),
        (b"\x03" + bytes(40), "lines.dbf", "part of a shapefile"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(read_text, content, name, words):
    with pytest.raises(InputError, match=words):
        read_text(content, name)
