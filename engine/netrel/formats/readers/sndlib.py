"""SNDlib networks, in the native format and in XML."""

import re
from collections.abc import Sequence
from typing import Any

from netrel.errors import InputError
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, Listing
from netrel.formats.quoting import quoted
from netrel.formats.readers.xml_tree import has_tag, parse_xml
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

_OPENING = re.compile(r"([A-Za-z_]+)\s*\(\s*(\)?)")
_NODE = re.compile(r"([^\s()]+)\s*(?:\(\s*(?:([^\s()]+)\s+([^\s()]+)\s*)?\))?")
_LINK = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)([^()]*)(?:\([^()]*\))?")
_LINK_FIELDS = ("preInstalledCapacity", "preInstalledCapacityCost", "routingCost", "setupCost")

Demand = tuple[str, str, float]


def matches(source: Source) -> bool:
    native = re.search(r"(?m)^\?SNDlib|^[ \t]*NODES[ \t]*\([ \t]*$", source.head)
    return native is not None or has_tag(source, "networkStructure")


def parse(source: Source, options: ReadingOptions) -> Draft:
    nodes, links = Listing(source.name), Listing(source.name)
    draft = Draft(declares_nodes=True)
    read = _xml if source.head.startswith("<") else _native
    may_be_degrees, draft.demands = read(source, nodes, links)
    if not links.keys:
        raise InputError(f"{source.name} has no links. SNDlib's demand matrices have none: give the network.")
    if draft.demands:
        draft.notices.append(
            f"{source.name}: traffic demands between pairs of nodes left out: {len(draft.demands):,}. "
            "--services demands analyses them."
        )

    placed = [row for row in nodes.rows if row]
    if may_be_degrees and are_degrees([(row["x"], row["y"]) for row in placed]):
        for row in placed:
            row["longitude"], row["latitude"] = row.pop("x"), row.pop("y")
    for row in links.rows:
        # 0 says that capacity has yet to be installed, not that the link carries nothing.
        if row.get("preInstalledCapacity"):
            row["capacity"] = row["preInstalledCapacity"]
    draft.nodes, draft.links = [nodes.nodes()], [links.links()]
    return draft


def are_degrees(points: Sequence[tuple[Any, Any]]) -> bool:
    """Half of SNDlib's networks have whole pixels where the format says longitude and latitude."""
    if any(isinstance(part, str) for point in points for part in point):
        return False
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points) and any(x % 1 or y % 1 for x, y in points)


def _native(source: Source, nodes: Listing, links: Listing) -> tuple[bool, list[Demand]]:
    section, opened, demands = "", 0, []
    for line, whole in enumerate(source.text.split("\n"), 1):
        text = whole.partition("#")[0].strip()
        if not text or text[0] == "?":
            continue
        if section not in ("NODES", "LINKS") and (opening := _OPENING.fullmatch(text)):
            section, opened = "" if opening[2] else opening[1].upper(), line
        elif text == ")":
            section = ""
        elif section == "NODES":
            if not (node := _NODE.fullmatch(text)):
                raise source.error(line, f"expected NAME ( LONGITUDE LATITUDE ), not {quoted(text)}.")
            nodes.add_node(line, node[1], {"x": scalar(node[2]), "y": scalar(node[3])} if node[2] else {})
        elif section == "LINKS":
            if not (link := _LINK.fullmatch(text)):
                raise source.error(line, f"expected NAME ( SOURCE TARGET ) and costs, not {quoted(text)}.")
            fields = dict(zip(_LINK_FIELDS, map(scalar, link[4].split()), strict=False))
            links.add_link(line, link[2], link[3], fields, link[1])
        elif section == "DEMANDS":
            # After the ends come the routing unit, the traffic and the longest path.
            if not (demand := _LINK.fullmatch(text)) or len(values := demand[4].split()) < 2:
                raise source.error(line, f"expected NAME ( SOURCE TARGET ) UNIT VALUE, not {quoted(text)}.")
            demands.append(_demand(source, line, demand[2], demand[3], values[1]))
        elif not section and _LINK.fullmatch(text) and not demands:
            raise source.error(line, "a link stands outside LINKS ( ... ). Check the brackets above it.")
    if section in ("NODES", "LINKS"):
        raise source.error(opened, f"'{section} (' is never closed. Is the file cut short?")
    return True, demands


def _xml(source: Source, nodes: Listing, links: Listing) -> tuple[bool, list[Demand]]:
    document = parse_xml(source)
    structure = document.first("networkStructure") or document
    for node in structure.each("node"):
        point = {axis: scalar(node.text_of(axis)) for axis in "xy"}
        nodes.add_node(node.line, node.attributes.get("id", ""), {} if "" in point.values() else point)
    for link in structure.each("link"):
        installed = link.first("preInstalledModule")
        texts = [installed.text_of(tag) if installed else "" for tag in ("capacity", "cost")]
        texts += [link.text_of("routingCost"), link.text_of("setupCost")]
        fields = {name: scalar(text) for name, text in zip(_LINK_FIELDS, texts, strict=True) if text}
        start, end = link.text_of("source"), link.text_of("target")
        links.add_link(link.line, start, end, fields, link.attributes.get("id", ""))
    listed = structure.first("nodes")
    is_drawing = listed is not None and listed.attributes.get("coordinatesType") == "pixel"
    return not is_drawing, [
        _demand(source, demand.line, *map(demand.text_of, ("source", "target", "demandValue")))
        for demand in document.each("demand")
    ]


def _demand(source: Source, line: int, start: str, end: str, value: str) -> Demand:
    if isinstance(traffic := scalar(value or "1"), str) or not 0 <= traffic < 1e300:
        raise source.error(line, f"a demand's value is {quoted(value)}. Give a number that is not negative.")
    return start, end, float(traffic)
