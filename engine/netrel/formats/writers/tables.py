"""CSV and xlsx. No text is ever written so that a spreadsheet would run it as a formula."""

import csv
import io
import re
import zipfile
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import ValidationError

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.assembly.placing import as_route
from netrel.formats.draft import flattened
from netrel.formats.writers.contents import ROW_LISTS, Contents, Table, as_text
from netrel.questions.answer import leading_answer
from netrel.questions.briefing import default_rows, notices_in
from netrel.results.summary import summary_in

CSV_NAMES: tuple[str, ...] = ("links.csv", "nodes.csv", "recommendations.csv")
CSV_NAMES += tuple(f"{title.lower().replace(' ', '-')}.csv" for title in ROW_LISTS.values())

_LIKE_FORMULA = re.compile(r"'*\s*[=+\-@#]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_MAX_CELL_LENGTH = 32_767
_MOST_POINTS = 600
_FIRST_FIGURES = ("combined", "suppliedShare", "outages", "servedShare", "serviceTotals")


def csv_files(contents: Contents) -> dict[str, bytes]:
    tables = (contents.links, contents.nodes, contents.recommendations, *contents.row_lists.values())
    return {name: csv_table(table) for name, table in zip(CSV_NAMES, tables, strict=True) if table}


def csv_archive(contents: Contents) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in csv_files(contents).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def csv_table(table: Table) -> bytes:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(_guarded, table))
    writer.writerows(zip(*(map(_guarded, column) for column in table.values()), strict=True))
    text = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _guarded(value: Any) -> str:
    """An apostrophe marks text as text. The reader takes it off again."""
    if type(value) in (int, float):
        return repr(value)
    text = as_text(value)
    return f"'{text}" if _LIKE_FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def workbook(contents: Contents) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any) -> Any:
        if value is None or isinstance(value, bool):
            return value
        # Given as text and then typed: openpyxl would take "=" for a formula, and cut floats to 16 digits.
        made = WriteOnlyCell(sheet, as_text(value))
        is_number = isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e15)
        made.data_type = "n" if is_number else "s"
        return made

    sheets = {
        "Summary": _summary(contents),
        "Links": _with_short_shapes(contents.links),
        "Nodes": contents.nodes,
        "Recommendations": contents.recommendations,
        **contents.row_lists,
    }
    for title, table in sheets.items():
        _check_fits(title, table)
    book = Workbook(write_only=True)
    for title, table in sheets.items():
        if table:
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            for index, name in enumerate(table, 1):
                width = 56 if title == "Summary" else max(12, len(name) + 2)
                sheet.column_dimensions[get_column_letter(index)].width = width
            sheet.append([cell(sheet, name) for name in table])
            for row in zip(*table.values(), strict=True):
                sheet.append([cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _with_short_shapes(links: Table) -> Table:
    """A cell holds only so many characters, so a route with more points keeps evenly spaced ones."""

    def thinned(cell: Any) -> Any:
        if (route := as_route(cell)) is None or len(as_text(cell)) <= _MAX_CELL_LENGTH:
            return cell
        kept = np.linspace(0, len(route) // 2 - 1, _MOST_POINTS).round().astype(int)
        return np.reshape(route, (-1, 2))[kept].ravel().tolist()

    return links | {"shape": list(map(thinned, links["shape"]))} if "shape" in links else links


def _summary(contents: Contents) -> Table:
    """The headline among its notices, and then every single figure. Curves are left to the JSON export."""
    if not contents.summary:
        return {}
    rows: list[tuple[str, Any]] = [("warning", warning) for warning in contents.summary.get("warnings", ())]
    with suppress(ValidationError):  # A caller may give part of an analysis's JSON.
        summary = summary_in(contents.summary)
        headline = [*leading_answer(summary, summary.question).rows(summary), *default_rows(summary)]
        notices = notices_in(summary)
        rows = [("warning", one.text) for one in notices]
        decisive = sum(one.weight == "decisive" for one in notices)
        rows[decisive:decisive] = [(row.name, f"{row.value} ({row.how})") for row in headline]
    figures = {
        key: value for key, value in contents.summary.items() if key not in ("recommendations", *ROW_LISTS)
    }
    named = sorted(flattened(figures).items(), key=lambda row: not row[0].startswith(_FIRST_FIGURES))
    rows += [
        (name, value)
        for name, value in named
        if not isinstance(value, list | None) and not str(value).startswith("[")
    ]
    return {"figure": [name for name, _ in rows], "value": [value for _, value in rows]}


def _check_fits(title: str, table: Table) -> None:
    for name, column in table.items():
        if len(column) >= limits.MAX_SHEET_ROWS:
            raise InputError(
                f"{len(column):,} rows of {title.lower()} do not fit on a worksheet. Export CSV."
            )
        if any(isinstance(value, str | list) and len(as_text(value)) > _MAX_CELL_LENGTH for value in column):
            raise InputError(f"A value of {name!r} is too long for a worksheet's cell. Export CSV.")
