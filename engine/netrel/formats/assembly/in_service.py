"""Leaves out the links that their own file, or a table of data on them, marks as out of service."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.formats.columns.names import squashed
from netrel.formats.columns.status import STATUS_COLUMNS, not_built, out_of_service
from netrel.formats.draft import Draft, Links
from netrel.network import Network
from netrel.network.devices import regions
from netrel.network.properties import Column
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
                table.columns = _status_ignored(table.columns)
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
    return replace(links, columns=_status_ignored(links.columns) | {"normallyOpen": is_tie.tolist()})


def _in_service(links: Links, closed: Flags, options: ReadingOptions, notices: list[str]) -> Links:
    if not closed.any():
        return links
    which = links.where(np.flatnonzero(closed))
    if options.include_out_of_service:
        notices.append(f"{links.origin}: links out of service counted, as asked: {which}.")
        return replace(links, columns=_status_ignored(links.columns))
    why = ", since they cannot serve as ties" if options.out_of_service_as_ties else ""
    notices.append(
        f"{links.origin}: links out of service left out{why}: {which}. --include-out-of-service counts them."
    )
    return links.only(~closed)


def _status_ignored(columns: dict[str, Column]) -> dict[str, Column]:
    """Under its own name, the status would have links left out again when an export is read."""
    return {
        f"ignored_{name}" if squashed(name) in STATUS_COLUMNS else name: column
        for name, column in columns.items()
    }
