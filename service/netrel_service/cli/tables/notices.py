"""Notices by their weight. The routine ones are kept for the end."""

from collections.abc import Iterable

from netrel.results.notices import Notice
from netrel_service.cli.terminal import console


def print_notices(notices: Iterable[Notice]) -> None:
    """All but the routine ones."""
    for notice in notices:
        if notice.weight == "decisive":
            console.print(notice.text, style="bold yellow")
        elif notice.weight == "possible":
            console.print(f"Note: {notice.text}", style="yellow")


def print_routine_notices(notices: Iterable[Notice]) -> None:
    if routine := [f"- {notice.text}" for notice in notices if notice.weight == "routine"]:
        console.print("\n".join(["For the record", *routine]), style="dim")
