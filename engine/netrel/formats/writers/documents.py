"""Node-link JSON and GeoJSON."""

import json
import math
from typing import Any

from netrel.formats.assembly.placing import as_route
from netrel.formats.readers.geojson import WRITTEN_BY_NETREL
from netrel.formats.writers.contents import Contents, records

# Without this a GIS takes the coordinates for degrees.
_LOCAL_PLANE = {"type": "name", "properties": {"name": 'LOCAL_CS["Unknown",UNIT["unknown",1]]'}}


def node_link(contents: Contents) -> bytes:
    """As networkx's `node_link_graph` reads it."""
    graph = {"name": contents.name} | ({"analysis": contents.summary} if contents.summary else {})
    nodes, links = list(records(contents.nodes)), list(records(contents.links))
    return _encoded({"directed": False, "multigraph": True, "graph": graph, "nodes": nodes, "edges": links})


def geojson(contents: Contents) -> bytes:
    return _encoded(feature_collection(contents))


def feature_collection(contents: Contents) -> dict[str, Any]:
    """Points for nodes, and lines for links and recommendations. Null where a place is unknown."""
    in_degrees = {"longitude", "latitude"} <= contents.nodes.keys()
    axes = ("longitude", "latitude") if in_degrees else ("x", "y")
    nodes = list(records(contents.nodes))
    places = {node["id"]: [node[axis] for axis in axes] for node in nodes if node.keys() >= set(axes)}
    if in_degrees:
        places = {node: [x - 360 if x > 180 else x, y] for node, (x, y) in places.items()}

    def feature(element: str, properties: dict[str, Any], *ends: str) -> dict[str, Any]:
        points = [places.get(properties[end]) for end in ends]
        kind, coordinates = ("Point", points[0]) if len(ends) == 1 else ("LineString", points)
        geometry = None if None in points else {"type": kind, "coordinates": coordinates}
        if element == "link" and (route := as_route(properties.get("shape"))):
            geometry = {"type": kind, "coordinates": _from_source(route, points, in_degrees)}
            properties = {name: value for name, value in properties.items() if name != "shape"}
        return {
            "type": "Feature",
            "geometry": geometry,
            "properties": properties | {"netrelElement": element},
        }

    features = [feature("node", node, "id") for node in nodes]
    features += [feature("link", link, "source", "target") for link in records(contents.links)]
    features += [
        feature("recommendation", link, "netrelSource", "netrelTarget")
        for link in records(contents.recommendations)
    ]
    plane = {"crs": _LOCAL_PLANE} if places and not in_degrees else {}
    return {
        "type": "FeatureCollection",
        "name": contents.name,
        **WRITTEN_BY_NETREL,
        **plane,
        "features": features,
    }


def _from_source(route: list[float], ends: list[list[float] | None], in_degrees: bool) -> list[list[float]]:
    """A shape is stored either way round."""
    points = [
        [x - 360 if in_degrees and x > 180 else x, y] for x, y in zip(route[::2], route[1::2], strict=True)
    ]
    ways = points, points[::-1]
    return min(ways, key=lambda way: sum(math.dist(end, way[-side]) for side, end in enumerate(ends) if end))


def _encoded(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="replace")
