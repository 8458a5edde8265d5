"""Properties as JSON and back, with their Cypher types. No property is a map, so a map marks a type."""

import base64
from typing import Any
from uuid import UUID

import pytz  # type: ignore[import-untyped]
from neo4j.spatial import CartesianPoint, Point, WGS84Point
from neo4j.time import Date, DateTime, Duration, Time
from neo4j.vector import Vector

from netrel_schema.database.connection import Properties

GEOGRAPHIC_SRIDS = [4326, 4979]
_SIMPLE = (str, float, int, bool)


def encoded(properties: Properties) -> Properties:
    return {name: value if type(value) in _SIMPLE else _encode(value) for name, value in properties.items()}


def decoded(properties: Properties) -> Properties:
    return {name: value if type(value) in _SIMPLE else _decode(value) for name, value in properties.items()}


def _encode(value: Any) -> Any:
    match value:
        case list():
            return list(map(_encode, value))
        case bytes() | bytearray():
            return {"bytes": base64.b64encode(value).decode()}
        case Point():
            return {"point": list(value), "srid": value.srid}
        case Duration():
            return {"duration": {part: getattr(value, part) for part in _DURATION_PARTS}}
        case DateTime():
            return {"datetime": value.iso_format(), "zone": getattr(value.tzinfo, "zone", None)}
        case Date():
            return {"date": value.iso_format()}
        case Time():
            return {"time": value.iso_format()}
        case Vector():
            return {"vector": _encode(value.raw()), "dtype": value.dtype.value}
        case UUID():
            return {"uuid": str(value)}
    return value


_DURATION_PARTS = ("months", "days", "seconds", "nanoseconds")


def _decode(value: Any) -> Any:
    match value:
        case list():
            return list(map(_decode, value))
        case {"bytes": text}:
            return base64.b64decode(text)
        case {"point": coordinates, "srid": srid}:
            return (WGS84Point if srid in GEOGRAPHIC_SRIDS else CartesianPoint)(coordinates)
        case {"duration": parts}:
            return Duration(**parts)
        case {"datetime": text, "zone": zone}:
            moment = DateTime.from_iso_format(text)
            return moment.as_timezone(pytz.timezone(zone)) if zone else moment
        case {"date": text}:
            return Date.from_iso_format(text)
        case {"time": text}:
            return Time.from_iso_format(text)
        case {"vector": raw, "dtype": dtype}:
            return Vector(_decode(raw), dtype)
        case {"uuid": text}:
            return UUID(text)
    return value
