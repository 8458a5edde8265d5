"""`netrel changes` and `undo`."""

import shlex
from typing import TYPE_CHECKING, Annotated

import typer

from netrel.results.phrases import moment
from netrel_service.cli.asking import DryRunFlag, YesFlag, carry_out, tell
from netrel_service.cli.flags import JsonFlag, NameArgument, WaitFlag
from netrel_service.cli.tables.stored import print_changes
from netrel_service.cli.terminal import console, print_json
from netrel_service.cli.waiting import follow

if TYPE_CHECKING:
    from netrel_service.client import UndoReport


def changes(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A network's name. By default, all are listed.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the changes that can be undone or redone, newest first, with those of deleted networks."""
    from netrel_service.client import Client

    with Client() as client:
        found = client.changes(name)
    if as_json:
        print_json([change.to_dict() for change in found])
    elif found:
        print_changes(found)
    else:
        console.print("No change is kept.")


def undo(
    name: NameArgument,
    change: Annotated[
        str | None,
        typer.Option(
            "--change",
            metavar="ID",
            help="An id from `netrel changes`. By default, the last import, edit, accept or delete.",
        ),
    ] = None,
    redo: Annotated[
        bool, typer.Option("--redo", help="Make the change again. By default, the one undone last.")
    ] = False,
    new_name: Annotated[
        str | None, typer.Option("--as", metavar="NEW", help="Bring a deleted network back under this name.")
    ] = None,
    wait: WaitFlag = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Take back one change and nothing else. Later work that has to go with it is named.

    Repeat it to go further back. The last 20 changes are kept, for 7 days unless NETREL_UNDO_DAYS is set.
    """
    from netrel_service.client import Client

    def take_back(dry: bool) -> "UndoReport":
        nonlocal change
        report = client.undo(name, change, redo=redo, new_name=new_name, dry_run=dry)
        change = report.change_id  # The change that was shown is undone, whatever is made meanwhile.
        return report

    with Client() as client:
        report = carry_out(take_back, dry_run=dry_run, yes=yes, as_json=as_json)
        verb = ("Would redo" if redo else "Would undo") if dry_run else "Redid" if redo else "Undid"
        when = "" if redo else f", made {moment(report.made_at)}"
        tell(f"{verb} the {report.action} of {report.name!r}{when}: {report.description}.", as_json)
        if dry_run:
            return
        if not redo:
            again = shlex.join(["netrel", "undo", report.name, "--change", str(change), "--redo"])
            tell(f"`{again}` makes it again.", as_json)
        if report.exists:
            follow(client, new_name or name, wait, as_json)
        elif as_json:
            print_json(report.to_dict())
