"""Puts the nodes, links and columns of all files together."""

from dataclasses import replace
from typing import Any

import numpy as np

from netrel.arrays import Integers
from netrel.errors import InputError
from netrel.formats.assembly.distinct import distinct_links
from netrel.formats.assembly.link_ids import unique_link_ids
from netrel.formats.assembly.node_index import index_nodes
from netrel.formats.assembly.snapping import coordinates, snap
from netrel.formats.columns.interpretation import interpret
from netrel.formats.columns.names import squashed
from netrel.formats.columns.status import STATUS_COLUMNS, out_of_service
from netrel.formats.draft import Draft, Links, take
from netrel.network import Network
from netrel.options.reading import ReadingOptions
from netrel.properties import Column

Part = tuple[Integers, dict[str, Column]]
"""Columns, and the position in the network of each of their rows."""


def assemble(draft: Draft, options: ReadingOptions) -> Network:
    notices = draft.notices
    snap(draft, options.snap)
    draft.links = [_in_service(links, options, notices) for links in draft.links]
    position, listed_ends = index_nodes(draft)
    if not position:
        origin = next((records.origin for records in (*draft.links, *draft.nodes)), draft.name)
        raise InputError(f"{origin} holds no nodes or links.")

    if not draft.links:
        notices.append(f"{draft.nodes[0].origin} lists nodes only. Give the file of links with it.")

    node_parts = coordinates(draft, position, options)
    for nodes in draft.nodes:
        rows = np.array([position[node] for node in nodes.ids], dtype=np.int64)
        node_parts.append((rows, interpret(nodes, options, notices)))
    link_parts: list[Part] = []
    all_ends = [np.empty((0, 2), dtype=np.int64)]
    labels: list[tuple[Links, Integers]] = []
    count = 0
    for links, ends in zip(draft.links, listed_ends, strict=True):
        columns = interpret(links, options, notices)
        kept = distinct_links(links, ends, columns, options, notices)
        if len(kept) < len(links):
            columns = {name: take(column, kept) for name, column in columns.items()}
        link_parts.append((count + np.arange(len(kept)), columns))
        all_ends.append(ends[kept])
        labels.append((links, kept))
        count += len(kept)
    link_ids = unique_link_ids(labels, notices)
    return Network(
        list(position),
        np.concatenate(all_ends),
        link_ids,
        _joined(node_parts, len(position)),
        _joined(link_parts, count),
        draft.name,
        tuple(dict.fromkeys(notices)),
    )


def _in_service(links: Links, options: ReadingOptions, notices: list[str]) -> Links:
    closed = out_of_service(links, notices)
    if not closed.any():
        return links
    which = links.where(np.flatnonzero(closed))
    if options.out_of_service:
        notices.append(f"{links.origin}: links out of service counted, as asked: {which}.")
        # Under its own name the status would have them left out again when an export is read.
        columns = {
            f"ignored_{name}" if squashed(name) in STATUS_COLUMNS else name: column
            for name, column in links.columns.items()
        }
        return replace(links, columns=columns)
    notices.append(f"{links.origin}: links out of service left out: {which}. --out-of-service counts them.")
    return links.only(~closed)


def _joined(parts: list[Part], count: int) -> dict[str, Column]:
    """Whole columns from the tables' parts of them. Where two tables give a value, the later one wins."""
    if len(parts) == 1 and np.array_equal(parts[0][0], np.arange(count)):
        return parts[0][1]
    joined: dict[str, Column] = {}
    for name in dict.fromkeys(name for _, columns in parts for name in columns):
        pieces = [(rows, columns[name]) for rows, columns in parts if name in columns]
        if all(isinstance(piece, np.ndarray) and piece.dtype.kind == "f" for _, piece in pieces):
            numbers = np.full(count, np.nan)
            for rows, piece in pieces:
                numbers[rows] = np.where(np.isnan(piece), numbers[rows], piece)
            joined[name] = numbers
            continue
        values: list[Any] = [None] * count
        for rows, piece in pieces:
            cells = piece.tolist() if isinstance(piece, np.ndarray) else piece
            for row, value in zip(rows.tolist(), cells, strict=True):
                if value is not None and value == value:
                    values[row] = value
        joined[name] = values
    return joined
