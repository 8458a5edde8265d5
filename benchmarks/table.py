"""What a subject hands back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Row = Sequence[object]


@dataclass(frozen=True)
class Target:
    """A cell that says what was aimed at, and whether it was reached."""

    wording: str
    is_met: bool
    must_hold: bool = False
    """Whether a miss also fails the run. It is written to the page either way."""

    def __str__(self) -> str:
        return f"{self.wording}: {'met' if self.is_met else '**missed**'}"


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Row]
    images: Mapping[str, bytes] = field(default_factory=dict)
    """The contents of files in docs/images, by name."""

    @property
    def fails_the_run(self) -> bool:
        cells = (cell for row in self.rows for cell in row)
        return any(isinstance(cell, Target) and cell.must_hold and not cell.is_met for cell in cells)

    def markdown(self) -> str:
        headings, *rows = (f"| {' | '.join(map(str, row))} |" for row in (self.headings, *self.rows))
        return "\n".join([headings, "|" + "---|" * len(self.headings), *rows])
