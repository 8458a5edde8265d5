"""GraphML, for Gephi, yEd, Cytoscape and networkx."""

from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from netrel.formats.writers.contents import Contents, Table, as_text, records

_IDENTITY = {"node": ("id",), "edge": ("id", "source", "target")}
_HEADLINE = ("reliability", "unreliability", "unreliabilityLow", "unreliabilityHigh", "method")


def document(contents: Contents) -> bytes:
    return "\n".join(_lines(contents)).encode()


def _lines(contents: Contents) -> Iterator[str]:
    combined = contents.summary.get("combined", {})
    whole: Table = {"name": [contents.name]} | {
        name: [combined[name]] for name in _HEADLINE if name in combined
    }
    for name, measure in (contents.summary.get("outages") or {}).items():
        if isinstance(measure, dict) and measure.get("value") is not None:
            whole[name] = [measure["value"]]
    tables = {"graph": whole, "node": contents.nodes, "edge": contents.links}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    keys: dict[tuple[str, str], str] = {}
    for kind, table in tables.items():
        for name, column in table.items():
            if name not in _IDENTITY.get(kind, ()):
                key = keys[kind, name] = f"d{len(keys)}"
                yield f'  <key id="{key}" for="{kind}" attr.name={quoteattr(as_text(name))} {_type(column)}/>'
    yield '  <graph edgedefault="undirected">'
    for kind, table in tables.items():
        for row in records(table):
            identity = " ".join(
                f"{name}={quoteattr(as_text(row.pop(name)))}" for name in _IDENTITY.get(kind, ())
            )
            data = "".join(
                f'<data key="{keys[kind, name]}">{escape(as_text(value))}</data>'
                for name, value in row.items()
            )
            yield f"    {data}" if kind == "graph" else f"    <{kind} {identity}>{data}</{kind}>"
    yield "  </graph>\n</graphml>\n"


def _type(column: list[Any]) -> str:
    kinds = set(map(type, column)) - {type(None)}
    if list in kinds:
        # GraphML has no lists. This is how Neo4j's own exports mark one that is written as JSON.
        return 'attr.type="string" attr.list="string"'
    if kinds == {bool}:
        return 'attr.type="boolean"'
    if kinds == {int} and all(abs(value or 0) < 2**63 for value in column):
        return 'attr.type="long"'
    return 'attr.type="double"' if float in kinds and kinds <= {int, float} else 'attr.type="string"'
