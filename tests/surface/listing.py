"""The public surface as lines of one fact each, so that an addition adds lines and alters none."""

import dataclasses
import inspect
import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import typer.main

import netrel
import netrel_service
from netrel.formats.inspection import Inspection
from netrel.options.reading import ReadingOptions
from netrel.record import Record
from netrel.results.elements import ResultTable
from netrel.results.polynomial import PolynomialSummary
from netrel_schema.results.cookbook import cookbook
from netrel_service.api.app import create_app
from netrel_service.api.metrics import job_metrics, network_metrics
from netrel_service.api.settings import ApiSettings
from netrel_service.cli.main import COMMANDS, application
from netrel_service.stack import lifecycle

PUBLIC_MODULES = (
    "netrel",
    "netrel.approximations",
    "netrel.connectivity",
    "netrel.curves",
    "netrel.polynomials",
    "netrel_service",
)
_INTERNAL = (
    "netrel.Network.describe_",
    "netrel.Network.link_numbers",
    "netrel.Network.node_name(",
    "netrel.Network.node_numbers",
    "netrel.Network.subnetwork",
    "netrel.Runner.map",
)
_LIMITS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "minItems", "minLength", "default")


def python():
    lines = [*_exported(netrel), *_exported(netrel_service), *_class("netrel.Analysis.nodes", ResultTable)]
    return [line for line in lines if not line.startswith(_INTERNAL)]


def _exported(module):
    for name in module.__all__:
        path, value = f"{module.__name__}.{name}", getattr(module, name)
        if inspect.ismodule(value):
            yield from _exported(value)
        elif inspect.isclass(value):
            yield from _class(path, value)
        else:
            yield from _signature(path, value)


def _class(path, kind):
    yield f"{path} is a class"
    if issubclass(kind, Exception):
        yield from (f"{path} is a {base.__name__}" for base in kind.__mro__[1:-3] if base is not Exception)
    elif issubclass(kind, Record):
        yield from (f"{path}.{field}" for field in kind.model_fields)
        yield from _signature(f"{path}.to_dict", kind.to_dict)
    else:
        if dataclasses.is_dataclass(kind):
            yield from (f"{path}.{field.name}" for field in dataclasses.fields(kind) if field.name[0] != "_")
        if path in ("netrel.Network", "netrel.Runner"):
            yield from _signature(path, kind)
        for name, member in inspect.getmembers(kind):
            if name[0] != "_" or name in ("__iter__", "__len__"):
                yield from _signature(f"{path}.{name}", member) if callable(member) else [f"{path}.{name}"]


def _signature(path, function):
    parameters = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    required = [one.name for one in parameters if one.default is one.empty and "VAR" not in one.kind.name]
    yield f"{path}() needs {', '.join(required) or 'nothing'}"
    for position, parameter in enumerate(parameters):
        place = f" at {position}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        yield f"{path}() takes {parameter.replace(annotation=parameter.empty)}{place}"


def command_line():
    for name in COMMANDS:
        command = typer.main.get_command(application(name)).commands[name]
        arguments = [one.metavar for one in command.params if one.param_type_name == "argument"]
        yield " ".join(["netrel", name, *arguments])
        for option in command.params:
            if option.param_type_name == "option" and not option.hidden:
                value = "" if option.is_flag else " VALUE..." if option.multiple else " VALUE"
                need = " (required)" if option.required else ""
                default = "" if option.default in (None, False) else f" (default {option.default})"
                for flag in (*option.opts, *option.secondary_opts):
                    yield f"netrel {name} {flag}{value}{need}{default}"


def _openapi():
    return create_app(
        ApiSettings(neo4j_uri="bolt://127.0.0.1", read_token="r" * 16, write_token="w" * 16)
    ).openapi()


def routes():
    for path, operations in _openapi()["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield f"{route} is {operation['operationId']}"
            for parameter in operation.get("parameters", ()):
                need = " (required)" if parameter.get("required") else ""
                yield from _facts(f"{route} {parameter['in']} {parameter['name']}{need}", parameter["schema"])
            bodies = {"body": operation.get("requestBody", {})} | operation["responses"]
            for part, body in bodies.items():
                for media, content in body.get("content", {}).items():
                    yield from _facts(f"{route} {part} {media}", content["schema"])


def json_fields():
    """The OpenAPI document's schemas, and the JSON that only the command line and the library have."""
    schemas = list(_openapi()["components"]["schemas"].items())
    for record in (Inspection, PolynomialSummary, ReadingOptions):
        schema = record.model_json_schema()
        schemas += [*schema.pop("$defs", {}).items(), (record.__name__, schema)]
    for name, schema in schemas:
        for field, description in schema.get("properties", {}).items():
            need = " (required)" if field in schema.get("required", ()) else ""
            yield from _facts(f"{name}.{field}{need}", description)
    with TemporaryDirectory() as home:
        for key, value in lifecycle.status(
            ApiSettings(home=Path(home), neo4j_uri=None, redis_url=None)
        ).items():
            yield f"status.{key}"
            yield from (f"status.{key}.{inner}" for inner in (value if isinstance(value, dict) else ()))


def _facts(path, schema):
    for choice in schema.get("anyOf", ()):
        yield from _facts(path, choice)
    if "$ref" in schema:
        yield f"{path}: {schema['$ref'].rpartition('/')[2]}"
    elif "enum" in schema or "const" in schema:
        yield from (f"{path}: {json.dumps(value)}" for value in schema.get("enum") or [schema["const"]])
    elif "anyOf" not in schema:
        yield f"{path}: {schema.get('type', 'any')}"
    for key, suffix in (("items", "[]"), ("additionalProperties", "{}")):
        if isinstance(schema.get(key), dict):
            yield from _facts(path + suffix, schema[key])
    yield from (f"{path} {limit} {json.dumps(schema[limit])}" for limit in _LIMITS if limit in schema)


def operations():
    yield from (f"setting NETREL_{name.upper()}" for name in ApiSettings.model_fields)
    for family in (*network_metrics([]), *job_metrics([])):
        yield f"metric {family.name}{{{', '.join(family._labelnames)}}}: {family.type}"
    for name, query in cookbook().items():
        columns = re.findall(r" AS (\w+)", query.rpartition("RETURN")[2])
        yield from (f"query {name} gives {column}" for column in columns)


PARTS = {part.__name__: part for part in (python, command_line, routes, json_fields, operations)}


def pin_file(part):
    return Path(__file__).with_name(f"{part}.txt")


def pinned(part):
    return set(pin_file(part).read_text(encoding="utf-8").splitlines())
