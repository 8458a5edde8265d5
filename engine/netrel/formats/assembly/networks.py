"""Keeps apart the nodes of networks that reuse one another's ids."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import PurePath

import numpy as np

from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.names import find, first_of
from netrel.formats.draft import Draft, Nodes
from netrel.formats.quoting import quoted, some
from netrel.network.properties import DEVICE_PROPERTIES
from netrel.options.reading import ReadingOptions

_ADVICE = "--shared-ids takes the same id for the same node."


def tell_files_apart(drafts: Sequence[Draft], options: ReadingOptions) -> None:
    """Gives each whole network a space for its ids, unless they seem to be layers over the same nodes."""
    wholes = [draft for draft in drafts if draft.declares_nodes and draft.links and draft.nodes]
    if len(wholes) < 2 or options.shared_ids:
        return
    are_models = all(links.physical for draft in wholes for links in draft.links)
    names = [_names(draft.nodes[0], options) for draft in wholes]
    shared = [(a[node], b[node]) for a, b in combinations(names, 2) for node in a.keys() & b.keys()]
    if are_models or 2 * sum(bool(a and b and a != b) for a, b in shared) > len(shared):
        stems = Counter(draft.name for draft in wholes)
        for number, draft in enumerate(wholes, 1):
            for records in draft.tables:
                records.spaces = [draft.name + (str(number) if stems[draft.name] > 1 else "")] * len(records)
    elif shared:
        origins = some(draft.nodes[0].origin for draft in wholes)
        wholes[0].notices.append(f"Nodes with the same id in {origins} are taken as one: {len(shared):,}.")


def _names(nodes: Nodes, options: ReadingOptions) -> dict[str, object]:
    meaning = meaning_of("name", nodes.columns, options)
    return dict(
        zip(nodes.ids, nodes.columns[meaning.column] if meaning else [None] * len(nodes), strict=True)
    )


def _mentions(draft: Draft) -> Iterator[tuple[object, str, Sequence[str]]]:
    """Each list of node ids that has spaces: its table, its attribute, and the spaces."""
    for nodes in draft.nodes:
        if nodes.spaces:
            yield nodes, "ids", nodes.spaces
    for links in draft.links:
        if links.spaces:
            yield links, "sources", links.spaces
            yield links, "targets", links.target_spaces or links.spaces


def separate_networks(draft: Draft, options: ReadingOptions) -> None:
    """If any id stands in two spaces, every id starts with its space."""
    if options.shared_ids:
        draft.nodes = [_once_each(nodes) if nodes.spaces else nodes for nodes in draft.nodes]
        return
    for records in draft.tables:
        if column := find(options.columns.get("network"), records.columns):
            records.spaces = ["" if cell is None else str(cell) for cell in records.columns[column]]
    _separate_layers(draft)
    _report_network_columns(draft)
    pairs = {
        (space, node)
        for table, attribute, spaces in _mentions(draft)
        for space, node in zip(spaces, getattr(table, attribute), strict=True)
        if space and node
    }
    if not (reused := [node for node, uses in Counter(node for _, node in pairs).items() if uses > 1]):
        return
    for table, attribute, spaces in _mentions(draft):
        setattr(table, attribute, _prefixed(spaces, getattr(table, attribute)))
    for links in draft.links:
        if links.spaces and links.ids and not links.target_spaces:
            links.ids = _prefixed(links.spaces, links.ids)
        for name in DEVICE_PROPERTIES:
            if links.spaces and name in links.columns:
                links.columns[name] = [
                    _prefixed([space] * len(ends), ends) if isinstance(ends, list) else ends
                    for space, ends in zip(links.spaces, links.columns[name], strict=True)
                ]
    draft.notices.append(
        f"Networks {some(sorted({space for space, _ in pairs}))} reuse node ids such as "
        f"{some(sorted(reused)[:3])}, so each id starts with its network's. {_ADVICE}"
    )


def _report_network_columns(draft: Draft) -> None:
    """Such a column may as well name the owners of links between the same sites, so it only gets a notice."""
    for links in draft.links:
        if not links.spaces and (column := first_of(("networkid", "network", "networkname"), links.columns)):
            owners = map(str, links.columns[column])
            pairs = {
                (owner, node) for owner, ends in zip(owners, links.ends, strict=True) for node in ends if node
            }
            if len(pairs) > len({node for _, node in pairs}):
                draft.notices.append(
                    f"{links.origin}: the networks in {quoted(column)} share node ids, and are joined there. "
                    f"If each numbers its own nodes, say --columns {quoted('network=' + column)}."
                )


def _once_each(nodes: Nodes) -> Nodes:
    """A node that several networks list is as the first of them has it."""
    first: dict[str, str] = {}
    spaces = zip(nodes.ids, nodes.spaces or (), strict=True)
    return nodes.only(np.array([first.setdefault(node, space) == space for node, space in spaces], np.bool_))


def _prefixed(spaces: Sequence[str], ids: Sequence[str]) -> list[str]:
    return [f"{space}:{node}" if space and node else node for space, node in zip(spaces, ids, strict=True)]


def _separate_layers(draft: Draft) -> None:
    """Layers of points are each numbered from 1. If no line names a node, only their places tell."""
    layers = [nodes for nodes in draft.nodes if nodes.points is not None and not nodes.spaces]
    if len(layers) < 2 or any(any(links.sources) or any(links.targets) for links in draft.links):
        return
    places: dict[str, tuple[float, ...]] = {}
    for nodes in layers:
        points = map(tuple, np.nan_to_num(np.asarray(nodes.points)).tolist())
        if any(
            places.setdefault(node, point) != point for node, point in zip(nodes.ids, points, strict=True)
        ):
            for layer in layers:
                layer.spaces = [PurePath(layer.origin).stem] * len(layer)
            return
