"""GeoJSON: lines are links and points are nodes. Lines are joined by ids where they have them."""

import re
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.formats.assembly.snapping import EARTH_RADIUS_M, on_sphere
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.names import end_columns, link_id_column, node_id_column
from netrel.formats.draft import Draft, Listing, flattened
from netrel.formats.readers.json_tree import identifier, is_json, parse_json, position
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

WRITTEN_BY_NETREL = {"generator": "netrel"}
"""Marks an export, whose straight lines say nothing about a link's length."""

Point = tuple[float, float]
Feature = tuple[int, dict[str, Any], list[list[Point]]]
"""Its number in the file, its properties, and the points of each part of its geometry."""

_IN_DEGREES = re.compile(r"(?i)CRS:?84|WGS ?84$|\b(4326|4979|4269|4258|4283|4674|4617|4167|4171|7844)$")


def matches(source: Source) -> bool:
    marks = r'"type"\s*:\s*"(FeatureCollection|Feature)"|"features"\s*:\s*\[\s*\{'
    return is_json(source) and re.search(marks, source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    document = parse_json(source)
    if not isinstance(document, dict) or not isinstance(document.get("features"), list):
        raise InputError(f"{source.name} has no list of features. Save it as a GeoJSON FeatureCollection.")
    draft = Draft()
    points, lines = _features(source, document["features"], options, draft.notices)
    if not points and not lines:
        raise InputError(f"{source.name} has no lines or points, so it is not a network.")
    crs = flattened({"crs": document.get("crs")}).get("crs_properties_name", "CRS84")
    in_degrees = bool(_IN_DEGREES.search(str(crs))) and all(
        abs(x) <= 360 and abs(y) <= 90 for _, _, parts in points + lines for part in parts for x, y in part
    )
    if not in_degrees:
        draft.notices.append(f"{source.name}: coordinates are projected, so they are x and y with no unit.")
    if points:
        _add_points(draft, source, points, in_degrees, options)
    if lines:
        measure = in_degrees and not WRITTEN_BY_NETREL.items() <= document.items()
        _add_lines(draft, source, lines, in_degrees, measure, options)
    return draft


def _features(
    source: Source, features: list[Any], options: ReadingOptions, notices: list[str]
) -> tuple[list[Feature], list[Feature]]:
    points: list[Feature] = []
    lines: list[Feature] = []
    others = 0
    for place, feature in enumerate(features, 1):
        where = f"{source.name}, feature {place}"
        given = feature.get("properties") or {} if isinstance(feature, dict) else None
        geometry = feature.get("geometry") or {} if isinstance(feature, dict) else None
        if not isinstance(given, dict) or not isinstance(geometry, dict):
            raise InputError(f"{where}: expected an object with properties and a geometry.")
        properties = given | {"featureId": feature["id"]} if "id" in feature else given
        kind, parts = geometry.get("type"), _parts(geometry, where)
        element = given.get("netrelElement")
        if element == "recommendation":
            continue
        has_ends = element != "node" and kind is None and end_columns(given, options)
        if kind in ("LineString", "MultiLineString") or has_ends:
            lines.append((place, properties, parts))
        elif kind in ("Point", "MultiPoint") or (kind is None and node_id_column(given, options)):
            points.append((place, properties, parts))
        else:
            others += 1
    if others:
        notices.append(f"{source.name}: features that are neither lines nor points left out: {others:,}.")
    return points, lines


def _parts(geometry: dict[str, Any], where: str) -> list[list[Point]]:
    """Parts that continue one another are joined."""
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if not coordinates or kind not in ("Point", "MultiPoint", "LineString", "MultiLineString"):
        return []
    nested = coordinates if kind == "MultiLineString" else [[coordinates] if kind == "Point" else coordinates]
    parts: list[list[Point]] = []
    for listed in nested if isinstance(nested, list) else [nested]:
        read = list(map(position, listed)) if isinstance(listed, list) else [None]
        part = [point for point in read if point]
        if len(part) < len(read):
            raise InputError(f"{where}: each position must be a pair of numbers.")
        if part and parts and parts[-1][-1] == part[0]:
            parts[-1] += part[1:]
        elif part:
            parts.append(part)
    return parts


def _key_column(features: list[Feature], found: str | None) -> str | None:
    has_own = all("featureId" in properties for _, properties, _ in features)
    return "featureId" if has_own and found in (None, "name", "substation") else found


def _add_points(
    draft: Draft, source: Source, features: list[Feature], in_degrees: bool, options: ReadingOptions
) -> None:
    names = dict.fromkeys(name for _, properties, _ in features for name in properties)
    key = _key_column(features, node_id_column(names, options))
    ids = [identifier(properties.get(key or "")) for _, properties, _ in features]
    if key is None or (key.lower() in ("name", "label", "substation") and len(set(ids) - {""}) < len(ids)):
        key, ids = "", [f"{source.stem}:{place}" for place, _, _ in features]
    nodes = Listing(source.name, "feature")
    for (place, properties, _), node in zip(features, ids, strict=True):
        own = {name: value for name, value in properties.items() if name != key or name == "name"}
        nodes.add_node(place, node, flattened(own))
    table = nodes.nodes(all_names=frozenset(names))
    table.id_column = None if "nodeId" in options.columns else key or "featureId"
    table.points = np.array([parts[0][0] if parts else (np.nan, np.nan) for _, _, parts in features])
    table.in_degrees = in_degrees
    draft.nodes.append(table)


def _add_lines(
    draft: Draft,
    source: Source,
    features: list[Feature],
    in_degrees: bool,
    measure: bool,
    options: ReadingOptions,
) -> None:
    names = dict.fromkeys(name for _, properties, _ in features for name in properties)
    ends = end_columns(names, options) or ()
    key = _key_column(features, link_id_column(names, options))
    length = meaning_of("lengthKm", names, options)
    measure = measure and (length is None or length.factor is None)
    links = Listing(source.name, "feature")
    described: dict[str, tuple[int, dict[str, Any]]] = {}
    shapes: list[Floats] = []
    for place, properties, parts in features:
        given = [properties.get(end) for end in ends]
        start, end = map(identifier, given) if ends else ("", "")
        for node, value in zip((start, end), given, strict=False):
            if node and isinstance(value, dict):
                described.setdefault(node, (place, value))
        own = flattened({n: v for n, v in properties.items() if n not in ends and (n != key or n == "name")})
        # With ids a feature is one link however it is drawn. Without, each separate part is one.
        for pieces in [parts] if (start and end) or not parts else [[part] for part in parts]:
            km = {"lengthKm": sum(map(_length_km, pieces))} if measure and pieces else {}
            links.add_link(place, start, end, own | km, identifier(properties.get(key or "")))
            shapes.append(np.array([point for piece in pieces for point in piece] or [(np.nan, np.nan)]))
    draft.links.append(links.links(shapes=shapes, in_degrees=in_degrees, all_names=frozenset(names)))
    if measure:
        draft.notices.append(f"{source.name}: lengthKm is measured along the lines.")
    if described:
        _add_described_nodes(draft, source, described, in_degrees)


def _add_described_nodes(
    draft: Draft, source: Source, described: dict[str, tuple[int, dict[str, Any]]], in_degrees: bool
) -> None:
    """The Open Fibre Data Standard repeats each node in full inside the spans that end at it."""
    nodes, points = Listing(source.name, "feature"), []
    for node, (place, value) in described.items():
        own = {name: item for name, item in value.items() if name not in ("id", "location")}
        nodes.add_node(place, node, flattened(own))
        location = value.get("location")
        point = position(location.get("coordinates")) if isinstance(location, dict) else None
        points.append(point or (np.nan, np.nan))
    table = nodes.nodes()
    table.points, table.in_degrees = np.array(points), in_degrees
    draft.nodes.insert(0, table)


def _length_km(part: list[Point]) -> float:
    chords = np.linalg.norm(np.diff(on_sphere(np.array(part)), axis=0), axis=1)
    return float(2 * EARTH_RADIUS_M * np.arcsin(np.minimum(chords / (2 * EARTH_RADIUS_M), 1)).sum()) / 1000
