"""GraphML, including yEd's labels and groups."""

import json
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, Listing
from netrel.formats.readers.xml_tree import Element, has_tag, parse_xml
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions


@dataclass(frozen=True)
class _Key:
    name: str
    kind: str = "string"
    is_list: bool = False

    def value(self, text: str) -> Any:
        """As the declared type. Text that is not of that type stays text, for the checks that follow."""
        word = text.strip()
        with suppress(ValueError, RecursionError):
            if self.is_list and isinstance(items := json.loads(word), list):
                return text if any(isinstance(item, list | dict) for item in items) else items
            if self.kind in ("int", "integer", "long"):
                return scalar(word) if word else None
            if self.kind in ("float", "double"):
                return None if not word or math.isnan(float(word)) else float(word)
            if self.kind == "boolean":
                return {"true": True, "1": True, "false": False, "0": False}.get(word.lower(), word or None)
        return text if word else None


def matches(source: Source) -> bool:
    return has_tag(source, "graphml")


def parse(source: Source, options: ReadingOptions) -> Draft:
    root = parse_xml(source).first("graphml")
    graphs = [] if root is None else [child for child in root.children if child.tag == "graph"]
    if root is None or not graphs:
        raise InputError(f"{source.name} has no <graph> inside <graphml>, so it is not a GraphML network.")
    graph = graphs[0]
    draft = Draft(declares_nodes=True)
    if len(graphs) > 1:
        draft.notices.append(f"{source.name} holds {len(graphs)} graphs. Only the first is read.")
    if hyperedge := graph.first("hyperedge"):
        raise source.error(hyperedge.line, "a hyperedge is no link. Replace it with a node and edges to it.")
    keys, defaults = _keys(root)

    links, directed = Listing(source.name), []
    by_default = "true" if graph.attributes.get("edgedefault") == "directed" else "false"
    for edge in graph.each("edge"):
        data = defaults["edge"] | _data(edge, keys)
        # networkx writes a parallel link's key as the element's id, and the link's own id as data.
        identifier = data.pop("id", None)
        identifier = edge.attributes.get("id", "") if identifier is None else str(identifier)
        start, end = (edge.attributes.get(name, "") for name in ("source", "target"))
        links.add_link(edge.line, start, end, data, identifier)
        directed.append(edge.attributes.get("directed", by_default) in ("true", "1"))

    nodes, groups = Listing(source.name), 0
    linked = {end for key in links.keys for end in key[1:]}
    for node in graph.each("node"):
        identifier = node.attributes.get("id", "")
        if identifier not in linked and any(child.tag == "graph" for child in node.children):
            groups += 1
        else:
            nodes.add_node(node.line, identifier, defaults["node"] | _data(node, keys))
    if groups:
        draft.notices.append(f"{source.name}: nodes that only group others left out: {groups:,}.")
    draft.nodes, draft.links = [nodes.nodes()], [links.links(directed=np.array(directed, dtype=np.bool_))]
    whole = _data(graph, keys)
    if "crs" in whole:
        draft.nodes[0].crs = draft.links[0].crs = str(whole["crs"])
    return draft


def _keys(root: Element) -> tuple[dict[str, _Key], dict[str, dict[str, Any]]]:
    keys = {}
    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for element in (child for child in root.children if child.tag == "key"):
        identifier, declared = element.attributes.get("id", ""), element.attributes
        key = _Key(
            declared.get("attr.name", identifier), declared.get("attr.type", ""), "attr.list" in declared
        )
        keys[identifier] = key
        if default := element.text_of("default"):
            for owner, values in defaults.items():
                if declared.get("for", "all") in (owner, "all"):
                    values[key.name] = key.value(default)
    return keys, defaults


def _data(element: Element, keys: dict[str, _Key]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for data in element.children:
        if data.tag != "data":
            continue
        if data.children:
            values = _drawing(data) | values
            continue
        name = data.attributes.get("key", "")
        key = keys.get(name) or _Key(name)
        if (value := key.value(data.text)) is not None:
            values[key.name] = value
    return values


def _drawing(data: Element) -> dict[str, Any]:
    """yEd keeps the label and position among its drawing instructions."""
    values: dict[str, Any] = {}
    if label := data.text_of("NodeLabel") or data.text_of("EdgeLabel"):
        values["label"] = label
    if geometry := data.first("Geometry"):
        values |= {axis: scalar(geometry.attributes[axis]) for axis in "xy" if axis in geometry.attributes}
    return values
