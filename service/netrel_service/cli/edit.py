"""`netrel edit`, `accept` and `undo`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from netrel.errors import InputError
from netrel.options.changes import Changes
from netrel.results.phrases import moment
from netrel_service.cli.asking import DryRunFlag, YesFlag, carry_out, tell, tell_of_undo
from netrel_service.cli.flags import JsonFlag, NameArgument, WaitFlag, with_flags
from netrel_service.cli.terminal import print_json
from netrel_service.cli.waiting import follow

if TYPE_CHECKING:
    from netrel_service.client import ChangedNetwork


@with_flags
def edit(
    name: NameArgument,
    changes: Changes,
    wait: WaitFlag = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Add or remove nodes, links and devices, or set availabilities. All the changes are made, or none."""
    from netrel_service.client import Client

    with Client() as client:
        report = carry_out(
            lambda dry: client.edit(name, changes, dry_run=dry), dry_run=dry_run, yes=yes, as_json=as_json
        )
        if dry_run:
            return
        if report.losses:
            tell_of_undo(client, name, as_json)
        follow(client, name, wait, as_json)


def accept(
    name: NameArgument,
    ranks: Annotated[
        list[int] | None,
        typer.Argument(
            metavar="[RANK...]",
            min=1,
            max=10**6,
            help="Ranks of the links or switches. By default, the first.",
        ),
    ] = None,
    whole_plan: Annotated[bool, typer.Option("--all", help="Build the whole plan.")] = False,
    wait: WaitFlag = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Build recommended links or switches, and analyse the network again.

    The rest of the plan keeps its ranks, until the network changes otherwise or `netrel run` plans anew.
    """
    from netrel_service.client import Client

    if whole_plan and ranks:
        raise InputError("Give either ranks or --all.")
    built: list[dict[str, Any]] = []

    def build(dry: bool) -> "ChangedNetwork":
        built[:], report = client.accept(name, None if whole_plan else ranks or [1], dry_run=dry)
        return report

    with Client() as client:
        carry_out(build, dry_run=dry_run, yes=yes, as_json=as_json)
        for row in built:
            if "link" in row:
                what = f"switch on {row['linkName']} at {row['nodeName']}"
            else:
                kind = "tie" if row.get("normallyOpen") else "link"
                what = f"{kind} {row['sourceName']} – {row['targetName']}"
            tell(f"{'Would add' if dry_run else 'Added'} a {what}.", as_json)
        if not dry_run:
            follow(client, name, wait, as_json)


def undo(
    name: NameArgument,
    redo: Annotated[bool, typer.Option("--redo", help="Take back the last undo instead.")] = False,
    wait: WaitFlag = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Take back the last import, edit, accept or delete, with your labels, properties and relationships.

    Repeat it to go further back. The last 20 changes are kept, for 7 days unless NETREL_UNDO_DAYS is set.
    """
    from netrel_service.client import Client

    with Client() as client:
        report = carry_out(
            lambda dry: client.undo(name, redo=redo, dry_run=dry), dry_run=dry_run, yes=yes, as_json=as_json
        )
        verb = ("Would redo" if redo else "Would undo") if dry_run else "Redid" if redo else "Undid"
        when = "" if redo else f", made {moment(report.made_at)}"
        tell(f"{verb} the {report.action} of {report.name!r}{when}.", as_json)
        if dry_run:
            return
        if not redo:
            tell("`netrel undo --redo` makes it again.", as_json)
        if report.exists:
            follow(client, name, wait, as_json)
        elif as_json:
            print_json(report.to_dict())
