"""`netrel edit` and `accept`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from netrel.errors import InputError
from netrel.options.changes import Changes
from netrel_service.cli.asking import DryRunFlag, YesFlag, carry_out, tell, tell_of_undo
from netrel_service.cli.flags import JsonFlag, NameArgument, WaitFlag, with_flags
from netrel_service.cli.waiting import follow, wait_for

if TYPE_CHECKING:
    from netrel_service.client import ChangedNetwork


@with_flags
def edit(
    name: NameArgument,
    changes: Changes,
    mend: Annotated[
        bool,
        typer.Option("--mend", help="Take what is removed out of the settings and services that name it."),
    ] = False,
    wait: WaitFlag = False,
    dry_run: DryRunFlag = False,
    yes: YesFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Add or remove nodes, links and devices, or set availabilities. All the changes are made, or none."""
    from netrel_service.client import Client

    with Client() as client:

        def change(dry: bool) -> "ChangedNetwork":
            report = client.edit(name, changes, mend=mend, dry_run=dry)
            hint = [
                "With --mend, the edit takes these out of the settings and services."
            ] * report.needs_mending
            return report.model_copy(update={"warnings": (*report.warnings, *hint)})

        report = carry_out(change, dry_run=dry_run, yes=yes, as_json=as_json)
        if dry_run:
            return
        if report.losses or report.needs_mending:
            tell_of_undo(client, name, report, as_json)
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
        if client.state(name).analyzed_revision is None:  # As straight after a copy.
            wait_for(client, name)
        carry_out(build, dry_run=dry_run, yes=yes, as_json=as_json)
        for row in built:
            what = row.get("description", "")
            if row["kind"] == "switch":
                what = f"A switch on {row['linkName']} at {row['nodeName']}"
            elif row["kind"] == "link":
                kind = "tie" if row.get("normallyOpen") else "link"
                what = f"A {kind} {row['sourceName']} – {row['targetName']}"
            tell(f"{'Would add' if dry_run else 'Added'} {what[0].lower()}{what[1:]}.", as_json)
        if not dry_run:
            follow(client, name, wait, as_json)
