"""In a table of devices: which reclose, which are worked from afar, and how long each takes."""

from typing import NamedTuple

import numpy as np

from netrel import numerals
from netrel.arrays import Flags, Floats
from netrel.formats.assembly.device_tables import DeviceTable, flag_columns, kind_column, remote_column
from netrel.formats.columns.device_names import abilities, is_remote, truth
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.names import is_declined
from netrel.formats.columns.quantities import numeric_property
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.network.properties import LINK_NUMBERS
from netrel.options.availability import AvailabilityOptions
from netrel.options.reading import ReadingOptions


class Abilities(NamedTuple):
    """Both by the property that they go to, with a value for each row."""

    flags: dict[str, Flags]
    hours: dict[str, Floats]


def abilities_of(
    table: DeviceTable, options: ReadingOptions, used: set[str | None], notices: list[str]
) -> Abilities:
    rows = table.rows
    flags = _named(table, options)
    own, from_afar = (
        _hours(rows, name, options, used, notices) for name in ("switchingHours", "remoteHours")
    )
    remote, is_said = flags["remoteAt"], flags["remoteAt"].copy()
    if column := remote_column(rows, options):
        used.add(column)
        for row, said in enumerate(_remote_cells(rows, column)):
            if said is not None:
                remote[row], is_said[row] = said, True
    if not is_declined("remoteAt", options):
        limit = options.remote_below_hours
        limit = AvailabilityOptions.model_fields["switching_hours"].default if limit is None else limit
        if (is_quick := ~is_said & (own < limit)).any():
            notices.append(
                f"{rows.origin}: devices that take less than {limit:g} h are taken as remote, each in its "
                f"own time: {is_quick.sum():,}. If that is not meant, say --columns remoteAt=none."
            )
        remote |= is_quick | (~is_said & ~np.isnan(from_afar))
    # A remote device's one time is its own, and says nothing of how soon a crew isolates a fault.
    moves = remote & np.isnan(from_afar)
    hours = {
        "switchingHours": np.where(moves, np.nan, own),
        "remoteHours": np.where(moves, own, np.where(remote, from_afar, np.nan)),
    }
    return Abilities(flags, hours)


def _named(table: DeviceTable, options: ReadingOptions) -> dict[str, Flags]:
    """By each row's type, by columns such as Recloser, or else by the file's name."""
    rows, kind = table.rows, kind_column(table.rows)
    marks = flag_columns(rows, options)
    of_file = [] if kind or marks or "and" in table.title else abilities(table.title)
    found = [abilities(cell) for cell in rows.columns[kind]] if kind else [of_file] * len(rows)
    flags = {name: np.array([name in own for own in found], np.bool_) for name in ("recloserAt", "remoteAt")}
    for column, holds in marks.items():
        for name in flags.keys() & {holds, *abilities(column)}:
            flags[name] |= [bool(truth(cell)) for cell in rows.columns[column]]
    return {name: chosen & (not is_declined(name, options)) for name, chosen in flags.items()}


def _remote_cells(rows: Records, column: str) -> list[bool | None]:
    """None for a blank."""
    cells = rows.columns[column]
    said = list(map(is_remote, cells))
    if None in said:
        row = said.index(None)
        raise rows.error(
            row,
            f"{quoted(column)} is {quoted(cells[row])}. Give yes or no. If it is not about remote control, "
            "say --columns remoteAt=none.",
        )
    return [None if cell == "" else one for cell, one in zip(cells, said, strict=True)]


def _hours(
    rows: Records, name: str, options: ReadingOptions, used: set[str | None], notices: list[str]
) -> Floats:
    hours = None
    if meaning := meaning_of(name, rows.columns, options):
        used.add(meaning.column)
        mark = options.decimal_mark or numerals.decimal_mark(rows.columns[meaning.column][:1000])
        hours = numeric_property(rows, name, meaning, LINK_NUMBERS[name], mark, notices)
        if hours is not None:
            basis = f" ({meaning.basis})" if meaning.basis else ""
            notices.append(
                f"{rows.origin}: read {quoted(meaning.column)} as {name}{basis}. A link with several devices "
                "takes the longest."
            )
    return np.full(len(rows), np.nan) if hours is None else hours
