"""Following an analysis from the terminal, and showing where it ended."""

import time
from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from netrel.errors import InputError, NetrelError
from netrel_service.cli.terminal import console, messages, print_json

if TYPE_CHECKING:
    from netrel_service.client import Client, NetworkState

NameArgument = Annotated[str, typer.Argument(help="The name of a stored network.", show_default=False)]
WaitFlag = Annotated[bool, typer.Option("--wait", help="Wait for the analysis, and show its results.")]
_PATIENCE_SECONDS = 10


def wait_for(client: "Client", name: str) -> None:
    """Returns only if the network ends up current."""
    look_for_workers_at = time.monotonic() + _PATIENCE_SECONDS

    def watch(state: "NetworkState") -> None:
        nonlocal look_for_workers_at
        stage = state.stage or state.status.capitalize()
        spinner.update(Text(stage if state.progress is None else f"{stage} {state.progress:.0%}"))
        if state.status == "queued" and time.monotonic() > look_for_workers_at:
            look_for_workers_at = float("inf")
            if not client.broker.workers():
                messages.print(
                    "No worker answers. Still waiting; start one with `netrel up` or `netrel worker`."
                )

    with messages.status("Queued") as spinner:
        state = client.wait(name, watch)
    if state.status == "failed":
        is_input = not (state.error or "").startswith("Gave up")
        raise (InputError if is_input else NetrelError)(f"The analysis of {name!r} failed. {state.error}")
    if state.status != "current":
        raise NetrelError(f"The analysis of {name!r} was cancelled.")


def print_results(client: "Client", name: str, as_json: bool, top: int = 10) -> None:
    from netrel_service.cli.summary import print_analysis

    analysis = client.analysis(name)
    if as_json:
        print_json(analysis)
        return
    when = analysis["analyzedAt"][:19].replace("T", " ")
    console.print(f"{name}: revision {analysis['analyzedRevision']}, analysed {when}")
    if analysis["status"] != "current":
        console.print(
            f"These are the last good results. Revision {analysis['revision']} is {analysis['status']}. "
            + (analysis["error"] or "")
        )
    print_analysis(analysis, top)


def follow(client: "Client", name: str, wait: bool, as_json: bool) -> None:
    """What every command that queues an analysis ends with."""
    if wait:
        wait_for(client, name)
        print_results(client, name, as_json)
        return
    state = client.state(name)
    if as_json:
        print_json(state.to_dict())
    else:
        console.print(
            f"Revision {state.revision} of {name!r} is {state.status}. `netrel show` gives its results."
        )
