"""Node-link JSON, as networkx, D3, Cytoscape and topohub write it."""

from typing import Any

from netrel.errors import InputError
from netrel.formats.columns.names import end_columns, find, node_id_column, squashed
from netrel.formats.draft import Draft, Listing, flattened
from netrel.formats.quoting import some
from netrel.formats.readers.json_tree import identifier, is_json, parse_json, position
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

_WRAPPERS = ("elements", "graph", "network")
_LINK_LISTS = ("links", "edges", "spans")


def matches(source: Source) -> bool:
    return is_json(source)


def parse(source: Source, options: ReadingOptions) -> Draft:
    document = parse_json(source)
    body = _body(document)
    lists = (
        [key for key, value in body.items() if value and isinstance(value, list)]
        if isinstance(body, dict)
        else []
    )
    source.offer("lists", [key for key in lists if squashed(key) not in ("nodes", *_LINK_LISTS)])
    return from_document(source.name, document, options)


def _body(document: Any) -> Any:
    body = {"links": document} if isinstance(document, list) else document
    for wrapper in _WRAPPERS:
        if isinstance(body, dict) and "nodes" not in body and isinstance(body.get(wrapper), dict):
            body = body[wrapper]
    return body


def from_document(origin: str, document: Any, options: ReadingOptions) -> Draft:
    body = _body(document)
    lists = [key for name in _LINK_LISTS if (key := find(name, body))] if isinstance(body, dict) else []
    if not lists:
        raise InputError(f"{origin} is JSON without 'links' or 'edges', so it is not a node-link network.")
    node_rows = _rows(origin, "node", body.get(find("nodes", body)) or [])
    link_rows = [row for key in lists for row in _rows(origin, "link", body[key] or [])]

    nodes = Listing(origin, "node")
    names = dict.fromkeys(name for row in node_rows for name in row)
    id_key = node_id_column(names, options) or find("key", names)
    for place, row in enumerate(node_rows, 1):
        node = identifier(row.get(id_key) if id_key else place - 1)
        attributes = {name: value for name, value in row.items() if name != id_key or name == "name"}
        if point := position(row.get("pos")):
            attributes = {"x": point[0], "y": point[1]} | attributes
        nodes.add_node(place, node, flattened(attributes))

    node_table = nodes.nodes(all_names=frozenset(names))

    links, notices = Listing(origin, "link"), []
    names = dict.fromkeys(name for row in link_rows for name in row)
    ends = end_columns(names, options)
    if link_rows and ends is None:
        raise InputError(
            f"{origin}: its links have {some(names)}, but no source and target. "
            "Name them: --columns source=NAME,target=NAME."
        )
    if ends is not None:
        ids = [key[0] for key in nodes.keys]
        by_position = _name_positions([row.get(end) for row in link_rows for end in ends], ids)
        if by_position:
            notices.append(f"{origin}: links name nodes by their position in the list, counted from 0.")
        link_id = find(options.columns.get("linkId", "id"), names)
        for place, row in enumerate(link_rows, 1):
            start, end = (ids[row[end]] if by_position else identifier(row.get(end)) for end in ends)
            attributes = {name: value for name, value in row.items() if name not in (*ends, link_id)}
            links.add_link(place, start, end, flattened(attributes), identifier(row.get(link_id or "id")))
    directed = body.get("directed") is True
    link_table = links.links(directed=directed, physical=lists == ["spans"], all_names=frozenset(names))
    return Draft([node_table], [link_table], notices, declares_nodes=bool(node_rows))


def _rows(origin: str, kind: str, items: Any) -> list[dict[str, Any]]:
    """One object for each node or link, whichever of the usual shapes the file has."""
    if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
        items = [{"id": key} | item for key, item in items.items()]
    if not isinstance(items, list):
        raise InputError(f"{origin}: the {kind}s must be a list.")
    rows = []
    for place, item in enumerate(items, 1):
        if isinstance(item, dict):
            for wrapper in ("data", "attributes", "metadata", "properties"):
                if isinstance(item.get(wrapper), dict):
                    item = item[wrapper] | {name: value for name, value in item.items() if name != wrapper}
            rows.append(item)
        elif kind == "node":
            rows.append({"id": item})
        elif isinstance(item, list) and len(item) in (2, 3):
            extra = (
                item[2]
                if item[2:] and isinstance(item[2], dict)
                else dict(zip(["weight"], item[2:], strict=False))
            )
            rows.append(extra | {"source": item[0], "target": item[1]})
        else:
            raise InputError(f"{origin}, link {place}: expected an object with a source and a target.")
    return rows


def _name_positions(ends: list[Any], ids: list[str]) -> bool:
    """Whether links give indices into the node list, as D3 and networkx 1 have them do."""
    are_indices = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    return bool(ends) and are_indices and not set(map(str, ends)) <= set(ids)
