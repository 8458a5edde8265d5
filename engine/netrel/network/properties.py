"""The node and link properties that netrel gives a meaning, and the values each may take."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.arrays import Array, Floats, Integers
from netrel.errors import InputError

Column = Sequence[Any] | Array
"""One value an element. None, or NaN in an array, stands for "not given"."""


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    remedy: str


_FRACTION = Range(0, 1, "a fraction from 0 to 1, such as 0.999, or a percentage with a % sign")
_AMOUNT = Range(0, math.inf, "a number that is not negative")
_NUMBER = Range(-math.inf, math.inf, "a number")

FAILURE_PROPERTIES = {
    "availability": _FRACTION,
    "unavailability": _FRACTION,
    "mtbfHours": _AMOUNT,
    "outagesPerYear": _AMOUNT,
    "repairHours": _AMOUNT,
}
NODE_NUMBERS = FAILURE_PROPERTIES | {
    "latitude": Range(-90, 90, "degrees from -90 to 90; projected coordinates belong in x and y"),
    "longitude": Range(-180, 360, "degrees from -180 to 360; projected coordinates belong in x and y"),
    "x": _NUMBER,
    "y": _NUMBER,
    "demand": _AMOUNT,
    "switchingHours": _AMOUNT,
    "temporaryPerYear": _AMOUNT,
}
LINK_NUMBERS = FAILURE_PROPERTIES | {
    "lengthKm": _AMOUNT,
    "capacity": _AMOUNT,
    "outagesPerKmYear": _AMOUNT,
    "switchingHours": _AMOUNT,
    "remoteHours": _AMOUNT,
    "temporaryPerYear": _AMOUNT,
    "temporaryPerKmYear": _AMOUNT,
}
CUSTOMERS = _AMOUNT
"""Not among the numbers that a network checks, since a column of that name may list who they are."""

DEVICE_PROPERTIES = ("breakerAt", "switchAt", "recloserAt", "remoteAt", "openAt")
"""Each lists ends of its link."""
DEVICE_INPUTS = (*DEVICE_PROPERTIES, "normallyOpen")

ACCEPTED_RANK, ACCEPTED_COST = "netrelAcceptedRank", "netrelAcceptedCost"
"""The marks on a link that was built from a plan."""

NODE_INPUTS = (*NODE_NUMBERS, "name", "isSource", "customers")
LINK_INPUTS = (*LINK_NUMBERS, "riskGroups", *DEVICE_INPUTS)
"""Every property that an analysis reads. The rest are carried along untouched."""

_TRUTH = {"true": True, "yes": True, "y": True, "1": True, "1.0": True}
_TRUTH |= dict.fromkeys(("false", "no", "n", "0", "0.0", "", "none", "nan"), False)


def take(column: Column, positions: Integers) -> Any:
    """The values at these positions."""
    if isinstance(column, np.ndarray):
        return column[positions]
    return list(map(column.__getitem__, positions.tolist()))


def plain_values(column: Column) -> list[Any]:
    """As Python's own values, with None for an array's NaN."""
    if not isinstance(column, np.ndarray):
        return list(column)
    values: list[Any] = column.tolist()
    has_gaps = column.dtype.kind == "f" and np.isnan(column).any()
    return [None if value != value else value for value in values] if has_gaps else values


def numbers(name: str, column: Column, allowed: Range, element: Callable[[int], str]) -> Floats:
    """The column as floats, NaN where not given. `element` names the owner of a bad value."""

    def refuse(index: int) -> InputError:
        value = column[index]
        shown = value.item() if isinstance(value, np.generic) else value
        return InputError(f"{element(index)} has {name} {shown!r}. Give {allowed.remedy}.")

    if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
        values = column.astype(np.float64)
    elif set(map(type, column)) <= {float, type(None)}:
        values = np.array(column, dtype=np.float64)
    else:
        values = np.empty(len(column))
        for index, value in enumerate(column):
            try:
                values[index] = _number(value, percent=allowed is _FRACTION)
            except (TypeError, ValueError, OverflowError):
                raise refuse(index) from None
    bad = np.flatnonzero((values < allowed.low) | (values > allowed.high) | np.isinf(values))
    if bad.size:
        raise refuse(int(bad[0]))
    return values


def _number(value: Any, percent: bool) -> float:
    if isinstance(value, bool):
        raise TypeError
    if isinstance(value, str):
        value = value.strip() or None
        if value and percent and value.endswith("%"):
            return float(value[:-1].strip() + "e-2")
    return math.nan if value is None else float(value)


def flags(name: str, column: Column, element: Callable[[int], str]) -> Array:
    """The column as booleans, False where not given."""
    values = [_TRUTH.get(str(value).strip().lower()) for value in column]
    if None in values:
        index = values.index(None)
        raise InputError(f"{element(index)} has {name} {column[index]!r}. Give true or false.")
    return np.array(values, dtype=np.bool_)
