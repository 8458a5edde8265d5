"""`netrel edit` and `accept`."""

from typing import Annotated

import typer

from netrel.options.changes import Changes
from netrel_service.cli.flags import JsonFlag, NameArgument, WaitFlag, with_flags
from netrel_service.cli.terminal import console, messages
from netrel_service.cli.waiting import follow


@with_flags
def edit(name: NameArgument, changes: Changes, wait: WaitFlag = False, as_json: JsonFlag = False) -> None:
    """Add or remove nodes, links and devices, or set availabilities. All the changes are made, or none."""
    from netrel_service.client import Client

    with Client() as client:
        client.edit(name, changes)
        follow(client, name, wait, as_json)


def accept(
    name: NameArgument,
    ranks: Annotated[
        list[int] | None,
        typer.Argument(
            metavar="[RANK...]", min=1, max=10**6, help="Ranks of the links or switches. By default, 1."
        ),
    ] = None,
    wait: WaitFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Build recommended links or switches, and analyse the network again."""
    from netrel_service.client import Client

    with Client() as client:
        for row in client.accept(name, ranks or [1]):
            if "link" in row:
                built = f"switch on {row['linkName']} at {row['nodeName']}"
            else:
                kind = "tie" if row.get("normallyOpen") else "link"
                built = f"{kind} {row['sourceName']} – {row['targetName']}"
            (messages if as_json else console).print(f"Added a {built}.")
        follow(client, name, wait, as_json)
