"""Choosing nodes or links by their properties, and by what kind of equipment they are."""

import math
import operator
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.network.multigraph import Network
from netrel.network.properties import Column
from netrel.options.filters import Filter, Scalar

Element = Literal["link", "node"]

KIND = "kind"
KIND_WORDS = (KIND, "type", "assettype", "equipment", "equipmenttype", "component")
"""What a table may call the kind, where the elements have no property of that name."""
KINDS = {
    **dict.fromkeys(("line", "branch", "dc", "dcline", "linedc"), "line"),
    **dict.fromkeys(("transformer", "trafo", "trafo3w", "xfmr"), "transformer"),
    **dict.fromkeys(("vsc", "converter"), "converter"),
    **dict.fromkeys(("impedance", "tcsc", "reactor"), "impedance"),
    **{kind: kind for kind in ("cable", "pipe", "pump", "valve", "switch", "breaker", "fuse", "regulator")},
}
"""By a word for it as `loosely` writes it, the kind of a link. Other words are kinds of their own."""
_WITHOUT_LENGTH = set(KINDS.values()) - {"line", "cable", "pipe"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def loosely(name: str) -> str:
    """So that Material and material, or Pipe size and pipe_size, are one name."""
    return "".join(filter(str.isalnum, name.casefold()))


def has_length(kind: Any) -> bool:
    """Whether a rate per km can apply to a link of this kind."""
    return KINDS.get(loosely(str(kind))) not in _WITHOUT_LENGTH


class Coded(NamedTuple):
    """A column as its distinct values. A test is then made once for each of those."""

    values: list[Any]
    """None where it is not given."""
    codes: Integers

    @classmethod
    def of(cls, column: Column) -> "Coded":
        if isinstance(column, np.ndarray) and column.dtype.kind in "fiub":
            distinct, codes = np.unique(column, return_inverse=True)
            return cls([None if value != value else value for value in distinct.tolist()], codes)
        if not set(map(type, column)).isdisjoint((list, dict, set)):
            column = [None if value is None else str(value) for value in column]
        known = {value: code for code, value in enumerate(dict.fromkeys(column))}
        codes = np.fromiter(map(known.__getitem__, column), np.int64, len(column))
        return cls([None if value != value or value == "" else value for value in known], codes)


class Selector:
    """Filters ignore case, and the difference between 150 and "150". An element without the value fails."""

    def __init__(self, network: Network, element: Element) -> None:
        self._network, self._is_link = network, element == "link"
        self._columns = network.link_properties if self._is_link else network.node_properties
        self.count = network.link_count if self._is_link else network.node_count
        self._coded: dict[str, Coded] = {}
        self._passed: dict[str, Flags] = {}
        self._comparable: dict[str, tuple[Floats, Any]] = {}

    def name_of(self, wanted: str) -> str | None:
        """The property that is meant, if any element has it."""
        if loosely(wanted) == KIND:
            return KIND
        names = [wanted] if wanted in self._columns else [*self._columns, "id"]
        meant = next((name for name in names if loosely(name) == loosely(wanted)), None)
        return meant or (KIND if loosely(wanted) in KIND_WORDS else None)

    def coded(self, name: str) -> Coded:
        if name not in self._coded:
            ids = self._network.link_ids if self._is_link else self._network.node_ids
            self._coded[name] = self.kinds if name == KIND else Coded.of(self._columns.get(name, ids))
        return self._coded[name]

    @cached_property
    def kinds(self) -> Coded:
        """A link without one is a pipe among pipes, and otherwise a line."""
        column = next((cells for name, cells in self._columns.items() if loosely(name) == KIND), None)
        if column is None:
            return Coded(["line" if self._is_link else "node"], np.zeros(self.count, np.int64))
        values, codes = Coded.of(column)
        if not self._is_link:
            return Coded(["node" if value is None else str(value) for value in values], codes)
        kinds = [None if value is None else KINDS.get(loosely(str(value)), str(value)) for value in values]
        return Coded([kind or ("pipe" if "pipe" in kinds else "line") for kind in kinds], codes)

    @property
    def usual_kind(self) -> str:
        """That of a link which states none."""
        return "pipe" if "pipe" in self.kinds.values else "line"

    @cached_property
    def have_length(self) -> Flags:
        values, codes = self.kinds
        return np.array([self._is_link and has_length(kind) for kind in values], np.bool_)[codes]

    def passing(self, filters: Iterable[Filter]) -> Flags:
        chosen = np.ones(self.count, np.bool_)
        for test in filters:
            if (name := self.name_of(test.property)) is None:
                return np.zeros(self.count, np.bool_)
            # The rows of a table mostly repeat one another's tests.
            if (key := repr(test)) not in self._passed:
                self._passed[key] = self._passing_values(name, test)[self.coded(name).codes]
            chosen &= self._passed[key]
        return chosen

    def _passing_values(self, name: str, test: Filter) -> Flags:
        if name not in self._comparable:
            values = self.coded(name).values
            texts = np.array([None if value is None else _text(value) for value in values], object)
            self._comparable[name] = np.array(list(map(_year_or_number, values)), np.float64), texts
        numbers, texts = self._comparable[name]
        is_given = np.not_equal(texts, None)  # type: ignore[call-overload]
        wanted: Sequence[Scalar] = test.value if isinstance(test.value, tuple) else [test.value]
        if name == KIND and self._is_link:
            wanted = [KINDS.get(loosely(str(kind)), kind) for kind in wanted]
        if order := _ORDERS.get(test.operator):
            if not math.isnan(bound := _number(wanted[0])):
                return np.asarray(order(numbers, bound))
            return np.array([text is not None and order(text, _text(wanted[0])) for text in texts], np.bool_)
        is_among = np.zeros(len(numbers), np.bool_)
        for value in wanted:
            is_among |= (numbers == _number(value)) | (texts == _text(value))
        return np.asarray(is_given & ~is_among if test.operator == "<>" else is_among)


def _text(value: Any) -> str:
    return str(value).strip().casefold()


def _year_or_number(value: Any) -> float:
    """Beside a number, as in laid < 1970, a date stands for its year."""
    return _number(value[:4] if isinstance(value, str) and _DATE.match(value) else value)


def _number(value: Any) -> float:
    try:
        return math.nan if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
