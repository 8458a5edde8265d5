"""Small files with the traits of public bug reports, each with the network that it holds."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import InputError
from netrel_service.cli.tables.analysis import print_analysis
from tests.formats.comparing import link_values, node_rows, noticed, pairs, workbook_of, zip_of

CASES = Path(__file__).parent / "cases"

# The folder's files are named one by one, unless they are in a folder of their own.
# name: nodes, links, further figures, and words of a notice
EXPECTED = {
    "pypsa-folder": (4, 4, {"sources": 1, "demand": 450, "km": 1120}, "'snapshots.csv'"),
    "pypsa-load-series": (3, 3, {"sources": 1, "demand": 400}, "mean over 2 snapshots"),
    "folder-extra-table": (3, 2, {"availability": [0.9, 0.8]}, "rates.csv"),
    "three-winding-table": (4, 4, {"components": 1}, "mv_bus"),
    "under-construction-column": (3, 2, {"bridges": 2}, "left out: 1"),
    "zoo-link-status": (3, 2, {"bridges": 2}, "left out: 1"),
    "matpower-slack-no-pmax": (3, 2, {"sources": 2, "demand": 5}, None),
    "matpower-switch-table": (3, 2, {"components": 1, "sources": 1, "demand": 5}, "switches are links"),
    "matpower-three-phase": (2, 1, {}, "'bus3p', 'buslink', 'line3p'"),
    "matpower-open-ties": (4, 2, {"sources": 2, "demand": 5}, "--out-of-service-as-ties"),
    "tee-between-vertices": (5, 5, {"bridges": 1}, "junctions made"),
    "tee-trunk-and-spurs": (6, 5, {"components": 1}, "junctions made"),
    "multiline-length-repeated": (3, 2, {"km": 21.4, "availability": [0.99, 0.99]}, None),
    "segments-share-from-to": (4, 3, {"bridges": 3}, "in series"),
    "diverse-routes-folded": (2, 2, {"bridges": 0}, "parallel links kept"),
    "gtfs-repeated-sequence": (4, 3, {"pairs": {"AC", "AD", "BD"}}, "repeat a stop_sequence"),
    "condenser-as-source": (3, 2, {"sources": 1}, "produce nothing"),
    "wntr-geojson-pumps": (4, 3, {"components": 1, "sources": 1, "demand": 0.003}, None),
    "wntr-json-sources": (4, 3, {"sources": 1, "demand": 0.003, "km": 0.1}, None),
    "ofds-two-networks": (6, 4, {"components": 2}, "reuse node ids"),
    "ofds-json": (3, 2, {}, None),
    "netbox-site-over-device": (3, 3, {}, "not used as ends: 'Site A', 'Site B'"),
    "netbox-import-columns": (3, 2, {"km": 3.02}, "length_unit"),
    "osmnx-edges-two-way": (5, 5, {"bridges": 2, "km": 0.5}, None),
    "osmnx-graphml-units": (5, 5, {"km": 0.5, "latitude": 50}, None),
    "rates-with-float-ids": (3, 2, {"availability": [0.9, 0.8], "sources": 2, "demand": 5}, None),
    "only-reservoir-ranked-last": (3, 2, {"sources": 1}, None),
    "probability-rounded-past-error": (6, 6, {"components": 2}, None),
    "single-quoted-wkt": (3, 2, {}, None),
    "epanet-status-range": (3, 2, {"sources": 1, "demand": 5}, "left out: 2"),
    "epanet-demand-multiplier": (3, 2, {"sources": 1, "demand": 2.5}, "multiplied by 0.5"),
    "neo4j-apoc-csv": (3, 2, {"availability": [0.9, 0.8]}, None),
    "neo4j-typed-headers": (3, 2, {"sources": 1, "availability": [0.9, 0.8], "km": 30}, None),
    "pandapower-json": (5, 5, {"bridges": 1, "sources": 1, "demand": 2}, None),
    "kml-routes": (3, 3, {}, None),
    "psse-raw": (3, 2, {"sources": 1, "demand": 5}, None),
    "circuits-column": (3, 2, {}, "'circuits' is not used"),
    "scigrid-end-names": (3, 2, {"km": 115}, None),
    "esri-json": (3, 2, {}, None),
}


def read(name, **options):
    return netrel.read(sorted((CASES / name).iterdir()), **options)


def figures(network):
    graph = nx.MultiGraph(pairs(network))
    return {
        "components": nx.number_connected_components(graph),
        "bridges": len(list(nx.bridges(graph))),
        "sources": np.count_nonzero(network.node_properties.get("isSource", ())),
        "demand": round(np.nansum(network.node_numbers("demand")), 9),
        "km": round(np.nansum(network.link_numbers("lengthKm")), 9),
        "availability": link_values(network, "availability"),
        "latitude": next(iter(node_rows(network).values())).get("latitude"),
        "pairs": {"".join(sorted(ends)) for ends in pairs(network)},
    }


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gives_its_network(name):
    nodes, links, expected, words = EXPECTED[name]
    network = read(name)
    assert (network.node_count, network.link_count) == (nodes, links)
    assert {key: figures(network)[key] for key in expected} == expected
    assert words is None or noticed(network, words)


@pytest.mark.parametrize(
    ("name", "options", "nodes", "links"),
    [
        ("tee-between-vertices", {"snap": 20}, 5, 5),
        ("tee-between-vertices", {"junctions": False}, 5, 4),
        ("segments-share-from-to", {"junctions": False}, 2, 3),
        ("diverse-routes-folded", {"repeated_links": "fold"}, 2, 1),
        ("ofds-two-networks", {"shared_ids": True}, 3, 4),
        ("epanet-status-range", {"include_out_of_service": True}, 3, 4),
        ("under-construction-column", {"include_out_of_service": True}, 3, 3),
        ("matpower-open-ties", {"out_of_service_as_ties": True}, 4, 3),
        ("circuits-column", {"columns": {"circuits": "circuits"}}, 3, 3),
        ("netbox-site-over-device", {"columns": {"source": "Site A", "target": "Site B"}}, 2, 2),
    ],
)
def test_a_flag_gives_the_other_reading(name, options, nodes, links):
    network = read(name, **options)
    assert (network.node_count, network.link_count) == (nodes, links)


def test_refusals(read_text):
    with pytest.raises(InputError, match="OpenDSS"):
        read("opendss-lines")
    with pytest.raises(InputError, match="line 10: there is no link '9'"):
        read("epanet-status-unknown-link")
    with pytest.raises(InputError, match=r"netCDF.*PyPSA.*export_to_excel"):
        read_text(b"\x89HDF\r\n\x1a\n" + bytes(40), "grid.nc")


def test_kmz(read_text):
    routes = (CASES / "kml-routes/routes.kml").read_bytes()
    index = "<kml><NetworkLink><Link><href>layers/a.kml</href></Link></NetworkLink></kml>"
    for files in (
        {"doc.kml": routes, "files/icon.png": b"\x89PNG"},
        {"doc.kml": index, "layers/a.kml": routes},
    ):
        assert read_text(zip_of(files), "routes.kmz").link_count == 3


@pytest.mark.parametrize("other", ["XYZ", "ABC"])
def test_two_gtfs_feeds_stay_apart(read_text, other):
    files = {}
    for feed, stops in (("bus", "ABC"), ("rail", other)):
        files[f"{feed}/stops.txt"] = "stop_id\n" + "\n".join(stops)
        calls = (f"t,{stop},{number}\n" for number, stop in enumerate(stops))
        files[f"{feed}/stop_times.txt"] = "trip_id,stop_id,stop_sequence\n" + "".join(calls)
    network = read_text(zip_of(files), "feeds.zip")
    assert (network.node_count, network.link_count) == (6, 4)


def test_a_pandapower_workbook_with_a_coupler(read_text):
    book = workbook_of(
        bus=[[None, "name", "vn_kv"], *([number, None, 20] for number in range(5))],
        load=[[None, "bus", "p_mw"], [0, 3, 1.5], [1, 4, 0.5]],
        switch=[[None, "bus", "element", "et", "closed"], [0, 1, 2, "b", True]],
        ext_grid=[[None, "bus"], [0, 0]],
        line=[[None, "from_bus", "to_bus"], [0, 1, 3], [1, 3, 4], [2, 4, 2]],
        trafo=[[None, "hv_bus", "lv_bus"], [0, 0, 1]],
        parameters=[[None, "name"], [0, "Town"]],
    )
    network = read_text(book, "net.xlsx")
    assert (network.node_count, network.link_count) == (5, 5)
    assert [figures(network)[key] for key in ("bridges", "sources", "demand")] == [1, 1, 2]
    assert noticed(network, "sheets left out: 'parameters'")


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("matpower-open-ties", ["Each has a source", "Demand supplied 99.88"], "525,600"),
        ("only-reservoir-ranked-last", ["2 links and 2 nodes", "node R R 5.4% 5 2"], "-0.001"),
        ("probability-rounded-past-error", ["x x 525,388 0.9996"], "1 ± "),
    ],
)
def test_the_answer_does_not_mislead(name, said, unsaid, capsys):
    print_analysis(netrel.analyze(read(name), add_links=0, curves=False).to_dict())
    shown = " ".join(capsys.readouterr().out.split())
    assert [text for text in said if text not in shown] == [], shown
    assert unsaid not in shown
