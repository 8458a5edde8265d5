"""GeoJSON, as one collection or with a feature on each line."""

import re
from typing import Any

from netrel.errors import InputError
from netrel.formats.draft import Draft, flattened
from netrel.formats.maps.layers import Feature, Layer, geometry_of, read_layers
from netrel.formats.readers.json_tree import is_json, parse_json
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

WRITTEN_BY_NETREL = {"generator": "netrel"}
"""Marks an export, whose straight lines say nothing about a link's length."""


def matches(source: Source) -> bool:
    marks = r'"type"\s*:\s*"(FeatureCollection|Feature)"|"features"\s*:\s*\[\s*\{'
    return is_json(source) and re.search(marks, source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    documents = parse_json(source, several=True)
    if len(documents) == 1 and isinstance(documents[0], list):
        documents = documents[0]
    listed = [feature for document in documents for feature in _listed(source, document)]
    features = [_feature(source, place, feature) for place, feature in enumerate(listed, 1)]
    features = [found for found in features if found.properties.get("netrelElement") != "recommendation"]
    first = documents[0] if documents else {}
    crs = flattened({"crs": first.get("crs")})
    declared = crs.get("crs_properties_name") or crs.get("crs_properties_code") or ""
    draft = read_layers(source.name, [Layer(source.name, features, str(declared))], options)
    if WRITTEN_BY_NETREL.items() <= first.items():
        for links in draft.links:
            links.drawn_km = None
    return draft


def _listed(source: Source, document: Any) -> list[Any]:
    if isinstance(document, dict) and isinstance(document.get("features"), list):
        return list(document["features"])
    if isinstance(document, dict) and document.get("type") == "Feature":
        return [document]
    raise InputError(f"{source.name} has no list of features. Save it as a GeoJSON FeatureCollection.")


def _feature(source: Source, place: int, feature: Any) -> Feature:
    where = f"{source.name}, feature {place}"
    given = feature.get("properties") or {} if isinstance(feature, dict) else None
    if not isinstance(given, dict) or not isinstance(feature.get("geometry") or {}, dict):
        raise InputError(f"{where}: expected an object with properties and a geometry.")
    properties = given | {"featureId": feature["id"]} if "id" in feature else given
    return Feature(place, properties, *geometry_of(feature.get("geometry"), where))
