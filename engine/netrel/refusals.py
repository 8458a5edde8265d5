"""What Pydantic finds wrong with a user's values, in a planner's words."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic.alias_generators import to_camel, to_snake

from netrel.errors import InputError

Fault = Mapping[str, Any]
"""One of `ValidationError.errors()`."""

_REMEDIES = {
    "greater_than_equal": "give {ge} or more",
    "greater_than": "give more than {gt}",
    "less_than_equal": "give {le} or less",
    "less_than": "give less than {lt}",
    "literal_error": "choose {expected}",
    **dict.fromkeys(("float_parsing", "float_type", "finite_number"), "give a number"),
    **dict.fromkeys(("int_parsing", "int_type", "int_from_float"), "give a whole number"),
    **dict.fromkeys(("bool_parsing", "bool_type"), "give true or false"),
    **dict.fromkeys(("string_type", "string_too_short"), "give some text"),
    **dict.fromkeys(("tuple_type", "list_type"), "give a list"),
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "give names, each with its value"),
    "too_short": "give at least {min_length}",
}
_LONGEST_QUOTE = 80


def refusal(faults: Sequence[Fault]) -> InputError:
    fields: dict[str, str] = {}
    for fault in faults:
        for name, sentence in _by_field(fault).items():
            fields.setdefault(name, sentence)
    return InputError("; ".join(map(_describe, faults)), fields=fields)


def _by_field(fault: Fault) -> Mapping[str, str]:
    if (cause := _cause(fault)) and cause.fields:
        return cause.fields
    if not fault["loc"] or fault["type"] == "extra_forbidden":
        return {}
    field, *within = map(str, fault["loc"])
    # Inside a list or a table, the remedy alone would not say which entry is meant.
    text = _describe({**fault, "loc": fault["loc"][1:]}, "one") if within else _remedy(fault)
    return {to_camel(field) if "_" in field else field: f"{text[:1].upper()}{text[1:].removesuffix('.')}."}


def _describe(fault: Fault, unnamed: str = "") -> str:
    name = " ".join(to_snake(part).replace("_", " ") for part in fault["loc"] if isinstance(part, str))
    if not (name := name or unnamed) or _cause(fault):
        return _remedy(fault)
    if fault["type"] == "extra_forbidden":
        return f"there is no option {fault['loc'][-1]!r}"
    if fault["type"] == "missing":
        return f"{name} is required"
    given, remedy = repr(fault["input"]), _remedy(fault)
    given = given if len(given) <= _LONGEST_QUOTE else f"{given[:_LONGEST_QUOTE]}…"
    return f"{name} is {given}: {remedy[:1].lower()}{remedy[1:]}"


def _remedy(fault: Fault) -> str:
    if fault["type"] not in _REMEDIES:
        return str(fault["msg"]).removeprefix("Value error, ")
    limits = {key: str(value).removesuffix(".0") for key, value in fault.get("ctx", {}).items()}
    return _REMEDIES[fault["type"]].format(**limits)


def _cause(fault: Fault) -> InputError | None:
    """An error of ours is a whole sentence already."""
    error = fault.get("ctx", {}).get("error")
    return error if isinstance(error, InputError) else None
