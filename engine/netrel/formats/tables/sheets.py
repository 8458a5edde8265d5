"""The tables that come together: the sheets of a workbook, or the files of a folder or a command line."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import PurePosixPath
from typing import Any

from netrel.errors import InputError
from netrel.formats.columns.interpretation import RESULT_COLUMN
from netrel.formats.columns.meanings import FAILURE_DATA, meaning_of
from netrel.formats.columns.names import end_columns, find
from netrel.formats.draft import ClassTable, Draft, Records
from netrel.formats.tables.grid import named_columns, read_table
from netrel.formats.tables.header import Row, are_units, find_header, is_comment, top_rows
from netrel.options.reading import ReadingOptions

_MOST_CLASSES = 2000


@dataclass(eq=False)
class Sheet:
    blank: Records
    """Says where the rows come from, and holds none."""
    title: str
    """In lower case, without a suffix."""
    rows: Callable[..., Iterable[Row]]
    separator: str = ""
    """That of a text file, whose `rows` can be given another."""

    @classmethod
    def of_values(cls, origin: str, names: list[str], values: Sequence[Sequence[Any]]) -> "Sheet":
        """For a table that is stored with types, as in JSON or a database."""
        rows = [(0, names), *((place, list(map(_text, row))) for place, row in enumerate(values, 1))]
        blank = Records(origin=origin, places=(), place_word="row", is_worksheet=True)
        return cls(blank, PurePosixPath(origin).name.lower(), lambda: rows)

    @property
    def origin(self) -> str:
        return self.blank.origin

    @cached_property
    def heading(self) -> Row:
        """The first row that is no comment or title."""
        top = [row for row in islice(top_rows(self.rows()), 30) if not is_comment(row[1])]
        filled = [sum(map(bool, cells)) for _, cells in top]
        is_title = [count < 2 < max(filled) or 3 * count < max(filled) for count in filled]
        place, cells = top[is_title.index(False)] if top else (0, [])
        return place, [cell.strip() for cell in cells]

    @property
    def names(self) -> list[str]:
        return self.heading[1]

    def table(self, notices: list[str]) -> Records:
        """For a table whose layout is known, so that none of its names need be."""
        place, names = self.heading
        if titles := sum(row[0] < place and not is_comment(row[1]) for row in top_rows(self.rows())):
            notices.append(f"{self.origin}: rows above the header left out: {titles}.")
        below = (row for row in self.rows() if row[0] > place and any(row[1]) and row[1] != names)
        first = list(islice(below, 1))
        if first and are_units(first[0][1], [0]):
            notices.append(f"{self.origin}: a row of units under the header is left out. See --units.")
            first = []
        return named_columns(self.blank, names, chain(first, below), notices)

    def whole_table(self, notices: list[str]) -> Records:
        """Likewise, for one whose first cells may be empty, as those of a class of all elements are."""
        place, names = self.heading
        below = (row for row in self.rows() if row[0] > place and any(row[1]) and not is_comment(row[1]))
        return named_columns(self.blank, names, below, notices, has_key=False)


def _text(value: Any) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def as_classes(sheet: Sheet, options: ReadingOptions, refusal: InputError | None = None) -> Draft | None:
    """For a short table with failure data, and with a `where` or else no ids."""
    names = sheet.names
    if end_columns(names, options) or not any(meaning_of(name, names, options) for name in FAILURE_DATA):
        return None
    has_ids = not find("where", names) and find_header(list(top_rows(sheet.rows())), options)
    if has_ids or list(islice(sheet.rows(), _MOST_CLASSES, _MOST_CLASSES + 1)):
        return None
    return Draft(class_tables=[ClassTable(sheet.whole_table([]), refusal)])


def read_extra(sheet: Sheet, options: ReadingOptions) -> Draft:
    """A table that was found beside the network. It may be about anything, so it is never refused here."""
    try:
        if classes := as_classes(sheet, options):
            return classes
        is_results = all(map(RESULT_COLUMN.match, sheet.names or [""]))
        if not is_results and find_header(list(top_rows(sheet.rows())), options) is None:
            return Draft()
        draft = read_table(sheet.blank, sheet.rows(), options)
    except InputError as error:
        return Draft(notices=[f"A table that cannot be read is left out. {error}"])
    for records in draft.tables:
        records.is_extra = True
    return draft
