"""Finds a table's column names among the titles and comments at its top."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from netrel.formats.columns.names import (
    end_columns,
    find,
    link_key_column,
    names_geometry,
    node_id_column,
    squashed,
)
from netrel.options.reading import ReadingOptions

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""

_GEOMETRY = re.compile(r"(?i)'?(SRID=\d+;)?[a-z]{5,15} ?\w{0,2} ?\(|010[1245]0000")
_TOP_ROWS = 100
_TOP_COMMENTS = 5_000


@dataclass(frozen=True)
class Header:
    start: int
    """Among the rows that are not empty."""
    end: int
    """The first row of data."""
    names: list[str]


def is_comment(cells: Sequence[str]) -> bool:
    return cells[0].lstrip().startswith(("#", "%", "//"))


def top_rows(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows among which the header is looked for. None is empty, and none beyond them is consumed."""
    others = 0
    for row in islice((row for row in rows if any(map(str.strip, row[1]))), _TOP_COMMENTS):
        yield row
        others += not is_comment(row[1])
        if others == _TOP_ROWS:
            return


def find_header(rows: Sequence[Row], options: ReadingOptions) -> Header | None:
    """The row that names a link's two ends, or else the id of a node or link."""
    if options.header is False:
        return None
    grid = [[cell.strip() for cell in cells] for _, cells in rows]
    widths = Counter(len(cells) for cells in grid if not is_comment(cells))
    usual = widths.most_common(1)[0][0] if widths else 0
    found = []
    for index, cells in enumerate(grid):
        names = _commented_names(cells, usual) if is_comment(cells) else cells
        ends = end_columns(names, options)
        key = None
        if len(names) >= usual:
            key = node_id_column(names, options) or (link_key_column(names, options) if names[1:] else None)
            if key is None and any(_GEOMETRY.match(cell) for row in grid[index + 1 :][:2] for cell in row):
                key = find(options.columns.get("geometry"), names) or next(
                    filter(names_geometry, names), None
                )
        columns = [names.index(name) for name in ends or ([] if key is None else [key])]
        if columns and (options.header or not _are_data(cells, names, columns, grid)):
            # A title block may well say "From: 2024, To: 2025" or "Name: Northern grid", but in fewer cells.
            found.append((ends is not None, sum(map(bool, names)), -index, names, columns))
    if not found:
        return None
    _, _, negated, names, columns = max(found)
    index = -negated
    if grid[index + 1 :] and are_units(grid[index + 1], columns):
        units = grid[index + 1] + [""] * len(names)
        return Header(
            index, index + 2, [_with_unit(name, unit) for name, unit in zip(names, units, strict=False)]
        )
    return Header(index, index + 1, names)


def _commented_names(cells: list[str], width: int) -> list[str]:
    """A comment is a header only if it has a word for each column."""
    first = cells[0].lstrip("#%/ ")
    names = cells[1:] if not first and len(cells) == width + 1 else [first or cells[0], *cells[1:]]
    return names if len(names) == width else []


def _are_data(cells: list[str], names: list[str], columns: list[int], grid: list[list[str]]) -> bool:
    """In an edge list, "u v" may be a link like any other. Then other rows name those nodes too."""
    keys = {names[column] for column in columns}
    others = [row for row in grid if row != cells and len(row) == len(cells) and all(row[:2])]
    return max(columns) < 2 and any(not keys.isdisjoint(row[:2]) for row in others)


def are_units(cells: list[str], key_columns: list[int]) -> bool:
    has_ids = any(cells[column] not in ("", "-") for column in key_columns if column < len(cells))
    return (
        not has_ids and not is_comment(cells) and not any(re.fullmatch(r"[\d.,]+%?", cell) for cell in cells)
    )


def _with_unit(name: str, unit: str) -> str:
    return name if squashed(name).endswith(squashed(unit)) else f"{name} ({unit.strip('()[]')})"
