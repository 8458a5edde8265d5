"""Turns a file's own columns into the properties that an analysis reads, and says what it assumed."""

import json
import re
from typing import Any

import numpy as np

from netrel import numerals
from netrel.errors import InputError
from netrel.formats.columns.device_names import SAYS_DEVICES, device_column
from netrel.formats.columns.leftovers import report_leftovers
from netrel.formats.columns.meanings import (
    FAILURE_DATA,
    RATES,
    SHARES,
    TEMPORARY,
    Meaning,
    meaning_of,
    unknown_unit,
)
from netrel.formats.columns.names import find, first_of, is_declined, squashed
from netrel.formats.columns.numerals import typed
from netrel.formats.columns.quantities import customer_counts, numeric_property, own_unit
from netrel.formats.draft import Nodes, Records
from netrel.formats.quoting import quoted, some
from netrel.network.properties import DEVICE_INPUTS, LINK_NUMBERS, NODE_NUMBERS, Column, flags, plain_values
from netrel.options.reading import ReadingOptions
from netrel.units import DISTANCE

_LIKE_FAILURE_DATA = re.compile(
    "availab|outage|outrate|failure|faultrate|mtbf|mttf|mttr|repair|uptime|downtime|probab|reliab"
    "|^(e?for|lambda|λ)$|^(faults|breaks|bursts)|(break|burst)rate|per100(km|mi)"
    "|^(lambda|λ|r)(perm|temp)(anent|orary)?$"
)
_REPORTED = ("lengthKm", "demand", "customers", "switchingHours", "remoteHours", *TEMPORARY)
RESULT_COLUMN = re.compile("netrel[A-Z]")


def interpret(records: Records, options: ReadingOptions, notices: list[str]) -> dict[str, Column]:
    """The file's own columns, and beside them the properties derived from them."""
    own = {name: column for name, column in records.columns.items() if not RESULT_COLUMN.match(name)}
    if len(own) < len(records.columns):
        notices.append(f"{records.origin}: the results of an earlier analysis are left out.")
    is_link = not isinstance(records, Nodes)
    ranges = LINK_NUMBERS if is_link else NODE_NUMBERS
    wanted = [*ranges, *(("riskGroups",) if is_link else ("name", "isSource", "customers"))]
    filled = [name for name, column in own.items() if not all(map(_is_blank, column))]
    meanings = {name: meaning for name in wanted if (meaning := meaning_of(name, filled, options))}
    own = {name: own[name] for name in filled}
    # These were read while each record still ran the way that it is listed.
    devices = {name: own.pop(name) for name in DEVICE_INPUTS if is_link and name in own}
    for key, unit in options.units.items():
        told = find(key, own)
        if told and not any(meaning.column == told for meaning in meanings.values()):
            raise unknown_unit(told, unit)
    if not options.failure_data:
        _set_failure_data_aside(records, own, meanings, options, notices)
    unit_columns = _take_stated_units(records, own, meanings)
    meanings = _with_known_units(records, own, meanings, notices)

    numeric = [own[meaning.column] for name, meaning in meanings.items() if name in ranges]
    mark = options.decimal_mark or numerals.decimal_mark(cell for column in numeric for cell in column[:1000])
    derived: dict[str, Column] = {}
    for name, meaning in meanings.items():
        cells = own[meaning.column]
        if name in ranges:
            column_mark = options.decimal_mark or numerals.decimal_mark(cells[:1000]) or mark
            values = numeric_property(records, name, meaning, ranges[name], column_mark, notices)
            if values is not None:
                derived[name] = values
        elif name == "customers":
            column_mark = options.decimal_mark or numerals.decimal_mark(cells[:1000])
            if (counts := customer_counts(records, meaning, column_mark, notices)) is not None:
                derived[name] = counts
        elif name == "isSource":
            derived[name] = flags(name, cells, lambda record: f"{records.at(record)}: the node")
        elif name == "riskGroups":
            derived[name] = [_groups(cell) for cell in cells]
        else:
            derived[name] = [None if _is_blank(cell) else str(cell) for cell in cells]
    _report(records, own, {name: meanings[name] for name in derived}, options, notices)
    used = {meanings[name].column for name in derived} | unit_columns
    report_leftovers(records, {name: cells for name, cells in own.items() if name not in used}, notices)

    if mark is None and records.comma_hint:
        mark = "comma"
    kept: dict[str, Column] = {}
    for name, column in own.items():
        if name in derived and meanings[name].column == name:
            continue
        # A column under a property's name must not pass for that property when it holds something else.
        is_free = name == "customers" and name not in derived and not is_declined(name, options)
        label = f"file_{name}" if name in wanted and not is_free else name
        kept[label] = typed(list(column), mark) if records.untyped and _is_text(column) else column
    return derived | devices | kept


def _set_failure_data_aside(
    records: Records,
    own: dict[str, Column],
    meanings: dict[str, Meaning],
    options: ReadingOptions,
    notices: list[str],
) -> None:
    ignored = []
    for name in (*FAILURE_DATA, *TEMPORARY):
        meanings.pop(name, None)
        while meaning := meaning_of(name, (key for key in records.columns if key not in ignored), options):
            ignored.append(meaning.column)
    for column in ignored:
        own[f"ignored_{column}"] = own.pop(column, records.columns[column])
    if ignored:
        notices.append(f"{records.origin}: failure data ignored, as asked: {some(ignored)}.")


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell)


def _is_text(column: Column) -> bool:
    """A reader may have put lists or numbers among a table's columns."""
    return not isinstance(column, np.ndarray) and isinstance(column[0], str)


def _take_stated_units(records: Records, own: dict[str, Column], meanings: dict[str, Meaning]) -> set[str]:
    """From columns such as length_unit, which it returns, or else from the program that wrote the file."""
    taken = set()
    for name, meaning in meanings.items():
        column, stem = meaning.column, squashed(meaning.column)
        if meaning.factor is not None and not meaning.basis.startswith("taken"):
            continue
        spellings = [stem + "unit", stem + "units", stem + "uom", *(("unit", "units") * (name == "lengthKm"))]
        if units := first_of(spellings, own):
            cells = [
                cell if _is_blank(cell) or _is_blank(unit) or own_unit(name, cell) else f"{cell} {unit}"
                for cell, unit in zip(plain_values(own[column]), own[units], strict=True)
            ]
            if all(own_unit(name, cell) for cell in cells if not _is_blank(cell)):
                records.columns[column] = cells
                meanings[name] = Meaning(column, 1, f"in the units of {quoted(units)}")
                taken.add(units)
        elif name == "lengthKm" and records.length_unit:
            meanings[name] = Meaning(
                column, DISTANCE[records.length_unit.partition(",")[0]], records.length_unit
            )
    return taken


def _with_known_units(
    records: Records, own: dict[str, Column], meanings: dict[str, Meaning], notices: list[str]
) -> dict[str, Meaning]:
    known = {
        name: meaning
        for name, meaning in meanings.items()
        if meaning.factor is not None
        or all(own_unit(name, cell) for cell in own[meaning.column] if not _is_blank(cell))
    }
    for name, meaning in meanings.items():
        column = meaning.column
        if name in known:
            continue
        if name == "lengthKm":
            notices.append(
                f"{records.origin}: {quoted(column)} gives no unit, so it is not used as a length. "
                f"Say --units {quoted(column + '=km')} (or m, mi, ft)."
            )
        elif name in TEMPORARY:
            if known.keys().isdisjoint(TEMPORARY) and name == TEMPORARY[0]:
                notices.append(
                    f"{records.origin}: {quoted(column)} gives no unit, so temporary faults are left out. "
                    f"Say --units {quoted(column + '=/year')} (or /km/year)."
                )
        elif not known.keys() & {*SHARES, "mtbfHours", *RATES}:
            unit = "/year" if name == "outagesPerYear" else "/km/year"
            raise InputError(
                f"{records.origin}: {quoted(column)} gives no unit of time, and a rate can pass for a "
                f"probability. Say --units {quoted(f'{column}={unit}')} (or /hour, FIT, /100km/year), "
                f"or --columns {quoted('unavailability=' + column)}, or --no-failure-data."
            )
    return known


def _groups(cell: Any) -> list[str] | None:
    if isinstance(cell, str) and cell.startswith("["):
        try:
            cell = json.loads(cell)
        except (ValueError, RecursionError):
            cell = cell.strip("[]").replace("'", "")
    if cell is None:
        return None
    names = map(str, cell) if isinstance(cell, list) else map(str.strip, re.split("[;,|]", str(cell)))
    return list(filter(None, names)) or None


def _report(
    records: Records,
    own: dict[str, Column],
    used: dict[str, Meaning],
    options: ReadingOptions,
    notices: list[str],
) -> None:
    readings = [
        f"{quoted(meaning.column)} as {name}" + (f" ({meaning.basis})" if meaning.basis else "")
        for name, meaning in used.items()
        if meaning.basis or (name in (*FAILURE_DATA, *_REPORTED) and squashed(meaning.column) != name.lower())
    ]
    if readings:
        notices.append(f"{records.origin}: read {', '.join(readings)}.")
    taken = {meaning.column for meaning in used.values()}
    _report_unused_devices(records, [name for name in own if name not in taken], options, notices)
    unused = [name for name in own if name not in taken and _LIKE_FAILURE_DATA.search(squashed(name))]
    if unused and options.failure_data:
        notices.append(
            f"{records.origin}: not used as failure data: {some(unused)}. To use a column, name it, "
            f"as in --columns {quoted('PROPERTY=' + unused[0])}. The properties are "
            f"{', '.join(FAILURE_DATA)}."
        )


def _report_unused_devices(
    records: Records, columns: list[str], options: ReadingOptions, notices: list[str]
) -> None:
    """Columns of links under the names that are known have had their notice."""
    chosen = {find(options.columns.get(name), columns) for name in DEVICE_INPUTS}
    if isinstance(records, Nodes):
        named = [
            name
            for name in columns
            if device_column(name) and not re.search("device|remote|automated", squashed(name))
        ]
        if unused := [name for name in columns if name in chosen or name in named]:
            notices.append(
                f"{records.origin}: not used as devices, since this lists nodes: {some(unused)}. A device "
                "is at one end of a link, so give it in a table of links, or in one with a link and a node."
            )
    elif unused := [
        name
        for name in columns
        if SAYS_DEVICES.search(squashed(name))
        and not (
            device_column(name)
            or name in chosen
            or squashed(name) in ("valvetype", "checkvalve")
            or name.startswith("file_")
        )
    ]:
        notices.append(
            f"{records.origin}: not used as devices: {some(unused)}. To use a column, name it, as in "
            f"--columns {quoted('switchAt=' + unused[0])}, or breakerAt, normallyOpen or switchingHours."
        )
