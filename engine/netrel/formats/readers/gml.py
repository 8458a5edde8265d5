"""GML as it is found: repeated labels, undeclared parallel links, unquoted words and hyphenated keys."""

import html
import re
from typing import Any, NamedTuple

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, Listing, flattened
from netrel.formats.quoting import quoted
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

# A string ends at a quote that white space or a bracket follows, since writers fail to escape inner quotes.
_TOKEN = re.compile(r'"[^"]*(?:"(?![\s\]\[]|\Z)[^"]*)*"?|[\[\]\n]|#[^\n]*|[^\s\[\]"]+')
_ENTITY = re.compile(r"&(?:#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{2,8});")


class _Entry(NamedTuple):
    key: str
    value: "str | list[_Entry]"
    """A word or a string with its quotes, or a list."""
    line: int


def matches(source: Source) -> bool:
    return (
        re.search(r"(?im)(^[ \t]*|\"\s)graph\s*\[", source.head) is not None and source.head[0] not in "<{["
    )


def parse(source: Source, options: ReadingOptions) -> Draft:
    graphs = [
        value for key, value, _ in _entries(source) if key.lower() == "graph" and isinstance(value, list)
    ]
    if not graphs:
        raise InputError(f"{source.name} has no 'graph [ ... ]', so it is not a GML network.")
    nodes, links, directed = Listing(source.name), Listing(source.name), False
    for key, value, line in graphs[0]:
        if isinstance(value, str):
            directed |= key.lower() == "directed" and _text(value) == "1"
        elif key.lower() == "node":
            (identifier,), attributes = _split(value, ("id",))
            nodes.add_node(line, identifier, attributes)
        elif key.lower() == "edge":
            (identifier, start, end), attributes = _split(value, ("id", "source", "target"))
            links.add_link(line, start, end, attributes, identifier)
    notices = [f"{source.name} holds {len(graphs)} graphs. Only the first is read."] if graphs[1:] else []
    return Draft([nodes.nodes()], [links.links(directed=directed)], notices, declares_nodes=True)


def _entries(source: Source) -> list[_Entry]:
    top: list[_Entry] = []
    current, outer = top, list[list[_Entry]]()
    key: str | None = None
    line = key_line = 1
    for token in _TOKEN.findall(source.text):
        first = token[0]
        if first == "\n":
            line += 1
        elif first == "#" and (key is None or line > key_line):
            continue
        elif key is None and first == "]" and outer:
            current = outer.pop()
        elif key is None and first not in '[]"':
            key, key_line = token, line
        elif key is None:
            raise source.error(line, f"expected a key, not {quoted(token)}. Check the quotes and brackets.")
        elif first == "[":
            inner: list[_Entry] = []
            current.append(_Entry(key, inner, key_line))
            outer.append(current)
            limits.check_depth(source.at(line), len(outer))
            current, key = inner, None
        elif first == "]" or (first != '"' and line > key_line and token[0].isalpha()):
            if not outer and first != "]":
                # The odd word of an unquoted "Creator" line or a title, before the graph begins.
                key, key_line = token, line
                continue
            raise source.error(key_line, f"{quoted(key)} has no value. Put text with spaces in quotes.")
        elif first == '"' and (len(token) < 2 or token[-1] != '"'):
            raise source.error(line, "a quote is never closed. Close it.")
        else:
            current.append(_Entry(key, token, key_line))
            line += token.count("\n")
            key = None
    if outer:
        opened = outer[-1][-1]
        raise source.error(opened.line, f"'{opened.key} [' is never closed. Is the file cut short?")
    if key is not None:
        raise source.error(key_line, f"{quoted(key)} has no value. Remove it.")
    return top


def _text(token: str) -> str:
    if token[0] != '"':
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])


def _split(entries: list[_Entry], keys: tuple[str, ...]) -> tuple[list[str], dict[str, Any]]:
    """The first value of each of these keys, as typed, and all other attributes."""
    found: dict[str, str] = {}
    others = []
    # "Source" may be an attribute beside "source", so another letter case only serves as a fallback.
    exact = {entry.key for entry in entries}
    for entry in entries:
        key = entry.key if entry.key.lower() in exact else entry.key.lower()
        if key in keys and key not in found and isinstance(entry.value, str):
            found[key] = _text(entry.value)
        else:
            others.append(entry)
    return [found.get(key, "") for key in keys], flattened(_attributes(others))


def _attributes(entries: list[_Entry]) -> dict[str, Any]:
    """A key that is repeated gives a list."""
    values: dict[str, list[Any]] = {}
    for key, value, _ in entries:
        if isinstance(value, list):
            values.setdefault(key, []).append(_attributes(value))
        else:
            values.setdefault(key, []).append(_text(value) if value[0] == '"' else scalar(value))
    return {
        key: items[0] if len(items) == 1 else [item for item in items if item != "_networkx_list_start"]
        for key, items in values.items()
    }
