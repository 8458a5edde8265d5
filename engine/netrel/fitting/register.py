"""The assets whose rates are wanted: their ids, lengths, classes and dates of installation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.fitting.dates import day_first, read_dates, settled_order
from netrel.fitting.roles import candidates, check_named, is_declined, told_unit
from netrel.fitting.tables import BLANKS
from netrel.formats.columns.interpretation import interpret
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.names import find, squashed
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted, some
from netrel.options.reading import ReadingOptions
from netrel.units import DISTANCE
from netrel.wording import counted

_LIKE_LENGTH = re.compile(r"length|lange|laenge|longueur|longitud(?!e)|shapelen")


@dataclass(frozen=True)
class Register:
    records: Records
    """One for each asset, with its columns as text."""
    ids: list[str]
    keys: Sequence[str]
    """What the log calls each asset, which need not be its id."""
    km: Floats
    """NaN where there is no length, or it is 0."""
    copies: Floats
    """How many of a network's links bear each id."""
    own_data: dict[str, Floats] = field(default_factory=dict)
    """The failure data that the assets have already."""
    id_heading: str = "id"
    ends: dict[str, list[str]] = field(default_factory=dict)
    """The columns source and target, where the network's file may have no ids to match."""
    other_ids: frozenset[str] = frozenset()
    """Those of a network's nodes when its links are fitted, and the other way round."""


def register_of_table(
    records: Records, named_in_log: set[str], options: ReadingOptions, notices: list[str]
) -> Register:
    check_named(["id"], records.columns, records.origin, options)
    if not (names := id_columns(list(records.columns), options)):
        raise no_ids(records.origin, list(records.columns))
    if not len(records):
        raise InputError(f"{records.origin} lists no assets. Give it a row for each.")
    key = max(names, key=lambda name: len(named_in_log.intersection(records.columns[name])))
    if "" in records.columns[key]:
        has_id = np.array(list(map(bool, records.columns[key])))
        notices.append(
            f"{records.origin}: rows with no id left out: {records.where(np.flatnonzero(~has_id))}."
        )
        records = records.only(has_id)
    ids = list(records.columns[key])
    if len(set(ids)) < len(ids):
        first: dict[str, int] = {}
        record = next(at for at, name in enumerate(ids) if first.setdefault(name, at) != at)
        raise records.error(
            record,
            f"{quoted(ids[record])} is also at {records.place_word} {records.places[first[ids[record]]]}. "
            "Give each asset one row with its whole length, or name other ids with --columns id=NAME.",
        )
    if squashed(key) != "id":
        notices.append(f"{records.origin}: read {quoted(key)} as id.")
    return Register(records, ids, ids, _lengths(records, options, notices), np.ones(len(ids)))


def id_columns(names: list[str], options: ReadingOptions) -> list[str]:
    chosen = find(options.columns.get("linkId") or options.columns.get("nodeId"), names)
    return [chosen] if chosen and "id" not in options.columns else candidates("id", names, options)


def no_ids(where: str, names: list[str]) -> InputError:
    return InputError(
        f"{where}: cannot tell which of {some(names, 12)} holds the ids. Say --columns id=NAME."
    )


def length_column(names: list[str], options: ReadingOptions) -> str | None:
    if meaning := meaning_of("lengthKm", names, options):
        return meaning.column
    return next((name for name in names if _LIKE_LENGTH.search(squashed(name))), None)


def _lengths(records: Records, options: ReadingOptions, notices: list[str]) -> Floats:
    if is_declined("lengthKm", options):
        return np.full(len(records), np.nan)
    check_named(["lengthKm"], records.columns, records.origin, options)
    column = length_column([name for name, cells in records.columns.items() if any(cells)], options)
    if column is None:
        return np.full(len(records), np.nan)
    unit = told_unit(column, options)
    if unit is None and (last := re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", column)[-1:]):
        unit = last[0] if squashed(last[0]) in DISTANCE else None
    # Under a plain name, the readers of networks take the unit from wherever it is given.
    plain = column if unit or meaning_of("lengthKm", [column], ReadingOptions()) else "length"
    columns = {
        name: cells for name, cells in records.columns.items() if re.search("units?$|uom$", squashed(name))
    }
    reading = ReadingOptions(
        columns={"lengthKm": column} if unit else {},
        units={column: unit} if unit else {},
        decimal_mark=options.decimal_mark,
    )
    said: list[str] = []
    read = interpret(replace(records, columns=columns | {plain: records.columns[column]}), reading, said)
    if "lengthKm" not in read:
        raise InputError(
            f"{records.origin}: {quoted(column)} gives no unit. Say --units {quoted(column + '=m')} "
            "(or km, ft, mi), or --columns lengthKm=none for rates by asset."
        )
    notices += said
    km = np.asarray(read["lengthKm"], np.float64)
    return np.where(km > 0, km, np.nan)


def installation_years(records: Records, options: ReadingOptions, notices: list[str]) -> Floats:
    """The moment from which each asset was surely there, NaN where not known.

    That is the end of the year or day that is given. Assets are replaced because they fail, so a fault within
    that time is often the old asset's.
    """
    check_named(["installed"], records.columns, records.origin, options)
    filled = [name for name, cells in records.columns.items() if any(cells)]
    # "In service" and "Construction" may hold words, and then say nothing of when.
    names = [
        name
        for name in candidates("installed", filled, options)
        if "installed" in options.columns or re.search(r"\d\d", " ".join(records.columns[name]))
    ]
    readings = []
    for column in names:
        said: list[str] = []
        order = settled_order(records, [column], options, said) or day_first(records, column, said)
        cells = ["" if cell.lower() in ("0", "9999", "unknown") else cell for cell in records.columns[column]]
        dates = read_dates(cells, order)
        readings.append((int((~np.isnan(dates.days)).sum()), column, dates, said))
    if not readings:
        if not is_declined("installed", options):
            notices.append(
                f"{records.origin} has no dates of installation, so every asset counts as there for all the "
                "years. If it has, say --columns installed=NAME."
            )
        return np.full(len(records), np.nan)
    read, column, dates, said = next((found for found in readings if found[0]), readings[0])
    unreadable = np.flatnonzero(np.isnan(dates.days) & ~dates.is_blank)
    notices += said
    if unreadable.size:
        complaint = f"{quoted(column)} is {quoted(records.columns[column][unreadable[0]])}, which is no date"
        if unreadable.size > read:
            raise records.error(
                int(unreadable[0]),
                f"{complaint}. Write 1985 or 1985-12-31, or say --columns installed=NAME (or none).",
            )
        notices.append(
            f"{records.at(int(unreadable[0]))}: {complaint}. Such cells: {records.where(unreadable)}."
        )
    if squashed(column) != "installed":
        notices.append(f"{records.origin}: read {quoted(column)} as installed.")
    if unknown := len(records) - read:
        notices.append(
            f"{records.origin}: no date of installation is known for {counted(unknown, 'asset')}. "
            "Such an asset counts as there for all the years."
        )
    return dates.latest_years


def classes_of(
    records: Records, by: Sequence[str], notices: list[str]
) -> tuple[Integers, list[dict[str, str | None]]]:
    """Each asset's class, and each class's values. Letter case is ignored, and a blank is a value."""
    columns: dict[str, list[str | None]] = {}
    for wanted in by:
        if (name := find(wanted, records.columns)) is None:
            raise InputError(
                f"--by: {records.origin} has no column {quoted(wanted)}. It has {some(records.columns, 30)}."
            )
        first_spelling: dict[str, str | None] = dict.fromkeys(BLANKS)
        values = {
            cell: first_spelling.setdefault(" ".join(cell.casefold().split()), cell)
            for cell in dict.fromkeys(records.columns[name])
        }
        if merged := [cell for cell, value in values.items() if value not in (None, cell)]:
            notices.append(
                f"{records.origin}: in {quoted(name)}, {some(merged)} count as their other spelling."
            )
        columns[name] = list(map(values.__getitem__, records.columns[name]))
        if blank := columns[name].count(None):
            notices.append(
                f"{records.origin}: {quoted(name)} is blank for {counted(blank, 'asset')}. "
                "A blank counts as a value of its own."
            )
    if not columns:
        return np.zeros(len(records), np.int64), [{}]
    numbers: dict[tuple[str | None, ...], int] = {}
    members = [numbers.setdefault(key, len(numbers)) for key in zip(*columns.values(), strict=True)]
    return np.array(members, np.int64), [dict(zip(columns, key, strict=True)) for key in numbers]
