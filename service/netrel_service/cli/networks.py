"""`netrel import`, `list`, `show`, `run` and `delete`."""

from typing import TYPE_CHECKING, Annotated

import typer

from netrel.options.reading import ReadingOptions
from netrel.wording import counted
from netrel_schema.networks.some_options import SomeOptions
from netrel_service.cli.asking import DryRunFlag, YesFlag, carry_out, tell, tell_of_undo
from netrel_service.cli.flags import (
    ClearFlag,
    FilesArgument,
    JsonFlag,
    NameArgument,
    TopFlag,
    WaitFlag,
    option_names,
    with_flags,
)
from netrel_service.cli.loading import read_files
from netrel_service.cli.tables.stored import print_history, print_networks
from netrel_service.cli.terminal import console, messages, print_json
from netrel_service.cli.waiting import follow, print_results, wait_for

if TYPE_CHECKING:
    from netrel_service.client import ImportReport

ResetFlag = Annotated[bool, typer.Option("--reset-options", help="Forget the options given earlier.")]


@with_flags
def import_(
    files: FilesArgument,
    reading: ReadingOptions,
    options: SomeOptions,
    name: Annotated[
        str | None,
        typer.Option("--name", metavar="NAME", help="The name to store it under. By default, the file's."),
    ] = None,
    wait: WaitFlag = False,
    reset_options: ResetFlag = False,
    clear: ClearFlag = None,
    keep_edits: Annotated[
        bool,
        typer.Option(
            "--keep-edits", help="What was accepted, added, set or removed by hand wins over the file."
        ),
    ] = False,
    keep_data: Annotated[
        bool,
        typer.Option(
            "--keep-data", help="Keep what the last files gave and these lack, such as demand or valves."
        ),
    ] = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Store a network and queue its analysis.

    Importing under the same name again applies the difference. Options and hand-added properties stay.
    Whatever goes is named, and `netrel undo` brings it back.
    """
    from netrel_service.client import Client

    network = read_files(files, reading.beside(options))
    name = network.name if name is None else name

    def store(dry: bool) -> "ImportReport":
        with messages.status("Comparing" if dry else "Importing"):
            report = client.store(
                name,
                network,
                options,
                keep_options=not reset_options,
                keep_edits=keep_edits,
                dry_run=dry,
                clear=option_names(clear),
                keep_data=keep_data,
            )
        hint = ["To keep what the new files do not give, import them with --keep-data."] * bool(
            report.dropped_data
        )
        return report.model_copy(update={"warnings": (*report.warnings, *hint)})

    with Client() as client:
        report = carry_out(store, dry_run=dry_run, yes=yes, as_json=as_json)
        said = [
            f"{'Would store' if dry_run else 'Stored'} {name!r}: {counted(network.node_count, 'node')} and "
            f"{counted(network.link_count, 'link')}."
        ]
        if report.nodes_added < network.node_count or report.nodes_removed:
            said += [
                f"Nodes: {report.nodes_added} added, {report.nodes_removed} removed, "
                f"{report.nodes_changed} changed. Links: {report.links_added} added, "
                f"{report.links_removed} removed, {report.links_changed} changed."
            ]
        said += [f"The column {old!r} is stored as {new!r}." for old, new in report.renamed_columns.items()]
        if dry_run:
            tell("\n".join([*said, *network.notices]), as_json)
            return
        if kept := sorted(client.options(name).model_fields_set - options.model_fields_set):
            flags = ", ".join("--" + option.replace("_", "-") for option in kept)
            said.append(f"Kept from before: {flags}. --clear forgets some, and --reset-options all.")
        tell("\n".join([*said, *(() if wait else network.notices)]), as_json)
        if report.losses:
            tell_of_undo(client, name, report, as_json)
        follow(client, name, wait, as_json)


def list_(as_json: JsonFlag = False) -> None:
    """The stored networks and their reliability."""
    from netrel_service.client import Client

    with Client() as client:
        networks = client.networks()
    if as_json:
        print_json([state.to_dict() for state in networks])
        return
    if networks:
        print_networks(networks)
    else:
        console.print("No network is stored yet. Add one with `netrel import` or `netrel attach`.")


def show(
    name: NameArgument,
    top: TopFlag = 10,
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
        if history and as_json:
            print_json([entry.to_dict() for entry in client.history(name)])
        elif history:
            print_history(name, client.history(name))
        elif as_json and (state := client.state(name)).analyzed_revision is None:
            print_json(state.to_dict())
        else:
            print_results(client, name, as_json, top)


@with_flags
def run(
    name: NameArgument,
    options: SomeOptions,
    wait: WaitFlag = False,
    reset_options: ResetFlag = False,
    clear: ClearFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Analyse a network again. Options given here are stored, and hold from now on."""
    from netrel_service.client import Client

    with Client() as client:
        report = client.queue(name, options, keep_options=not reset_options, clear=option_names(clear))
        if losses := report.losses:
            tell("\n  ".join(["Removed or overwritten:", *losses]), as_json)
            tell_of_undo(client, name, report, as_json)
        follow(client, name, wait, as_json)


def delete(
    name: NameArgument,
    no_undo: Annotated[
        bool, typer.Option("--no-undo", help="Keep no copy, and forget the network's earlier changes too.")
    ] = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
) -> None:
    """Remove a network and its results. Of an attached graph, only what netrel wrote is removed."""
    from netrel_service.client import Client

    with Client() as client:
        is_attached = client.state(name).kind == "attached"
        report = carry_out(
            lambda dry: client.delete(name, can_undo=not no_undo, dry_run=dry),
            dry_run=dry_run,
            yes=yes,
            as_json=False,
        )
        if not dry_run:
            console.print(f"Deleted {name!r}." + (" The graph itself is as it was." if is_attached else ""))
        if not (dry_run or no_undo):
            tell_of_undo(client, name, report, as_json=False)
