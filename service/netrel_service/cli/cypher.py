"""`netrel cypher`."""

import json
import math
import re
import sys
from difflib import get_close_matches
from typing import Annotated, Any

import typer

from netrel.errors import InputError
from netrel_schema.results.cookbook import cookbook
from netrel_service.cli.flags import JsonFlag
from netrel_service.cli.terminal import console, print_json, print_table, say


def cypher(
    query: Annotated[
        str | None,
        typer.Argument(
            metavar="[QUERY]",
            help="Cypher, - to read it from standard input, or the name of a cookbook query.",
        ),
    ] = None,
    network: Annotated[str | None, typer.Option(metavar="NAME", help="The value of $network.")] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A parameter, as JSON or text. May be repeated."),
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, with every digit.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Run a Cypher query. Without one, list the queries of the cookbook."""
    if query is None:
        print_table(
            "Cookbook", ("Name", "Question"), [(name, question(text)) for name, text in cookbook().items()]
        )
        console.print("Run one with `netrel cypher NAME --network NETWORK`.")
        return
    if as_csv and as_json:
        raise InputError("Give either --csv or --json.")
    _refuse_unknown_question(query)

    from contextlib import closing

    from netrel_schema.networks import catalog
    from netrel_schema.results.ready_queries import queries_to_run
    from netrel_workers.servers import Servers

    text = sys.stdin.read() if query == "-" else cookbook().get(query, query)
    parameters = dict(map(_parameter, param or ())) | ({} if network is None else {"network": network})
    if query in cookbook() and "$network" in text and "network" not in parameters:
        raise InputError("Say which network the question is about, with --network NAME.")
    with closing(Servers()) as servers:
        servers.database.check()
        if query in cookbook() and "$network" in text:
            stored = catalog.find(servers.database.read, str(parameters["network"]))
            text = queries_to_run(stored)[query]
            if "analyzedRevision" in stored and (caveat := catalog.caveat(catalog.state_of(stored))):
                say(caveat)
        if (wanted := {"faults": "fault", "services-by-link": "link"}.get(query)) in parameters:
            text = text.replace("null AS wanted", f"toString(${wanted}) AS wanted")
        rows, updates = servers.database.ask(text, parameters)
    if as_json:
        print_json(rows)
        return
    if as_csv:
        from netrel.formats.writers.tables import csv_table

        sys.stdout.buffer.write(
            csv_table({name: [row[name] for row in rows] for name in rows[0]}) if rows else b""
        )
        return
    if rows:
        print_rows(question(text) if query in cookbook() else "", rows)
    if updates or not rows:
        console.print(
            ", ".join(f"{what.replace('_', ' ')}: {count}" for what, count in updates.items()) or "No rows."
        )


def _refuse_unknown_question(query: str) -> None:
    """No statement of Cypher is one word, so that was meant for the cookbook."""
    if query not in cookbook() and re.fullmatch(r"\w[\w-]*", query):
        wanted = query.lower().replace("_", "-")
        close = get_close_matches(wanted, cookbook(), n=2) or [name for name in cookbook() if wanted in name]
        hint = f" Did you mean {' or '.join(close)}?" if close else ""
        raise InputError(f"The cookbook has no question {query!r}.{hint} `netrel cypher` lists them.")


def question(query: str) -> str:
    return query.partition("\n")[0].removeprefix("// ")


def print_rows(title: str, rows: list[dict[str, Any]], digits: int = 10) -> None:
    def cell(value: Any) -> Any:
        if isinstance(value, float):
            # What a probability lacks from 1 shows only in its later digits.
            needed = max(10, 3 - math.floor(math.log10(1 - value))) if 0.9 < value < 1 else 0
            return f"{value:.{min(17, max(digits, needed))}g}"
        return json.dumps(value, ensure_ascii=False) if isinstance(value, bool | list | dict) else value

    # Only its being false is worth a column.
    names = [name for name in rows[0] if name != "isCurrent" or not title or not rows[0][name]]
    print_table(title, names, [[cell(row[name]) for name in names] for row in rows])


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--param takes NAME=VALUE, not {text!r}.")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value
