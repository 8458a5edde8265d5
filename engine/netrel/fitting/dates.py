"""Dates as people type them. Whether the day or the month comes first is settled over a whole column."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Literal

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.fitting.roles import told_unit
from netrel.fitting.tables import BLANKS
from netrel.formats.columns.names import squashed
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.options.reading import ReadingOptions

Order = Literal["dmy", "mdy"]
FIRST_YEAR, LAST_YEAR = 1700, 2200

_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = date(1899, 12, 30).toordinal() - _EPOCH
_STRAY_SHARE = 0.02
"""Dates in the other order are taken for slips of the hand up to this share."""
_MONTHS = {
    name: month
    for month, names in enumerate(
        (
            "january januar janvier enero",
            "february februar fevrier febrero",
            "march marz maerz mrz mars marzo",
            "april avril abril",
            "may mai mayo",
            "june juni juin junio",
            "july juli juillet julio",
            "august aout agosto",
            "september septembre septiembre",
            "october oktober octobre octubre",
            "november novembre noviembre",
            "december dezember decembre diciembre",
        ),
        1,
    )
    for full in names.split()
    for name in (full, full[:3], full[:4])
    if name != "jui"
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:^|(?<=[\st]))(\d\d?)(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))"
    r" ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt|h|uhr|[a-z]{1,3}t)? ?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_NUMERIC = re.compile(r"(\d\d?)([./ -]) ?(\d\d?)[./ -] ?(\d{4}|\d\d)\.?")
_UNREAD = (np.nan, np.nan)


@dataclass(frozen=True)
class Dates:
    """One for each record, NaN where it is blank or cannot be read."""

    days: Floats
    """Since 1970, by the local clock."""
    spans: Floats
    """The days that the text covers: 365 for a bare year, 1 for a date, and 0 with a time of day."""
    offsets: Floats
    """The days by which the local clock is ahead of UTC."""
    is_blank: Flags

    @property
    def years(self) -> Floats:
        """The earliest moment that each may mean, as in 2020.5."""
        return in_years(self.days)

    @property
    def latest_years(self) -> Floats:
        return in_years(self.days + self.spans)


def in_years(days: Floats) -> Floats:
    year = np.floor(np.nan_to_num(days)).astype("datetime64[D]").astype("datetime64[Y]")
    start, end = (edge.astype("datetime64[D]").astype(np.float64) for edge in (year, year + 1))
    return np.asarray(1970 + year.astype(np.float64) + (days - start) / (end - start))


def read_dates(cells: Sequence[str], order: Order) -> Dates:
    """
    >>> read_dates(["2020-07-02", "2.7.2020", "2 Jul 2020", "44014", "2020"], "dmy").years.tolist()
    [2020.5, 2020.5, 2020.5, 2020.5, 2020.0]
    """
    distinct = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    moments = np.fromiter((_moment(cell, order) for cell in distinct), (np.float64, 3), len(distinct))
    is_blank = np.array([cell.lower() in BLANKS for cell in distinct], np.bool_)
    positions = np.fromiter(map(distinct.__getitem__, cells), np.int64, len(cells))
    days, spans, offsets = moments[positions].T
    return Dates(days, spans, offsets, is_blank[positions])


def is_clock(cell: str) -> bool:
    """Whether it is a time of day with no date."""
    return _CLOCK.match(cell.lower()) is not None


def settled_order(
    records: Records, columns: Sequence[str], options: ReadingOptions, notices: list[str]
) -> Order | None:
    """The order of day and month in these columns. None if it makes a difference and nothing tells."""
    # For each thing that a date may show, the places of the dates that show it.
    seen: dict[str, list[tuple[int, str]]] = {"dmy": [], "mdy": [], "either": [], "short": []}
    for column in columns:
        for record, found in enumerate(map(_NUMERIC.match, map(_without_weekday, records.columns[column]))):
            if found:
                first, second = int(found[1]), int(found[3])
                if len(found[4]) == 2:
                    seen["short"].append((record, column))
                if (first > 12) != (second > 12):
                    seen["dmy" if first > 12 else "mdy"].append((record, column))
                elif first != second and found[2] != ".":
                    seen["either"].append((record, column))
    if seen["short"]:
        notices.append(
            f"{records.at(seen['short'][0][0])}: a year has two digits. It is taken to come last, and to be "
            "the latest such year that is not in the future."
        )
    if told := _told_order(columns, options):
        return told
    fewer, more = sorted((seen["dmy"], seen["mdy"]), key=len)
    if len(fewer) > _STRAY_SHARE * len(more):
        (record, column), (other, its_column) = fewer[0], more[0]
        raise records.error(
            record,
            f"{quoted(records.columns[column][record])} has day and month the other way round from "
            f"{quoted(records.columns[its_column][other])} at {records.place_word} {records.places[other]}. "
            f"Write all dates one way, such as 2020-12-31. {order_remedy(column)}",
        )
    return "mdy" if more and more is seen["mdy"] else "dmy" if more or not seen["either"] else None


def order_remedy(column: str) -> str:
    return f"Say --units {quoted(column + '=dmy')} if the day comes first, or mdy if the month does."


def day_first(records: Records, column: str, notices: list[str]) -> Order:
    """For a column whose order nothing settles, where no year depends on it."""
    notices.append(
        f"{records.origin}: nothing in {quoted(column)} tells the day from the month, so the day is taken "
        f"to come first. The years are the same either way. {order_remedy(column)}"
    )
    return "dmy"


def _told_order(columns: Sequence[str], options: ReadingOptions) -> Order | None:
    for column in columns:
        told = told_unit(column, options)
        if told is not None and squashed(told) not in ("dmy", "mdy"):
            raise InputError(f"--units: {quoted(told)} is no order for dates. {order_remedy(column)}")
        said = squashed(told or column).replace("per", "")
        if said == "dmy" or "ddmmyy" in said:
            return "dmy"
        if said == "mdy" or "mmddyy" in said:
            return "mdy"
    return None


def _without_weekday(cell: str) -> str:
    return _WEEKDAY.sub("", cell.lower()) if cell[:1].isalpha() else cell


def _moment(cell: str, order: Order) -> tuple[float, float, float]:
    text = " ".join(cell.lower().split())
    clock = _CLOCK.search(text) if ":" in text or text.endswith(("m", "m.")) else None
    if clock is None:
        return (*_day(text, order), 0.0)
    day, _ = _day(text[: clock.start()].removesuffix("t").removesuffix(" at ").rstrip(" ,"), order)
    hour, minute, second, half, sign, ahead, minutes_ahead = clock.groups("0")
    hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half == "p")
    time = (hours + int(minute) / 60 + float(second.replace(",", ".")) / 3600) / 24
    offset = (int(ahead) + int(minutes_ahead) / 60) / (-24 if sign == "-" else 24)
    return day + time if time <= 1 else np.nan, 0.0, offset


@lru_cache(maxsize=2**16)
def _day(text: str, order: Order) -> tuple[float, float]:
    """The first day that the text means, and how many days it covers."""
    text = _WEEKDAY.sub("", text).removeprefix("'")
    if found := re.fullmatch(r"(\d{4})(?:[.,]0+)?|(\d{4})[-/.] ?(\d\d?)(?:[-/.] ?(\d\d?)\.?)?", text):
        return _of(*(int(part) for part in found.groups() if part))
    if found := re.fullmatch(r"([12])[,. '](\d{3})(?:e\+?0?3)?", text):
        return _of(int(found[1] + found[2]))  # A year that was formatted as an amount.
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return _of(*map(int, found.groups()))
    if found := _NUMERIC.fullmatch(text):
        day, month = (found[1], found[3]) if order == "dmy" else (found[3], found[1])
        return _of(_full_year(found[4]), int(month), int(day))
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return _of(int(found[2]), int(found[1]))
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        serial = float(text.replace(",", "."))
        return _EXCEL_EPOCH + serial, float(serial.is_integer())
    if re.fullmatch(r"-?\d{11,13}", text) and -5e12 < int(text) < 5e12:
        return int(text) / 86_400_000, 0.0  # Milliseconds since 1970, as ArcGIS writes them.
    return _with_month_name(text)


def _with_month_name(text: str) -> tuple[float, float]:
    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", " ", text))
    numbers = [part for part in parts if part.isdecimal() and len(part) <= 4]
    names = [squashed(part) for part in parts if part not in numbers]
    if len(names) != 1 or names[0] not in _MONTHS or not 1 <= len(numbers) <= 2:
        return _UNREAD
    *day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    # "3 Mar" and "Mar-21" may each be a day without a year.
    if len(year) != 4 and (len(year) != 2 or not day):
        return _UNREAD
    return _of(_full_year(year), _MONTHS[names[0]], *map(int, day))


def _full_year(digits: str) -> int:
    now = date.today().year
    return int(digits) if len(digits) == 4 else now - (now - int(digits)) % 100


def _of(year: int, month: int | None = None, day: int | None = None) -> tuple[float, float]:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return _UNREAD
    try:
        first = date(year, 1 if month is None else month, 1 if day is None else day).toordinal() - _EPOCH
    except ValueError:
        return _UNREAD
    if month is None:
        return first, 365 + calendar.isleap(year)
    return first, 1 if day else calendar.monthrange(year, month)[1]
