"""Accounts for every file, sheet and table: what gave no records is named in a notice."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from netrel.errors import InputError
from netrel.formats.quoting import some


class UnknownColumnsError(InputError):
    """A table's column names say too little to read it. `columns` is as in the `Ledger`."""

    def __init__(self, message: str, columns: dict[str, dict[str, str]] | None = None) -> None:
        super().__init__(message)
        self.columns = columns or {}


@dataclass
class Ledger:
    """A part counts as left out until it is shown to be used, so a reader that forgets one hides nothing."""

    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    """By table, each of its columns with an example. They are known even if the reading then fails."""
    _offered: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    _used: set[str] = field(default_factory=set)

    def offer(self, owner: str, noun: str, parts: Mapping[str, str]) -> None:
        """`parts` has the name of each part of `owner`, under the origin that its records would have."""
        self._offered |= {origin: (owner, noun, name) for origin, name in parts.items()}

    def use(self, *origins: str) -> None:
        """For parts that are read but give no records of their own."""
        self._used.update(origins)

    def notices(self, origins: Iterable[str], said: Sequence[str]) -> list[str]:
        """`origins` are those of all the records that were read, and `said` the notices so far."""
        used: set[str] = set()
        for origin in {*origins, *self._used}:
            steps = origin.split("/")
            used.update("/".join(steps[:count]) for count in range(1, len(steps) + 1))
        left: dict[tuple[str, str], list[str]] = defaultdict(list)
        for origin, (owner, noun, name) in self._offered.items():
            if origin not in used and not any(n.startswith(f"{origin} ") and "left out" in n for n in said):
                left[owner, noun].append(name)
        return [f"{owner}: {noun} left out: {some(names, 60)}." for (owner, noun), names in left.items()]
