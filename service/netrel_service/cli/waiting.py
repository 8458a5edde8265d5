"""Following an analysis from the terminal, and showing where it ended."""

import time
from typing import TYPE_CHECKING

from netrel.errors import InputError, NetrelError
from netrel_service.cli.tables.phrases import moment
from netrel_service.cli.terminal import console, messages, print_json, say, stage_text

if TYPE_CHECKING:
    from netrel_service.client import Client, NetworkState

_PATIENCE_SECONDS = 10
_LEASES_WITHOUT_WORKERS = 15
_NO_WORKER = "No worker answers, so the analysis waits. Start one with `netrel up` or `netrel worker`."


def wait_for(client: "Client", name: str) -> None:
    """Returns only if the network ends up current."""
    from netrel_schema.jobs.state import GAVE_UP

    looked_at = time.monotonic()
    none_since: float | None = None

    def watch(state: "NetworkState") -> None:
        nonlocal looked_at, none_since
        spinner.update(stage_text(state.stage or state.status.capitalize(), state.progress))
        if time.monotonic() < looked_at + _PATIENCE_SECONDS:
            return
        if client.broker.workers():
            none_since = None
        elif none_since is None:
            none_since = looked_at
            say(_NO_WORKER)
        elif time.monotonic() > none_since + _LEASES_WITHOUT_WORKERS * client.settings.lease_seconds:
            raise NetrelError(f"No worker has answered for too long. The analysis of {name!r} stays queued.")
        looked_at = time.monotonic()

    with messages.status("Queued") as spinner:
        if client.state(name).is_overdue:
            client.check(name)
        state = client.wait(name, watch)
    if state.status == "failed":
        is_input = not (state.error or "").startswith(GAVE_UP)
        raise (InputError if is_input else NetrelError)(f"The analysis of {name!r} failed. {state.error}")
    if state.status != "current" and not state.is_overdue:
        raise NetrelError(f"The analysis of {name!r} was cancelled.")


def print_results(client: "Client", name: str, as_json: bool, top: int = 10) -> None:
    from netrel_schema.networks.catalog import caveat
    from netrel_service.cli.tables.analysis import print_analysis

    state, analysis = client.state(name), client.analysis(name)
    if as_json:
        print_json(analysis)
        return
    console.print(
        f"{name}: revision {analysis['analyzedRevision']}, analysed {moment(analysis['analyzedAt'])}"
    )
    if warning := caveat(state):
        console.print(warning)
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
        if state.status == "queued" and not client.broker.workers(limit=1):
            say(_NO_WORKER)
