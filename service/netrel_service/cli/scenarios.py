"""`netrel copy`, `rename` and `diff`."""

import uuid
from typing import Annotated

import typer

from netrel_service.cli.asking import tell
from netrel_service.cli.flags import JsonFlag, NameArgument, WaitFlag
from netrel_service.cli.tables.scenarios import print_scenarios
from netrel_service.cli.terminal import console, messages, print_json
from netrel_service.cli.waiting import follow, wait_for

NewArgument = Annotated[str, typer.Argument(metavar="NEW", help="A name that no network has.")]


def copy(name: NameArgument, new: NewArgument, wait: WaitFlag = False, as_json: JsonFlag = False) -> None:
    """Make a scenario: a copy with the same properties, options and services, to change and compare.

    The copy of an attached graph is an imported network, which `netrel edit` and `accept` can change.
    Your own labels and relationships stay with the original, as do its history and schedule.
    """
    from netrel_service.client import Client

    with Client() as client:
        with messages.status("Copying"):
            client.copy(name, new, uuid.uuid4().hex)
        tell(f"Copied {name!r} to {new!r}.", as_json)
        follow(client, new, wait, as_json)


def rename(name: NameArgument, new: NewArgument) -> None:
    """Give a network another name. Its results, history, subgraphs and changes to undo go with it."""
    from netrel_service.client import Client

    with Client() as client, messages.status("Renaming"):
        client.rename(name, new)
    console.print(f"{name!r} is now {new!r}. Queries and alerts of your own that name it need the new name.")


def diff(
    name: NameArgument,
    other: Annotated[str, typer.Argument(metavar="OTHER", help="The scenario to compare with it.")],
    as_json: JsonFlag = False,
) -> None:
    """Two stored networks side by side: figures, who gains and who loses, and what the second costs."""
    from netrel_service.client import Client

    with Client() as client:
        for network in (name, other):
            client.check(network)
            wait_for(client, network)
        result = client.scenarios(name, other)
    if as_json:
        print_json(result.to_dict())
    else:
        print_scenarios(result)
