"""Networks as plain values that tests can compare."""

import io
import json
import re
import zipfile

import numpy as np
import shapely
from openpyxl import Workbook
from pyogrio import raw

from netrel.network import rows_of
from netrel.network.properties import LINK_INPUTS, NODE_INPUTS

TEXT_SAMPLES = [
    f"ring.{suffix}"
    for suffix in (
        "csv",
        "edges",
        "geojson",
        "gml",
        "graphml",
        "inp",
        "json",
        "m",
        "mtx",
        "net",
        "txt",
        "xml",
        "kml",
        "geojsonl",
        "esri.json",
        "wkt.csv",
        "ofds.json",
        "spans.csv",
        "apoc.csv",
        "neo4j.csv",
        "netbox.csv",
        "wntr.json",
        "pandapower.json",
        "raw",
    )
]

RING_LINES = [
    [[7, 51], [7, 50]],
    [[7, 50], [8, 50]],
    [[8, 50], [8, 51]],
    [[8, 51], [7, 51]],
    [[8, 51], [7.5, 51.2], [7, 51]],
    [[8, 50], [9, 50]],
]


def pairs(network):
    return [(network.node_ids[source], network.node_ids[target]) for source, target in network.link_ends]


def node_rows(network):
    return dict(zip(network.node_ids, rows_of(network.node_properties, network.node_count), strict=True))


def link_values(network, name):
    return [row.get(name) for row in rows_of(network.link_properties, network.link_count)]


def essence(network, everything=False):
    """All that an analysis reads, or else every property."""

    def kept(row, inputs):
        return {name: value for name, value in row.items() if everything or name in inputs}

    links = zip(
        network.link_ids, pairs(network), rows_of(network.link_properties, network.link_count), strict=True
    )
    return (
        [(node, kept(row, NODE_INPUTS)) for node, row in node_rows(network).items()],
        [(link, set(ends), kept(row, LINK_INPUTS)) for link, ends, row in links],
    )


def zip_of(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook_of(**sheets):
    book, buffer = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def write_layer(path, shapes, crs="EPSG:4326", layer=None, **fields):
    """Through GDAL, in the format that the suffix names."""
    geometries = [
        shapely.LineString(shape) if np.ndim(shape) > 1 else shapely.Point(shape) for shape in shapes
    ]
    columns = [
        np.array(cells, dtype=object if isinstance(cells[0], str) else None) for cells in fields.values()
    ]
    kind = geometries[0].geom_type
    raw.write(
        path, shapely.to_wkb(geometries), columns, list(fields), layer=layer, crs=crs, geometry_type=kind
    )


def drawing(*features, **members):
    """GeoJSON of points, lines and lines in parts, each alone or as (coordinates, properties)."""
    listed = []
    for feature in features:
        coordinates, properties = feature if isinstance(feature, tuple) else (feature, {})
        kind = {1: "Point", 2: "LineString", 3: "MultiLineString"}[re.match(r"\[+", str(coordinates)).end()]
        geometry = {"type": kind, "coordinates": coordinates}
        listed.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "features": listed} | members)


def noticed(network, words):
    return any(words in notice for notice in network.notices)


def devices(network):
    """For each link that has any: its breakers, its switches, and whether it is a tie."""
    rows = rows_of(network.link_properties, network.link_count)
    found = {
        link: (row.get("breakerAt", []), row.get("switchAt", []), row.get("normallyOpen", False))
        for link, row in zip(network.link_ids, rows, strict=True)
    }
    return {link: fitted for link, fitted in found.items() if any(fitted)}
