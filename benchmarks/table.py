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
    """Whether a miss also fails the run. The console shows it either way."""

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

    def markdown(self, *, with_targets: bool = True) -> str:
        """Targets are for whoever runs the benchmarks. They mean nothing to a reader of the pages."""

        def text(cell: object) -> str:
            is_finding = isinstance(cell, Target) and not with_targets
            return f"{'' if cell.is_met else '**not** '}{cell.wording}" if is_finding else str(cell)

        kept = [at for at, heading in enumerate(self.headings) if with_targets or heading != "Target"]
        lines = ([text(row[at]) for at in kept] for row in (self.headings, *self.rows))
        headings, *rows = (f"| {' | '.join(line)} |" for line in lines)
        return "\n".join([headings, "|" + "---|" * len(kept), *rows])
