"""What pandapower, PyPSA, PSS/E, OFDS, Neo4j, NetBox, WNTR and EPANET mean by their files."""

import pytest

import netrel
from netrel import InputError
from tests.formats.comparing import devices, link_values, node_rows, noticed, pairs, workbook_of, zip_of


def supply(network):
    rows = node_rows(network)
    sources = [node for node, row in rows.items() if row.get("isSource")]
    return sources, {node: row["demand"] for node, row in rows.items() if row.get("demand")}


def test_pandapower(samples):
    network = netrel.read(samples / "ring.pandapower.json")
    assert supply(network) == (["0"], {"1": 1.0})
    assert devices(network) == {
        "line:0": (["0"], [], False),
        "line:1": ([], ["2"], True),
        "trafo:0": (["2"], [], False),
        "switch:0": ([], ["2"], False),
    }
    assert (node_rows(network)["4"]["name"], node_rows(network)["4"]["x"]) == ("Hanau", 9)
    assert noticed(network, "tables left out: 'sgen'")
    assert node_rows(netrel.read(samples / "ring.pandapower.json", crs="EPSG:4326"))["4"]["longitude"] == 9


def test_a_switch_on_a_three_winding_transformer_opens_its_side(read_text):
    book = workbook_of(
        bus=[[None, "vn_kv"], [10, 110], [11, 20], [12, 10]],
        trafo3w=[[None, "hv_bus", "mv_bus", "lv_bus"], [7, 10, 11, 12]],
        switch=[[None, "bus", "element", "et", "closed"], [0, 12, 7, "t3", False]],
        rates=[["from", "to", "availability"], [10, 11, 0.9]],
    )
    network = read_text(book, "net.xlsx")
    assert pairs(network) == [("10", "12"), ("10", "11"), ("11", "12")]
    assert link_values(network, "normallyOpen") == [True, False, True]
    assert link_values(network, "availability") == [None, 0.9, None]


def test_a_pypsa_workbook(read_text):
    sheets = {
        "buses": [["name", "v_nom"], ["a", 380], ["b", 380], ["c", 380]],
        "lines": [
            ["name", "bus0", "bus1", "length", "active"],
            ["1", "a", "b", 5, True],
            ["2", "a", "c", 1, False],
        ],
        "links": [["name", "bus0", "bus1"], ["out", "b", "c"], ["back", "c", "b"]],
        "generators": [["name", "bus", "p_nom", "carrier"], ["g", "a", 9, "gas"], ["shed", "c", 1e9, "load"]],
        "loads": [["name", "bus", "p_set"], ["x", "b", 2], ["y", "c", 0]],
        "loads-p_set": [[None, "y"], [0, 1], [1, 5]],
        "storage_units": [["name", "bus"], ["s", "b"]],
    }
    network = read_text(workbook_of(**sheets), "grid.xlsx")
    assert list(network.link_ids) == ["1", "out", "back"]
    assert link_values(network, "lengthKm")[0] == 5
    assert supply(network) == (["a"], {"b": 2, "c": 3})
    assert noticed(network, "sheets left out: 'storage_units'")


def test_psse(samples):
    network = netrel.read(samples / "ring.raw")
    assert supply(network) == (["1"], {"2": 2.0})
    assert node_rows(network)["1"]["name"] == "Köln, N/W"
    assert list(network.link_ids) == ["1-2-1", "2-3-1", "4-1-1", "4-1-2", "3-4-1", "3-5-1"]
    assert devices(network) == {"3-4-1": (["3"], [], True)}
    assert link_values(network, "capacity")[::5] == [40, 25]
    assert noticed(network, "'fixed shunt'")
    assert netrel.read(samples / "ring.raw", include_out_of_service=True).link_count == 8


@pytest.mark.parametrize(
    ("status", "expected"), [(1, ["12", "13", "23"]), (2, ["13"]), (3, ["12"]), (4, ["23"])]
)
@pytest.mark.parametrize("version", [33, 34])
def test_psse_three_windings_with_spaces_and_bare_zeros(read_text, version, status, expected):
    switches = "0\n" * (version > 33)
    text = f"0 100.0 {version}\n\n\n1 'A'\n2 'B'\n3 'C'\n0\n0\n0\n0\n0\n{switches}"
    text += f"1 2 3 '1' 1 1 1 0 0 2 'T' {status}\n0\n1\n1\n1\n0 / END OF TRANSFORMER DATA\nQ\n"
    assert ["".join(ends) for ends in pairs(read_text(text, "net.raw"))] == expected


def test_psse_cut_short(samples, read_text):
    with pytest.raises(InputError, match="ends in its branch data"):
        read_text((samples / "ring.raw").read_text().partition("4, 1,'2")[0], "net.raw")


@pytest.mark.parametrize("name", ["fibre.zip", "fibre.xlsx"])
def test_ofds_tables(read_text, name):
    places = [[net, node, f"{x};{y}"] for y, net in enumerate("NS") for x, node in enumerate("12")]
    tables = {
        "networks": [["id", "name"], ["N", "North"], ["S", "South"]],
        "nodes": [["id", "nodes/0/id", "nodes/0/location/coordinates"], *places],
        "nodes_networkProviders": [["id", "nodes/0/id", "nodes/0/networkProviders/0/id"], ["N", "1", "p"]],
        "spans": [
            ["id", "spans/0/id", "spans/0/start", "spans/0/end", "spans/0/status"],
            ["N", "1", "1", "2", "operational"],
            ["S", "1", "1", "2", "operational"],
            ["S", "2", "1", "2", "underConstruction"],
        ],
    }
    texts = {f"{title}.csv": "\n".join(map(",".join, rows)) for title, rows in tables.items()}
    network = read_text(zip_of(texts) if name.endswith("zip") else workbook_of(**tables), name)
    assert pairs(network) == [("N:1", "N:2"), ("S:1", "S:2")]
    assert node_rows(network)["S:2"] == {"longitude": 1, "latitude": 1}
    assert noticed(network, "nodes_networkProviders")


def test_neo4j_id_spaces_points_lists_and_headers_in_files_of_their_own(read_text):
    others = {
        "sites.csv": 'id:ID(Site),at:point{crs:WGS-84},old:IGNORE\n1,"{latitude:50.5, longitude:-7}",x\n',
        "plants.csv": "id:ID(Plant),isSource:boolean\n1,true\n",
        "feeds_header.csv": ":START_ID(Plant),:END_ID(Site),riskGroups:string[]\n",
    }
    network = read_text("1,1,duct;bridge\n", "feeds_part1.csv", others)
    assert pairs(network) == [("Plant:1", "Site:1")]
    assert link_values(network, "riskGroups") == [["duct", "bridge"]]
    assert node_rows(network)["Site:1"] == {"latitude": 50.5, "longitude": -7, "isSource": False}


def test_apoc_repeats_a_property_that_nodes_and_relationships_share(read_text):
    text = "_id,_labels,availability,_start,_end,_type,availability\n"
    text += "0,:A,0.5,,,,\n1,:A,,,,,\n,,,0,1,X,0.9\n,,,0,1,Y,\n"
    network = read_text(text)
    assert (node_rows(network)["0"]["availability"], link_values(network, "availability")) == (
        0.5,
        [0.9, None],
    )
    assert noticed(network, "every type are links: 'X', 'Y'")


@pytest.mark.parametrize("name", ["ring.spans.csv", "ring.apoc.csv"])
def test_a_header_in_capitals_over_a_row_of_units(samples, read_text, name):
    header, _, body = (samples / name).read_text("utf-8").partition("\n")
    network = read_text(f"{header.upper()}\n,,(m),(m)\n{body}")
    assert pairs(network) == pairs(netrel.read(samples / name))
    assert noticed(network, "row of units")


def test_netbox_cables_meet_at_a_providers_circuit(read_text):
    text = "ID,Termination A,Termination B,Device A,Device B\n"
    text += "1,e1,C7: Termination A,r1,\n2,C7: Termination Z,e1,,r2\n"
    assert pairs(read_text(text)) == [("r1", "C7"), ("C7", "r2")]


def test_single_quotes_but_not_apostrophes(read_text):
    assert pairs(read_text("'from','to'\n'St John''s','Hull, East'\n")) == [("St John's", "Hull, East")]
    assert pairs(read_text("from,to\n's-Hertogenbosch,Land's End\n")) == [("'s-Hertogenbosch", "Land's End")]


def test_wntr_demands_controls_and_vertices(samples):
    network = netrel.read(samples / "ring.wntr.json")
    assert supply(network)[0] == ["Köln"]
    assert supply(network)[1]["Bonn"] == pytest.approx(0.006)
    assert list(network.link_ids) == [f"P{number}" for number in range(1, 7)]
    assert link_values(network, "shape")[4] == [8, 51, 7.5, 51.2, 7, 51]


MODEL = """[JUNCTIONS]\nJ 0 4\n[RESERVOIRS]\nR 9\n[PIPES]\n9 R J 1 1 1\n10a R J 1 1 1\nP R J 1 1 1 Closed
[PUMPS]\nU R J POWER 5\nZ R J POWER 5 SPEED 0\n[VALVES]\nV R J 1 TCV 1\n"""
RULE = "RULE 1\nIF SYSTEM TIME > 1\nTHEN PIPE P STATUS IS OPEN\n"


@pytest.mark.parametrize(
    ("addition", "expected"),
    [
        ("", "9 10a U V"),
        ("[STATUS]\n9 10 Closed", "U V"),
        ("[STATUS]\nP U Closed", "9 10a V"),
        ("[STATUS]\n9 0\nP 1\nV 0\nU 0\nZ 1.2", "9 10a Z V"),
        (f"[RULES]\n{RULE}", "9 10a P U V"),
        (f"[RULES]\n{RULE}DISABLED", "9 10a U V"),
        (f"[RULES]\n{RULE}{RULE}DISABLED", "9 10a P U V"),
    ],
)
def test_which_epanet_links_are_open(read_text, addition, expected):
    assert " ".join(read_text(MODEL + addition, "net.inp").link_ids) == expected


@pytest.mark.parametrize(
    ("addition", "demand"),
    [
        ("[DEMANDS]\nR 7", 4),
        ("[DEMANDS]\nMULTIPLY 2", 8),
        ("[OPTIONS]\nDEMAND MULTIPLIER 3\nDEMAND MODEL PDA", 12),
    ],
)
def test_epanet_demand(read_text, addition, demand):
    assert supply(read_text(MODEL + addition, "net.inp")) == (["R"], {"J": demand})


def test_epanet_vertices_are_shapes(read_text):
    network = read_text(MODEL + "[COORDINATES]\nR 0 0\nJ 2 0\n[VERTICES]\n9 1 1\n[CURVES]\nc 1 1", "net.inp")
    assert link_values(network, "shape")[:2] == [[0, 0, 1, 1, 2, 0], None]
    assert noticed(network, "sections left out: '[CURVES]'")
