"""Tables, JSON and progress on the terminal. A planner's text is always shown as typed, never as markup."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from netrel_service.cli.help import stated_width

if TYPE_CHECKING:
    from netrel.runner import Runner

console = Console(markup=False, emoji=False, highlight=False)
messages = Console(markup=False, emoji=False, highlight=False, stderr=True)
if not console.is_terminal and not stated_width():
    console.width = max(console.width, 140)


def say(text: str) -> None:
    """A message beside the results, on standard error."""
    messages.print(text, soft_wrap=True)


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(Text(heading), overflow="fold")
    for row in rows:
        table.add_row(*(Text("" if cell is None else str(cell)) for cell in row))
    if title:
        console.print(title, style="bold")
    console.print(table)
    console.print()


def stage_text(stage: str, fraction: float | None) -> Text:
    return Text(stage if fraction is None else f"{stage} {fraction:.0%}")


@contextmanager
def showing_progress() -> Iterator["Runner"]:
    """A `Runner` whose stages appear beside a spinner, when there is a terminal to show it."""
    from netrel.runner import Runner

    with messages.status("Starting") as status:

        class SpinnerRunner(Runner):
            def report(self, stage: str, fraction: float | None = None) -> None:
                status.update(stage_text(stage, fraction))

        yield SpinnerRunner()
