"""Following an analysis from the terminal, and showing where it ended."""

from typing import TYPE_CHECKING

from netrel.results.phrases import moment
from netrel_service.cli.terminal import console, messages, print_json, say, stage_text

if TYPE_CHECKING:
    from netrel_service.client import Client, NetworkState


def wait_for(client: "Client", name: str) -> None:
    """Returns only if the network ends up current."""

    def show(state: "NetworkState") -> None:
        spinner.update(stage_text(state.stage or state.status.capitalize(), state.progress))

    with messages.status("Queued") as spinner:
        client.settle(name, show, say)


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
    from netrel_service.client import NO_WORKER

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
            say(NO_WORKER)
