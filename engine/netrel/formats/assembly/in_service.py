"""Leaves out the links that their own file, or a table of data on them, marks as out of service."""

from dataclasses import replace

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.formats.assembly.link_data import match_rows
from netrel.formats.columns.names import squashed
from netrel.formats.columns.status import STATUS_COLUMNS, out_of_service
from netrel.formats.draft import Draft, Links
from netrel.network.properties import Column
from netrel.options.reading import ReadingOptions


def keep_in_service(draft: Draft, options: ReadingOptions) -> list[Integers]:
    """Changes the draft. Returns, for each table of link data, its row for each record that is left."""
    notices = draft.notices
    closed = np.concatenate(
        [np.empty(0, np.bool_), *(out_of_service(links, notices) for links in draft.links)]
    )
    # Matched first, since a table's rows may count the parallel circuits that are out of service too.
    data_rows = [match_rows(table, draft.links, closed, notices) for table in draft.link_data]
    for table, rows in zip(draft.link_data, data_rows, strict=True):
        marked = out_of_service(table, notices)
        closed |= (rows >= 0) & marked[rows]
        if options.include_out_of_service and marked.any():
            table.columns = _status_ignored(table.columns)
    own_closed = np.split(closed, np.cumsum(list(map(len, draft.links)), dtype=int))[:-1]
    draft.links = [
        _in_service(links, flags, options, notices)
        for links, flags in zip(draft.links, own_closed, strict=True)
    ]
    return data_rows if options.include_out_of_service else [rows[~closed] for rows in data_rows]


def _in_service(links: Links, closed: Flags, options: ReadingOptions, notices: list[str]) -> Links:
    if not closed.any():
        return links
    which = links.where(np.flatnonzero(closed))
    if options.include_out_of_service:
        notices.append(f"{links.origin}: links out of service counted, as asked: {which}.")
        return replace(links, columns=_status_ignored(links.columns))
    notices.append(
        f"{links.origin}: links out of service left out: {which}. --include-out-of-service counts them."
    )
    return links.only(~closed)


def _status_ignored(columns: dict[str, Column]) -> dict[str, Column]:
    """Under its own name, the status would have links left out again when an export is read."""
    return {
        f"ignored_{name}" if squashed(name) in STATUS_COLUMNS else name: column
        for name, column in columns.items()
    }
