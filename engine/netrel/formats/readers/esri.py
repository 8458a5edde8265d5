"""Esri JSON, as ArcGIS and its feature services write it."""

import re
from typing import Any

from netrel.errors import InputError
from netrel.formats.draft import Draft
from netrel.formats.maps.layers import Feature, Layer, geometry_of, read_layers
from netrel.formats.readers.json_tree import is_json, parse_json
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions


def matches(source: Source) -> bool:
    marks = r'"geometryType"\s*:\s*"esriGeometry|"geometry"\s*:\s*\{\s*"(paths|x|spatialReference)"'
    return is_json(source) and '"features"' in source.text and re.search(marks, source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    document = parse_json(source)
    has_layers = isinstance(document, dict) and isinstance(document.get("layers"), list)
    sets = document["layers"] if has_layers else [document]
    names = [f"{source.name}/layer {number}" if has_layers else source.name for number in range(len(sets))]
    return read_layers(source.name, list(map(_layer, names, sets)), options)


def _layer(origin: str, body: Any) -> Layer:
    if isinstance(body, dict) and isinstance(body.get("featureSet"), dict):
        body = body["featureSet"]
    if not isinstance(body, dict) or not isinstance(body.get("features"), list):
        raise InputError(f"{origin} has no list of features. Export it with Features To JSON.")
    if body.get("exceededTransferLimit") is True:
        raise InputError(
            f"{origin} is only one page of a query (exceededTransferLimit). Export the whole layer, or "
            "remove that line from each page and give them all."
        )
    if "transform" in body:
        raise InputError(f"{origin} has quantized coordinates. Query it without quantizationParameters.")
    reference, labels, features = body.get("spatialReference"), _coded_values(body.get("fields")), []
    for place, feature in enumerate(body["features"], 1):
        where = f"{origin}, feature {place}"
        given = feature.get("attributes") or {} if isinstance(feature, dict) else None
        if not isinstance(given, dict) or not isinstance(geometry := feature.get("geometry") or {}, dict):
            raise InputError(f"{where}: expected an object with attributes and a geometry.")
        if "curvePaths" in geometry:
            raise InputError(f"{where}: this is a true curve. Densify the layer, or export it as GeoJSON.")
        reference = reference or geometry.get("spatialReference")
        properties = {name: labels.get((name, str(value)), value) for name, value in given.items()}
        features.append(Feature(place, properties, *geometry_of(_as_geojson(geometry), where)))
    known = reference if isinstance(reference, dict) else {}
    crs = str(known.get("latestWkid") or known.get("wkid") or known.get("wkt") or "")
    return Layer(origin, features, crs.removesuffix(".0"))


def _coded_values(fields: Any) -> dict[tuple[str, str], Any]:
    """A status is often stored as a number, whose meaning is in the field's domain."""
    return {
        (str(field.get("name")), str(coded.get("code"))): coded.get("name")
        for field in (fields if isinstance(fields, list) else ())
        if isinstance(field, dict) and "status" in str(field.get("name")).lower()
        if isinstance(domain := field.get("domain"), dict) and isinstance(domain.get("codedValues"), list)
        for coded in domain["codedValues"]
        if isinstance(coded, dict)
    }


def _as_geojson(geometry: dict[str, Any]) -> dict[str, Any]:
    if "paths" in geometry:
        return {"type": "MultiLineString", "coordinates": geometry["paths"]}
    if "points" in geometry:
        return {"type": "MultiPoint", "coordinates": geometry["points"]}
    if "x" in geometry:
        is_empty = geometry["x"] in (None, "NaN")
        return {"type": "Point", "coordinates": [] if is_empty else [geometry["x"], geometry.get("y")]}
    return {"type": "Polygon"} if geometry else {}
