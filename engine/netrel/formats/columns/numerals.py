"""Whole columns of numbers at once, and the type of a word that nothing describes."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.network.properties import Column
from netrel.numerals import Mark

_PLAIN = b"0123456789eE.+-\n"
# Codes such as 007, +4930 and a 20-digit serial number would lose something as numbers.
_LEADING_ZERO = (re.compile(r"\n0\d"), re.compile(r"\n-0\d"))
_SERIAL = re.compile(r"\n(?:-?\d{16,}|\d+[eE]\d+)\n")


def with_points(column: Column) -> list[str] | None:
    """Decimal commas as points, for a column of text that has no points of its own."""
    if set(map(type, column)) != {str} or "." in "".join(column):
        return None
    return [cell.replace(",", ".") for cell in column]


def plain_numbers(column: Column) -> Floats | None:
    """The whole column at once, if every cell is blank or a number as a program writes it."""
    if isinstance(column, np.ndarray):
        return column.astype(np.float64) if column.dtype.kind in "fiu" else None
    with suppress(TypeError, ValueError):  # Not all text, or not all numbers.
        if len(column) and not "\n".join(column).encode().translate(None, _PLAIN):
            cells = column if all(column) else [cell or "nan" for cell in column]
            return np.fromiter(map(float, cells), np.float64, len(cells))
    with suppress(OverflowError):
        if set(map(type, column)) <= {float, int, type(None)}:
            return np.array(column, dtype=np.float64)
    return None


def _has_code(cells: Sequence[str], joined: str) -> bool:
    """The cheap tests come first: a pattern with alternatives is slow on a million cells."""
    if "\n+" in joined or any(pattern.search(joined) for pattern in _LEADING_ZERO):
        return True
    may_be_serial = "e" in joined or "E" in joined or max(map(len, cells)) >= 16
    return may_be_serial and _SERIAL.search(joined) is not None


def typed(cells: Sequence[str], mark: Mark | None) -> Column:
    """A column of text as numbers or truth values, if all its cells are and nothing is lost that way."""
    first = next(filter(None, cells), "")
    if first.lower() in ("true", "false") and {cell.lower() for cell in cells} <= {"true", "false", ""}:
        return [cell.lower() == "true" if cell else None for cell in cells]
    if first and first[0] in "-.0123456789":
        readable = (with_points(cells) if mark == "comma" else None) or cells
        joined = "\n" + "\n".join(readable) + "\n"
        values = None if _has_code(readable, joined) else plain_numbers(readable)
        if values is not None and not np.isinf(values).any():
            if any(sign in joined for sign in ".eE"):
                return values
            if np.isnan(values).any():
                return [int(cell) if cell else None for cell in cells]
            return values.astype(np.int64)
    return [cell or None for cell in cells] if "" in cells else cells


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19


def scalar(text: str) -> Any:
    """One unquoted word as the number it spells, or else as itself."""
    if re.fullmatch(r"[-+]?\d{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+]?(?:\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][-+]?\d+)?", text) and math.isfinite(
        float(text)
    ):
        return float(text)
    return text
