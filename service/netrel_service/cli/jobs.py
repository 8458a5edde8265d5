"""`netrel schedule` and `cancel`."""

from typing import Annotated

import typer

from netrel.errors import InputError
from netrel_service.cli.flags import NameArgument
from netrel_service.cli.terminal import console


def schedule(
    name: NameArgument,
    cron: Annotated[
        str | None,
        typer.Argument(
            metavar="[CRON]", help="Minute, hour, day, month and weekday: '0 6 * * 1' is Mondays at 06:00."
        ),
    ] = None,
    timezone: Annotated[
        str, typer.Option(metavar="ZONE", help="The time zone of the schedule, such as Europe/Berlin.")
    ] = "UTC",
    remove: Annotated[bool, typer.Option("--remove", help="Remove the schedule.")] = False,
) -> None:
    """Analyse a network on a cron schedule, whether it has changed or not. Without one, show its schedule."""
    from netrel_service.client import Client

    if cron is not None and remove:
        raise InputError("Give a schedule or --remove, not both.")
    with Client() as client:
        following = client.schedule(name, cron, timezone) if cron is not None or remove else None
        state = client.state(name)
    said = (
        f"is analysed at '{state.schedule}' ({state.schedule_timezone})"
        if state.schedule
        else "has no schedule"
    )
    console.print(
        f"{name!r} {said}." + (f" The next run is at {following:%Y-%m-%d %H:%M}." if following else "")
    )


def cancel(name: NameArgument) -> None:
    """Stop a queued or running analysis. The last results stay, and the next change queues another."""
    from netrel_service.client import Client

    with Client() as client:
        was_active = client.cancel(name)
    console.print(
        f"Cancelled the analysis of {name!r}." if was_active else f"{name!r} is not being analysed."
    )
