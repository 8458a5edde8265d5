"""A whole database as plain JSON, through the bare driver. Each property is [its Cypher type, its value]."""

import base64
import json
import math

from neo4j.time import Date, DateTime

_TYPES = {
    bool: "BOOLEAN",
    int: "INTEGER",
    float: "FLOAT",
    str: "STRING",
    bytes: "BYTES",
    Date: "DATE",
    DateTime: "ZONED DATETIME",
}
_READERS = {
    "FLOAT": float,
    "BYTES": base64.b64decode,
    "DATE": Date.from_iso_format,
    "ZONED DATETIME": DateTime.from_iso_format,
}


def type_of(value):
    if isinstance(value, list):
        return f"LIST<{type_of(value[0]) if value else 'NOTHING'}>"
    return _TYPES[type(value)]


def _as_json(value):
    if isinstance(value, list):
        return list(map(_as_json, value))
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value.iso_format() if isinstance(value, Date | DateTime) else value


def _from_json(kind, value):
    if isinstance(value, list):
        return [_from_json(kind.removeprefix("LIST<").removesuffix(">"), item) for item in value]
    return _READERS[kind](value) if kind in _READERS else value


def _typed(element):
    return {name: [type_of(value), _as_json(value)] for name, value in sorted(element.items())}


def properties_of(element):
    """Those of a dump's node or relationship, as the driver's values."""
    return {name: _from_json(*typed) for name, typed in element["properties"].items()}


def dump(driver):
    """JSON text with an element on each line. A relationship's ends are positions among the nodes."""
    nodes = [node for (node,) in driver.execute_query("MATCH (n) RETURN n ORDER BY labels(n)").records]
    position = {node.element_id: index for index, node in enumerate(nodes)}
    tables = {
        "nodes": [{"labels": sorted(node.labels), "properties": _typed(node)} for node in nodes],
        "relationships": [
            {
                "type": link.type,
                "ends": [position[end.element_id] for end in link.nodes],
                "properties": _typed(link),
            }
            for (link,) in driver.execute_query("MATCH ()-[r]->() RETURN r ORDER BY type(r)").records
        ],
    }
    lines = {name: ",\n".join(map(json.dumps, rows)) for name, rows in tables.items()}
    return "{" + ",\n".join(f'"{name}": [\n{text}\n]' for name, text in lines.items()) + "}\n"


def restore(driver, stored):
    """Add the dump to the database, whose format version becomes that of the dump."""

    def create(transaction):
        transaction.run("MATCH (s:NetrelSchema) DELETE s")
        keys = [
            transaction.run(
                f"CREATE (n:{':'.join(node['labels'])} $properties) RETURN elementId(n)",
                properties=properties_of(node),
            ).single()[0]
            for node in stored["nodes"]
        ]
        for link in stored["relationships"]:
            transaction.run(
                "MATCH (a) WHERE elementId(a) = $ends[0] MATCH (b) WHERE elementId(b) = $ends[1] "
                f"CREATE (a)-[:{link['type']} $properties]->(b)",
                ends=[keys[end] for end in link["ends"]],
                properties=properties_of(link),
            )

    with driver.session() as session:
        session.execute_write(create)
