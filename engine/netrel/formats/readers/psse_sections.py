"""Splits a PSS/E RAW file into its sections, and their lines into fields."""

import re
from collections import defaultdict
from typing import NamedTuple

from netrel.formats.columns.numerals import is_count, scalar
from netrel.formats.quoting import quoted
from netrel.formats.source import Source

_CASE = re.compile(r"\s*[01]\s*[,\s]\s*\d+\.?\d*\s*(?:[,\s]\s*(\d\d)\b.*|,?\s*/.*|,?)")
_FIELD = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^\s,/]*))\s*(,?)""")
_BUS = re.compile(r"\d+\s*,\s*'[^']*'\s*,\s*\d+\.\d*\s*,|(?i:0\s*/\s*END OF SYSTEM)")
_BUS_START = re.compile("[1-9]")
_END = re.compile(r"\s*0\s*(/.*|,*)")
_ORDER = (
    "bus; load; fixed shunt; generator; branch; system switching device; transformer; area; two-terminal dc; "
    "vsc dc; impedance correction; multi-terminal dc; multi-section line; zone; inter-area transfer; owner; "
    "facts device; switched shunt; gne device; induction machine; substation"
)
_OLDEST, _NEWEST = 32, 35


class Entry(NamedTuple):
    source: Source
    line: int
    fields: list[str]

    def text(self, index: int) -> str:
        return " ".join(self.fields[index].split()) if index < len(self.fields) else ""

    def number(self, index: int, default: float = 0) -> float:
        """Fields may be left empty, or left off the end."""
        value = scalar(self.text(index)) if self.text(index) else default
        if isinstance(value, str):
            raise self.source.error(self.line, f"field {index + 1} is {quoted(value)}. Give a number.")
        return float(value)

    def bus(self, index: int) -> str:
        """A minus sign marks the metered end."""
        if not is_count(digits := self.text(index).removeprefix("-")):
            raise self.source.error(
                self.line, f"expected a bus number, not {quoted(digits)}. Save the case with bus numbers."
            )
        return str(int(digits))


Sections = dict[str, list[Entry]]


def _first_line(source: Source) -> str:
    return next((line for line in source.head.split("\n") if line.strip() and not line.startswith("@!")), "")


def is_raw(source: Source) -> bool:
    case = _CASE.fullmatch(_first_line(source)[:300])
    is_marked = re.search(
        r"(?im)^\s{0,9}0\s{0,9}/\s{0,9}END OF|^ {0,9}\d+ {0,9}, {0,9}'[^'\n]*' {0,9},", source.head
    )
    return case is not None and is_marked is not None


def _fields(text: str) -> list[str]:
    """Commas or spaces separate them, and a slash starts a comment."""
    fields, start = [], 0
    while start < len(text) and text[start] != "/" and (field := _FIELD.match(text, start)):
        fields.append(field[1] or field[2] or field[3] or "")
        start = field.end()
    return fields


def split(source: Source) -> tuple[int, Sections]:
    """With the file's version."""
    lines = [(number, text.strip()) for number, text in enumerate(source.text.split("\n"), 1)]
    lines = [line for line in lines if not line[1].startswith("@!")]
    start = next((index for index, line in enumerate(lines) if line[1]), 0)
    case = _CASE.fullmatch(lines[start][1][:300]) if lines else None
    if case is None or not case[1] or not _OLDEST <= int(case[1]) <= _NEWEST:
        which = f"version {case[1]}" if case and case[1] else "no version that it states"
        raise source.error(
            lines[start][0] if lines else 1,
            f"this is PSS/E RAW of {which}, and netrel reads {_OLDEST} to {_NEWEST}. Save it as one of "
            "those, or convert it with MATPOWER's psse2mpc.",
        )
    if lines[start][1].startswith("1"):
        raise source.error(lines[start][0], "this holds changes to another case. Save the whole case.")
    version = int(case[1])
    body = [line for line in lines[start + 3 :] if line[1]]
    # Two lines of titles come first, unless they were empty and an editor has removed them.
    titles = [
        index for index, line in enumerate(lines[start + 1 : start + 3], start + 1) if _BUS.match(line[1])
    ]
    if titles:
        body = [line for line in lines[titles[0] :] if line[1]]
    order = [name for name in _ORDER.split("; ") if version > 33 or name != "system switching device"]
    # The system-wide section has only words where a bus has its number. Some writers leave it out.
    first_end = next((index for index, line in enumerate(body) if _END.fullmatch(line[1])), 0)
    is_wide = (
        bool(body) and not _BUS_START.match(body[0][1]) and (version > 33 or "SYSTEM" in body[first_end][1])
    )
    order = ["system-wide", *order] if is_wide else order

    sections: Sections = defaultdict(list)
    position = pending = 0
    for number, text in body:
        name = order[position] if position < len(order) else "further"
        if text.upper() == "Q":
            break
        if _END.fullmatch(text) and (not pending or "/" in text):
            # Some writers leave out the switching devices, or add sections, and then say what follows.
            following = re.search(r"(?i)BEGIN (TRANSFORMER|GENERATOR|BRANCH) DATA", text)
            position = order.index(following[1].lower()) if following else position + 1
            pending = 0
            continue
        record = Entry(source, number, _fields(text))
        sections[name].append(record)
        if name == "transformer":
            # Its later lines may be a bare 0, which otherwise ends a section.
            pending = pending - 1 if pending else 4 if record.number(2) else 3
    else:
        if position <= order.index("transformer"):
            raise source.error(
                body[-1][0] if body else 1, f"the file ends in its {order[position]} data. Is it cut short?"
            )
    return version, sections
