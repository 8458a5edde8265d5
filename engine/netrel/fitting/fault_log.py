"""A log of faults: what failed, when, and for how long."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel import numerals
from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.fitting.dates import Dates, Order, day_first, is_clock, order_remedy, read_dates, settled_order
from netrel.fitting.durations import column_unit, read_durations
from netrel.fitting.roles import candidates, check_named, unit_in_name
from netrel.fitting.tables import best_table, sheets_in, table_of_rows
from netrel.formats.columns.names import find
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted, some
from netrel.options.reading import ReadingOptions

_ROLES = ("assetId", "date", "end", "duration", "count")
_SAMPLE = 200
_MOST_IN_A_ROW = 10_000


@dataclass(frozen=True)
class FaultLog:
    records: Records
    keys: list[str]
    """The columns that may name the asset. The register decides among them."""
    date_column: str | None
    dates: Dates | None
    hours: Floats
    """NaN where the duration is not given, and −∞ where it cannot be read."""
    duration_column: str | None
    """That of the durations, or of the ends."""
    counts: Floats
    """The faults that each record stands for."""
    read_as: dict[str, str]
    """By column, what it is taken for."""


@dataclass(frozen=True)
class _Moments:
    """A column of dates, a column of times of day, or both."""

    day: str | None
    clock: str | None

    def cells(self, records: Records, other_day: str) -> list[str]:
        days = records.columns[self.day or other_day]
        if self.clock is None:
            return list(days)
        joined = zip(days, records.columns[self.clock], strict=True)
        return [f"{day.removesuffix(' 00:00:00')} {time}" if is_clock(time) else day for day, time in joined]


def read_log(log: Any, options: ReadingOptions, notices: list[str]) -> FaultLog:
    records = _table(log, options, notices)
    check_named(_ROLES, records.columns, records.origin, options)
    if not (keys := candidates("assetId", records.columns, options)):
        raise _no_asset(records.origin, list(records.columns))
    if not len(records):
        raise InputError(f"{records.origin} lists no faults. Give it a row for each.")
    duration = _duration_column(records, options)
    start, end = (_moments(records, role, duration, options) for role in ("date", "end"))
    if start.day is None and end.day is not None:
        start, end = end, _Moments(None, None)  # The date of the repair is the only one.
    if duration and ("end" not in options.columns or "duration" in options.columns):
        hours = read_durations(records, duration, options, notices)
    else:
        duration, hours = None, np.full(len(records), np.nan)
    dates = None
    if start.day is not None:
        # An end is needed only where no duration is given.
        end = end if np.isnan(hours).any() else _Moments(None, None)
        dates, between = _dates_and_hours(records, start, end, options, notices)
        hours = np.where(np.isnan(hours), between, hours)
    count = _count_column(records, options)
    read_as = {start.day: "date", start.clock: "time", end.day: "end", end.clock: "time of the end"}
    read_as |= {duration: "duration", count: "count"}
    return FaultLog(
        records,
        keys,
        start.day,
        dates,
        hours,
        duration or end.clock or end.day,
        np.ones(len(records)) if count is None else _counts(records, count),
        {column: role for column, role in read_as.items() if column is not None},
    )


def _table(log: Any, options: ReadingOptions, notices: list[str]) -> Records:
    if not isinstance(log, str | os.PathLike):
        return table_of_rows(log, "the log")

    def score(names: list[str]) -> int:
        found = [bool(candidates(role, names, options)) for role in _ROLES]
        return found[0] * sum(found)

    if not (sheets := sheets_in(log, options.model_copy(update={"input_format": None}), notices)):
        raise InputError(f"{os.fspath(log)} is not a table. Save the log as CSV or xlsx, and give it last.")
    if (records := best_table(sheets, score, notices)) is None:
        check_named(_ROLES[:1], sheets[0].names, sheets[0].origin, options)
        raise _no_asset(
            f"{sheets[0].origin}, {sheets[0].blank.place_word} {sheets[0].heading[0]}", sheets[0].names
        )
    return records


def _no_asset(where: str, names: list[str]) -> InputError:
    return InputError(
        f"{where}: cannot tell which of {some(names, 12)} names the asset that failed. "
        "Say --columns assetId=NAME."
    )


def _filled(records: Records, column: str) -> list[str]:
    return [cell for cell in records.columns[column] if cell][:_SAMPLE]


def _holds_dates(cells: list[str]) -> bool:
    is_read = ~np.isnan(read_dates(cells, "dmy").days) | ~np.isnan(read_dates(cells, "mdy").days)
    return 2 * int(is_read.sum()) > len(cells)


def _duration_column(records: Records, options: ReadingOptions) -> str | None:
    found = candidates("duration", records.columns, options)
    if "duration" in options.columns:
        return next(iter(found), None)
    if chosen := find(options.columns.get("repairHours"), records.columns):
        return chosen
    taken = {find(name, records.columns) for name in options.columns.values()}
    starts, ends = (candidates(role, records.columns, options) for role in ("date", "end"))
    clocks = [
        name for name in (*starts, *ends) if (cells := _filled(records, name)) and all(map(is_clock, cells))
    ]
    has_start_and_end = not set(starts).isdisjoint(clocks) and bool(ends)
    for name in found:
        cells = _filled(records, name)
        if name in taken or not cells or (unit_in_name(name) and column_unit(name, options) is None):
            continue
        # "Restoration time" and "Outage time" may say when, and not how long.
        if _holds_dates([cell if len(cell) > 7 else "" for cell in cells]) or (
            name in clocks and has_start_and_end
        ):
            continue
        if name in clocks and name in starts:
            raise records.error(
                list(records.columns[name]).index(cells[0]),
                f"{quoted(name)} is {quoted(cells[0])}, which may be a duration or a time of day. "
                f"Say --columns {quoted('duration=' + name)}, or duration=none.",
            )
        return name
    return None


def _count_column(records: Records, options: ReadingOptions) -> str | None:
    """A column called "Faults" may describe them in words."""
    for name in candidates("count", records.columns, options):
        if "count" in options.columns or any(cell.isdecimal() for cell in _filled(records, name)):
            return name
    return None


def _moments(records: Records, role: str, duration: str | None, options: ReadingOptions) -> _Moments:
    """Names propose the columns, and their cells tell dates from times of day and from other things."""
    names = candidates(role, records.columns, options)
    is_chosen = role in options.columns
    if is_chosen and names:
        names += candidates(role, records.columns, ReadingOptions())
    samples = {name: cells for name in names if name != duration and (cells := _filled(records, name))}
    clocks = [name for name, cells in samples.items() if 2 * sum(map(is_clock, cells)) > len(cells)]
    others = [name for name in samples if name not in clocks]
    days = [name for name in others if _holds_dates(samples[name])]
    if others and (
        (is_chosen and names[0] in others and names[0] not in days) or (role == "date" and not days)
    ):
        cells = list(records.columns[others[0]])
        dates = read_dates(cells, "dmy")
        record = int(np.argmax(np.isnan(dates.days) & ~dates.is_blank))
        raise records.error(
            record,
            f"{quoted(others[0])} is {quoted(cells[record])}, and most of that column are no dates. "
            f"Write them as 2020-12-31, or name another column with --columns {role}=NAME.",
        )
    timed = [name for name in days if 2 * sum(":" in cell for cell in samples[name]) > len(samples[name])]
    if timed and not is_chosen and not clocks:
        return _Moments(timed[0], None)
    day = next(iter(days), None)
    return _Moments(day, None if day in timed else next(iter(clocks), None))


def _dates_and_hours(
    records: Records, start: _Moments, end: _Moments, options: ReadingOptions, notices: list[str]
) -> tuple[Dates, Floats]:
    assert start.day is not None
    starts = start.cells(records, start.day)
    order = settled_order(records, [start.day, *filter(None, [end.day])], options, notices)
    if end.day is None and (end.clock is None or not any(":" in cell for cell in starts)):
        order = order or day_first(records, start.day, notices)
        return read_dates(starts, order), np.full(len(records), np.nan)
    if end.day is None and start.clock is None:
        days = [
            " ".join(word for word in cell.replace("T", " ").split() if not is_clock(word)) for cell in starts
        ]
        ends = [f"{day} {time}" for day, time in zip(days, records.columns[str(end.clock)], strict=True)]
    else:
        ends = end.cells(records, start.day)
    is_open = np.array([not cell for cell in records.columns[str(end.day or end.clock)]])

    def reading(way: Order) -> tuple[Dates, Floats]:
        began, ended = read_dates(starts, way), read_dates(ends, way)
        hours = np.round(24 * (ended.days - ended.offsets - began.days + began.offsets), 7)
        if end.day is None:
            hours = np.where(hours < 0, hours + 24, hours)  # It ended after midnight.
        # Without times of day, a fault that ends on the day that it began has no known length.
        spans = np.maximum(began.spans, ended.spans)
        is_unknown = is_open | ended.is_blank | (spans > 1) | ((spans > 0) & (hours > -24) & (hours <= 0))
        if way == (order or "dmy") and (is_rough := (spans == 1) & ~is_open).any():
            notices.append(
                f"{records.origin}: records with no time of day at the start or the end: "
                f"{records.where(np.flatnonzero(is_rough))}. They are taken from midnight, and give no "
                "duration if that leaves none, so the repair times are rough."
            )
        return began, np.where(is_unknown, np.nan, np.where(hours >= 0, hours, -np.inf))

    if order is not None:
        return reading(order)
    (dates, hours), (_, otherwise) = reading("dmy"), reading("mdy")
    if (differing := np.flatnonzero(~np.isclose(hours, otherwise, equal_nan=True))).size:
        record = int(differing[0])
        raise records.error(
            record,
            f"the time from {quoted(starts[record])} to {quoted(ends[record])} depends on whether the day "
            f"or the month comes first. {order_remedy(start.day)}",
        )
    day_first(records, start.day, notices)
    return dates, hours


def _counts(records: Records, column: str) -> Floats:
    cells, counts = records.columns[column], {}
    for cell in dict.fromkeys(cells):
        try:
            counts[cell] = numerals.number(cell, None)
        except ValueError:
            counts[cell] = -1
        if not (0 <= counts[cell] <= _MOST_IN_A_ROW and counts[cell].is_integer()):
            raise records.error(
                list(cells).index(cell),
                f"{quoted(column)} is {quoted(cell)}. Give a whole number of faults, or say "
                "--columns count=none if each row is one fault.",
            )
    return np.array([counts[cell] for cell in cells], np.float64)
