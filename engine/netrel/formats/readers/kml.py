"""KML, as Google Earth and GIS programs write it. Links to other files are never followed."""

import html
import re
from collections.abc import Iterator
from typing import Any

from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft
from netrel.formats.maps.frames import WGS84
from netrel.formats.maps.layers import Feature, Layer, geometry_of, read_layers
from netrel.formats.readers.xml_tree import Element, has_tag, parse_xml
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

_CELLS = re.compile(r"(?i)<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>")
_NUMERIC = ("int", "uint", "short", "ushort", "float", "double")


def matches(source: Source) -> bool:
    return has_tag(source, "kml")


def parse(source: Source, options: ReadingOptions) -> Draft:
    root = parse_xml(source)
    fields = (field.attributes for field in root.each("SimpleField"))
    numeric = {field.get("name", "") for field in fields if field.get("type") in _NUMERIC}
    features = []
    for folder, mark in _placemarks(root, ""):
        geometry = {"type": "GeometryCollection", "geometries": list(_geometries(mark))}
        properties = _properties(mark, numeric) | ({"folder": folder} if folder else {})
        features.append(Feature(mark.line, properties, *geometry_of(geometry, source.at(mark.line))))
    linked = [link.text_of("href") or link.text_of("name") for link in root.each("NetworkLink")]
    if linked and not features:
        advice = "Links are not followed: save what it shows from Google Earth"
        return Draft(notices=[f"{source.name} only links to another file, and is left out. {advice}."])
    source.offer("links to other files", linked)
    return read_layers(source.name, [Layer(source.name, features, WGS84, "line")], options)


def _placemarks(element: Element, folder: str) -> Iterator[tuple[str, Element]]:
    for child in element.children:
        if child.tag == "Placemark":
            yield folder, child
        else:
            yield from _placemarks(child, _own_text(child, "name") if child.tag == "Folder" else folder)


def _own_text(element: Element, tag: str) -> str:
    return next((child.text.strip() for child in element.children if child.tag == tag), "")


def _geometries(element: Element) -> Iterator[dict[str, Any]]:
    for child in element.children:
        if child.tag in ("Point", "LineString", "LinearRing"):
            text = ",".join(map(str.strip, child.text_of("coordinates").split(",")))
            points = [point.split(",") for point in text.split()]
            yield {"type": "MultiPoint" if child.tag == "Point" else "LineString", "coordinates": points}
        elif child.tag == "Track":
            yield {"type": "LineString", "coordinates": [spot.text.split() for spot in child.each("coord")]}
        elif child.tag in ("MultiGeometry", "MultiTrack"):
            yield from _geometries(child)
        elif child.tag in ("Polygon", "Model"):
            yield {"type": "Polygon"}


def _properties(mark: Element, numeric: set[str]) -> dict[str, Any]:
    description = _own_text(mark, "description")
    # ArcGIS writes a feature's attributes as a table in its description.
    cells = {html.unescape(key).strip(): html.unescape(cell) for key, cell in _CELLS.findall(description)}
    texts = {"name": _own_text(mark, "name")} | (cells or {"description": description})
    texts |= {data.attributes.get("name", ""): data.text_of("value") for data in mark.each("Data")}
    texts |= {data.attributes.get("name", ""): data.text for data in mark.each("SimpleData")}
    filled = {name: text.strip() for name, text in texts.items() if text.strip() not in ("", "<Null>")}
    return {name: scalar(text) if name in numeric else text for name, text in filled.items()}
