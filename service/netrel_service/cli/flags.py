"""Command-line flags made from the option records, so that each option is described once."""

import csv
import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic import create_model
from pydantic.fields import FieldInfo

from netrel.options import Options
from netrel.options.availability import AvailabilityOptions
from netrel.options.changes import Changes
from netrel.options.condition import ConditionOptions
from netrel.options.curves import CurveOptions
from netrel.options.method import MethodOptions
from netrel.options.plan import NewLinkOptions, PlanOptions
from netrel.options.reading import ReadingOptions
from netrel.options.services import ServiceOptions
from netrel.record import Record

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
FilesArgument = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="A network's files, or topohub:GROUP/NAME.")
]
NetworkArgument = Annotated[
    list[str],
    typer.Argument(
        metavar="FILE... | NAME",
        help="A network's files, topohub:GROUP/NAME, or the name of a stored network.",
    ),
]
NameArgument = Annotated[str, typer.Argument(metavar="NAME", help="The name of a stored network.")]
WaitFlag = Annotated[bool, typer.Option("--wait", help="Wait for the analysis, and show its results.")]
TopFlag = Annotated[int, typer.Option("--top", min=0, metavar="NUMBER", help="How many weak points to list.")]

_SECTIONS: dict[type[Record], str] = {
    AvailabilityOptions: "Where there is no failure data",
    ConditionOptions: "What counts as working",
    ServiceOptions: "Services",
    MethodOptions: "Method and effort",
    NewLinkOptions: "New links",
    PlanOptions: "New links",
    CurveOptions: "Curves",
    ReadingOptions: "Reading files",
    Changes: "Changes",
}
"""The heading in `--help` over each record's flags."""


def only(*names: str) -> Any:
    """A record of just these options, so that a command has no flag that it would ignore."""
    fields: dict[str, Any] = {
        name: (Options.model_fields[name].annotation, Options.model_fields[name]) for name in names
    }
    return create_model("SomeOptions", __base__=Record, **fields)


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give the command one flag for each field of every parameter that is a `Record`.

    The record is built from the flags that were typed, so its `model_fields_set` tells them from defaults.
    A tuple takes comma-separated values, a dictionary takes KEY=VALUE pairs, and both may be repeated.
    """
    signature = inspect.signature(command)
    records = {
        name: parameter.annotation
        for name, parameter in signature.parameters.items()
        if inspect.isclass(parameter.annotation) and issubclass(parameter.annotation, Record)
    }

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        for name, record in records.items():
            typed = {field: arguments.pop(field) for field in record.model_fields}
            arguments[name] = record.of(
                **{field: _value(record, field, given) for field, given in typed.items() if given is not None}
            )
        command(**arguments)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in signature.parameters.items()
        if name not in records
    ]
    parameters += [_flag(record, name) for record in records.values() for name in record.model_fields]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _parts(annotation: Any) -> Iterator[Any]:
    """The annotation and everything nested in it, outermost first."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)


def _container(field: FieldInfo) -> type | None:
    origins: list[Any] = [get_origin(part) for part in _parts(field.annotation)]
    return next((kind for kind in origins if kind in (tuple, dict)), None)


def _flag(record: type[Record], name: str) -> inspect.Parameter:
    field = record.model_fields[name]
    parts = list(_parts(field.annotation))
    flag = "--" + name.replace("_", "-")
    kind: Any = str
    if container := _container(field):
        kind, placeholder = list[str], "KEY=VALUE,..." if container is dict else "ITEM,..."
    elif choices := [choice for part in parts if get_origin(part) is Literal for choice in get_args(part)]:
        placeholder = "|".join(map(str, choices))
    elif bool in parts:
        kind, placeholder, flag = bool, "", f"{flag}/--no-{flag[2:]}"
    else:
        placeholder = "TEXT" if str in parts else "NUMBER"
    default = str(field.default) if isinstance(field.default, str | int | float) else ""
    if isinstance(field.default, bool):
        default = "on" if field.default else "off"
    option = typer.Option(
        flag,
        help=field.description,
        metavar=placeholder or None,
        show_default=default or False,
        rich_help_panel=next(title for owner, title in _SECTIONS.items() if name in owner.model_fields),
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option]
    )


def _value(record: type[Record], name: str, given: Any) -> Any:
    container = _container(record.model_fields[name])
    if container is None:
        return given
    items = [item.strip() for row in csv.reader(given, skipinitialspace=True) for item in row if item.strip()]
    if name == "candidates":
        from netrel.planning.candidate_table import expand_candidates

        return expand_candidates(items)
    if name == "services":
        from netrel.services.table import expand_services

        return expand_services(items)
    if container is tuple:
        return items
    if malformed := [item for item in items if "=" not in item]:
        raise typer.BadParameter(f"expected KEY=VALUE, not {malformed[0]!r}")
    return dict(item.rsplit("=", 1) for item in items)
