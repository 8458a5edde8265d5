"""A register or a log as columns of text, from a file or from rows in Python."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from netrel.errors import InputError
from netrel.formats.columns.names import find
from netrel.formats.draft import Records
from netrel.formats.ledger import Ledger
from netrel.formats.readers import delimited, workbook
from netrel.formats.readers.detection import is_bundle, reader_of
from netrel.formats.source import Source
from netrel.formats.tables.grid import named_columns
from netrel.formats.tables.header import Row, are_units, is_comment, top_rows
from netrel.formats.tables.sheets import Sheet
from netrel.formats.tables.stray_rows import without_commented_rows, without_stray_rows
from netrel.network import columns_of
from netrel.options.reading import ReadingOptions

Rows = Callable[[], Iterable[Row]]
Score = Callable[[list[str]], int]
"""How much a row looks like the header that is wanted. 0 is not at all."""

BLANKS = frozenset(
    {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "<null>", "<na>"}
)
_HEADER_WITHIN = 30


def sheets_in(path: str | os.PathLike[str], options: ReadingOptions, notices: list[str]) -> list[Sheet]:
    """The file's tables. A file of another kind has none."""
    source = Source.open(Path(path), options.encoding, Ledger())
    reader = None if is_bundle(source) else reader_of(source, options)
    if reader is delimited:
        notices += source.notices
        return [delimited.sheet(source, options)]
    if reader is not workbook:
        return []
    listed = workbook.visible_sheets(source, ReadingOptions())
    # Two workbooks share --sheets, so each takes the names that it has.
    chosen = [title for name in options.sheets if (title := find(name, listed))]
    return [
        Sheet(
            Records(origin=f"{source.name}/{title}", places=(), place_word="row", is_worksheet=True),
            title,
            partial(iter, listed[title]),
        )
        for title in chosen or listed
    ]


def best_table(sheets: list[Sheet], score: Score, notices: list[str]) -> Records | None:
    """The table with the best header, which may stand below titles or on any sheet."""
    found = [(*_header(sheet, score), sheet) for sheet in sheets]
    points, (place, names), rows, sheet = max(found, key=lambda header: header[0])
    if not points:
        return None
    if others := [other.title for other in sheets if other is not sheet]:
        notices.append(f"{sheet.origin} is read, and not {', '.join(others)}. --sheets chooses another.")
    if titles := sum(row[0] < place and not is_comment(row[1]) for row in top_rows(rows())):
        notices.append(f"{sheet.origin}: rows above the header left out: {titles}.")
    below = (row for row in rows() if row[0] > place and any(row[1]) and row[1] != names)
    first = list(islice(below, 1))
    key = next((at for at, name in enumerate(names) if score([name])), 0)
    if first and are_units(first[0][1], [key]) and not any(map(str.isdigit, "".join(first[0][1]))):
        units = [unit.strip(" ()[]-") for unit in first.pop()[1]] + [""] * len(names)
        names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=False)]
    records = named_columns(sheet.blank, names, chain(first, below), notices)
    if not sheet.blank.is_worksheet:
        records = without_commented_rows(records, notices)
    return without_stray_rows(records, (names[key],), notices) if names[key] in records.columns else records


def _header(sheet: Sheet, score: Score) -> tuple[int, Row, Rows]:
    best: tuple[int, Row, Rows] = (0, (0, []), sheet.rows)
    # The separator was chosen with the headers of networks in mind, so the others get a turn.
    others: list[Rows] = [
        partial(sheet.rows, separator=other) for other in "\t;,|" if sheet.separator not in ("", other)
    ]
    for rows in (sheet.rows, *others):
        try:
            top = list(islice(top_rows(rows()), _HEADER_WITHIN))
        except InputError:
            if rows is sheet.rows:
                raise
            continue
        for place, cells in top:
            names = [cell.strip() for cell in cells]
            if (points := score(names)) > best[0]:
                best = points, (place, names), rows
    return best


def table_of_rows(rows: Any, origin: str) -> Records:
    """From dictionaries or a data frame."""
    if hasattr(rows, "iloc"):
        rows = rows.to_dict("records")
    listed = list(rows) if isinstance(rows, Iterable) else [rows]
    if not listed or not all(isinstance(row, Mapping) for row in listed):
        raise InputError(f"Give {origin} as a file, a data frame, or a list with a dictionary for each row.")
    return Records(
        origin=origin,
        places=range(1, len(listed) + 1),
        place_word="row",
        columns={name: list(map(as_text, column)) for name, column in columns_of(listed).items()},
        untyped=True,
        is_table=True,
        # Numbers came as numbers, so their points are decimal points.
        is_worksheet=True,
    )


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f} s".replace(".000000", "")
    return "" if value is None else str(value)
