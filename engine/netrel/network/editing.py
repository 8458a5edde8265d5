"""A copy of a network with changes made to it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.network.distances import Distances
from netrel.network.multigraph import Network, columns_of
from netrel.network.naming import pair_name
from netrel.network.properties import Column
from netrel.options.changes import Changes, NewLink, NewNode


def apply_changes(network: Network, changes: Changes, coordinate_unit: str | None = None) -> Network:
    """The changed network. What remains keeps its id, order and properties; what is new comes last.

    A new link without a length gets the distance between its ends, if that is known.
    """
    if changes.remove_node or changes.remove_link:
        nodes = np.delete(np.arange(network.node_count), [*map(network.find_node, changes.remove_node)])
        removed = [_find_link(network, key) for key in changes.remove_link]
        links = np.delete(np.arange(network.link_count), removed)
        changed = network.subnetwork(nodes, links)
    else:
        changed = network
    if changes.add_node:
        changed = _with_nodes(changed, changes.add_node)
    if changes.add_link:
        taken = {*network.link_ids, *(link.id for link in changes.add_link)}
        unused = (name for number in count(1) if (name := f"new-{number}") not in taken)
        changed = _with_links(changed, changes.add_link, unused, Distances(changed, coordinate_unit))
    if changes.set_node:
        values = changed.node_numbers("availability").copy()
        values[[*map(changed.find_node, changes.set_node)]] = [*changes.set_node.values()]
        changed = replace(changed, node_properties={**changed.node_properties, "availability": values})
    if changes.set_link:
        values = changed.link_numbers("availability").copy()
        values[[_find_link(changed, key) for key in changes.set_link]] = [*changes.set_link.values()]
        changed = replace(changed, link_properties={**changed.link_properties, "availability": values})
    return changed


def _find_link(network: Network, key: str) -> int:
    """The position of the link with this id or, failing that, the only one between SOURCE:TARGET."""
    if key in network.link_ids:
        return network.link_ids.index(key)
    failure = InputError(f"The network has no link with the id {key!r}. Give an id, or SOURCE:TARGET.")
    # An id or a name may itself hold a colon.
    for colon in (index for index, character in enumerate(key) if character == ":"):
        try:
            ends = [network.find_node(end.strip()) for end in (key[:colon], key[colon + 1 :])]
        except InputError as error:
            failure = error
            continue
        links = np.flatnonzero((np.sort(network.link_ends, axis=1) == sorted(ends)).all(axis=1))
        if len(links) == 1:
            return int(links[0])
        pair = pair_name(network, ends, " and ")
        if not len(links):
            raise InputError(f"No link joins {pair}.")
        ids = ", ".join(network.link_ids[link] for link in links[:10])
        raise InputError(f"{len(links)} links join {pair}. Give the id of one: {ids}.")
    raise failure


def _with_nodes(network: Network, nodes: Sequence[NewNode]) -> Network:
    ids = [node.id for node in nodes]
    _require_unused("node", set(map(str, network.node_ids)), ids)
    rows = [node.model_dump(exclude={"id"}, exclude_none=True) for node in nodes]
    columns = _extended(network.node_properties, network.node_count, rows)
    return replace(network, node_ids=[*network.node_ids, *ids], node_properties=columns)


def _with_links(
    network: Network, links: Sequence[NewLink], unused_ids: Iterator[str], distances: Distances
) -> Network:
    ids = [link.id or next(unused_ids) for link in links]
    _require_unused("link", set(network.link_ids), ids)
    ends = np.array([(network.find_node(link.source), network.find_node(link.target)) for link in links])
    rows = []
    for link, (source, target), distance in zip(links, ends, distances.between(*ends.T), strict=True):
        if source == target:
            raise InputError(f"The new link {link.source} – {link.target} joins a node to itself.")
        row = link.model_dump(include={"availability", "length_km"}, exclude_none=True)
        rows.append(row if np.isnan(distance) else {"lengthKm": float(distance)} | row)
    return replace(
        network,
        link_ends=np.concatenate([network.link_ends, ends]),
        link_ids=[*network.link_ids, *ids],
        link_properties=_extended(network.link_properties, network.link_count, rows),
    )


def _require_unused(kind: str, taken: set[str], ids: Sequence[str]) -> None:
    for new in ids:
        if new in taken:
            raise InputError(f"There is already a {kind} with the id {new!r}. Give the new one another.")
        taken.add(new)


def _extended(columns: Mapping[str, Column], length: int, rows: list[dict[str, Any]]) -> dict[str, Column]:
    added = columns_of(rows)
    extended: dict[str, Column] = {}
    for name in {**columns, **added}:
        old = columns.get(name, [None] * length)
        old = old.tolist() if isinstance(old, np.ndarray) else old
        extended[name] = [*old, *added.get(name, [None] * len(rows))]
    return extended
