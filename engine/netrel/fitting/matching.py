"""Sorts the records of a log into faults of known assets and those that cannot be used."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import InputError
from netrel.fitting.fault_log import FaultLog
from netrel.fitting.register import Register
from netrel.fitting.report import Reason, UnusedRecords
from netrel.formats.columns.names import squashed
from netrel.formats.quoting import quoted, some
from netrel.wording import counted

_EXAMPLES = 5
_TELLING_FAULTS = 10
"""A stretch of time without faults is remarkable only if this many were to be expected in it."""


@dataclass(frozen=True)
class Faults:
    """The records that are used."""

    assets: Integers
    years: Floats
    """The earliest moment that each date may mean."""
    latest_years: Floats
    counts: Floats
    hours: Floats
    """NaN where not known."""
    first_year: int
    last_year: int
    unused: tuple[UnusedRecords, ...]


def match(
    log: FaultLog,
    register: Register,
    installed: Floats,
    years_asked: tuple[int | None, int | None],
    warnings: list[str],
    notices: list[str],
) -> Faults:
    records = log.records
    key, assets = _assets_named(log, register, notices)
    names = records.columns[key]
    years, latest = _years(log, years_asked)
    dates = records.columns[log.date_column] if log.date_column else [""] * len(records)
    first, last = years_asked
    first = int(np.nanmin(years)) if first is None else first
    last = int(np.nanmax(years)) if last is None else last

    def unknown(record: int) -> str:
        if names[record] in register.other_ids:
            kind = register.records.place_word
            return f"{quoted(names[record])} is not a {kind}, and {kind}s are being fitted"
        return f"{quoted(names[record])} is not among the assets" if names[record] else "no asset is named"

    def early(record: int) -> str:
        year = int(np.ceil(installed[assets[record]])) - 1
        return f"{quoted(dates[record])} is not after {quoted(names[record])} was installed, in {year}"

    # A fault's date covers its whole span, and it counts if any of that is after the installation.
    is_early = (latest <= installed[assets]) & (years < installed[assets]) | (installed[assets] >= last + 1)
    tests: dict[Reason, tuple[Flags, Callable[[int], str]]] = {
        "unreadable": (
            np.isnan(years),
            lambda at: f"{quoted(dates[at])} is no date" if dates[at] else "no date",
        ),
        "outsideYears": ((years < first) | (years >= last + 1), lambda at: quoted(dates[at])),
        "unknownAsset": (assets < 0, unknown),
        "beforeInstallation": (is_early, early),
    }
    is_used, unused = np.ones(len(records), np.bool_), []
    for reason, (fails, describe) in tests.items():
        if failing := np.flatnonzero(fails & is_used).tolist():
            examples = tuple(f"{records.at(record)}: {describe(record)}" for record in failing[:_EXAMPLES])
            unused.append(UnusedRecords(reason=reason, count=len(failing), examples=examples))
        is_used &= ~fails
    if not log.counts[is_used].sum():
        raise InputError(
            f"{records.origin} has no fault from {first} to {last} that can be used. Its dates run from "
            f"{int(np.nanmin(years))} to {int(np.nanmax(years))}. Check --from and --to. "
            + " ".join(f"{group.examples[0]}." for group in unused if group.reason != "outsideYears")
        )
    if lost := sum(group.count for group in unused if group.reason != "outsideYears"):
        warnings.append(
            f"{records.origin}: {counted(lost, 'record')} could not be used, beside {is_used.sum():,} that "
            "could. If those are faults of these assets, the rates are too low."
        )
    is_inside = (years >= first) & (years < last + 1)
    warnings += _thin_years(years[is_inside], latest[is_inside], first, last)
    _report_reading(log, key, is_used, assets, warnings, notices)
    hours = np.where(np.isinf(log.hours), np.nan, log.hours)
    return Faults(
        assets[is_used],
        years[is_used],
        latest[is_used],
        log.counts[is_used],
        hours[is_used],
        first,
        last,
        tuple(unused),
    )


def _years(log: FaultLog, asked: tuple[int | None, int | None]) -> tuple[Floats, Floats]:
    if log.dates is not None:
        return log.dates.years, log.dates.latest_years
    first, last = asked
    if first is None or last is None:
        raise InputError(
            f"{log.records.origin}: cannot tell which of {some(log.records.columns, 12)} holds the dates. "
            "Say --columns date=NAME. If it has none, give the years that it covers with --from and --to."
        )
    return np.full(len(log.records), float(first)), np.full(len(log.records), last + 1.0)


def _assets_named(log: FaultLog, register: Register, notices: list[str]) -> tuple[str, Integers]:
    """The column that names the assets, and each record's asset or −1."""
    position = dict(zip(register.keys, range(len(register.keys)), strict=True))
    position.pop("", None)
    if len(position) < len(register.keys):
        shared = [name for name, uses in Counter(register.keys).items() if name and uses > 1]
        for name in shared:
            del position[name]
        if shared:
            notices.append(f"Several assets are called {some(shared)}, so a record cannot name one that way.")
    # A log's own "id" often numbers its faults, and those numbers may be the ids of assets too.
    keys = [key for key in log.keys if squashed(key) not in ("id", "name")] or log.keys
    missing = {cell for key in keys for cell in log.records.columns[key]}.difference(position, [""])
    loose = _loose_positions(position) if missing else {}
    respelled = {name: loose[plain] for name in missing if loose.get(plain := _loosely(name), -1) >= 0}
    position |= respelled
    found = {key: np.array([position.get(cell, -1) for cell in log.records.columns[key]]) for key in keys}
    key = max(keys, key=lambda name: (found[name] >= 0).sum())
    if respelled and (names := sorted(respelled.keys() & log.records.columns[key])):
        notices.append(
            f"{log.records.origin}: matched to ids that differ only in letter case, spaces or zeros: "
            f"{some(names)}."
        )
    if (found[key] >= 0).any():
        return key, found[key]
    raise log.records.error(
        0,
        f"nothing in {quoted(key)}, such as {some(log.records.columns[key][:3])}, is an id of "
        f"{register.records.origin}, such as {some(register.keys[:3])}. Name the columns that match with "
        "--columns assetId=NAME for the log, and id=NAME for the assets.",
    )


def _loosely(name: str) -> str:
    """Without what spreadsheets and typists change in an id."""
    plain = "".join(name.casefold().split()).removeprefix("'")
    return found[1] if (found := re.fullmatch(r"0*(\d+)(?:\.0)?", plain)) else plain


def _loose_positions(position: dict[str, int]) -> dict[str, int]:
    """−1 where two ids would be taken for one."""
    loose: dict[str, int] = {}
    for name, at in position.items():
        plain = _loosely(name)
        loose[plain] = -1 if plain in loose else at
    return loose


def _thin_years(years: Floats, latest: Floats, first: int, last: int) -> Sequence[str]:
    """Years in which no log was kept would pass for years without faults."""
    counts = np.bincount(years.astype(np.int64) - first, minlength=last - first + 1)
    usual = float(np.median(np.repeat(counts, counts)))
    full = np.flatnonzero(counts >= usual / 5)
    if latest.min() >= last + 1:
        return []
    if usual >= _TELLING_FAULTS and len(full) < len(counts):
        thin = [str(first + year) for year in np.flatnonzero(counts < usual / 5)]
        narrower = (full[0], full[-1]) != (0, len(counts) - 1)
        return [
            f"The log has few or no records in {counted(len(thin), 'year')} ({', '.join(thin[:3])}"
            f"{' and more' * (len(thin) > 3)}), against about {usual:,.0f} in a usual one. If it was not "
            "kept then, the rates are too low."
            + f" Say --from {first + full[0]} --to {first + full[-1]}."
            * narrower
        ]
    empty = (years.min() - first + last + 1 - latest.max()) / len(counts)
    if empty > 0.05 and empty * len(years) >= _TELLING_FAULTS:
        return [
            f"The log's dates leave {empty:.0%} of {first} to {last} empty at the start or the end. If it "
            "was not kept then, the rates are too low by that share. Choose whole years with --from and --to."
        ]
    return []


def _report_reading(
    log: FaultLog, key: str, is_used: Flags, assets: Integers, warnings: list[str], notices: list[str]
) -> None:
    records, read_as = log.records, {key: "assetId"} | log.read_as
    if (bad := np.flatnonzero(np.isinf(log.hours) & is_used)).size:
        cell = records.columns[str(log.duration_column)][bad[0]]
        warnings.append(
            f"{records.at(int(bad[0]))}: {quoted(log.duration_column)} is {quoted(cell)}, which gives no "
            f"duration. Such faults count, but not for the repair time: {records.where(bad)}. "
            "Write a duration as 2.5 h or 90 min, and let no fault end before it starts."
        )
    if log.dates is None:
        warnings.append(
            f"{records.origin} has no dates, so all its records count as within the years. If it has, say "
            "--columns date=NAME."
        )
    else:
        dated = np.flatnonzero(is_used & (log.dates.spans <= 1))
        order = dated[np.lexsort((log.dates.days[dated], assets[dated]))]
        is_repeat = (np.diff(assets[order]) == 0) & (np.diff(log.dates.days[order]) == 0)
        if is_repeat.any():
            notices.append(
                f"{records.origin}: records with the same asset and date as an earlier one: "
                f"{records.where(np.sort(order[1:][is_repeat]))}. Each counts as a fault."
            )
    if guessed := [
        f"{quoted(name)} as {role}" for name, role in read_as.items() if squashed(name) != role.lower()
    ]:
        notices.append(f"{records.origin}: read {', '.join(guessed)}.")
    if others := [name for name in records.columns if name not in read_as]:
        notices.append(f"{records.origin}: columns not used: {some(others, 12)}.")
