"""From rows of cells to named columns, and whether those list nodes or links."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import PurePath
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.interpretation import RESULT_COLUMN
from netrel.formats.columns.meanings import QUANTITIES, meaning_of
from netrel.formats.columns.names import (
    OPTIONAL,
    end_columns,
    find,
    link_id_column,
    link_key_column,
    node_id_column,
    squashed,
)
from netrel.formats.draft import Draft, LinkData, Links, Nodes, Records
from netrel.formats.ledger import UnknownColumnsError
from netrel.formats.maps.well_known import geometry_column, kind_in
from netrel.formats.quoting import quoted, some
from netrel.formats.tables.equipment import as_equipment
from netrel.formats.tables.header import Row, find_header, is_comment, top_rows
from netrel.formats.tables.headerless import without_known_names
from netrel.formats.tables.stray_rows import without_commented_rows, without_stray_rows
from netrel.network.properties import Column
from netrel.options.reading import ReadingOptions

_GUARD = re.compile(r"^'(?='*\s*[=+\-@#])")
"""The apostrophe that, in a text file, keeps what follows from being taken for a formula or a comment."""


Bulk = Callable[[int, int], tuple[Sequence[int], list[list[str]]] | None]
"""Given a row's number and a width: the numbers and trimmed columns of all later rows, if all are so wide."""


def read_table(
    blank: Records, rows: Iterable[Row], options: ReadingOptions, bulk: Bulk | None = None
) -> Draft:
    """`blank` says where the rows come from, and holds none yet. `bulk` is a quicker way to the same rows."""
    rows = iter(rows)
    top = list(top_rows(rows))
    if not top:
        raise InputError(f"{blank.origin} is empty.")
    if all(RESULT_COLUMN.match(name) for name in top[0][1]):
        return Draft(notices=[f"{blank.origin} holds the results of an earlier analysis, and is left out."])
    header = find_header(top, options)
    if header is None:
        return without_known_names(blank, chain(top, rows), options)

    draft = Draft()
    if titles := [place for place, cells in top[: header.start] if not is_comment(cells)]:
        draft.notices.append(f"{blank.origin}: rows above the header left out: {len(titles)}.")
    width = len(header.names)
    limits.check_table(blank.origin, 1, width)
    quickly = bulk(top[header.end - 1][0], width) if bulk else None
    places, columns = quickly or _columns(blank, width, chain(top[header.end :], rows), draft.notices)
    records = replace(
        blank, places=places, columns=_named(blank, header.names, columns), untyped=True, is_table=True
    )
    if not blank.is_worksheet:
        records = without_commented_rows(records, draft.notices)
        records.columns = {
            _GUARD.sub("", name): _unguarded(column) for name, column in records.columns.items()
        }
    records.all_names = frozenset(records.columns)
    key = node_id_column(records.columns, options)
    # A node may have columns such as "from" and "to" of its own, for the years in which it exists.
    says_nodes = (
        key and not find("target", records.columns) and re.search(r"(?i)(^|[/.])nodes(\.\w+)*$", blank.origin)
    )
    if equipment := as_equipment(records, options):
        return Draft.of([draft, equipment])
    if not says_nodes and (ends := end_columns(records.columns, options)):
        records = without_stray_rows(records, ends, draft.notices)
        _check_single_table(records)
        draft.links.append(_links(records, ends, options))
    elif (geometry := geometry_column(records, options)) and (
        key is None or "line" in map(kind_in, records.columns[geometry])
    ):
        _add_drawn(draft, records, geometry, key, options)
    elif key is not None:
        records = without_stray_rows(records, (key,), draft.notices)
        ids: Any = records.columns[key] if squashed(key) in ("name", "label") else records.columns.pop(key)
        chosen = find(options.columns.get("nodeId"), [key])
        draft.nodes.append(Nodes(ids=ids, id_column=None if chosen else key, **records.common_fields()))
    elif (key := link_key_column(records.columns, options)) is not None:
        records = without_stray_rows(records, (key,), draft.notices)
        ids = records.columns.pop(key)
        draft.link_data.append(LinkData(ids=ids, **records.common_fields()))
    else:
        message = f"{blank.origin}: cannot tell which columns hold the ids. Name them with --columns."
        raise UnknownColumnsError(message, {blank.origin: records.examples()})
    return draft


def named_columns(
    blank: Records, names: list[str], rows: Iterable[Row], notices: list[str], has_key: bool = True
) -> Records:
    """The rows under a header that is known."""
    limits.check_table(blank.origin, 1, len(names))
    places, cells = _columns(blank, len(names), rows, notices)
    columns = _named(blank, names, cells, are_repeats_meant=True)
    records = replace(
        blank, places=places, columns=columns, all_names=frozenset(columns), untyped=True, is_table=True
    )
    return without_stray_rows(records, (next(iter(columns)),), notices) if columns and has_key else records


def _add_drawn(
    draft: Draft, records: Records, geometry: str, key: str | None, options: ReadingOptions
) -> None:
    """Rows that name no ends: those with a line are links, and those with a point are nodes."""
    records = without_stray_rows(records, (geometry,), draft.notices)
    kinds = np.array([str(kind_in(cell)) for cell in records.columns[geometry]])
    is_blank = np.array([not cell for cell in records.columns[geometry]])
    if (others := np.flatnonzero((kinds == "other") | is_blank)).size:
        draft.notices.append(
            f"{records.origin}: rows with no line or point left out: {records.where(others)}."
        )
    if len(points := records.only(kinds == "point")):
        ids: Any = points.columns[key] if key else []
        if len(set(ids) - {""}) < len(points):
            ids = [f"{PurePath(records.origin).stem}:{place}" for place in points.places]
        draft.nodes.append(Nodes(ids=ids, **points.common_fields()))
    if len(lines := records.only((kinds != "point") & (kinds != "other") & ~is_blank)):
        draft.links.append(_links(lines, None, options))


def _unguarded(cells: Column) -> Column:
    return [_GUARD.sub("", cell) for cell in cells] if "'" in "".join(cells) else cells


def _columns(
    blank: Records, width: int, rows: Iterable[Row], notices: list[str]
) -> tuple[list[int], list[list[str]]]:
    cells: list[str] = []
    places: list[int] = []
    short: list[int] = []
    for place, row in rows:
        if len(row) != width:
            if not any(map(str.strip, row)) or is_comment(row):
                continue
            if any(map(str.strip, row[width:])):
                raise InputError(
                    f"{blank.origin}, {blank.place_word} {place}: {len(row)} cells under {width} names. "
                    "Put quotes around any value that holds the separator, such as a decimal comma."
                )
            if len(row) < width:
                short.append(place)
                limits.check_table(blank.origin, len(places), width)
            row = (row + [""] * width)[:width]
        cells += row
        places.append(place)
    if short:
        notices.append(
            f"{blank.origin}, {blank.place_word} {short[0]}: fewer cells than column names, so the last "
            f"are taken as empty. Such rows: {len(short):,}."
        )
    return places, [list(map(str.strip, cells[index::width])) for index in range(width)]


def _named(
    blank: Records, names: list[str], cells: list[list[str]], are_repeats_meant: bool = False
) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for index, (name, column) in enumerate(zip(names, cells, strict=True)):
        if name in columns and column != columns[name]:
            if _is_meaningful(name) and not are_repeats_meant:
                raise InputError(f"{blank.origin}: two columns are named {quoted(name)}. Rename one.")
            name = f"{name}_{index + 1}"
        if name or any(column):
            columns[name or f"column{index + 1}"] = column
    return columns


def _is_meaningful(name: str) -> bool:
    plain = ReadingOptions()
    return squashed(name) in ("source", "target", "from", "to") or any(
        meaning_of(quantity, [name], plain) for quantity in QUANTITIES if quantity not in ("name", *OPTIONAL)
    )


def _check_single_table(records: Records) -> None:
    """A second table, below an empty row, would pass for more links."""
    plain = ReadingOptions()
    for record in (np.flatnonzero(np.diff(records.places) > 1)[:100] + 1).tolist():
        cells = [column[record] for column in records.columns.values()]
        if node_id_column(cells, plain) and any(map(_is_meaningful, cells)):
            raise records.error(
                record, "another table seems to start here. Give it a file or sheet of its own."
            )


def _links(records: Records, ends: tuple[str, str] | None, options: ReadingOptions) -> Links:
    if ends and ends[0] == ends[1]:
        raise InputError(f"{records.origin}: source and target are both {some(ends[:1])}. Check --columns.")
    columns: dict[str, Any] = records.columns
    sources, targets = (columns.pop(end) for end in ends) if ends else ([""] * len(records) for _ in range(2))
    key = link_id_column(columns, options)
    ids = None
    if key is not None and (squashed(key) != "name" or len(set(columns[key])) == len(records)):
        ids = columns[key] if squashed(key) == "name" else columns.pop(key)
    kind = find("type", columns)
    # Gephi's tables say in this column whether a link has a direction.
    is_gephi = kind is not None and set(map(str.lower, set(columns[kind]))) <= {"directed", "undirected"}
    directed = (
        np.array([cell.lower() == "directed" for cell in columns[kind]], np.bool_)
        if kind and is_gephi
        else False
    )
    return Links(sources=sources, targets=targets, ids=ids, directed=directed, **records.common_fields())
