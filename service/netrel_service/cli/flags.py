"""Command-line flags made from the option records, so that each option is described once."""

import csv
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from pydantic import create_model

from netrel.options import Options
from netrel.options.description import OptionField, describe
from netrel.record import Record
from netrel_service.cli.help import COMMON_SECTION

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
ClearFlag = Annotated[
    list[str] | None,
    typer.Option(
        "--clear", metavar="OPTION,...", help="Forget these stored options, such as budget,sources."
    ),
]
_PLACEHOLDERS = {"number": "NUMBER", "text": "TEXT", "list": "ITEM,...", "pairs": "KEY=VALUE,..."}


def option_names(typed: list[str] | None) -> list[str]:
    """Those of --clear, which may be spelt as flags."""
    return [name.strip(" -").replace("-", "_") for text in typed or () for name in text.split(",")]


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
    fields = {name: field for record in records.values() for name, field in describe(record).items()}

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        for name, record in records.items():
            typed = {field: arguments.pop(field) for field in record.model_fields}
            arguments[name] = record.of(
                **{
                    field: _value(field, fields[field], given)
                    for field, given in typed.items()
                    if given is not None
                }
            )
        command(**arguments)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in signature.parameters.items()
        if name not in records
    ]
    parameters += [_flag(name, field) for name, field in fields.items()]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _flag(name: str, field: OptionField) -> inspect.Parameter:
    flag, default = "--" + name.replace("_", "-"), field.default
    kind: Any = {"list": list[str], "pairs": list[str], "switch": bool}.get(field.kind, str)
    if isinstance(default, bool):
        default = "on" if default else "off"
    option = typer.Option(
        f"{flag}/--no-{flag[2:]}" if kind is bool else flag,
        help=field.description,
        metavar=_PLACEHOLDERS.get(field.kind) or "|".join(field.choices) or None,
        show_default=default is not None and str(default),
        rich_help_panel=COMMON_SECTION if field.is_common else field.section,
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option]
    )


def _value(name: str, field: OptionField, given: Any) -> Any:
    if field.kind not in ("list", "pairs"):
        return given
    items = [item.strip() for row in csv.reader(given, skipinitialspace=True) for item in row if item.strip()]
    if name == "candidates":
        from netrel.formats.candidate_table import expand_candidates

        return expand_candidates(items)
    if name == "services":
        from netrel.formats.service_table import expand_services

        return expand_services(items)
    if name == "failure_classes":
        from netrel.formats.service_table import expand_classes

        return expand_classes(items)
    if field.kind == "list":
        return items
    if malformed := [item for item in items if "=" not in item]:
        raise typer.BadParameter(f"expected KEY=VALUE, not {malformed[0]!r}")
    return dict(item.rsplit("=", 1) for item in items)
