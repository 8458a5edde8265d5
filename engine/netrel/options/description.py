"""The option records as lists of fields, from which flags and the page's forms are made."""

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from netrel.options.availability import AvailabilityOptions
from netrel.options.changes import Changes
from netrel.options.condition import ConditionOptions
from netrel.options.curves import CurveOptions
from netrel.options.indices import IndexOptions
from netrel.options.method import MethodOptions
from netrel.options.plan import NewLinkOptions, PlanOptions
from netrel.options.reading import ReadingOptions
from netrel.options.services import ServiceOptions
from netrel.record import Record

_SECTIONS: dict[type[Record], str] = {
    AvailabilityOptions: "Where there is no failure data",
    ConditionOptions: "What counts as working",
    IndexOptions: "Customer indices",
    ServiceOptions: "Services",
    NewLinkOptions: "New links",
    PlanOptions: "New links",
    MethodOptions: "Method and effort",
    CurveOptions: "Curves",
    ReadingOptions: "Reading files",
    Changes: "Changes",
}
"""The heading over each record's fields."""

_COMMON = {
    *("link_availability", "node_availability", "failure_classes", "outages_per_km_year", "repair_hours"),
    *("sources", "terminals", "services", "objective", "add_links"),
    *("budget", "cost_per_km", "fixed_cost", "max_length_km"),
}


class OptionField(Record):
    name: str
    """As in JSON."""
    section: str
    description: str
    kind: Literal["number", "text", "switch", "choice", "list", "pairs"]
    choices: tuple[str, ...] = ()
    default: bool | int | float | str | None = None
    is_common: bool
    """Whether most people need it."""


def describe(record: type[Record]) -> dict[str, OptionField]:
    """By their Python names, section by section."""
    sections = {name: title for owner, title in _SECTIONS.items() for name in owner.model_fields}
    return {
        name: _field(record, name, title) for name, title in sections.items() if name in record.model_fields
    }


def _field(record: type[Record], name: str, section: str) -> OptionField:
    field = record.model_fields[name]
    parts = list(_parts(field.annotation))
    containers = [origin for part in parts if (origin := get_origin(part)) in (tuple, dict)]
    choices = tuple(choice for part in parts if get_origin(part) is Literal for choice in get_args(part))
    kind = "choice" if choices else "switch" if bool in parts else "text" if str in parts else "number"
    if containers:
        kind, choices = "pairs" if containers[0] is dict else "list", ()
    # Nothing here needs checking, and building a validator would slow every command.
    return OptionField.model_construct(
        name=field.alias or name,
        section=section,
        description=field.description or "",
        kind=kind,
        choices=choices,
        default=field.default if isinstance(field.default, str | int | float) else None,
        is_common=name in _COMMON,
    )


def _parts(annotation: Any) -> Iterator[Any]:
    """The annotation and everything nested in it, outermost first."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)
