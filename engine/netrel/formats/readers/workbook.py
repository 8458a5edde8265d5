"""Excel workbooks, with a table of links or of nodes on each sheet."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.names import find
from netrel.formats.draft import Draft, Records
from netrel.formats.quoting import quoted, some
from netrel.formats.source import Source, tidied
from netrel.formats.tables.grid import read_table
from netrel.formats.tables.header import Row, find_header, top_rows
from netrel.formats.tables.sheets import Sheet, as_classes, read_extra
from netrel.formats.tools.sets import read_set
from netrel.options.reading import ReadingOptions

_UNCALCULATED = re.compile(rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def matches(source: Source) -> bool:
    return "xl/workbook.xml" in source.members


def parse(source: Source, options: ReadingOptions) -> Draft:
    if not matches(source):
        raise InputError(f"{source.name} is not an xlsx workbook. Save it as one, or as CSV.")
    sheets = listed_sheets(source, options)
    drafts, others = read_set(list(sheets.values()), options, source.ledger)
    if drafts:
        return Draft.of([*drafts, *(read_extra(sheet, options) for sheet in others)])
    named = {title: one for title, one in sheets.items() if find_header(list(top_rows(one.rows())), options)}
    classes = {title: found for title in sheets if named and (found := as_classes(sheets[title], options))}
    tables = {
        title: read_table(sheet.blank, sheet.rows(), options)
        for title, sheet in (sheets if options.sheets or not named else named).items()
        if title not in classes
    }
    if not options.sheets:
        linked = {
            identifier
            for table in tables.values()
            for links in table.links
            for identifier in (*links.sources, *links.targets, *(links.ids or ()))
        }
        tables = {title: table for title, table in tables.items() if not _is_unrelated(table, linked)}
    draft = Draft.of([*tables.values(), *classes.values()])
    if len(sheets) > 1:
        kinds = [f"{quoted(title)} as {_kind(table)}" for title, table in tables.items()]
        unused = [title for title in sheets if title not in tables | classes]
        source.ledger.use(*(sheets[title].origin for title in unused))
        left_out = f" Left out: {some(unused, 60)}." if unused else ""
        draft.notices.append(f"{source.name}: read {', '.join(kinds)}.{left_out} --sheets chooses others.")
    return draft


def listed_sheets(source: Source, options: ReadingOptions) -> dict[str, Sheet]:
    return {
        title: Sheet(
            Records(origin=f"{source.name}/{title}", places=(), place_word="row", is_worksheet=True),
            title.lower(),
            partial(iter, rows),
        )
        for title, rows in visible_sheets(source, options).items()
    }


def _kind(table: Draft) -> str:
    return "links" if table.links else "data on links" if table.link_data else "nodes"


def _is_unrelated(table: Draft, linked: set[str]) -> bool:
    """A sheet of notes may have a column called Name, but it names no node or link."""
    if table.links or not linked or "" in linked:
        return False
    columns = [column for nodes in table.nodes for column in (nodes.ids, *nodes.columns.values())]
    columns += [data.ids or () for data in table.link_data]
    return all(map(linked.isdisjoint, columns))


def visible_sheets(source: Source, options: ReadingOptions) -> dict[str, list[Row]]:
    """The rows that are not empty, of the sheets that are asked for or else visible."""
    from openpyxl import load_workbook

    for name, member in source.members.items():
        if name.startswith("xl/worksheets/") and (formula := _UNCALCULATED.search(member().content)):
            raise InputError(
                f"{source.name}: the formula in cell {formula[1].decode()} has no stored value. "
                "Open the workbook in a spreadsheet program and save it again."
            )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
            book = load_workbook(io.BytesIO(source.content), read_only=True, data_only=True)
            present = {sheet.title: sheet for sheet in book.worksheets}
            wanted = [title for title, sheet in present.items() if sheet.sheet_state == "visible"]
            if options.sheets:
                wanted = [find(title, present) or title for title in options.sheets]
            if missing := [title for title in wanted if title not in present]:
                raise InputError(f"{source.name} has no sheet {some(missing)}. It has {some(present, 20)}.")
            sheets = {title: list(_rows(source, present[title])) for title in wanted}
    except InputError:
        raise
    except Exception as error:  # openpyxl reports damage with whatever exception it happens to meet.
        reason = str(error).partition("\n")[0]
        raise InputError(f"{source.name} cannot be read ({reason}). Save it again, or as CSV.") from None
    source.offer("sheets", [title for title in present if sheets.get(title, True)])
    if not any(sheets.values()):
        raise InputError(f"{source.name} is empty.")
    return {title: rows for title, rows in sheets.items() if rows}


def _rows(source: Source, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    width = 0
    for place, row in enumerate(sheet.iter_rows(), 1):
        if place > limits.MAX_SHEET_ROWS:
            raise InputError(f"{source.name} has a row past {limits.MAX_SHEET_ROWS:,}, a worksheet's last.")
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if any(map(str.strip, cells)):
            width = max(width, len(cells))
            limits.check_table(source.name, place, width)
            yield place, cells + [""] * (width - len(cells))


def _text(cell: Any) -> str:
    """As the sheet shows it, but with every digit: 99.9% is not 0.999%, and id 007 is not 7."""
    value = cell.value
    if value is None or isinstance(value, str):
        return tidied(value or "")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, timedelta) and value.days >= 0:
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    if "%" in shown:
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    if value == int(value) and abs(value) < 1e15:
        return str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)
    return repr(value)
