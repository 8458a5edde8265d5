"""Puts the nodes, links and columns of all files together."""

from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from netrel.arrays import Integers
from netrel.errors import InputError
from netrel.formats.assembly.circuits import circuit_counts
from netrel.formats.assembly.distinct import distinct_links
from netrel.formats.assembly.fitting import fit_devices
from netrel.formats.assembly.in_service import closed_records, keep_in_service, with_ties_suggested
from netrel.formats.assembly.junctions import cut_at_junctions
from netrel.formats.assembly.kinds import link_kinds, node_kinds
from netrel.formats.assembly.link_data import match_rows
from netrel.formats.assembly.link_ids import unique_link_ids
from netrel.formats.assembly.networks import separate_networks
from netrel.formats.assembly.node_index import index_nodes
from netrel.formats.assembly.placing import align_shapes, coordinates, into_one_frame, shape_column
from netrel.formats.assembly.series import put_in_series
from netrel.formats.assembly.sharing import KeptRecords, measure_lengths, share_among_parts
from netrel.formats.assembly.side_tables import sort_side_tables
from netrel.formats.assembly.snapping import snap
from netrel.formats.columns.device_columns import united
from netrel.formats.columns.interpretation import interpret
from netrel.formats.draft import Draft
from netrel.network import Network
from netrel.network.properties import DEVICE_PROPERTIES, Column, take
from netrel.options import Options
from netrel.options.reading import ReadingOptions
from netrel.problem.availability import unmeasured_links

Part = tuple[Integers, dict[str, Column]]
"""Columns, and the position in the network of each of their rows."""


def assemble(draft: Draft, options: ReadingOptions) -> Network:
    notices = draft.notices
    separate_networks(draft, options)
    into_one_frame(draft, options)
    put_in_series(draft, options)
    snap(draft, options)
    sort_side_tables(draft, options)
    closed = closed_records(draft)
    # Matched first, since a table's rows may count the parallel circuits that are out of service too.
    data_rows = [match_rows(table, draft.links, closed, notices) for table in draft.link_data]
    fit_devices(draft, data_rows, options)
    data_rows, spare_count = keep_in_service(draft, closed, data_rows, options)
    if (origins := cut_at_junctions(draft, options)) is not None:
        data_rows = [rows[origins] for rows in data_rows]
    position, listed_ends = index_nodes(draft)
    if not position:
        origin = next((records.origin for records in (*draft.links, *draft.nodes)), draft.name)
        raise InputError(f"{origin} holds no nodes or links.")
    if not draft.links:
        notices.append(f"{draft.nodes[0].origin} lists nodes only. Give the file of links with it.")

    node_parts = coordinates(draft, position, options)
    for nodes in draft.nodes:
        rows = np.array([position[node] for node in nodes.ids], dtype=np.int64)
        node_parts.append((rows, node_kinds(nodes) | interpret(nodes, options, notices)))
    link_parts: list[Part] = []
    all_ends = [np.empty((0, 2), dtype=np.int64)]
    kept_records: KeptRecords = []
    count = 0
    for links, ends in zip(draft.links, listed_ends, strict=True):
        circuits = circuit_counts(links, options, notices)
        columns = shape_column(links.shapes, interpret(links, options, notices) | link_kinds(links))
        kept = distinct_links(links, ends, columns, options, notices)
        if circuits is not None:
            kept = np.repeat(kept, circuits[kept])
        is_all = len(kept) == len(links) and circuits is None
        link_parts.append((count + np.arange(len(kept)), columns if is_all else _rows(columns, kept)))
        all_ends.append(ends[kept])
        kept_records.append((links, kept))
        count += len(kept)
    for table, rows in zip(draft.link_data, data_rows, strict=True):
        rows = _of_kept(rows, kept_records)
        described = np.flatnonzero(rows >= 0)
        link_parts.append(
            (described, _rows(shape_column(None, interpret(table, options, notices)), rows[described]))
        )
    link_ids, link_columns = unique_link_ids(kept_records, notices), _joined(link_parts, count)
    link_columns |= _all_devices(link_parts, count)
    node_columns, link_ends = _joined(node_parts, len(position)), np.concatenate(all_ends)
    measure_lengths(kept_records, link_columns, notices)
    share_among_parts(kept_records, link_columns, notices)
    align_shapes(draft, link_ends, node_columns, link_columns)
    network = Network(
        list(position),
        link_ends,
        link_ids,
        node_columns,
        link_columns,
        draft.name,
        tuple(dict.fromkeys(notices)),
        tuple(draft.demands),
    )
    return with_ties_suggested(_with_missing_lengths_noticed(network), spare_count)


def _rows(columns: dict[str, Column], rows: Integers) -> dict[str, Column]:
    return {name: take(column, rows) for name, column in columns.items()}


def _of_kept(values: Integers, kept_records: KeptRecords) -> Integers:
    """From a value for each record of all listings, one for each link of the network."""
    starts = accumulate((len(links) for links, _ in kept_records), initial=0)
    return np.concatenate(
        [values[start + kept] for start, (_, kept) in zip(starts, kept_records, strict=False)]
    )


def _with_missing_lengths_noticed(network: Network) -> Network:
    if "outagesPerKmYear" not in network.link_properties:
        return network
    if not (count := unmeasured_links(network, Options()).sum()):
        return network
    notice = (
        f"Links with a rate per km but no length: {count:,}. "
        "Give their lengths, in a column such as 'Length (km)'."
    )
    return replace(network, notices=(*network.notices, notice))


def _all_devices(parts: list[Part], count: int) -> dict[str, Column]:
    """Unlike other values, the devices and ties of a later table are added to those of an earlier one."""
    joined: dict[str, Column] = {}
    for name in (*DEVICE_PROPERTIES, "normallyOpen"):
        pieces = [(rows, columns[name]) for rows, columns in parts if name in columns]
        if len(pieces) > 1:
            values: list[Any] = [None] * count
            for rows, piece in pieces:
                for row, value in zip(rows.tolist(), piece, strict=True):
                    if value:
                        values[row] = united(values[row], value) if name in DEVICE_PROPERTIES else True
            joined[name] = values
    return joined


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
