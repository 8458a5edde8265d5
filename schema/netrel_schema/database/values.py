"""Between Python's values and those that a Neo4j property, or JSON, can hold."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from neo4j.graph import Node, Path, Relationship
from neo4j.spatial import Point

from netrel.network.properties import plain_values


def prefixed(prefix: str, name: str) -> str:
    """("link", "method") gives "linkMethod"."""
    return prefix + name[:1].upper() + name[1:] if prefix else name


def storable(value: Any) -> Any:
    """The value itself if Neo4j can hold it, and otherwise as text: JSON for maps and mixed lists."""
    if value is None or type(value) in (str, float, bool):
        return value
    if type(value) is int:
        return value if -(2**63) <= value < 2**63 else str(value)
    if hasattr(value, "tolist"):
        return storable(value.tolist())
    if isinstance(value, set | frozenset):
        return storable(sorted(value, key=str))
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))
        is_uniform = kinds <= {int, float} or kinds in ({str}, {bool})
        if is_uniform and all(storable(item) is item for item in value):
            return list(value)
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, default=str, ensure_ascii=False)
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def storable_column(column: Any) -> list[Any]:
    if not isinstance(column, np.ndarray) or column.dtype.hasobject:
        return list(map(storable, column))
    return plain_values(column)


def flattened(document: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested JSON as properties. A list of objects becomes one list for each field."""
    properties: dict[str, Any] = {}
    for key, value in document.items():
        name = prefixed(prefix, key)
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            fields = dict.fromkeys(field for item in value for field in item)
            value = {field: [item.get(field) for item in value] for field in fields}
        if isinstance(value, dict):
            properties |= flattened(value, name)
        elif isinstance(value, list) and None in value:
            if any(item is not None for item in value):
                properties[name] = _without_gaps(value)
        elif value is not None:
            properties[name] = storable(value)
    return properties


def _without_gaps(items: list[Any]) -> list[Any]:
    """A list in Neo4j cannot hold null, so "" or NaN stands in."""
    if any(isinstance(item, str) for item in items):
        return [item or "" for item in items]
    return [math.nan if item is None else float(item) for item in items]


def plain(value: Any) -> Any:
    """What the driver returned, as JSON."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "iso_format"):
        return value.iso_format()
    if isinstance(value, Point):
        return {"srid": value.srid, "coordinates": list(value)}
    if isinstance(value, Node | Relationship | Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return plain([value.start_node, *(part for step in steps for part in step)])
    if isinstance(value, bytes | bytearray):
        return f"<{len(value)} bytes>"
    return [plain(item) for item in value] if isinstance(value, list | tuple) else str(value)
