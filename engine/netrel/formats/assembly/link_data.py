"""Matches the rows of a table, such as one of outage rates, to the links that another file lists."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.errors import InputError
from netrel.formats.draft import LinkData, Links
from netrel.formats.quoting import some


def match_rows(table: LinkData, listings: list[Links], closed: Flags, notices: list[str]) -> Integers:
    """For each record of the listings, taken together, its row in the table, or −1."""
    if table.records is not None:
        row_of = np.full(len(closed), -1)
        row_of[list(table.records)] = np.arange(len(table))
        return row_of
    link_ids = [identifier for links in listings for identifier in links.ids or [""] * len(links)]
    keys: list[Hashable] = list(link_ids)
    row_keys: list[Hashable] = list(table.ids or ())
    if table.ends is not None:
        keys = [
            frozenset(ends) for links in listings for ends in zip(links.sources, links.targets, strict=True)
        ]
        row_keys = list(map(frozenset, table.ends))
    records_of, unmatched = _grouped(keys), []
    row_of = np.full(len(keys), -1)
    for key, rows in _grouped(row_keys).items():
        records = records_of.get(key) if key else None
        if not records:
            unmatched += rows
            continue
        if len(rows) > len(records):
            raise table.error(
                rows[len(records)],
                f"its link already has a row, at {table.place_word} {table.places[rows[0]]}. Give each link "
                "one row."
                + (" If the rows are further links, say --repeated-links keep." if table.ends else ""),
            )
        by_id = {link_ids[record]: record for record in records}
        own_ids = [table.ids[row] for row in rows] if table.ids else []
        if len((by_id.keys() & own_ids) - {""}) == len(rows):
            records = [by_id[identifier] for identifier in own_ids]
        elif 1 < len(rows) < len(records):
            records = sorted(records, key=lambda record: bool(closed[record]))[: len(rows)]
        row_of[records] = rows
    _report(table, listings, np.sort(unmatched), int(((row_of < 0) & ~closed).sum()), notices)
    return row_of


def _grouped(keys: list[Hashable]) -> dict[Hashable, list[int]]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        places[key].append(place)
    return places


def _report(
    table: LinkData, listings: list[Links], unmatched: Integers, missed: int, notices: list[str]
) -> None:
    if len(unmatched) == len(table):
        known = [identifier for links in listings for identifier in (links.ids or ())[:3]]
        remedy = "If it describes links by their ids, give the file that lists those with it."
        if known:
            own = some((table.ids or ())[:3])
            remedy = f"Or make its ids, such as {own}, those of the links, such as {some(known[:3])}."
        raise InputError(
            f"{table.origin}: cannot tell a link's ends among {some(table.columns, 12) or 'its columns'}. "
            f"Name them, as in --columns source=NAME,target=NAME. {remedy}"
        )
    notice = f"{table.origin} is read as data on links listed elsewhere, matched by their "
    notice += "ends. --repeated-links keep makes its rows further links." if table.ends else "ids."
    notices.append(notice)
    if unmatched.size:
        notices.append(f"{table.origin}: rows that match no link left out: {table.where(unmatched)}.")
    if missed:
        notices.append(f"{table.origin}: links that it has no row for: {missed:,}.")
