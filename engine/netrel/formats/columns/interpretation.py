"""Turns a file's own columns into the properties that an analysis reads, and says what it assumed."""

import json
import re
from typing import Any

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.formats.columns import numerals
from netrel.formats.columns.meanings import AS_GIVEN, QUANTITIES, Meaning, meaning_of, unknown_unit
from netrel.formats.columns.names import find, squashed
from netrel.formats.draft import Links, Records, quoted, some
from netrel.options.reading import ReadingOptions
from netrel.properties import FAILURE_PROPERTIES, LINK_NUMBERS, NODE_NUMBERS, Column, Range, flags

FAILURE_DATA = (*FAILURE_PROPERTIES, "outagesPerKmYear")
_SHARES = ("availability", "unavailability")
_LIKE_FAILURE_DATA = re.compile(
    "availab|outage|outrate|failure|faultrate|mtbf|mttf|mttr|repair|uptime|downtime"
)
_RESULT_COLUMN = re.compile("netrel[A-Z]")
STATUS_COLUMNS = ("inservice", "active", "brstatus", "status")
_OFF = {"0", "00", "false", "no", "n", "off"}
_ON = {"1", "10", "true", "yes", "y", "on"}
_NOT_BUILT = {
    *("proposed", "planned", "underconstruction", "outofservice", "notinservice", "inactive"),
    *("decommissioned", "abandoned", "retired", "removed"),
}


def interpret(records: Records, options: ReadingOptions, notices: list[str]) -> dict[str, Column]:
    """The file's own columns, and beside them the properties derived from them."""
    own = {name: column for name, column in records.columns.items() if not _RESULT_COLUMN.match(name)}
    if len(own) < len(records.columns):
        notices.append(f"{records.origin}: the results of an earlier analysis are left out.")
    is_link = isinstance(records, Links)
    ranges = LINK_NUMBERS if is_link else NODE_NUMBERS
    wanted = [*ranges, *(("riskGroups",) if is_link else ("name", "isSource"))]
    filled = [name for name, column in own.items() if not all(map(_is_blank, column))]
    meanings = {name: meaning for name in wanted if (meaning := meaning_of(name, filled, options))}
    own = {name: own[name] for name in filled}
    for key, unit in options.units.items():
        told = find(key, own)
        if told and not any(meaning.column == told for meaning in meanings.values()):
            raise unknown_unit(told, unit)
    if not options.failure_data:
        _set_failure_data_aside(records, own, meanings, options, notices)
    meanings = _with_known_units(records, own, meanings, notices)

    numeric = [own[meaning.column] for name, meaning in meanings.items() if name in ranges]
    mark = options.decimal_mark or numerals.decimal_mark(cell for column in numeric for cell in column[:1000])
    derived: dict[str, Column] = {}
    for name, meaning in meanings.items():
        cells = own[meaning.column]
        if name in ranges:
            column_mark = options.decimal_mark or numerals.decimal_mark(cells[:1000]) or mark
            values = _numbers(records, name, meaning, ranges[name], column_mark, notices)
            if values is not None:
                derived[name] = values
        elif name == "isSource":
            derived[name] = flags(name, cells, lambda record: f"{records.at(record)}: the node")
        elif name == "riskGroups":
            derived[name] = [_groups(cell) for cell in cells]
        else:
            derived[name] = [None if _is_blank(cell) else str(cell) for cell in cells]
    _report(records, own, {name: meanings[name] for name in derived}, options, notices)

    if mark is None and records.comma_hint:
        mark = "comma"
    kept: dict[str, Column] = {}
    for name, column in own.items():
        if name in derived and meanings[name].column == name:
            continue
        # A column under a property's name must not pass for that property when it holds something else.
        label = f"file_{name}" if name in wanted else name
        kept[label] = numerals.typed(list(column), mark) if records.untyped else column
    return derived | kept


def _set_failure_data_aside(
    records: Records,
    own: dict[str, Column],
    meanings: dict[str, Meaning],
    options: ReadingOptions,
    notices: list[str],
) -> None:
    ignored = []
    for name in FAILURE_DATA:
        meanings.pop(name, None)
        while meaning := meaning_of(name, (key for key in records.columns if key not in ignored), options):
            ignored.append(meaning.column)
    for column in ignored:
        own[f"ignored_{column}"] = own.pop(column, records.columns[column])
    if ignored:
        notices.append(f"{records.origin}: failure data ignored, as asked: {some(ignored)}.")


def _is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell)


def _with_known_units(
    records: Records, own: dict[str, Column], meanings: dict[str, Meaning], notices: list[str]
) -> dict[str, Meaning]:
    known = {
        name: meaning
        for name, meaning in meanings.items()
        if meaning.factor is not None
        or all(_own_unit(name, cell) for cell in own[meaning.column] if not _is_blank(cell))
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
        elif not known.keys() & {*_SHARES, "mtbfHours", "outagesPerYear", "outagesPerKmYear"}:
            raise InputError(
                f"{records.origin}: {quoted(column)} gives no unit, and a rate is easily mistaken for a "
                f"probability. Say --units {quoted(column + '=/year')} (or /km/year, /hour, FIT), or "
                f"--columns {quoted('unavailability=' + column)}, or --no-failure-data."
            )
    return known


def _numbers(
    records: Records,
    name: str,
    meaning: Meaning,
    allowed: Range,
    mark: numerals.Mark | None,
    notices: list[str],
) -> Floats | None:
    """The column in the property's unit, or None if it turns out to hold something else."""
    cells, factor = records.columns[meaning.column], meaning.factor or 1
    values = None if mark == "comma" or factor == 0.01 else numerals.plain_numbers(cells)
    values = _cell_by_cell(records, name, meaning, mark, notices) if values is None else values * factor
    if (
        name == "availability"
        and factor == 0.01
        and not meaning.chosen
        and 0 < np.nanmax(values, initial=0) <= 0.01
    ):
        raise records.error(
            int(np.nanargmax(values)),
            f"{quoted(meaning.column)} is in percent by its name, but no value is above 1. "
            f"If they are fractions, say --units {quoted(meaning.column + '=fraction')}.",
        )
    if name == "capacity":
        values[values == np.inf] = np.nan
    bad = np.flatnonzero((values < allowed.low) | (values > allowed.high) | np.isinf(values))
    if not bad.size:
        return values

    first = int(bad[0])
    complaint = f"{quoted(meaning.column)} is {quoted(cells[first])}"
    if name in FAILURE_DATA or meaning.chosen:
        remedy = f"Give {allowed.remedy}."
        if name in _SHARES and factor == 1 and 1 < values[first] <= 100:
            remedy += f" If the column is in percent, say --units {quoted(meaning.column + '=%')}."
        elif name in FAILURE_DATA and bad.size == np.count_nonzero(~np.isnan(values)):
            remedy += " If the column holds something else, say --no-failure-data."
        raise records.error(first, f"{complaint}. {remedy}")
    if 2 * bad.size > np.count_nonzero(~np.isnan(values)) and name != "lengthKm":
        notices.append(f"{records.at(first)}: {complaint}, so that column is not used as {name}.")
        return None
    if meaning.column == name or name == "lengthKm":
        raise records.error(first, f"{complaint}. Give {allowed.remedy}.")
    notices.append(
        f"{records.at(first)}: {complaint}, which is no {name}. Such values left out: {bad.size:,}."
    )
    values[bad] = np.nan
    return values


def _cell_by_cell(
    records: Records, name: str, meaning: Meaning, mark: numerals.Mark | None, notices: list[str]
) -> Floats:
    """−∞, which no property allows, stands for a cell that is not a number."""
    cells = records.columns[meaning.column]
    values = np.empty(len(cells))
    seen: dict[str, float] = {}
    for record, cell in enumerate(cells.tolist() if isinstance(cells, np.ndarray) else cells):
        if isinstance(cell, str) and cell in seen:
            values[record] = seen[cell]
            continue
        digits, factor = _own_unit(name, cell) or (cell, meaning.factor or 1)
        try:
            value = numerals.number(digits, mark, is_share=name in _SHARES, factor=factor)
        except numerals.TwoWayNumberError:
            doubt = f"{quoted(meaning.column)} is {quoted(cell)}"
            if not records.comma_hint and name not in ("latitude", "longitude"):
                raise records.error(
                    record, f"{doubt}, which can be read two ways. Say --decimal-mark comma or point."
                ) from None
            notices.append(f"{records.at(record)}: {doubt}, read with a decimal comma. See --decimal-mark.")
            return _cell_by_cell(records, name, meaning, "comma", notices)
        except (ValueError, ArithmeticError):
            value = -np.inf
        values[record] = value
        if isinstance(cell, str):
            seen[cell] = value
    return values


def _own_unit(name: str, cell: Any) -> tuple[str, float] | None:
    """The number and its factor, for a cell such as "350 m"."""
    units = QUANTITIES[name].units
    digits, unit = numerals.with_unit(cell) if isinstance(cell, str) else ("", "")
    return (
        (digits, units[squashed(unit)])
        if unit and units is not AS_GIVEN and squashed(unit) in units
        else None
    )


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
        if meaning.basis
        or (name in (*FAILURE_DATA, "lengthKm", "demand") and squashed(meaning.column) != name.lower())
    ]
    if readings:
        notices.append(f"{records.origin}: read {', '.join(readings)}.")
    taken = {meaning.column for meaning in used.values()}
    unused = [name for name in own if name not in taken and _LIKE_FAILURE_DATA.search(squashed(name))]
    if unused and options.failure_data:
        notices.append(
            f"{records.origin}: not used as failure data: {some(unused)}. To use a column, name it, "
            f"as in --columns {quoted('outagesPerYear=' + unused[0])}."
        )


def out_of_service(links: Links, notices: list[str]) -> Flags:
    """The links that the format, or else a status column, marks as not there."""
    if links.closed is not None:
        return links.closed
    closed = np.zeros(len(links), dtype=np.bool_)
    for column in filter(None, (find(name, links.columns) for name in STATUS_COLUMNS)):
        cells = list(map(str, links.columns[column]))
        states = {cell: squashed(cell) for cell in set(cells)}
        words = set(states.values()) - {"", "none"}
        # 0 means "off" only in a column of two states; among more it is just a code.
        off = _NOT_BUILT | (_OFF if words <= _OFF | _ON and words & _ON else set())
        closed |= np.array([states[cell] in off for cell in cells], dtype=np.bool_)
        if {"open", "closed"} <= words:
            notices.append(
                f"{links.origin}: {quoted(column)} says open or closed, which mean opposite things for "
                "pipes and switches. All are counted; write 'out of service' for those that should not be."
            )
    return closed
