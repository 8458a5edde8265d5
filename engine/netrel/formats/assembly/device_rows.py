"""Gathers the rows of a table of devices into data on the links that they are on."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats.assembly.device_abilities import abilities_of
from netrel.formats.assembly.device_tables import DeviceTable, flag_columns, kind_column, state_column
from netrel.formats.assembly.fitting import listed_ends
from netrel.formats.columns.device_columns import united
from netrel.formats.columns.device_names import kind_of, says_tie, truth
from netrel.formats.columns.names import squashed
from netrel.formats.columns.status import NOT_THERE
from netrel.formats.draft import LinkData, Links, Records
from netrel.formats.quoting import quoted, some
from netrel.network.devices import sides_named
from netrel.options.reading import ReadingOptions
from netrel.wording import counted

_IS_OPEN = dict.fromkeys(("open", "opened", "normallyopen", "npero"), True)
_IS_OPEN |= dict.fromkeys(("closed", "shut", "normallyclosed", "nperc", "nc"), False)


def as_link_data(
    table: DeviceTable,
    listings: list[Links],
    names: Mapping[str, str],
    options: ReadingOptions,
    notices: list[str],
) -> LinkData:
    """A row for each record of the listings that has a device. `names` has the nodes' names."""
    rows, ends = table.rows, listed_ends(listings)
    records_of = _records_of_rows(table, listings, ends, notices)
    used, later = {table.node_column, table.link_column}, list[str]()
    kinds = _kinds(table, options, used, later)
    is_tie = _ties(table, listings, options, used, later)
    flags, times = abilities_of(table, options, used, later)
    flags["openAt"] = np.array(is_tie, np.bool_)
    if absent := _absent(rows):
        later.append(f"{rows.origin}: devices that are not in service left out: {rows.where(absent)}.")

    found: dict[int, dict[str, Any]] = {}
    counts = dict.fromkeys(("breakerAt", "switchAt"), 0)
    for row in sorted(records_of.keys() - set(absent)):
        if not (kind := kinds[row]):
            continue
        counts[kind] += 1
        for record in records_of[row]:
            nodes = _nodes(table, row, ends[record], names)
            link = found.setdefault(record, {"place": rows.places[row]})
            for name in (kind, *(name for name, chosen in flags.items() if chosen[row])):
                link[name] = united(link.get(name), nodes)
            for name, hours in times.items():
                link[name] = np.fmax(link.get(name, np.nan), hours[row])

    place = "at the first of each row's two nodes" if table.node_column is None else "each at its row's node"
    notices.append(
        f"{rows.origin} is read as a table of devices, {place}: {counted(counts['breakerAt'], 'breaker')} "
        f"and {counted(counts['switchAt'], 'switch')}, on {counted(len(found), 'link')}."
    )
    notices += later
    if unused := [name for name in rows.columns if name not in used and name != "column1"]:
        notices.append(f"{rows.origin}: columns left out: {some(unused, 12)}.")
    columns: dict[str, Any] = {name: [link.get(name) for link in found.values()] for name in counts}
    for name in flags:
        if any(cells := [link.get(name) for link in found.values()]):
            columns[name] = cells
    if "openAt" in columns:
        columns["normallyOpen"] = list(map(bool, columns["openAt"]))
    for name, hours in times.items():
        if not np.isnan(hours).all():
            columns[name] = np.array([link[name] for link in found.values()])
    return LinkData(
        origin=rows.origin,
        places=[link["place"] for link in found.values()],
        place_word=rows.place_word,
        columns=columns,
        records=list(found),
    )


def _records_of_rows(
    table: DeviceTable, listings: list[Links], ends: list[tuple[str, str]], notices: list[str]
) -> dict[int, list[int]]:
    rows = table.rows
    ids = [identifier for links in listings for identifier in links.ids or [""] * len(links)]
    records: dict[Hashable, list[int]] = defaultdict(list)
    keys: list[Hashable] = list(ids) if table.ends is None else list(map(frozenset, ends))
    for record, key in enumerate(keys):
        records[key].append(record)
    found, shared = {}, []
    for row in range(len(rows)):
        own_id = "" if table.link_ids is None else table.link_ids[row]
        if table.ends is None:
            matches = records.get(own_id, []) if own_id else []
        else:
            matches = records.get(frozenset(table.ends[row]), [])
            matches = [record for record in matches if ids[record] == own_id != ""] or matches
        if matches:
            found[row] = matches
            shared += [row] * (len(matches) > 1)
    if not found:
        known = some(list(filter(None, ids))[:3])
        raise InputError(
            f"{rows.origin} lists devices on links such as {some(list(table.link_ids or ())[:3])}, but "
            + (f"the links have ids such as {known}." if known else "the links have no ids.")
            + " Give the links the same ids in both files."
        )
    if unmatched := [row for row in range(len(rows)) if row not in found]:
        notices.append(f"{rows.origin}: devices that match no link left out: {rows.where(unmatched)}.")
    if shared:
        notices.append(f"{rows.origin}: devices put on each of the links that match: {rows.where(shared)}.")
    return found


def _nodes(table: DeviceTable, row: int, listed: tuple[str, str], names: Mapping[str, str]) -> list[str]:
    pair = table.ends[row] if table.ends else listed
    if table.node_column is None:
        return [pair[0]]
    cell = table.rows.columns[table.node_column][row]
    if sides := sides_named(cell, pair) or sides_named(cell, [names.get(node, node) for node in pair]):
        return [pair[side] for side in sides]
    link = "its link" if table.ends or table.link_ids is None else f"link {quoted(table.link_ids[row])}"
    raise table.rows.error(
        row,
        f"{quoted(table.node_column)} is {quoted(cell)}, which is no end of {link}. "
        f"Give {quoted(pair[0])}, {quoted(pair[1])}, from, to or both.",
    )


def _kinds(
    table: DeviceTable, options: ReadingOptions, used: set[str | None], notices: list[str]
) -> list[str | None]:
    """The property of each row's device. None for a row that says that there is none."""
    rows, column = table.rows, kind_column(table.rows)
    kinds = list(map(kind_of, rows.columns[column] if column else [""] * len(rows)))
    used.add(column)
    flags = {name: holds for name, holds in flag_columns(rows, options).items() if holds != "normallyOpen"}
    for name, holds in flags.items():
        used.add(name)
        for row, cell in enumerate(rows.columns[name]):
            if truth(cell) and kinds[row] != "breakerAt":
                kinds[row] = "breakerAt" if holds == "recloserAt" else holds
    if "switchAt" in flags.values():
        return kinds
    # A file of fuses, or a column "Fuse ID", says it for all. One of "fuses and switches" does not.
    titles = [table.title, *(name for name in rows.columns if name not in used)]
    said = {kind_of(title) for title in titles if "time" not in squashed(title)} - {None}
    is_breakers = said == {"breakerAt"} and not flags and "switch" not in table.title
    if unsaid := [row for row, kind in enumerate(kinds) if kind is None]:
        types = sorted({rows.columns[column][row] for row in unsaid} - {""}) if column else []
        which = f"of type {some(types)}" if types else "not marked otherwise" if flags else "without a type"
        taken = "breakers, which open by themselves" if is_breakers else "switches, which must be opened"
        notices.append(f"{rows.origin}: devices {which} are taken as {taken}: {len(unsaid):,}.")
    return [kind or ("breakerAt" if is_breakers else "switchAt") for kind in kinds]


def _ties(
    table: DeviceTable,
    listings: list[Links],
    options: ReadingOptions,
    used: set[str | None],
    notices: list[str],
) -> list[bool]:
    """An open switch carries nothing, and neither does a closed valve."""
    rows, kind, state = table.rows, kind_column(table.rows), state_column(table.rows)
    kinds = rows.columns[kind] if kind else [""] * len(rows)
    titles = "".join([table.title, *map(squashed, rows.columns)])
    is_water = "valve" in titles or "pipe" in titles
    is_water |= any("initialStatus" in links.columns for links in listings)
    is_valve = [is_water or "valve" in cell.lower() for cell in kinds]
    is_tie = [says_tie(cell) for cell in kinds]
    flags = [name for name, holds in flag_columns(rows, options).items() if holds == "normallyOpen"]
    for name in dict.fromkeys([*flags, *filter(None, [state])]):
        used.add(name)
        for row, cell in enumerate(rows.columns[name]):
            is_open = _is_open(cell, name, is_flag=name in flags)
            if is_open is not None:
                is_tie[row] |= is_open != (is_valve[row] and name not in flags)
            elif truth(cell) is None and squashed(cell) not in {*NOT_THERE, "inservice", "active"}:
                remedy = "yes or no" if name in flags else "open or closed"
                raise rows.error(row, f"{quoted(name)} is {quoted(cell)}. Give {remedy}.")
            elif cell not in ("", "-") and truth(cell) is not None:
                notices.append(f"{rows.origin}: {quoted(name)} is not used. Write open or closed in it.")
    if count := sum(is_tie):
        what = (
            "devices marked as normally open" if flags else "closed valves" if is_water else "open switches"
        )
        notices.append(f"{rows.origin}: {what} make their links ties, which carry nothing: {count:,}.")
    return is_tie


def _is_open(cell: str, column: str, is_flag: bool) -> bool | None:
    name = squashed(column)
    if is_flag or "open" in name or "closed" in name:
        if (said := truth(cell)) is not None:
            return None if cell in ("", "-") else said != ("closed" in name and not is_flag)
    elif cell in ("NO", "N.O."):
        return True
    return _IS_OPEN.get(squashed(cell))


def _absent(rows: Records) -> list[int]:
    cells = rows.columns.get(state_column(rows) or "", ())
    return [row for row, cell in enumerate(cells) if squashed(cell) in NOT_THERE]
