"""A layer of features, from any GIS format: lines are links and points are nodes."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

import numpy as np

from netrel.errors import InputError
from netrel.formats.columns.names import end_columns, link_id_column, node_id_column, squashed
from netrel.formats.draft import Draft, Listing, flattened
from netrel.formats.maps.drawing import Parts, draw, place
from netrel.formats.readers.json_tree import identifier, position
from netrel.options.reading import ReadingOptions

Kind = Literal["point", "line", "other"] | None
"""None for a feature without geometry."""


class Feature(NamedTuple):
    place: int
    properties: dict[str, Any]
    kind: Kind
    parts: Parts


class Layer(NamedTuple):
    origin: str
    features: Sequence[Feature]
    crs: str = ""
    """As the file declares it."""
    place_word: str = "feature"


def geometry_of(geometry: Any, where: str) -> tuple[Kind, Parts]:
    """From a geometry as GeoJSON has it."""
    if not isinstance(geometry, dict) or (kind := geometry.get("type")) is None:
        return None, []
    if kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list):
        return collected([geometry_of(member, where) for member in geometry["geometries"]])
    if kind not in ("Point", "MultiPoint", "LineString", "MultiLineString"):
        return "other", []
    given = geometry.get("coordinates")
    nested = (
        [] if not given else given if kind == "MultiLineString" else [[given] if kind == "Point" else given]
    )
    parts = []
    for listed in nested if isinstance(nested, list) else [nested]:
        points = list(map(position, listed)) if isinstance(listed, list) else [None]
        if None in points:
            raise InputError(
                f"{where}: each position must be a pair of numbers. Mend it, or export it again."
            )
        if points:
            parts.append(np.array(points))
    return "point" if kind.endswith("Point") else "line", parts


def collected(members: list[tuple[Kind, Parts]]) -> tuple[Kind, Parts]:
    """Beside lines, a point is only where their label goes."""
    kinds: tuple[Kind, ...] = ("line", "point", "other")
    best = next((kind for kind in kinds if any(own == kind for own, _ in members)), None)
    return best, [part for kind, parts in members if kind == best for part in parts]


def read_layer(layer: Layer, options: ReadingOptions) -> Draft:
    points: list[Feature] = []
    lines: list[Feature] = []
    others = 0
    for feature in layer.features:
        if feature.kind == "line":
            lines.append(feature)
        elif feature.kind != "other" and _is_link(feature, options):
            lines.append(feature._replace(parts=[]))
        elif feature.kind == "point" or (
            feature.kind is None and node_id_column(feature.properties, options)
        ):
            points.append(feature)
        else:
            others += 1
    draft = Draft()
    if others:
        draft.notices.append(
            f"{layer.origin}: features that are neither lines nor points left out: {others:,}."
        )
    if points:
        _add_points(draft, layer, points, options)
    if lines:
        _add_lines(draft, layer, lines, options)
    return draft


def read_layers(name: str, layers: Sequence[Layer], options: ReadingOptions) -> Draft:
    draft = Draft.of([Draft(), *(read_layer(layer, options) for layer in layers)])
    if not draft.nodes and not draft.links:
        draft.notices.append(f"{name} has no lines or points, and is left out.")
    return draft


def _is_link(feature: Feature, options: ReadingOptions) -> bool:
    """A pump or a transformer may be drawn as a point. But a site's own "from" and "to" are years."""
    ends = end_columns(feature.properties, options)
    if ends is None or feature.properties.get("netrelElement") == "node":
        return False
    if feature.kind is None:
        return True
    names_nodes = "source" in options.columns or re.search("node|bus|junction", squashed(ends[0]))
    return bool(names_nodes) and all(identifier(feature.properties[end]) for end in ends)


def _key_column(features: list[Feature], found: str | None) -> str | None:
    has_own = all("featureId" in feature.properties for feature in features)
    return "featureId" if has_own and found in (None, "name", "substation") else found


def _networks(features: list[Feature]) -> list[str] | None:
    """The Open Fibre Data Standard says in each feature which network its ids belong to."""
    owners = [feature.properties.get("network") for feature in features]
    spaces = [identifier(owner) if isinstance(owner, dict) else "" for owner in owners]
    return spaces if any(spaces) else None


def _add_points(draft: Draft, layer: Layer, features: list[Feature], options: ReadingOptions) -> None:
    names = dict.fromkeys(name for feature in features for name in feature.properties)
    key = _key_column(features, node_id_column(names, options))
    ids = [identifier(feature.properties.get(key or "")) for feature in features]
    is_name = key is not None and key.lower() in ("name", "label", "substation")
    # A GIS gives a new layer a column of ids, which mostly stays empty or 0.
    if key is None or (is_name and len(set(ids) - {""}) < len(ids)) or _is_unfilled(ids):
        labels = [identifier(feature.properties.get("name")) for feature in features]
        key, ids = "", [f"{PurePath(layer.origin).stem}:{feature.place}" for feature in features]
        if len(set(labels) - {""}) == len(ids):
            key, ids = "name", labels
        elif len(set(ids)) < len(ids):
            ids = [f"{node}:{number}" for number, node in enumerate(ids, 1)]
    nodes = Listing(layer.origin, layer.place_word)
    for feature, node in zip(features, ids, strict=True):
        own = {name: value for name, value in feature.properties.items() if name != key or name == "name"}
        nodes.add_node(feature.place, node, flattened(own))
    table = nodes.nodes(all_names=frozenset(names), crs=layer.crs, spaces=_networks(features))
    table.id_column = None if "nodeId" in options.columns else key or "featureId"
    draft.nodes.append(place(table, [feature.parts for feature in features], options, draft.notices))


def _is_unfilled(ids: list[str]) -> bool:
    return set(ids) == {""} or (set(ids) == {"0"} and len(ids) > 1)


def _add_lines(draft: Draft, layer: Layer, features: list[Feature], options: ReadingOptions) -> None:
    names = dict.fromkeys(name for feature in features for name in feature.properties)
    ends = end_columns(names, options) or ()
    key = _key_column(features, link_id_column(names, options))
    spaces = _networks(features)
    links = Listing(layer.origin, layer.place_word)
    described: dict[tuple[str, str], tuple[int, dict[str, Any]]] = {}
    for record, (number, properties, _, _) in enumerate(features):
        given = [properties.get(end) for end in ends]
        start, end = map(identifier, given) if ends else ("", "")
        for node, value in zip((start, end), given, strict=False):
            if node and isinstance(value, dict):
                described.setdefault((spaces[record] if spaces else "", node), (number, value))
        own = flattened({n: v for n, v in properties.items() if n not in ends and (n != key or n == "name")})
        links.add_link(number, start, end, own, identifier(properties.get(key or "")))
    table = links.links(all_names=frozenset(names), crs=layer.crs, spaces=spaces)
    draft.links.append(draw(table, [feature.parts for feature in features], options, draft.notices))
    if described:
        _add_described_nodes(draft, layer, described, options)


def _add_described_nodes(
    draft: Draft,
    layer: Layer,
    described: dict[tuple[str, str], tuple[int, dict[str, Any]]],
    options: ReadingOptions,
) -> None:
    """The Open Fibre Data Standard repeats each node in full inside the spans that end at it."""
    nodes, points = Listing(layer.origin, layer.place_word), []
    for (_, node), (number, value) in described.items():
        own = {name: item for name, item in value.items() if name not in ("id", "location")}
        nodes.add_node(number, node, flattened(own))
        location = value.get("location")
        point = position(location.get("coordinates")) if isinstance(location, dict) else None
        points.append([np.array([point])] if point else [])
    table = nodes.nodes(crs=layer.crs, spaces=[space for space, _ in described])
    draft.nodes.insert(0, place(table, points, options, draft.notices))
