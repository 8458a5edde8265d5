"""The types of numeric options. Each takes text as a planner writes it, such as 8 h, 0,2 or 2,000,000."""

import math
import re
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator

from netrel.numerals import TwoWayNumberError, number, with_unit
from netrel.units import DISTANCE, SPANS, Units


def _read(text: str, wanted: str, units: Units | None = None, is_share: bool = False) -> float:
    sign, unsigned = ("-", text.strip()[1:]) if text.strip().startswith("-") else ("", text.strip())
    digits, unit = with_unit(unsigned)
    factor = (units or {}).get(unit.strip().lower()) if unit else 1
    if factor is None:
        raise ValueError(f"give {wanted}" if units or is_share else f"give {wanted}, without a unit")
    try:
        value = number(sign + digits, None, is_share=is_share, factor=factor)
    except TwoWayNumberError:
        thousands, decimal = digits.replace(",", ""), float(digits.replace(",", "."))
        raise ValueError(f"that can be read in two ways. Write {thousands} or {decimal}") from None
    except (ValueError, ArithmeticError):
        raise ValueError(f"give {wanted}") from None
    if math.isnan(value):
        raise ValueError(f"give {wanted}")
    return value


def _written(wanted: str, units: Units | None = None, is_share: bool = False) -> BeforeValidator:
    def convert(value: Any) -> Any:
        return _read(value, wanted, units, is_share) if _needs_reading(value) else value

    return BeforeValidator(convert)


def _needs_reading(value: Any) -> bool:
    """What a program would write is left to Pydantic, which keeps every digit of a long integer."""
    if not isinstance(value, str):
        return False
    try:
        float(value)
    except ValueError:
        return True
    return False


def _as_count(value: Any) -> Any:
    if not _needs_reading(value):
        return value
    amount = _read(value, "a whole number")
    digits = re.sub(r"\D", "", value)
    # A float would round a long seed.
    return int(digits) if digits and float(digits) == amount else amount


def as_fraction(value: Any) -> Any:
    if re.fullmatch(r"[2-9]\d([.,]\d+)?|100([.,]0+)?", str(value)):
        raise ValueError(f"give a fraction from 0 to 1, or a percentage with its sign: {value}%")
    return _read(value, "a fraction or a percentage", is_share=True) if _needs_reading(value) else value


_IN_SECONDS = {name: round(3600 * hours) for name, hours in SPANS.items()}
_IN_MINUTES = {name: seconds / 60 for name, seconds in _IN_SECONDS.items()}
_Type = TypeVar("_Type")
"""As in `Hours[float | None]`. With the None outside, a field's limits would not reach its JSON schema."""

Amount = Annotated[_Type, _written("a number")]
Count = Annotated[_Type, BeforeValidator(_as_count)]
Share = Annotated[_Type, _written("a fraction or a percentage", is_share=True)]
Hours = Annotated[_Type, _written("a number in hours, or with a unit such as min or days", SPANS)]
Minutes = Annotated[_Type, _written("a number in minutes, or with a unit such as s or h", _IN_MINUTES)]
Seconds = Annotated[_Type, _written("a number in seconds, or with a unit such as min", _IN_SECONDS)]
Kilometres = Annotated[_Type, _written("a number in km, or with a unit such as m or mi", DISTANCE)]
Megabytes = Annotated[_Type, _written("a number in MB, or with the unit GB", {"mb": 1, "gb": 1024})]
