"""Pajek networks: edges, arcs, their list forms and matrices, in any number of sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.numerals import is_count, scalar
from netrel.formats.draft import Draft, Listing, Nodes
from netrel.formats.quoting import quoted
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

# A label whose quote is never closed ends with its line.
_WORD = re.compile(r'"([^"]*)"?|(\S+)')
_LINK_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_PROJECT_SECTIONS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    kind: str
    line: int
    arguments: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def matches(source: Source) -> bool:
    return re.search(r"(?im)^[ \t]*\*vertices[ \t]+\d", source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    draft = Draft(declares_nodes=True)
    sections = _sections(source)
    start = next((index for index, section in enumerate(sections) if section.kind == "vertices"), None)
    if start is None:
        raise InputError(f"{source.name} has no *Vertices line, so it is not a Pajek network.")
    nodes = _vertices(source, sections[start])
    labels = {label: node for node, label in zip(nodes.ids, nodes.columns.get("name", ()), strict=False)}
    listed = set(nodes.ids)

    def node(word: str) -> str:
        # In a list a minus sign only changes how the line is drawn.
        number = str(int(word.lstrip("-"))) if is_count(word.lstrip("-")) else word
        return number if number in listed else labels.get(word, number)

    links, directed = Listing(source.name), []
    for section in sections[start + 1 :]:
        if section.kind in _PROJECT_SECTIONS:
            draft.notices.append(f"{source.at(section.line)}: only the first network of a project is read.")
            break
        if section.kind not in _LINK_SECTIONS:
            raise source.error(section.line, f"{quoted('*' + section.kind)} is not a section of links.")
        relation = (
            {"relation": section.arguments[-1].lstrip(":")} if ":" in "".join(section.arguments) else {}
        )
        is_matrix = section.kind == "matrix"
        entries = _matrix(source, section, sections[start]) if is_matrix else _listed(source, section)
        for line, first, second, attributes in entries:
            links.add_link(line, node(first), node(second), relation | attributes)
            directed.append(not section.kind.startswith("edges"))
    draft.nodes, draft.links = [nodes], [links.links(directed=np.array(directed, dtype=np.bool_))]
    return draft


def _sections(source: Source) -> list[_Section]:
    sections = [_Section("", 0, [])]
    for line, text in enumerate(map(str.strip, source.text.split("\n")), 1):
        if text and text[0] not in "%#":
            words = [label or word for label, word in _WORD.findall(text)] if '"' in text else text.split()
            if text[0] == "*":
                sections.append(_Section(words[0][1:].lower(), line, words[1:]))
            else:
                sections[-1].rows.append((line, words))
    return sections


def _vertices(source: Source, section: _Section) -> Nodes:
    if not section.arguments or not is_count(section.arguments[0]):
        raise source.error(section.line, "*Vertices must be followed by their number.")
    count = int(section.arguments[0])
    limits.check_node_count(source.at(section.line), count)
    listing = Listing(source.name)
    for line, words in section.rows:
        if not is_count(words[0]):
            raise source.error(line, f"expected a vertex's number, not {quoted(words[0])}.")
        attributes: dict[str, Any] = {"name": words[1]} if words[1:] else {}
        point = list(map(scalar, words[2:4]))
        if len(point) == 2 and not any(isinstance(part, str) for part in point):
            attributes |= {"x": point[0], "y": point[1]}
        listing.add_node(line, str(int(words[0])), attributes)
    if len(section.rows) > count:
        raise source.error(
            section.line, f"{count:,} vertices are declared, but {len(section.rows):,} follow."
        )
    nodes = listing.nodes()
    if len(nodes) < count:
        # Vertices without a label need not be listed.
        listed = set(nodes.ids)
        others = [node for node in map(str, range(1, count + 1)) if node not in listed]
        nodes.ids, nodes.places = [*nodes.ids, *others], [*nodes.places, *[section.line] * len(others)]
        nodes.columns = {name: [*column, *[None] * len(others)] for name, column in nodes.columns.items()}
    return nodes


def _listed(source: Source, section: _Section) -> Iterator[tuple[int, str, str, dict[str, Any]]]:
    for line, words in section.rows:
        attributes: dict[str, Any] = {"relation": words.pop(0)[:-1]} if words[0].endswith(":") else {}
        if section.kind.endswith("list") and words:
            for other in words[1:]:
                yield line, words[0], other, attributes
            continue
        if len(words) < 2:
            raise source.error(line, "a link needs two vertices. Is the file cut short?")
        if words[2:] and not isinstance(weight := scalar(words[2]), str):
            attributes["weight"] = weight
        yield line, words[0], words[1], attributes


def _matrix(source: Source, section: _Section, vertices: _Section) -> Iterator[tuple[int, str, str, Any]]:
    """A two-mode network's matrix has the first mode down its side and the second along its top."""
    count, *modes = (int(word) for word in vertices.arguments[:2] if is_count(word))
    offset = modes[0] if modes else 0
    width = count - offset
    cells = [(line, scalar(word)) for line, words in section.rows for word in words]
    if len(cells) != (offset or count) * width or any(isinstance(value, str) for _, value in cells):
        raise source.error(section.line, f"expected a matrix of {offset or count} by {width} numbers.")
    for index, (line, value) in enumerate(cells):
        if value:
            yield line, str(index // width + 1), str(index % width + offset + 1), {"weight": value}
