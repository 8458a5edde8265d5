"""Junctions, parts, coordinate systems and shapes, in whichever format lines are drawn."""

import json
import math
import random
import sqlite3
import sys
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
import shapely
from pyproj import Transformer

import netrel
from netrel import InputError
from netrel.formats.writers.output import geojson_features
from tests.formats.comparing import (
    RING_LINES,
    devices,
    drawing,
    link_values,
    node_rows,
    noticed,
    pairs,
    write_layer,
    zip_of,
)

TRUNK, SPUR = [[0, 0], [0.04, 0]], [[0.01, 0], [0.01, 0.01]]


@pytest.fixture
def read(read_text):
    return lambda *features, others=None, **options: read_text(
        drawing(*features), "map.geojson", others, **options
    )


def counts(network):
    graph = nx.MultiGraph(pairs(network))
    graph.add_nodes_from(network.node_ids)
    return network.node_count, network.link_count, nx.number_connected_components(graph)


def test_an_end_or_a_site_makes_a_junction_and_a_crossing_does_not(read):
    crossing = [[0.02, -0.01], [0.02, 0.01]]
    assert counts(read(TRUNK, SPUR, crossing)) == (6, 4, 2)
    network = read(TRUNK, SPUR, crossing, ([0.02, 0], {"id": "S"}))
    assert counts(network) == (7, 6, 1)
    assert sum("S" in ends for ends in pairs(network)) == 4


def test_the_gap_to_a_line_is_in_metres_and_a_near_miss_is_reported(read):
    # At 60° north, 0.0001° of longitude is 5.6 m.
    shapes = [[10, 60], [10, 60.1]], [[10.0001, 60.05], [10.1, 60.05]]
    apart = read(*shapes, snap=5)
    assert counts(apart) == (4, 2, 2)
    assert noticed(apart, "within 5.55 m")
    assert counts(read(*shapes, snap=6)) == (4, 3, 1)
    with pytest.raises(InputError, match=r"under 5\.55 m"):
        read(*shapes)


def test_sites_may_come_from_a_table(read):
    network = read(TRUNK, others={"sites.csv": "id,lon,lat,demand\nS,0.01,0,3\n"})
    assert counts(network) == (3, 2, 1)
    assert node_rows(network)["S"]["demand"] == 3


def test_a_line_may_come_back_to_itself(read):
    loop = [[0, 0], [0.02, 0], [0.02, 0.01], [0.01, 0.01], [0.01, 0]]
    network = read(loop, [[0.02, 0.005], [0.03, 0.005]])
    assert len(list(nx.bridges(nx.MultiGraph(pairs(network))))) == 2
    assert counts(network) == (4, 4, 1)


def test_what_is_not_built_cuts_nothing(read):
    planned = {"status": "planned"}
    assert counts(read(TRUNK, (SPUR, planned), ([0.02, 0], planned | {"id": "S"}))) == (2, 1, 1)


def test_named_lines_are_cut_only_if_asked(read):
    features = (TRUNK, {"from": "A", "to": "B"}), ([0.01, 0], {"id": "S"}), ([0, 0], {"id": "A"})
    assert read(*features).link_count == 1
    assert noticed(read(TRUNK, ([1, 1], {"id": "S"})), "no drawn line reaches: 'S'")
    assert pairs(read(*features, snap=1)) == [("A", "S"), ("S", "B")]


@pytest.mark.parametrize("seed", range(5))
def test_junctions_are_those_that_shapely_finds_by_noding(read_text, seed):
    chance = random.Random(seed)
    stops = sorted(chance.sample(range(1, 40), 8))
    trunk = [[1000, 0], *([1000 + x, 0] for x in sorted(chance.sample(range(1, 40), 15))), [1040, 0]]
    shapes = [
        trunk,
        *([[1000 + x, 0], [1000 + x, chance.choice([-5, 5])]][:: chance.choice([1, -1])] for x in stops),
    ]
    chance.shuffle(shapes)
    network = read_text(drawing(*shapes), "map.geojson")
    noded = shapely.get_parts(shapely.line_merge(shapely.node(shapely.MultiLineString(shapes))))
    exported = [
        feature["geometry"] for feature in geojson_features(network)["features"][network.node_count :]
    ]
    lines = [shapely.geometry.shape(geometry) for geometry in exported]
    assert sorted(line.normalize().wkt for line in lines) == sorted(line.normalize().wkt for line in noded)


@pytest.mark.parametrize(
    "data",
    [
        {"availability": 0.9},
        {"unavailability": 0.1},
        {"outages per year": 2, "MTTR (h)": 5},
        {"MTBF (h)": 4000},
    ],
)
def test_the_parts_of_a_line_fail_as_it_does(read, data):
    whole = read((TRUNK, data | {"length_km": 8}))
    parts = read((TRUNK, data | {"length_km": 8}), [0.01, 0])
    assert link_values(parts, "lengthKm") == pytest.approx([2, 6])
    first, second = (netrel.reliability(one, node_availability=1, repair_hours=5) for one in (whole, parts))
    assert second.unreliability == pytest.approx(first.unreliability, rel=1e-3)


def test_a_table_of_data_and_devices_describes_the_whole_line(read):
    line = (TRUNK, {"id": "L", "breaker": "from", "switch": "to", "normally open": "yes"})
    network = read(line, [0.01, 0], [0.02, 0], others={"rates.csv": "Link ID,outages per year\nL,8\n"})
    assert link_values(network, "outagesPerYear") == pytest.approx([2, 2, 4])
    (start, _), _, (_, end) = pairs(network)
    assert devices(network) == {"L:1": ([start], [], True), "L:3": ([], [end], True)}


def test_parts_join_in_any_order_and_share_if_they_do_not(read):
    for parts in permutations([[[0, 0], [1, 0]], [[2, 0], [1, 0]], [[2, 0], [3, 0]], [[5, 0], [6, 0]]]):
        network = read((list(parts), {"length_km": 8, "availability": 0.99}), snap=1)
        assert sorted(link_values(network, "lengthKm")) == pytest.approx([2, 6])
        assert math.prod(link_values(network, "availability")) == pytest.approx(0.99)
        named = read((list(parts), {"from": "A", "to": "B"}))
        assert link_values(named, "lengthKm") == pytest.approx([4 * 111.195], rel=1e-5)
        assert {link_values(named, "shape")[0][end] for end in (0, -2)} == {0, 6}


@pytest.mark.parametrize(
    "cable",
    [[[179, 0], [-179, 0]], [[179, 0], [181, 0]], [[[-180, 0], [-179, 0]], [[179, 0], [180, 0]]]],
)
def test_across_the_antimeridian(read, cable):
    network = read(cable, [[-179.5, 0], [-179.5, 1]], [[0, 0], [0, 1]], snap=1)
    assert counts(network) == (6, 4, 2)
    assert sorted(link_values(network, "lengthKm")) == pytest.approx(
        np.array([0.5, 1, 1, 1.5]) * 111.195, rel=1e-5
    )


@pytest.mark.parametrize(
    ("segments", "expected", "bridges"),
    [
        ([[[1, 0], [2, 0]], [[3, 0], [2, 0]], [[0, 0], [1, 0]]], (4, 3, 1), 3),
        ([[[0, 0], [1, 0]], [[1.001, 0], [2, 0]]], (3, 2, 1), 2),
        ([[[0, 0], [0.01, 0]], [[0.01, 0], [2, 0]]], (3, 2, 1), 2),
        ([[[0, 0], [1, 3]], [[1, 3], [2, 0]], [[0, 0], [1, -3]], [[1, -3], [2, 0]]], (4, 4, 1), 0),
        ([[[0, 0], [1, 1]], [[1, 1], [2, 0]], [[0, 0], [2, 0]]], (3, 3, 1), 0),
        ([[[0, 0], [2, 0]], [[0, 0], [2, 0.01]]], (2, 2, 1), 0),
        ([[[0, 0], [1, 0]], [[0, 2], [1, 2]]], (2, 2, 1), 0),
    ],
)
def test_segments_of_a_route_and_parallel_routes(read, segments, expected, bridges):
    network = read(*((shape, {"from": "A", "to": "B"}) for shape in segments))
    graph = nx.MultiGraph(pairs(network))
    assert (counts(network), len(list(nx.bridges(graph)))) == (expected, bridges)
    assert graph.degree["A"] == graph.degree["B"] == (1 if bridges else 2)


def test_a_routes_segments_run_from_the_node_that_is_there(read):
    named = {"from": "A", "to": "B"}
    network = read(
        ([[2, 0], [1, 0]], named), ([[1, 0], [0, 0]], named), ([[0, 0], [0, 1]], {"from": "A", "to": "C"})
    )
    assert (node_rows(network)["A"]["longitude"], node_rows(network)["B"]["longitude"]) == (0, 2)


def test_one_way_drawn_in_both_directions_is_one_link(read):
    assert read(RING_LINES[4], RING_LINES[4][::-1]).link_count == 1


def projected(shapes, crs):
    transform = Transformer.from_crs(4326, crs, always_xy=True).transform
    return [[transform(*point) for point in shape] for shape in shapes]


@pytest.mark.parametrize("name", ["ring.shp", "ring.gpkg", "ring.fgb", "ring.geojson"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:31467", "EPSG:4230"])
def test_what_gdal_writes_in_any_system(samples, tmp_path, name, crs):
    write_layer(tmp_path / name, projected(RING_LINES, crs), crs, name=[f"Köln {n}" for n in range(6)])
    network, expected = netrel.read(tmp_path / name), netrel.read(samples / "ring.geojson")
    assert counts(network) == (5, 6, 1)
    assert "Köln 0" in network.link_ids
    assert sorted(link_values(network, "lengthKm")) == pytest.approx(
        sorted(link_values(expected, "lengthKm"))
    )
    assert sorted(network.node_numbers("longitude")) == pytest.approx([7, 7, 8, 8, 9])
    assert list(filter(None, link_values(network, "shape"))) == [pytest.approx([8, 51, 7.5, 51.2, 7, 51])]


def test_shapefiles_in_two_systems_named_zipped_or_in_a_folder(tmp_path, read_text):
    (folder := tmp_path / "grid").mkdir()
    write_layer(folder / "lines.shp", projected(RING_LINES, 3857), "EPSG:3857")
    write_layer(folder / "sites.shp", [[8, 50.5]], id=[7.0], demand=[2.5])
    files = sorted(folder.iterdir())
    packed = read_text(zip_of({f"gis/{path.name}": path.read_bytes() for path in files}), "grid.zip")
    for network in (packed, netrel.read(folder), netrel.read(files), netrel.read(folder.glob("*.shp"))):
        assert counts(network) == (6, 7, 1)
        assert node_rows(network)["7"]["demand"] == 2.5
        assert not noticed(network, "left out")
    (folder / "lines.shx").unlink()
    with pytest.raises(InputError, match=r"needs lines\.shx"):
        netrel.read(folder / "lines.shp")


def test_a_geopackage_gives_its_layers_and_tables_but_runs_no_view(tmp_path):
    path = tmp_path / "grid.gpkg"
    write_layer(path, RING_LINES, layer="lines", pipe_id=list("abcdef"))
    write_layer(path, [[8, 50.5]], layer="sites", name=["S"])
    with sqlite3.connect(path) as database:
        database.executescript(
            """CREATE TABLE rates (fid INTEGER PRIMARY KEY, pipe_id TEXT, availability REAL);
            INSERT INTO rates VALUES (1, 'a', 0.9);
            CREATE VIEW again AS SELECT * FROM lines;
            INSERT INTO gpkg_contents (table_name, data_type)
            VALUES ('rates', 'attributes'), ('again', 'features');"""
        )
    database.close()
    network = netrel.read(path)
    assert counts(network) == (6, 7, 1)
    assert link_values(network, "availability")[0] == 0.9
    assert noticed(network, "layers left out: 'again'")
    assert counts(netrel.read(path, sheets=["lines"])) == (5, 6, 1)


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    write_layer(tmp_path / "ring.gpkg", RING_LINES)
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r"netrel\[gis\]"):
        netrel.read(tmp_path / "ring.gpkg")


def test_geometry_in_a_table(read_text):
    shapes = [shapely.LineString(shape) for shape in projected(RING_LINES, 25832)]
    for rows, options in (
        ([f'"{shape.wkt}"' for shape in shapes], {"crs": "EPSG:25832"}),
        ([f"'SRID=25832;{shape.wkt}'" for shape in shapes], {}),
        (
            [shapely.to_wkb(shapely.set_srid(shape, 25832), hex=True, include_srid=True) for shape in shapes],
            {},
        ),
    ):
        network = read_text("kV,geom\n" + "".join(f"110,{row}\n" for row in rows), **options)
        assert counts(network) == (5, 6, 1)
        assert link_values(network, "lengthKm")[0] == pytest.approx(111.195, rel=1e-5)
    named = 'from,to,wkt,path\na,b,"LINESTRING (0 0, 1 1)","LINESTRING (0 0, 2 2)"\n'
    assert node_rows(read_text(named, columns={"geometry": "path"}))["b"]["latitude"] == 2
    assert list(read_text(named, columns={"geometry": "none"}).link_properties) == ["wkt", "path"]
    with pytest.raises(InputError, match=r"line 3: 'wkt' is .* no whole geometry"):
        read_text('wkt\n"LINESTRING (0 0, 1 1)"\n"LINESTRING (0 0, 1"\n')
    with pytest.raises(InputError, match="--crs: 'EPSG:1' is not known"):
        read_text("from,to\na,b\n", crs="EPSG:1")


def test_a_stated_system_serves_only_the_files_that_declare_none(samples, read_text):
    ((x, y),) = projected([[[8, 50.5]]], 25832)[0]
    sites = {"sites.csv": f"id,x,y\nS,{x},{y}\n"}
    network = read_text((samples / "ring.kml").read_text(), "ring.kml", sites, crs="EPSG:25832")
    assert counts(network) == (6, 7, 1)
    assert noticed(network, "ring.kml keeps its own")


def test_nothing_that_a_file_names_is_opened(samples, read_text):
    link = f"<NetworkLink><Link><href>{samples / 'ring.kml'}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="only links to another file"):
        read_text(f"<kml>{link}</kml>", "link.kml")
    beside = read_text((samples / "ring.kml").read_text().replace("<Folder>", f"{link}<Folder>"), "both.kml")
    assert beside.link_count == 6
    assert noticed(beside, "links to other files left out")
    layer = (
        f"<OGRVRTLayer name='ring'><SrcDataSource>{samples / 'ring.geojson'}</SrcDataSource></OGRVRTLayer>"
    )
    for options, message in (({}, "VRT"), ({"input_format": "gis"}, "no shapefile")):
        with pytest.raises(InputError, match=message):
            read_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", "ring.shp", **options)
    crs = {"properties": {"name": "+proj=utm +zone=32 +nadgrids=./shift.gsb"}}
    assert noticed(read_text(drawing(TRUNK, crs=crs), "map.geojson"), "no system that is known")


def test_esri_pages_and_coded_statuses(samples, read_text):
    layer = json.loads((samples / "ring.esri.json").read_text())
    layer["fields"] = [{"name": "STATUS", "domain": {"codedValues": [{"code": 4, "name": "Abandoned"}]}}]
    layer["features"][-1]["attributes"]["STATUS"] = 4
    assert read_text(json.dumps(layer), "layer.json").link_count == 5
    with pytest.raises(InputError, match="one page of a query"):
        read_text(json.dumps(layer | {"exceededTransferLimit": True}), "layer.json")


@pytest.mark.parametrize("suffix", ["csv", "zip", "xlsx", "graphml", "geojson", "json"])
def test_shapes_survive_an_export(samples, tmp_path, suffix):
    network = netrel.read(samples / "ring.geojson")
    shapes = link_values(network, "shape")
    assert shapes[4:] == [[8, 51, 7.5, 51.2, 7, 51], None]
    assert link_values(netrel.read(netrel.write(network, tmp_path / f"out.{suffix}")), "shape") == shapes


def test_an_export_draws_a_shape_from_its_source_and_fits_it_in_a_cell(tmp_path):
    route = np.linspace([1, 1], [0, 0], 3000).ravel().tolist()
    network = netrel.Network(["a", "b"], [(0, 1)], ["L"], {"x": [0, 1], "y": [0, 1]}, {"shape": [route]})
    assert geojson_features(network)["features"][2]["geometry"]["coordinates"][::2999] == [[0, 0], [1, 1]]
    (thinned,) = link_values(netrel.read(netrel.write(network, tmp_path / "out.xlsx")), "shape")
    assert (len(thinned), thinned[:2], thinned[-2:]) == (1200, [1, 1], [0, 0])


def test_a_column_that_only_shares_the_name_is_no_shape(read_text):
    assert list(read_text("from,to,shape\na,b,round\n").link_properties) == ["file_shape"]
