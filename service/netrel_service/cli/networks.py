"""`netrel import`, `list`, `show`, `run` and `delete`."""

from typing import Annotated

import typer

from netrel.options import Options
from netrel.options.reading import ReadingOptions
from netrel.wording import counted
from netrel_service import phrases
from netrel_service.cli.flags import JsonFlag, with_flags
from netrel_service.cli.terminal import console, messages, print_json, print_table
from netrel_service.cli.waiting import NameArgument, WaitFlag, follow, print_results, wait_for

ResetFlag = Annotated[bool, typer.Option("--reset-options", help="Forget the options given earlier.")]


@with_flags
def import_(
    files: Annotated[list[str], typer.Argument(help="One or more files, or topohub:GROUP/NAME.")],
    reading: ReadingOptions,
    options: Options,
    name: Annotated[
        str | None, typer.Option(help="The name to store it under. By default, the file's.")
    ] = None,
    wait: WaitFlag = False,
    reset_options: ResetFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Store a network and queue its analysis.

    Importing under the same name again applies the difference. Options and hand-added properties stay.
    """
    import netrel
    from netrel_service.client import Client

    network = netrel.read(*files, **reading.model_dump(by_alias=False, exclude_unset=True))
    name = network.name if name is None else name
    with Client() as client:
        with messages.status("Importing"):
            report = client.store(name, network, options, keep_options=not reset_options)
        said = [
            f"Stored {name!r}: {counted(network.node_count, 'node')} and "
            f"{counted(network.link_count, 'link')}."
        ]
        if report.nodes_added < network.node_count or report.nodes_removed:
            said += [
                f"Nodes: {report.nodes_added} added, {report.nodes_removed} removed, "
                f"{report.nodes_changed} changed. Links: {report.links_added} added, "
                f"{report.links_removed} removed, {report.links_changed} changed."
            ]
        said += [f"The column {old!r} is stored as {new!r}." for old, new in report.renamed_columns.items()]
        if kept := sorted(client.options(name).model_fields_set - options.model_fields_set):
            flags = ", ".join("--" + option.replace("_", "-") for option in kept)
            said.append(f"Kept from before: {flags}. --reset-options forgets them.")
        (messages if as_json else console).print("\n".join([*said, *(() if wait else network.notices)]))
        follow(client, name, wait, as_json)


def list_(as_json: JsonFlag = False) -> None:
    """The stored networks and their reliability."""
    from netrel.results.estimate import Estimate
    from netrel_service.client import Client

    with Client() as client:
        networks = client.networks()
    if as_json:
        print_json([state.to_dict() for state in networks])
        return
    if not networks:
        console.print("No network is stored yet. Add one with `netrel import` or `netrel attach`.")
        return
    rows = []
    for state in networks:
        figures = ["", "", "", ""]
        if state.downtime_minutes_per_year is not None:
            estimate = Estimate(**state.model_dump(by_alias=False, include=set(Estimate.model_fields)))
            figures = [
                phrases.percentage(estimate),
                phrases.nines(estimate.unreliability),
                phrases.minutes(state.downtime_minutes_per_year),
                estimate.method,
            ]
        rows.append([state.name, state.status, state.node_count, state.link_count, *figures])
    headings = ("Name", "Status", "Nodes", "Links", "Reliability", "Nines", "Minutes down a year", "Method")
    print_table("Networks", headings, rows)
    for state in networks:
        if state.error:
            console.print(f"{state.name}: {state.error}")


def show(
    name: NameArgument,
    top: Annotated[int, typer.Option(min=0, help="Rows in each table of nodes and links.")] = 10,
    history: Annotated[
        bool, typer.Option("--history", help="List the analyses that are kept instead.")
    ] = False,
    wait: WaitFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """The results for one network. With --json, as `netrel analyze --json` gives them, with its status."""
    from netrel_service.client import Client

    with Client() as client:
        if wait:
            wait_for(client, name)
        state = client.state(name)
        if as_json and not history and state.analyzed_revision is None:
            print_json(state.to_dict())
        elif not history:
            print_results(client, name, as_json, top)
        elif as_json:
            print_json([entry.to_dict() for entry in client.history(name)])
        else:
            rows = [
                (
                    entry.revision,
                    entry.finished_at[:19].replace("T", " "),
                    phrases.percentage(entry.combined),
                    phrases.minutes(entry.downtime_minutes_per_year),
                    entry.combined.method,
                    "; ".join(entry.changes) or entry.reason,
                )
                for entry in client.history(name)
            ]
            headings = (
                "Revision",
                "Finished",
                "Reliability",
                "Minutes down a year",
                "Method",
                "What changed",
            )
            print_table(f"History of {name}", headings, rows)


@with_flags
def run(
    name: NameArgument,
    options: Options,
    wait: WaitFlag = False,
    reset_options: ResetFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Analyse a network again. Options given here are stored, and hold from now on."""
    from netrel_service.client import Client

    with Client() as client:
        client.queue(name, options, keep_options=not reset_options)
        follow(client, name, wait, as_json)


def delete(name: NameArgument) -> None:
    """Remove a network and its results. Of an attached graph, only what netrel wrote is removed."""
    from netrel_service.client import Client

    with Client() as client:
        is_attached = client.state(name).kind == "attached"
        client.delete(name)
    console.print(f"Deleted {name!r}." + (" The graph itself is as it was." if is_attached else ""))
