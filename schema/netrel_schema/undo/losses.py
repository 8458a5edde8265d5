"""The report of what a change takes away, before or after it is made."""

from collections.abc import Iterable
from itertools import islice

from netrel.record import Record
from netrel_schema.database.connection import Properties

_MOST_LISTED = 50
_MOST_FURTHER = 5_000


class ChangeReport(Record):
    losses: tuple[str, ...] = ()
    """What the change removes or overwrites, with the planner's own work first. `undo` brings it back."""
    further_losses: tuple[str, ...] = ()
    """If there are more than 50, what the last line of `losses` stands for."""
    warnings: tuple[str, ...] = ()
    change_id: str | None = None
    """What to give `undo`. Null in a dry run, and if nothing has changed."""


def abridged(lines: Iterable[str], most: int = _MOST_LISTED) -> tuple[str, ...]:
    rest = iter(lines)
    listed = tuple(islice(rest, most))
    return (*listed, f"and {more:,} more") if (more := sum(1 for _ in rest)) else listed


def reported(losses: Iterable[str], warnings: Iterable[str] = ()) -> Properties:
    """The fields of a `ChangeReport`."""
    lines = list(losses)
    return {
        "losses": abridged(lines),
        "further_losses": abridged(lines[_MOST_LISTED:], _MOST_FURTHER),
        "warnings": abridged(warnings),
    }
