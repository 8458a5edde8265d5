"""A copy of a network with changes made to it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.network.devices import Devices
from netrel.network.distances import Distances
from netrel.network.multigraph import Network, columns_of
from netrel.network.naming import pair_name
from netrel.network.properties import DEVICE_INPUTS, DEVICE_PROPERTIES, Column
from netrel.options import Options
from netrel.options.changes import Changes, NewLink, NewNode


def apply_changes(network: Network, changes: Changes, options: Options | None = None) -> Network:
    """The changed network. What remains keeps its id, order and properties; what is new comes last.

    A new link without a length gets the distance between its ends, if that is known. What is new takes
    the median repair time of its kind, unless the options give one: a single gap would end all frequencies.
    """
    options = options or Options()
    if changes.remove_node or changes.remove_link:
        nodes = np.delete(np.arange(network.node_count), [*map(network.find_node, changes.remove_node)])
        removed = [find_link(network, key) for key in changes.remove_link]
        links = np.delete(np.arange(network.link_count), removed)
        changed = network.subnetwork(nodes, links)
    else:
        changed = network
    if changes.add_node:
        changed = _with_nodes(changed, changes.add_node, usual_repair(network, "node", options))
    if changes.add_link:
        taken = {*network.link_ids, *(link.id for link in changes.add_link)}
        unused = (name for number in count(1) if (name := f"new-{number}") not in taken)
        changed = _with_links(changed, changes.add_link, unused, options)
    if changes.device_ends or changes.set_tie:
        changed = _with_devices(changed, changes)
    if changes.set_node:
        values = changed.node_numbers("availability").copy()
        values[[*map(changed.find_node, changes.set_node)]] = [*changes.set_node.values()]
        changed = replace(changed, node_properties={**changed.node_properties, "availability": values})
    if changes.set_link:
        values = changed.link_numbers("availability").copy()
        values[[find_link(changed, key) for key in changes.set_link]] = [*changes.set_link.values()]
        changed = replace(changed, link_properties={**changed.link_properties, "availability": values})
    return changed


def find_link(network: Network, key: str) -> int:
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


def _with_nodes(network: Network, nodes: Sequence[NewNode], usual: dict[str, float]) -> Network:
    ids = [node.id for node in nodes]
    _require_unused("node", set(map(str, network.node_ids)), ids)
    rows = [usual | node.model_dump(exclude={"id"}, exclude_none=True) for node in nodes]
    columns = _extended(network.node_properties, network.node_count, rows)
    return replace(network, node_ids=[*network.node_ids, *ids], node_properties=columns)


def _with_links(
    network: Network, links: Sequence[NewLink], unused_ids: Iterator[str], options: Options
) -> Network:
    ids = [link.id or next(unused_ids) for link in links]
    _require_unused("link", set(network.link_ids), ids)
    ends = np.array([(network.find_node(link.source), network.find_node(link.target)) for link in links])
    rows, distances = [], Distances(network, options.coordinate_unit)
    usual, fitted = usual_repair(network, "link", options), Devices.of(network)
    if fitted is not None:
        sources = network.node_properties.get("isSource", np.zeros(network.node_count, np.bool_))
        fitted = fitted.for_new_link(network.link_ends, np.asarray(sources))
    for link, (source, target), distance in zip(links, ends, distances.between(*ends.T), strict=True):
        if source == target:
            raise InputError(f"The new link {link.source} – {link.target} joins a node to itself.")
        row = usual | link.model_dump(mode="json", exclude={"id", "source", "target"}, exclude_none=True)
        if fitted is not None and not row.keys() & DEVICE_INPUTS:
            row |= fitted.properties(0, [str(network.node_ids[end]) for end in (source, target)])
        rows.append(row if np.isnan(distance) else {"lengthKm": float(distance)} | row)
    return replace(
        network,
        link_ends=np.concatenate([network.link_ends, ends]),
        link_ids=[*network.link_ids, *ids],
        link_properties=_extended(network.link_properties, network.link_count, rows),
    )


def usual_repair(network: Network, kind: str, options: Options) -> dict[str, float]:
    links, nodes = network.link_numbers("repairHours"), network.node_numbers("repairHours")
    for hours in (links,) if kind == "link" else (nodes, links):
        if options.repair_hours is None and (hours > 0).any():
            return {"repairHours": float(np.median(hours[hours > 0]))}
    return {}


def _with_devices(network: Network, changes: Changes) -> Network:
    nothing = [None] * network.link_count
    columns = {name: list(network.link_properties.get(name, nothing)) for name in DEVICE_INPUTS}
    for edit, ends in (
        ("remove remote", changes.remove_remote),
        ("remove", changes.remove_device),
        ("switchAt", changes.add_switch),
        ("breakerAt", changes.add_breaker),
        ("recloserAt", changes.add_recloser),
        ("remoteAt", changes.add_remote),
    ):
        for end in ends:
            link, node = find_link(network, end.link), network.find_node(end.node)
            if node not in network.link_ends[link]:
                raise InputError(f"{network.describe_link(link)} does not end at {end.node!r}. Name an end.")
            key = str(network.node_ids[node])
            present = {name for name in DEVICE_PROPERTIES if key in (columns[name][link] or ())}
            is_bare_tie = columns["normallyOpen"][link] and not any(
                columns[name][link] for name in DEVICE_PROPERTIES if name != "remoteAt"
            )
            if problem := _misfit(edit, present):
                raise InputError(f"{network.describe_link(link)} {problem} at {end.node!r}.")
            for name in present ^ _edited(edit, present, bool(is_bare_tie)):
                columns[name][link] = sorted({*(columns[name][link] or ())} ^ {key})
    for key, is_open in changes.set_tie.items():
        columns["normallyOpen"][link := find_link(network, key)] = is_open
        if not is_open and columns["openAt"][link]:
            columns["openAt"][link] = []
    given = {name: column for name, column in columns.items() if column != nothing}
    return replace(network, link_properties={**network.link_properties, **given})


def _misfit(edit: str, present: set[str]) -> str | None:
    """Why an end that these properties list cannot be edited so."""
    if edit == "remove":
        return None if present else "has no device"
    if edit == "remove remote":
        return None if "remoteAt" in present else "has no remote device"
    is_there = edit in present or (edit == "breakerAt" and "recloserAt" in present)
    return "already has one" if is_there else None


def _edited(edit: str, present: set[str], is_bare_tie: bool) -> set[str]:
    """The properties that list the end afterwards. A tie with no device counts as having one at each end."""
    if edit == "remove":
        return set()
    if edit not in ("remoteAt", "remove remote"):
        return present | {edit} | ({"breakerAt"} if edit == "recloserAt" else set())
    needs_switch = not (present - {"remoteAt"} or is_bare_tie)
    return (present ^ {"remoteAt"}) | ({"switchAt"} if needs_switch else set())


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
