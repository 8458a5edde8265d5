"""Failure data for a whole class of assets, such as all cast iron mains under 200 mm."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator
from pydantic.alias_generators import to_camel

from netrel.options.filters import Filter, filter_text, filters_in
from netrel.options.numbers import Amount, Hours, as_fraction
from netrel.record import Record

_NUMBER = r"-?\d+(?:\.\d+)?"
_BOUND = re.compile(rf"(<=|>=|<>|<|>|≤|≥)\s*({_NUMBER})")
_RANGE = re.compile(rf"({_NUMBER})\s*(?:-|–|to|\.\.)\s*({_NUMBER})")
_ANY = ("", "*", "any", "all", "other", "others", "default")
_Share = Annotated[float | None, Field(ge=0, le=1), BeforeValidator(as_fraction)]


class FailureClass(Record):
    """Any other key of a row is a property that its elements have, as in {"material": "CI"}."""

    name: str | None = None
    """By default it is called after its `where`."""
    element: Literal["link", "node"] = "link"
    where: str = ""
    """Filters joined by `and`, as in material = 'CI' and diameter < 200. Empty for all."""
    availability: _Share = None
    unavailability: _Share = None
    mtbf_hours: Hours[float | None] = Field(default=None, ge=0)
    outages_per_year: Amount[float | None] = Field(default=None, ge=0)
    outages_per_km_year: Amount[float | None] = Field(default=None, ge=0)
    """It applies to lines and pipes."""
    repair_hours: Hours[float | None] = Field(default=None, ge=0)

    @model_validator(mode="before")
    @classmethod
    def _keys_as_filters(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        own = {*cls.model_fields, *map(to_camel, cls.model_fields)}
        row = {name: value for name, value in given.items() if value is not None and value == value}
        tests = [test for name, value in row.items() if name not in own for test in _tests(str(name), value)]
        row = {name: value for name, value in row.items() if name in own}
        return (
            row | {"where": " and ".join(filter(None, [str(row.get("where", "")), *tests]))} if tests else row
        )

    @field_validator("where")
    @classmethod
    def _can_be_read(cls, where: str) -> str:
        filters_in(where.strip())
        return where.strip()

    @model_validator(mode="after")
    def _has_data(self) -> Self:
        if not self.data:
            raise ValueError(f"the class {self.label!r} has no failure data. Give it a rate or a repair time")
        if self.element == "node" and self.outages_per_km_year is not None:
            raise ValueError(
                f"the class {self.label!r} is of nodes, which have no length. Give outagesPerYear"
            )
        return self

    @property
    def filters(self) -> list[Filter]:
        return filters_in(self.where)

    @property
    def label(self) -> str:
        return self.name or self.where or f"all {self.element}s"

    @property
    def data(self) -> dict[str, float]:
        """Under the names of the properties."""
        return self.model_dump(exclude={"name", "element", "where"}, exclude_none=True)


def _tests(name: str, value: Any) -> Iterator[str]:
    """A key's value may be a bound such as <200, or a range such as 100-150, which includes its ends."""
    if not isinstance(value, str | int | float):
        raise ValueError(
            f"{name!r} is no failure data, so it must be a text or a number to select elements by"
        )
    text = str(value).strip()
    if bound := _BOUND.fullmatch(text):
        yield filter_text(name, {"≤": "<=", "≥": ">="}.get(bound[1], bound[1]), _number(bound[2]))
    elif (span := _RANGE.fullmatch(text)) and float(span[1]) < float(span[2]):
        yield filter_text(name, ">=", _number(span[1]))
        yield filter_text(name, "<=", _number(span[2]))
    elif text.lower() not in _ANY:
        yield filter_text(name, "=", text if isinstance(value, str) else value)


def _number(text: str) -> float:
    return float(text) if "." in text else int(text)
