"""The table of commands, and the one place where errors become exit codes."""

import gc
import io
import logging
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from netrel.errors import InputError, NetrelError
from netrel_service.cli.help import Command, Group, stated_width

FILES, STORED, STACK = "Straight from files", "Networks in Neo4j", "Servers"

# name: (module:function, group, summary). Only the command being run is imported, which keeps start-up quick.
COMMANDS = {
    "analyze": ("analyze:analyze", FILES, "Reliability, weak points and links to add. Needs no servers."),
    "inspect": ("inspect:inspect", FILES, "What was read from a file, assumed and left out."),
    "what-if": ("what_if:what_if", FILES, "Before and after a change, for a file or a stored network."),
    "fit": ("fit:fit", FILES, "Learn failure rates from a log of faults."),
    "compare": ("curves:compare", FILES, "Two networks' reliability curves, and where they cross."),
    "polynomial": ("curves:polynomial", FILES, "Exact integer coefficients of the reliability polynomial."),
    "export": (
        "export:export",
        FILES,
        "Write a network and its results as CSV, xlsx, GraphML, GeoJSON or JSON.",
    ),
    "report": ("report:report", FILES, "One self-contained HTML page, for a file or a stored network."),
    "import": ("networks:import_", STORED, "Store a network and queue its analysis."),
    "list": ("networks:list_", STORED, "The stored networks and their reliability."),
    "show": ("networks:show", STORED, "The results for one network."),
    "run": ("networks:run", STORED, "Analyse a network again."),
    "copy": ("scenarios:copy", STORED, "Make a scenario: a copy to change and compare."),
    "rename": ("scenarios:rename", STORED, "Give a network another name."),
    "diff": ("scenarios:diff", STORED, "Two scenarios side by side: figures, who gains and loses, and cost."),
    "delete": ("networks:delete", STORED, "Remove a network and its results."),
    "attach": (
        "attach:attach",
        STORED,
        "Analyse a graph that is already in Neo4j, or part of one, in place.",
    ),
    "edit": ("edit:edit", STORED, "Add or remove nodes and links, or set availabilities."),
    "accept": ("edit:accept", STORED, "Turn a recommendation into a link."),
    "changes": ("changes:changes", STORED, "What can be undone or redone, and the deleted networks."),
    "undo": ("changes:undo", STORED, "Take back a change, or bring back a deleted network."),
    "schedule": ("jobs:schedule", STORED, "Analyse a network on a cron schedule."),
    "cancel": ("jobs:cancel", STORED, "Stop a queued or running analysis."),
    "cypher": ("cypher:cypher", STORED, "Run a Cypher query."),
    "demo": ("demo:demo", STACK, "Start everything, analyse two example networks and show the results."),
    "up": ("stack:up", STACK, "Start Neo4j, Redis, the workers and the web page on this machine."),
    "down": ("stack:down", STACK, "Stop what `up` started. The data stays."),
    "status": ("stack:status", STACK, "What is running, and how to connect."),
    "dashboard": ("serve:dashboard", STACK, "Open the web page, signed in."),
    "token": ("serve:token", STACK, "Print a token for the HTTP API."),
    "serve": ("serve:serve", STACK, "Run the HTTP API, the web page and the metrics."),
    "migrate": ("processes:migrate", STACK, "Bring the database up to this release's format."),
    "worker": ("processes:worker", STACK, "Run one Celery worker."),
    "beat": ("processes:beat", STACK, "Run the scheduler that notices changes and lost jobs."),
}


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"netrel {version('netrel')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Who loses supply or service, how often, for how long and because of what, and what to build."""


def _listed_only() -> None:
    """Stands in, in the list of commands, for one that is not being run."""


def application(invoked: str | None) -> typer.Typer:
    app = typer.Typer(
        cls=Group,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": stated_width() or 110, "help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name, (target, group, summary) in COMMANDS.items():
        module, function = target.split(":")
        command = (
            getattr(import_module(f"{__package__}.{module}"), function) if name == invoked else _listed_only
        )
        app.command(name, cls=Command, short_help=summary, rich_help_panel=group)(command)
    return app


def main() -> None:
    # Big networks are millions of small lists with no cycles, which the default would scan again and again.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A terminal that lacks a letter still gets the rest.
    logging.getLogger("netrel").addHandler(logging.StreamHandler())
    logging.getLogger("netrel").propagate = False
    invoked = next((word for word in sys.argv[1:] if not word.startswith("-")), None)
    try:
        application(invoked)(prog_name="netrel")
    except NetrelError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except BrokenPipeError:
        # The reader (`head`, say) has gone; keep Python's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
