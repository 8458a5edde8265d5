"""Following an analysis from the terminal, and showing where it ended."""

import time
from typing import TYPE_CHECKING

from netrel.errors import InputError, NetrelError
from netrel_service.cli.tables.phrases import moment
from netrel_service.cli.terminal import console, messages, print_json, say, stage_text

if TYPE_CHECKING:
    from netrel_service.client import Client, NetworkState

_PATIENCE_SECONDS = 10


def wait_for(client: "Client", name: str) -> None:
    """Returns only if the network ends up current."""
    from netrel_schema.jobs.state import GAVE_UP

    look_for_workers_at = time.monotonic() + _PATIENCE_SECONDS

    def watch(state: "NetworkState") -> None:
        nonlocal look_for_workers_at
        spinner.update(stage_text(state.stage or state.status.capitalize(), state.progress))
        if state.status == "queued" and time.monotonic() > look_for_workers_at:
            look_for_workers_at = float("inf")
            _say_if_no_worker(client)

    with messages.status("Queued") as spinner:
        state = client.wait(name, watch)
    if state.status == "failed":
        is_input = not (state.error or "").startswith(GAVE_UP)
        raise (InputError if is_input else NetrelError)(f"The analysis of {name!r} failed. {state.error}")
    if state.status != "current":
        raise NetrelError(f"The analysis of {name!r} was cancelled.")


def _say_if_no_worker(client: "Client") -> None:
    if not client.broker.workers():
        say("No worker answers, so the analysis waits. Start one with `netrel up` or `netrel worker`.")


def print_results(client: "Client", name: str, as_json: bool, top: int = 10) -> None:
    from netrel_service.cli.tables.analysis import print_analysis

    analysis = client.analysis(name)
    if as_json:
        print_json(analysis)
        return
    console.print(
        f"{name}: revision {analysis['analyzedRevision']}, analysed {moment(analysis['analyzedAt'])}"
    )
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
        if state.status == "queued":
            _say_if_no_worker(client)
