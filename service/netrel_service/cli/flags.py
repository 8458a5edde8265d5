"""Command-line flags made from the option records, so that each option is described once."""

import csv
import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic.fields import FieldInfo

from netrel.record import Record

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
NetworkArgument = Annotated[
    list[str], typer.Argument(metavar="NAME | FILE...", help="A stored network, or files to analyse now.")
]
TopFlag = Annotated[int, typer.Option("--top", min=0, help="How many weak points to list.")]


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
        kind, placeholder = list[str], "KEY=VALUE" if container is dict else "A,B"
    elif choices := [choice for part in parts if get_origin(part) is Literal for choice in get_args(part)]:
        placeholder = "|".join(map(str, choices))
    elif bool in parts:
        kind, placeholder, flag = bool, "", f"{flag}/--no-{flag[2:]}"
    else:
        placeholder = "TEXT" if str in parts else "NUMBER"
    owner = next(base for base in reversed(record.__mro__) if name in getattr(base, "model_fields", ()))
    has_default = isinstance(field.default, str | int | float) and field.default != ""
    option = typer.Option(
        flag,
        help=field.description,
        metavar=placeholder or None,
        show_default=str(field.default) if has_default else False,
        rich_help_panel=owner.__name__.replace("Options", " options"),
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
    if container is tuple:
        return items
    if malformed := [item for item in items if "=" not in item]:
        raise typer.BadParameter(f"expected KEY=VALUE, not {malformed[0]!r}")
    return dict(item.rsplit("=", 1) for item in items)
