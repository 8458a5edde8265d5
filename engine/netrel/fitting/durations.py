"""Durations as people type them: 2:30, 2 h 30 min, 90 min, or 1,5 in the column's own unit."""

import math
import re

import numpy as np

from netrel import numerals
from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.fitting.roles import told_unit, unit_in_name
from netrel.fitting.tables import BLANKS
from netrel.formats.columns.names import squashed
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.options.reading import ReadingOptions
from netrel.units import TIME

_HOURS_IN = {**TIME, "m": 1 / 60, "mn": 1 / 60, "minute": 1 / 60, "minuten": 1 / 60, "secs": 1 / 3600}
_HOURS_IN |= {"second": 1 / 3600, "std": 1, "stunden": 1, "w": 168}
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:days?|d),? ?)?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(h|hrs?|hours)?"
)
_PART = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([a-z]*)\.?(?:,? and |, | )?")


def read_durations(records: Records, column: str, options: ReadingOptions, notices: list[str]) -> Floats:
    """Hours. NaN where blank, and −∞ where the cell cannot be read."""
    cells = records.columns[column]
    distinct = list(dict.fromkeys(cells))
    factor = column_unit(column, options)
    digits = (found for cell in distinct[:1000] for found in re.findall(r"\d[\d.,]*\d", cell))
    mark = options.decimal_mark or numerals.decimal_mark(digits) or ("comma" if records.comma_hint else None)
    hours = {}
    for cell in distinct:
        try:
            hours[cell] = _hours(
                cell, factor or 1, "point" if records.is_worksheet and "," not in cell else mark
            )
        except numerals.TwoWayNumberError:
            raise records.error(
                list(cells).index(cell),
                f"{quoted(column)} is {quoted(cell)}, which can be read two ways. "
                "Say --decimal-mark comma or point.",
            ) from None
        except (ValueError, KeyError, ArithmeticError):
            hours[cell] = -math.inf
    if factor is None and any(re.fullmatch(r"[\d.,]+", cell) for cell in distinct):
        notices.append(
            f"{records.origin}: {quoted(column)} gives no unit, so its bare numbers are taken to be hours. "
            f"If not, say --units {quoted(column + '=minutes')} (or days)."
        )
    values = np.fromiter(map(hours.__getitem__, cells), np.float64, len(cells))
    return np.where((values < 0) | np.isinf(values), -np.inf, values)


def column_unit(column: str, options: ReadingOptions) -> float | None:
    """The hours in the unit that the user or the column's name gives."""
    if (told := told_unit(column, options)) is not None:
        if squashed(told) not in _HOURS_IN:
            raise InputError(
                f"--units: {quoted(told)} is not a unit for {quoted(column)}. Use minutes, hours or days."
            )
        return _HOURS_IN[squashed(told)]
    last_word = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", column)[1:][-1:]
    units = (unit_in_name(column), *map(squashed, last_word))
    return next((_HOURS_IN[unit] for unit in units if unit in _HOURS_IN), None)


def _hours(cell: str, factor: float, mark: numerals.Mark | None) -> float:
    text = " ".join(cell.lower().split())
    if text in BLANKS:
        return math.nan
    if clock := _CLOCK.fullmatch(text):
        if factor < 1 and not any(clock.group(1, 4, 5)):
            raise ValueError(cell)  # In a column of minutes, 10:30 may be minutes and seconds.
        days, hours, minutes, seconds = (float(part or 0) for part in clock.group(1, 2, 3, 4))
        return 24 * days + hours + minutes / 60 + seconds / 3600
    if not re.search(r"[a-df-z]", text):
        return numerals.number(text, mark, factor=factor)
    if re.fullmatch(r"p(\d+d)?(t[\d.hms]+)?", text):  # ISO 8601, as in PT2H30M.
        text = text[1:].replace("t", "")
    if not text or _PART.sub("", text):
        raise ValueError(cell)
    total, previous = 0.0, 0.0
    for digits, unit in _PART.findall(text):
        # The 30 of "2h30" is minutes. Any other number needs its unit.
        previous = 1 / 60 if not unit and previous == 1 else _HOURS_IN[unit]
        total += numerals.number(digits, mark, factor=previous)
    return total
