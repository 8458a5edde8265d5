"""What a planner should know about a result: what was assumed, left out or found to be wrong."""

import re
from collections.abc import Callable, Iterable
from typing import Any, Literal, get_args

from pydantic.alias_generators import to_snake

from netrel.record import Record

Weight = Literal["decisive", "possible", "routine"]
WEIGHTS: tuple[Weight, ...] = get_args(Weight)
_OPTION = re.compile(r"\{(\w+)\}")
_RECORD = re.compile(
    r": read '| is read as |made sources|are the sources|their id\.|along the lines|links ties"
)
_DOUBT = re.compile(r"left out|not used|taken|not meant", re.IGNORECASE)


class Notice(Record):
    code: str
    """What it is about, whatever the wording."""
    weight: Weight
    """decisive: it changes the answer. possible: it may. routine: it is said for the record."""
    words: str
    remedy: str = ""
    """What would settle it. Options stand in braces, by their JSON names, as in {repairHours}."""
    side: Literal["before", "after"] | None = None
    """In a what-if: the one network that it is about, if not both."""

    @property
    def text(self) -> str:
        """As in `warnings`, with the options as flags."""
        return self._worded(lambda name: "--" + to_snake(name).replace("_", "-"))

    @property
    def for_python(self) -> str:
        """With the options as keywords."""
        return self._worded(to_snake)

    def _worded(self, spell: Callable[[str], str]) -> str:
        remedy = _OPTION.sub(lambda name: spell(name[1]), self.remedy)
        opening = f"{self.side.capitalize()} the change:" if self.side else ""
        return " ".join(filter(None, (opening, self.words, remedy)))


def notice(code: str, weight: Weight, words: str, remedy: str = "") -> Notice:
    return Notice(code=code, weight=weight, words=words, remedy=remedy)


def by_weight(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(sorted(notices, key=lambda one: WEIGHTS.index(one.weight)))


def notice_fields(notices: Iterable[Notice]) -> dict[str, Any]:
    """The fields `notes` and `warnings` of a result."""
    notes = by_weight(notices)
    return {"notes": notes, "warnings": tuple(one.text for one in notes)}


def read_notices(texts: Iterable[str]) -> list[Notice]:
    """A network keeps what its reader said as text. Only a plain record of how it was read is routine."""
    return [
        notice("reading", "routine" if _RECORD.search(text) and not _DOUBT.search(text) else "possible", text)
        for text in texts
    ]
