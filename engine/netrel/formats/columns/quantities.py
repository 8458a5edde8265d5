"""One column as a numeric property: in the property's unit, with every value checked."""

import re
from typing import Any

import numpy as np

from netrel import numerals
from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.formats.columns.meanings import FAILURE_DATA, QUANTITIES, SHARES, TEMPORARY, Meaning
from netrel.formats.columns.names import squashed
from netrel.formats.columns.numerals import plain_numbers, with_points
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.network.properties import CUSTOMERS, Column, Range, plain_values
from netrel.units import AS_GIVEN, TIME

_SMALL = (*SHARES, "latitude", "longitude")
"""Properties that never run to thousands."""
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def numeric_property(
    records: Records,
    name: str,
    meaning: Meaning,
    allowed: Range,
    mark: numerals.Mark | None,
    notices: list[str],
) -> Floats | None:
    """The column in the property's unit, or None if it turns out to hold something else."""
    cells, factor = records.columns[meaning.column], meaning.factor or 1
    if mark is None and records.comma_hint and name not in _SMALL:
        for record, cell in enumerate(cells[:1000]):
            if numerals.reads_two_ways(cell) and "." in cell:
                raise _two_ways(records, record, meaning)
    readable = with_points(cells) if mark == "comma" else cells
    values = None if readable is None or factor == 0.01 else plain_numbers(readable)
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
        # In MATPOWER's rateA, 0 means no limit.
        values[(values == np.inf) | ((values == 0) & (squashed(meaning.column) == "ratea"))] = np.nan
    bad = np.flatnonzero((values < allowed.low) | (values > allowed.high) | np.isinf(values))
    if not bad.size:
        return values

    first = int(bad[0])
    complaint = f"{quoted(meaning.column)} is {quoted(cells[first])}"
    if name in (*FAILURE_DATA, *TEMPORARY) or meaning.chosen:
        remedy = f"Give {allowed.remedy}."
        if name in SHARES and factor == 1 and 1 < values[first] <= 100:
            remedy += f" If the column is in percent, say --units {quoted(meaning.column + '=%')}."
        elif name in FAILURE_DATA and bad.size == np.count_nonzero(~np.isnan(values)):
            remedy += " If the column holds something else, say --no-failure-data."
        raise records.error(first, f"{complaint}. {remedy}")
    if 2 * bad.size > np.count_nonzero(~np.isnan(values)) and name != "lengthKm":
        notices.append(f"{records.at(first)}: {complaint}, so that column is not used as {name}.")
        return None
    mistyped = [record for record in bad.tolist() if _is_mistyped(cells[record], values[record])]
    if mistyped and name in ("customers", "demand"):
        cell = quoted(cells[mistyped[0]])
        raise records.error(mistyped[0], f"{quoted(meaning.column)} is {cell}. Give {allowed.remedy}.")
    if (meaning.column == name and name != "customers") or name == "lengthKm":
        raise records.error(first, f"{complaint}. Give {allowed.remedy}.")
    notices.append(
        f"{records.at(first)}: {complaint}, which is no {name}. Such values left out: {bad.size:,}."
    )
    values[bad] = np.nan
    return values


def _is_mistyped(cell: Any, value: float) -> bool:
    """Such as 42O. A word such as "unknown", or a negative load, is meant as it stands."""
    return value == -np.inf and any(map(str.isdigit, str(cell)))


def customer_counts(
    records: Records, meaning: Meaning, mark: numerals.Mark | None, notices: list[str]
) -> Column | None:
    """Whole numbers where they all are. None if the column holds something else, such as their names."""
    # People come whole, so 1,234 is over a thousand unless the column itself shows otherwise.
    cells = records.columns[meaning.column]
    if mark is None:
        is_grouped = records.comma_hint and any(numerals.reads_two_ways(c) and "." in c for c in cells[:1000])
        mark = "comma" if is_grouped else "point"
    values = numeric_property(records, "customers", meaning, CUSTOMERS, mark, notices)
    if values is None or np.isnan(values).all():
        return None
    if not (np.nan_to_num(values) % 1).any() and np.nanmax(values) < 1e15:
        return [None if value is None else int(value) for value in plain_values(values)]
    if squashed(meaning.column) == "meters" and not meaning.chosen:
        notices.append(f"{records.origin}: {quoted(meaning.column)} has fractions, so it is not customers.")
        return None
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
        clock = _CLOCK.fullmatch(cell) if isinstance(cell, str) and QUANTITIES[name].units is TIME else None
        # In a column of minutes, 10:30 may be minutes and seconds.
        if clock and (clock[3] or meaning.factor == 1):
            values[record] = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
            continue
        digits, factor = own_unit(name, cell) or (cell, meaning.factor or 1)
        has_point = isinstance(cell, str) and "," not in cell and (records.is_worksheet or name in _SMALL)
        try:
            value = numerals.number(
                digits, "point" if has_point else mark, is_share=name in SHARES, factor=factor
            )
        except numerals.TwoWayNumberError:
            doubt = f"{quoted(meaning.column)} is {quoted(cell)}"
            if not records.comma_hint and name not in _SMALL:
                raise _two_ways(records, record, meaning) from None
            notices.append(f"{records.at(record)}: {doubt}, read with a decimal comma. See --decimal-mark.")
            return _cell_by_cell(records, name, meaning, "comma", notices)
        except (ValueError, ArithmeticError):
            value = -np.inf
        values[record] = value
        if isinstance(cell, str):
            seen[cell] = value
    return values


def _two_ways(records: Records, record: int, meaning: Meaning) -> InputError:
    return records.error(
        record,
        f"{quoted(meaning.column)} is {quoted(records.columns[meaning.column][record])}, which can be read "
        "two ways. Say --decimal-mark comma or point.",
    )


def own_unit(name: str, cell: Any) -> tuple[str, float] | None:
    """The number and its factor, for a cell such as "350 m"."""
    units = QUANTITIES[name].units
    digits, unit = numerals.with_unit(cell) if isinstance(cell, str) else ("", "")
    return (
        (digits, units[squashed(unit)])
        if unit and units is not AS_GIVEN and squashed(unit) in units
        else None
    )
