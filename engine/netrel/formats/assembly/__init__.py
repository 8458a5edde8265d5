"""From the records that readers return to one network."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from netrel.arrays import Integers
from netrel.errors import InputError
from netrel.formats.assembly.grouping import hashes_of
from netrel.formats.assembly.node_index import index_nodes
from netrel.formats.assembly.repeats import Repeats
from netrel.formats.assembly.snapping import coordinates, snap
from netrel.formats.columns.interpretation import interpret
from netrel.formats.columns.meanings import FAILURE_DATA
from netrel.formats.columns.names import squashed
from netrel.formats.columns.status import STATUS_COLUMNS, out_of_service
from netrel.formats.draft import Draft, Links, some, take
from netrel.network import Network
from netrel.options.reading import ReadingOptions
from netrel.properties import LINK_NUMBERS, Column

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
        kept = _distinct_links(links, ends, columns, options, notices)
        if len(kept) < len(links):
            columns = {name: take(column, kept) for name, column in columns.items()}
        link_parts.append((count + np.arange(len(kept)), columns))
        all_ends.append(ends[kept])
        labels.append((links, kept))
        count += len(kept)
    link_ids = _link_ids(labels, notices)
    return Network(
        list(position),
        np.concatenate(all_ends),
        link_ids,
        _joined(node_parts, len(position)),
        _joined(link_parts, count),
        draft.name,
        tuple(dict.fromkeys(notices)),
    )


def _listed(links: Links, records: Integers) -> str:
    places = ", ".join(str(links.places[record]) for record in records[:5])
    return f"{len(records):,} ({links.place_word} {places}{', ...' if len(records) > 5 else ''})"


def _in_service(links: Links, options: ReadingOptions, notices: list[str]) -> Links:
    closed = out_of_service(links, notices)
    if not closed.any():
        return links
    which = _listed(links, np.flatnonzero(closed))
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


def _distinct_links(
    links: Links, ends: Integers, columns: dict[str, Column], options: ReadingOptions, notices: list[str]
) -> Integers:
    """The records that are links in their own right: no self-loops, and no second listings."""
    is_loop = ends[:, 0] == ends[:, 1]
    if is_loop.any():
        notices.append(f"{links.origin}: self-loops left out: {_listed(links, np.flatnonzero(is_loop))}.")
    records = np.flatnonzero(~is_loop)
    repeats = Repeats(ends[records])
    if repeats.pair_count == len(records):
        return records

    rule = options.repeated_links
    arcs = np.broadcast_to(links.directed, len(links))[records]
    standing, reason = np.arange(len(records)), "as asked"
    if rule == "merge":
        standing = repeats.merged()
    elif rule == "fold":
        standing = repeats.folded(np.ones_like(arcs))
    elif rule == "auto" and not links.physical:
        if repeats.lists_directions:
            standing = repeats.folded(np.ones_like(arcs)) if arcs.any() else repeats.halved()
            share = "every" if repeats.two_way_count == repeats.pair_count else "nearly every"
            reason = f"since {share} link is listed in both directions"
        else:
            standing, reason = repeats.folded(arcs), "since the file is directed"
    is_kept = standing == np.arange(len(records))
    if dropped := np.count_nonzero(~is_kept):
        what = "repeated links merged" if rule == "merge" else "reverse listings folded"
        notices.append(f"{links.origin}: {what}, {reason}: {dropped:,}. --repeated-links keep counts them.")
        _reconcile(links, columns, records[standing[~is_kept]], records[~is_kept], notices)
    if parallel := np.count_nonzero(is_kept) - repeats.pair_count:
        advice = "--repeated-links merge counts each pair of nodes once"
        if not dropped and not links.physical and repeats.two_way_count:
            advice += ", and fold takes B–A for A–B listed again"
        notices.append(f"{links.origin}: parallel links kept: {parallel:,}. {advice}.")
    return np.compress(is_kept, records)


def _reconcile(
    links: Links, columns: dict[str, Column], kept: Integers, dropped: Integers, notices: list[str]
) -> None:
    """A link takes from its second listing what its first leaves blank."""
    for name in LINK_NUMBERS:
        if name in columns:
            values = np.asarray(columns[name])
            blank = np.isnan(values[kept]) & ~np.isnan(values[dropped])
            values[kept[blank]] = values[dropped[blank]]
            differing = dropped[(values[kept] != values[dropped]) & ~np.isnan(values[dropped])]
            if name in FAILURE_DATA and differing.size:
                notices.append(
                    f"{links.origin}: listings whose {name} differs from the first, which is used: "
                    f"{_listed(links, differing)}."
                )


def _link_ids(tables: list[tuple[Links, Integers]], notices: list[str]) -> list[str]:
    """The file's ids where it has them, else the link's position; made unique where they are not."""
    ids: list[str] = []
    for links, kept in tables:
        numbers = range(len(ids), len(ids) + len(kept))
        if links.ids is None:
            own = list(map(str, numbers))
        else:
            own = take(links.ids, kept)
            if "" in own:
                own = [identifier or str(number) for identifier, number in zip(own, numbers, strict=True)]
        if ids and not set(own).isdisjoint(ids):
            prefix = PurePath(links.origin).stem
            notices.append(
                f"{links.origin}: its link ids are also used before it, so they start '{prefix}:'."
            )
            own = [f"{prefix}:{identifier}" for identifier in own]
        ids += own
    if all(links.ids is None for links, _ in tables) or np.diff(np.sort(hashes_of(ids))).all():
        return ids
    if len(taken := set(ids)) == len(ids):
        return ids
    uses: dict[str, int] = {}
    for link, identifier in enumerate(ids):
        uses[identifier] = uses.get(identifier, 0) + 1
        if uses[identifier] > 1:
            while f"{identifier}#{uses[identifier]}" in taken:
                uses[identifier] += 1
            ids[link] = f"{identifier}#{uses[identifier]}"
    repeated = some((identifier for identifier, count in uses.items() if count > 1), 3)
    notices.append(f"Link ids used more than once get #2, #3 and so on: {repeated}.")
    return ids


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
