"""Tests of one property, as `attach` and the `where` of a table write them."""

import json
import re
from typing import Any, Literal, Self

from pydantic import Field

from netrel.errors import InputError
from netrel.record import Record

Scalar = bool | int | float | str
_FILTER = re.compile(r"\s*(`.+?`|.+?)\s*(<=|>=|<>|!=|==|=|<|>|\sin\s(?=\s*\[))\s*(.+?)\s*", re.I | re.S)
_LIST_ITEM = re.compile(r"""'[^']*'|"[^"]*"|[^,\s][^,]*""")
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`""")


class Filter(Record):
    """A test of one property."""

    property: str = Field(min_length=1)
    operator: Literal["=", "<>", "<", "<=", ">", ">=", "in"] = "="
    value: Scalar | tuple[Scalar, ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        """From text such as `region = 'north'`, `voltage >= 220` or `kind in [line, cable]`."""
        if not (match := _FILTER.fullmatch(text)):
            raise InputError(f'{text!r} is not a filter. Write it like "region = \'north\'" or "kv >= 220".')
        name, operator, value = match[1], match[2].strip().lower(), match[3]
        if name.startswith("`"):
            name = name[1:-1].replace("``", "`")
        items = _LIST_ITEM.findall(value[1:].removesuffix("]")) if operator == "in" else [value]
        values = [_literal(item.strip()) for item in items]
        operator = {"!=": "<>", "==": "="}.get(operator, operator)
        return cls.of(property=name, operator=operator, value=values if operator == "in" else values[0])


def _literal(text: str) -> Any:
    if match := re.fullmatch(r"'([^']*)'|\"([^\"]*)\"", text):
        return match[1] or match[2] or ""
    if re.search(r"\s(and|or)\s.*[=<>]", text, re.I):
        raise InputError(
            f"A filter tests one property, but this one goes on: {text!r}. Give several filters."
        )
    try:
        value = json.loads(text.lower())
    except ValueError:
        return text
    return value if isinstance(value, int | float) else text


def filters_in(where: str) -> list[Filter]:
    """From filters joined by `and`. An empty text has none, so everything passes."""
    hidden = _QUOTED.sub(lambda text: "_" * len(text[0]), where)
    cuts = [0, *(at for word in re.finditer(r"\sand\s", hidden, re.I) for at in word.span()), len(where)]
    return [Filter.parse(where[start:end]) for start, end in zip(cuts[::2], cuts[1::2], strict=True) if where]


def filter_text(name: str, operator: str, value: Scalar) -> str:
    """What `Filter.parse` reads back as this."""
    name = name if re.fullmatch(r"\w+", name) else f"`{name.replace('`', '``')}`"
    if not isinstance(value, str):
        return f"{name} {operator} {json.dumps(value)}"
    quote = '"' if "'" in value else "'"
    return f"{name} {operator} {quote}{value}{quote}"
