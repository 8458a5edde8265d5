"""From columns such as Fuse, Disconnector and N/O to breakerAt, switchAt and normallyOpen."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from netrel.formats.columns.device_names import (
    DeviceColumn,
    abilities,
    device_column,
    is_plain_kind,
    is_remote,
    kind_of,
    says_tie,
    truth,
)
from netrel.formats.columns.names import find, is_declined, squashed
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.network.devices import sides_named
from netrel.network.properties import DEVICE_INPUTS, Column, plain_values
from netrel.options.reading import ReadingOptions

Ends = Sequence[tuple[str, str] | None]
"""For each row, the ends of its link as they are listed. None for a row that matches no link."""

_STATES = ("status", "state", "normalstate", "normalstatus", "normalposition")
_ALL = -1


@dataclass
class Reading:
    """What one column says."""

    column: str
    holds: str
    is_meant: bool
    """It has the property's own name or the user chose it, so it cannot be about something else."""
    devices: list[tuple[int, str, int]] = field(default_factory=list)
    """Row, property and side."""
    ties: list[int] = field(default_factory=list)
    closed: list[int] = field(default_factory=list)
    """The rows that say outright that they are no tie."""
    endless: int = 0
    """Devices whose cell names no end."""
    idle: list[int] = field(default_factory=list)
    """Rows with remote control, and no device for it to work."""
    unreadable: list[int] = field(default_factory=list)
    is_mistaken: bool = False
    """The unreadable cells are slips, rather than signs of a column about something else."""

    @property
    def understood(self) -> int:
        return len({row for row, _, _ in self.devices}.union(self.ties))


def candidates(
    columns: Mapping[str, Column], options: ReadingOptions
) -> Iterator[tuple[str, DeviceColumn, bool]]:
    """The columns that may hold devices by their names, and whether each is certainly meant to."""
    chosen = {find(column, columns): key for key, column in options.columns.items()}
    for name in columns:
        named = device_column(name)
        if name in chosen:
            if chosen[name] in DEVICE_INPUTS:
                yield name, DeviceColumn(chosen[name], named.side if named else None), True
        elif named and not is_declined(named.holds, options):
            yield name, named, name in DEVICE_INPUTS
        elif (
            squashed(name) in _STATES and not is_declined("normallyOpen", options) and _has_tie(columns[name])
        ):
            yield name, DeviceColumn("state"), False


def _has_tie(cells: Column) -> bool:
    try:
        return any(map(says_tie, set(cells)))
    except TypeError:  # Lists, which are no states.
        return False


def columns_with_devices(columns: Mapping[str, Column], ends: Ends, options: ReadingOptions) -> list[str]:
    """Those that `read_devices` would take a device or a tie from, or refuse."""
    return [
        reading.column
        for reading in _readings(columns, ends, {}, options)
        if reading.is_mistaken or (reading.understood and not reading.unreadable)
    ]


def read_devices(
    records: Records, ends: Ends, names: Mapping[str, str], options: ReadingOptions, notices: list[str]
) -> None:
    """Adds the properties to the columns, with each end as a node's id. `names` has the nodes' names."""
    found: dict[str, list[Any]] = {}
    taken = []
    for reading in _readings(records.columns, ends, names, options):
        column = reading.column
        if reading.unreadable:
            _report_unreadable(records, reading, ends, notices)
            continue
        if reading.holds == "normallyOpen" or reading.ties:
            is_tie = found.setdefault("normallyOpen", [False] * len(records))
            for row in reading.ties:
                is_tie[row] = True
        for row, name, side in reading.devices:
            if name not in found:
                found[name] = [None] * len(records)
            found[name][row] = united(found[name][row], [(ends[row] or ())[side]])
        if reading.idle:
            notices.append(
                f"{records.origin}: {quoted(column)} is not used for links that have no device in this "
                f"table: {records.where(reading.idle)}. For a remote switch, name its end under remoteAt."
            )
        if reading.endless:
            notices.append(
                f"{records.origin}: {quoted(column)} does not say at which end of its link a device is, so "
                f"it is taken to be at the end listed first: {reading.endless:,}. Write a node's id, from, "
                "to or both to say."
            )
        if reading.understood and column not in DEVICE_INPUTS:
            held = sorted({name for _, name, _ in reading.devices}) + ["normallyOpen"] * bool(reading.ties)
            taken.append((column, held))
        elif column in DEVICE_INPUTS:
            del records.columns[column]
    if taken:
        listed = ", ".join(f"{quoted(column)} as {' and '.join(held)}" for column, held in taken)
        notices.append(
            f"{records.origin}: read {listed}. If that is not meant, say --columns {taken[0][1][0]}=none."
        )
    for name in DEVICE_INPUTS:
        if name in records.columns:
            records.columns[f"file_{name}"] = records.columns.pop(name)
    records.columns.update(found)


def united(first: Any, second: Any) -> list[str] | None:
    """The ends that have a device in either of two lists."""
    return sorted({*(first or ()), *(second or ())}) or None


def _readings(
    columns: Mapping[str, Column], ends: Ends, names: Mapping[str, str], options: ReadingOptions
) -> list[Reading]:
    """Each column's own reading, and then what follows from the others."""
    readings = list(_own_readings(columns, ends, names, options))
    sound = [one for one in readings if not one.unreadable]
    closed = {row for one in sound for row in one.closed}
    for reading in sound:
        if reading.holds == "openAt":
            reading.ties = [row for row, _, _ in reading.devices if row not in closed]
    fitted: dict[int, set[int]] = defaultdict(set)
    for row, name, side in (device for one in sound for device in one.devices):
        if name != "remoteAt":
            fitted[row].add(side)
    fitted |= {row: {0, 1} for one in sound for row in one.ties if row not in fitted}
    for reading in sound:
        if reading.holds == "remoteAt":
            _fit_remote(reading, fitted)
    # With no device in sight, "Remote" is more likely the far end of a cable.
    return [one for one in readings if fitted or one.holds != "remoteAt" or one.is_meant or one.idle]


def _fit_remote(reading: Reading, fitted: Mapping[int, set[int]]) -> None:
    """A plain yes, which has no side, is about all the devices of its link."""
    said, reading.devices = reading.devices, []
    for row, name, side in said:
        if side != _ALL and (reading.is_meant or row in fitted):
            reading.devices.append((row, name, side))
        elif row in fitted:
            reading.devices += [(row, name, end) for end in sorted(fitted[row])]
        elif fitted or side == _ALL:
            reading.idle.append(row)


def _own_readings(
    columns: Mapping[str, Column], ends: Ends, names: Mapping[str, str], options: ReadingOptions
) -> Iterator[Reading]:
    found = list(candidates(columns, options))
    is_grid = any(named.holds in ("breakerAt", "normallyOpen") for _, named, _ in found)
    for column, named, is_meant in found:
        cells = plain_values(columns[column])
        reading = Reading(column, named.holds, is_meant)
        filled = [
            (row, cell, pair)
            for row, (cell, pair) in enumerate(zip(cells, ends, strict=True))
            if pair and cell is not None and cell != ""
        ]
        if named.holds == "state":
            reading.ties = [row for row, cell, _ in filled if says_tie(cell)]
        elif named.holds == "kind":
            _read_kinds(reading, filled, named.side)
        else:
            _read_ends(reading, filled, named.side, names, _digits_are_flags(column, filled, ends))
            if column not in DEVICE_INPUTS and named.holds in ("breakerAt", "switchAt"):
                reading.devices += [
                    (row, more, side) for more in abilities(column) for row, _, side in reading.devices
                ]
        reading.devices = [device for device in reading.devices if not is_declined(device[1], options)]
        # Not every link can be open: this is a "tie" between people, or something else again.
        if len(reading.ties) == len(cells) > 1 and not is_meant:
            reading.unreadable, reading.ties, reading.devices = reading.ties, [], []
        # In a data network, "switch" may well name the end of most links that is one.
        is_doubtful = named.holds in ("kind", "remoteAt") or (squashed(column) == "switch" and not is_grid)
        if reading.unreadable:
            reading.is_mistaken = is_meant or (not is_doubtful and _has_slips(reading, named, cells, ends))
        # "Protection" and "Device" mostly mean something else, and deserve no notice then.
        if named.holds != "kind" or reading.understood:
            yield reading


def _digits_are_flags(column: str, filled: list[tuple[int, Any, tuple[str, str]]], ends: Ends) -> bool:
    """Whether 1 and 0 say yes and no, rather than name nodes."""
    if column == "normallyOpen":
        return True
    if any(truth(cell) is None for _, cell, _ in filled):
        return False
    if column in DEVICE_INPUTS:
        return {"0", "1"}.isdisjoint(node for pair in ends for node in pair or ())
    return not all(str(cell).removesuffix(".0") in pair for _, cell, pair in filled)


def _read_kinds(reading: Reading, filled: list[tuple[int, Any, tuple[str, str]]], side: int | None) -> None:
    for row, cell, _ in filled:
        if says_tie(cell) and cell != "NO":
            reading.ties.append(row)
        elif is_plain_kind(cell):
            reading.devices += [(row, name, side or 0) for name in (str(kind_of(cell)), *abilities(cell))]
            reading.endless += side is None
        elif truth(cell) is not False:
            reading.unreadable.append(row)


def _read_ends(
    reading: Reading,
    filled: list[tuple[int, Any, tuple[str, str]]],
    side: int | None,
    names: Mapping[str, str],
    are_flags: bool,
) -> None:
    is_tie = reading.holds == "normallyOpen"
    for row, cell, pair in filled:
        said = is_remote(cell) if reading.holds == "remoteAt" else truth(cell)
        if is_tie and cell != "NO" and said is None:
            said = says_tie(cell) or {"open": True, "closed": False, "npero": True, "nperc": False}.get(
                squashed(str(cell))
            )
        sides = None
        if side is None and reading.column != "normallyOpen" and not (are_flags and said is not None):
            sides = sides_named(cell, pair)
            if sides is None:
                sides = sides_named(cell, [names.get(node, node) for node in pair])
        if sides is None:
            is_node = side is None and not are_flags and str(cell) in ("1", "1.0")
            if said is None or is_node or (str(cell) == "0" and reading.is_meant and not are_flags):
                reading.unreadable.append(row)
                continue
            sides = {side or 0} if said and not is_tie else set()
            if sides and side is None and reading.holds == "remoteAt":
                sides = {_ALL}
            else:
                reading.endless += bool(sides) and side is None
        elif not sides:
            continue
        else:
            said = True
        if is_tie:
            (reading.ties if said else reading.closed).append(row)
        # A tie that names an end is open there, and so has a switch there.
        held = ("switchAt", "openAt") if is_tie else (reading.holds,)
        reading.devices += [(row, name, end) for name in held for end in sides]


def _has_slips(reading: Reading, named: DeviceColumn, cells: list[Any], ends: Ends) -> bool:
    if named.holds == "normallyOpen" or named.side is not None:
        return False
    if reading.understood - reading.endless > len(reading.unreadable):
        return True
    # A lone cell that names another node. A number may be a rating, which is a node's id only by chance.
    cell, *others = (str(cells[row]) for row in reading.unreadable)
    return not others and not cell.isdigit() and any(cell in pair for pair in ends if pair)


def _report_unreadable(records: Records, reading: Reading, ends: Ends, notices: list[str]) -> None:
    row, column = reading.unreadable[0], reading.column
    complaint = f"{quoted(column)} is {quoted(plain_values(records.columns[column])[row])}"
    first, second = ends[row] or ("", "")
    if reading.holds == "kind":
        notices.append(
            f"{records.at(row)}: {complaint}, which is no kind of device such as fuse or disconnector, so "
            "that column is carried along and not used."
        )
    elif not reading.is_mistaken:
        notices.append(
            f"{records.at(row)}: {complaint}, so that column is carried along and not used as "
            f"{reading.holds}. If it is that, say --columns {quoted(f'{reading.holds}={column}')}."
        )
    elif reading.holds == "normallyOpen" or (device_column(column) or DeviceColumn("")).side is not None:
        raise records.error(row, f"{complaint}. Give yes or no.")
    else:
        other = "" if reading.is_meant else f" If it lists no devices, say --columns {reading.holds}=none."
        raise records.error(
            row,
            f"{complaint}, which is no end of its link. Give {quoted(first)}, {quoted(second)}, from, to "
            f"or both.{other}",
        )
