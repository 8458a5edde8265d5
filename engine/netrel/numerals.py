"""Numbers as people write them: decimal commas, grouped thousands, percent signs and marks for "none"."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Literal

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
