"""Rows below a table's header that are no records: comments, totals, notes and repeated headers."""

import re
from itertools import chain, islice, pairwise

import numpy as np

from netrel.formats.draft import Records
from netrel.formats.tables.header import is_comment

_TOTAL = re.compile(r"(?i)(grand |sub)?totals?:?|sum|summe|gesamt|average|mean")


def without_commented_rows(records: Records, notices: list[str]) -> Records:
    """A whole row after a # may be commented out, or have an id such as #4."""
    first = next(iter(records.columns.values()), ())
    if "#" not in "".join(first):
        return records
    marked = [record for record, cell in enumerate(first) if cell.startswith("#")]
    if not marked or len(marked) == len(first):
        return records
    known = set(chain.from_iterable(islice(records.columns.values(), 3)))
    keep = np.ones(len(records), dtype=np.bool_)
    keep[marked] = [first[record][1:2] != " " and first[record][1:] not in known for record in marked]
    for is_kept, fate in ((False, "left out as comments"), (True, "read, since that may be part of an id")):
        if rows := [record for record in marked if keep[record] == is_kept]:
            notices.append(f"{records.at(rows[0])}: rows that start with # {fate}: {len(rows):,}.")
    return records.only(keep)


def without_stray_rows(records: Records, keys: tuple[str, ...], notices: list[str]) -> Records:
    """Without empty rows, comments, totals and notes, and headers repeated where files were joined."""
    first, last = records.columns[keys[0]], records.columns[keys[-1]]
    keep, notes = np.ones(len(records), dtype=np.bool_), []

    def filled(record: int) -> list[str]:
        return [column[record] for column in records.columns.values() if column[record]]

    if "" in last or keys[0] in first:
        for record, (start, end) in enumerate(zip(first, last, strict=True)):
            if (start, end) == (keys[0], keys[-1]):
                keep[record] = filled(record) != list(records.columns)
            elif not end and (not (cells := filled(record)) or is_comment(cells)):
                keep[record] = False
            elif not end and _is_note(cells, start):
                notes.append(record)
    # At the foot, a total or a note that is set apart may stand in the very column that holds the ids.
    foot = np.flatnonzero(keep)[-6:].tolist()
    for above, record in pairwise(foot):
        is_apart = records.places[record] > records.places[above] + 1
        below = foot[foot.index(record) :]
        if is_apart and len(records.columns) > 1 and all(len(filled(row)) == 1 for row in below):
            notes += below
    if len(keys) == 1 and len(foot) > 1 and _TOTAL.fullmatch(first[foot[-1]]):
        notes.append(foot[-1])
    if notes:
        notices.append(f"{records.at(min(notes))}: totals and notes left out: {len(set(notes)):,}.")
        keep[notes] = False
    return records if keep.all() else records.only(keep)


def _is_note(cells: list[str], first_end: str) -> bool:
    """For the filled cells of a row that lacks its last id."""
    if first_end:
        return _TOTAL.fullmatch(cells[0]) is not None
    return len(cells) == 1 or any(map(_TOTAL.fullmatch, chain.from_iterable(map(str.split, cells))))
