"""A table of failure data by class of asset. It has a `where`, or columns that the elements have too."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from netrel.errors import InputError
from netrel.formats.columns.interpretation import interpret
from netrel.formats.columns.meanings import FAILURE_DATA, meaning_of
from netrel.formats.columns.names import end_columns, find, squashed
from netrel.formats.columns.numerals import typed
from netrel.formats.draft import ClassTable, LinkData, Records
from netrel.formats.ledger import Ledger
from netrel.formats.quoting import some
from netrel.formats.readers import delimited, workbook
from netrel.formats.source import Source
from netrel.network import Network, rows_of
from netrel.network.selecting import KIND_WORDS, Selector, loosely
from netrel.numerals import decimal_mark
from netrel.options.failure_classes import FailureClass
from netrel.options.reading import ReadingOptions
from netrel.wording import counted

logger = logging.getLogger("netrel")

_OWN = ("name", "element", "where")
_REMARKS = re.compile(r"(note|comment|remark|description|reference|source|origin|basis)s?")
_NODE_KINDS = {"node": None, "bus": None} | {kind: kind for kind in ("junction", "tank", "reservoir")}


def read_classes(path: str) -> list[FailureClass]:
    """The value of the `failure_classes` option, from a text table or a workbook."""
    if not Path(path).is_file():
        raise InputError(f"There is no file {path!r}. Failure classes are a CSV or xlsx table.")
    options, notices = ReadingOptions(), list[str]()
    source = Source.open(Path(path), None, Ledger())
    sheets = workbook.listed_sheets(source, options) if workbook.matches(source) else None
    tables = [
        sheet.whole_table(notices)
        for sheet in (sheets.values() if sheets else [delimited.sheet(source, options)])
        if _data_columns(sheet.names, options) and not end_columns(sheet.names, options)
    ]
    if not (rows := [row for table in tables for row in class_rows(table, options, notices)]):
        raise InputError(
            f"{source.name} holds no failure classes. Give it a row for each, under column names such as "
            "material, outagesPerKmYear and repairHours."
        )
    for text in notices:
        logger.warning("%s", text)
    return rows


def with_classes(network: Network, tables: Sequence[ClassTable], options: ReadingOptions) -> Network:
    """With the rows of those tables that select by something which its elements have."""
    if not tables:
        return network
    selectors, notices = (Selector(network, "link"), Selector(network, "node")), list(network.notices)
    rows: list[FailureClass] = []
    for table, refusal in tables:
        keys = _keys(table, options)
        known = [name for name in keys if any(selector.name_of(name) for selector in selectors)]
        if not (known or find("where", table.columns)):
            if refusal:
                refusal.args = (
                    f"{refusal} If it has failure data by class, no node or link has {some(keys)}.",
                )
                raise refusal
            notices.append(
                f"{table.origin} is left out, since no node or link has {some(keys) or 'its keys'}."
            )
        elif not options.failure_data:
            notices.append(f"{table.origin}: failure data ignored, as asked.")
        else:
            found = class_rows(_without_idle(table, keys, known, notices), options, notices)
            notices.append(f"{table.origin}: read as {counted(len(found), 'failure class')}.")
            rows += found
    return replace(network, notices=tuple(notices), failure_classes=tuple(rows))


def _without_idle(table: Records, keys: list[str], known: list[str], notices: list[str]) -> Records:
    """A column that no element has can be done without, unless only it tells two rows apart."""
    if not (idle := [name for name in keys if name not in known]):
        return table
    telling = [table.columns[name] for name in table.columns if name in known or squashed(name) in _OWN[1:]]
    if len(set(zip(*telling, strict=True))) < len(table):
        return table
    notices.append(f"{table.origin}: not used, since no node or link has them: {some(idle)}.")
    return replace(table, columns={name: cells for name, cells in table.columns.items() if name not in idle})


def _data_columns(names: Sequence[str], options: ReadingOptions) -> set[str]:
    return {meaning.column for name in FAILURE_DATA if (meaning := meaning_of(name, names, options))}


def _keys(table: Records, options: ReadingOptions) -> list[str]:
    others = _data_columns(list(table.columns), options)
    return [
        name
        for name in table.columns
        if name not in others and squashed(name) not in _OWN and not _REMARKS.fullmatch(squashed(name))
    ]


def class_rows(table: Records, options: ReadingOptions, notices: list[str]) -> list[FailureClass]:
    data = {name: table.columns[name] for name in sorted(_data_columns(list(table.columns), options))}
    units = {name: unit for name, unit in options.units.items() if find(name, data)}
    rates = replace(LinkData(**table.common_fields()), columns=data)
    derived = interpret(rates, options.model_copy(update={"units": units}), notices)
    columns: dict[str, Any] = {name: derived[name] for name in FAILURE_DATA if name in derived}
    for name, cells in table.columns.items():
        if (own := squashed(name)) in _OWN:
            columns[own] = [(cell.lower() if own == "element" else cell) or None for cell in cells]
    for name in _keys(table, options):
        columns[name] = typed(list(table.columns[name]), decimal_mark(table.columns[name]))
    rows = []
    for record, row in enumerate(rows_of(columns, len(table))):
        try:
            rows.append(FailureClass.of(**_with_element(row)))
        except InputError as error:
            raise table.error(record, str(error)) from None
    return rows


def _with_element(row: dict[str, Any]) -> dict[str, Any]:
    """A class is of links, unless it says otherwise or names a kind of node."""
    for name, value in row.items():
        if loosely(name) in KIND_WORDS and (kind := loosely(str(value))) in _NODE_KINDS:
            return {"element": "node"} | row | {name: _NODE_KINDS[kind]}
    return row
