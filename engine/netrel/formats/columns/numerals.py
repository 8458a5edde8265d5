"""Numbers as people write them: decimal commas, grouped thousands, percent signs and marks for "none"."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from netrel.arrays import Floats
from netrel.network.properties import Column

Mark = Literal["point", "comma"]

_BLANKS = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "none", "null", "\\n"})
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{group}\s'’]\d{{3}})+|\d+|(?=[{point}]\d))(?:[{point}]\d*)?(?:[eE][-+]?\d{{1,3}})?"
    )
    for mark, point, group in (("point", ".", ","), ("comma", ",", "."))
}
_WITH_UNIT = re.compile(r"([\d.,\s．]{0,30}\d(?:[eE][-+]?\d{1,3})?)\s?(/?\s?[A-Za-z][A-Za-z/ ]{0,30})")
_PLAIN = b"0123456789eE.+-\n"
# Codes such as 007, +4930 and a 20-digit serial number would lose something as numbers.
_LEADING_ZERO = (re.compile(r"\n0\d"), re.compile(r"\n-0\d"))
_SERIAL = re.compile(r"\n(?:-?\d{16,}|\d+[eE]\d+)\n")


class TwoWayNumberError(ValueError):
    """1,234 with nothing to say whether that is about one or about a thousand."""


def with_unit(cell: str) -> tuple[str, str]:
    """Splits "27.5 km". The unit is "" if there is none."""
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found else (cell, "")


def decimal_mark(cells: Iterable[Any]) -> Mark | None:
    """The mark used by the cells that can be read only one way, if they agree."""
    marks: set[Mark] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = with_unit(cell)[0].strip().rstrip("%").strip()
            point, comma = (bool(_WRITTEN[mark].fullmatch(text)) for mark in ("point", "comma"))
            if point != comma:
                marks.add("point" if point else "comma")
    return marks.pop() if len(marks) == 1 else None


def number(value: Any, mark: Mark | None, *, is_share: bool = False, factor: float = 1) -> float:
    """One cell times `factor`, NaN if blank. A share may have a % sign, and has no thousands."""
    if value is None:
        return math.nan
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(value)
    if not isinstance(value, str):
        return _scaled(repr(float(value)), factor)
    text = unicodedata.normalize("NFKC", value).strip().replace("−", "-")
    if text.lower() in _BLANKS:
        return math.nan
    if text.lower() in ("inf", "infinity"):
        return math.inf
    if is_share and text.endswith("%"):
        text, factor = text[:-1].rstrip(), 0.01
    if _TWO_WAYS.fullmatch(text):
        if is_share:
            mark = "comma" if "," in text else "point"
        elif mark is None and "," in text:
            raise TwoWayNumberError(value)
    order: tuple[Mark, Mark] = ("comma", "point") if mark == "comma" else ("point", "comma")
    for way in order:
        if _WRITTEN[way].fullmatch(text):
            digits = re.sub(r"[.\s'’]" if way == "comma" else r"[,\s'’]", "", text)
            return _scaled(digits.replace(",", "."), factor)
    raise ValueError(value)


def _scaled(digits: str, factor: float) -> float:
    # In decimal, so that 99.9% is exactly the float that 0.999 is.
    return float(Decimal(digits).scaleb(-2)) if factor == 0.01 else float(digits) * factor


def reads_two_ways(cell: Any) -> bool:
    return isinstance(cell, str) and _TWO_WAYS.fullmatch(cell) is not None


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
