"""Leaves out the nodes and links that their own file, or a table of data on them, marks as out of service."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.formats.assembly.node_index import keyed_to_fit
from netrel.formats.columns.status import not_built, out_of_service, status_ignored
from netrel.formats.draft import Draft, Links
from netrel.network import Network
from netrel.network.devices import regions
from netrel.options.reading import ReadingOptions


class Kept(NamedTuple):
    data_rows: list[Integers]
    """For each table of link data, its row for each record that is left."""
    spare_count: int
    """Links left out that could have been ties."""


def closed_records(draft: Draft) -> Flags:
    """Those of all listings, taken together, that their own file marks as out of service."""
    return np.concatenate(
        [np.empty(0, np.bool_), *(out_of_service(links, draft.notices) for links in draft.links)]
    )


def keep_in_service(draft: Draft, closed: Flags, data_rows: list[Integers], options: ReadingOptions) -> Kept:
    """Changes the draft. `data_rows` has, for each table of link data, its row for each record."""
    notices, as_ties = draft.notices, options.out_of_service_as_ties
    unbuilt = np.zeros_like(closed)
    if closed.any():
        unbuilt = np.concatenate(list(map(not_built, draft.links)))
    for table, rows in zip(draft.link_data, data_rows, strict=True):
        marked = out_of_service(table, notices)
        if marked.any():
            closed = closed | (rows >= 0) & marked[rows]
            unbuilt |= (rows >= 0) & not_built(table)[rows]
            if options.include_out_of_service or as_ties:
                table.columns = status_ignored(table)
    if gone := _drop_closed_nodes(draft, options):
        at_gone = np.array(
            [not gone.isdisjoint(ends) for links in draft.links for ends in links.ends], np.bool_
        )
        closed, unbuilt = closed | at_gone, unbuilt | at_gone
    spare = closed & ~unbuilt
    if as_ties and not spare.any():
        notices.append("--out-of-service-as-ties changes nothing: no link that is built is out of service.")
    ties = spare if as_ties else np.zeros_like(spare)
    closed = closed & ~ties
    cuts = np.cumsum(list(map(len, draft.links)), dtype=int)
    draft.links = [
        _in_service(_with_ties(links, own_ties, notices), own_closed, options, notices)
        for links, own_ties, own_closed in zip(
            draft.links, np.split(ties, cuts), np.split(closed, cuts), strict=False
        )
    ]
    if options.include_out_of_service:
        return Kept(data_rows, 0)
    return Kept([rows[~closed] for rows in data_rows], int((spare & closed).sum()))


def _drop_closed_nodes(draft: Draft, options: ReadingOptions) -> set[str]:
    """Returns their ids."""
    gone: set[str] = set()
    for index, nodes in enumerate(draft.nodes):
        if not (closed := out_of_service(nodes, draft.notices)).any():
            continue
        which = nodes.where(np.flatnonzero(closed))
        if options.include_out_of_service:
            draft.notices.append(f"{nodes.origin}: nodes out of service counted, as asked: {which}.")
            nodes.columns = status_ignored(nodes)
            continue
        named = dict.fromkeys((node for links in draft.links for node in links.end_ids), 0)
        draft.nodes[index] = keyed = keyed_to_fit(nodes, named, draft.notices)
        gone.update(keyed.ids[record] for record in np.flatnonzero(closed).tolist())
        draft.notices.append(
            f"{nodes.origin}: nodes out of service left out, with their links: {which}. "
            "--include-out-of-service counts them."
        )
    if gone:
        draft.nodes = [
            nodes.only(np.array([node not in gone for node in nodes.ids], np.bool_)) for nodes in draft.nodes
        ]
    return gone


def with_ties_suggested(network: Network, spare_count: int) -> Network:
    """A grid that is built meshed and run radially lists its ties as out of service."""
    if not spare_count or not 0 < network.link_count < network.node_count:
        return network
    parts = regions(network.link_ends, network.node_count, np.zeros((network.link_count, 2), np.bool_))
    if network.link_count != network.node_count - (parts.max() + 1):
        return network
    notice = (
        "The network is radial without its links that are out of service. If those are ties, which are "
        "closed to restore supply, say --out-of-service-as-ties."
    )
    return replace(network, notices=(*network.notices, notice))


def _with_ties(links: Links, ties: Flags, notices: list[str]) -> Links:
    if not ties.any():
        return links
    which = links.where(np.flatnonzero(ties))
    notices.append(f"{links.origin}: links out of service taken as normally open ties, as asked: {which}.")
    is_tie = ties | np.array(links.columns.get("normallyOpen", False), dtype=np.bool_)
    return replace(links, columns=status_ignored(links) | {"normallyOpen": is_tie.tolist()})


def _in_service(links: Links, closed: Flags, options: ReadingOptions, notices: list[str]) -> Links:
    if not closed.any():
        return links
    which = links.where(np.flatnonzero(closed))
    if options.include_out_of_service:
        notices.append(f"{links.origin}: links out of service counted, as asked: {which}.")
        return replace(links, columns=status_ignored(links))
    why = ", since they cannot serve as ties" if options.out_of_service_as_ties else ""
    notices.append(
        f"{links.origin}: links out of service left out{why}: {which}. --include-out-of-service counts them."
    )
    return links.only(~closed)
