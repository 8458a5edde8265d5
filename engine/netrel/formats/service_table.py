"""A planner's own table of services."""

import logging
import math
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from netrel.errors import InputError
from netrel.options.reading import ReadingOptions
from netrel.options.services import Generated, Service

if TYPE_CHECKING:
    from netrel.formats.draft import Links

logger = logging.getLogger("netrel")

_COLUMNS = {
    "id": r"(service|circuit|journey|demand)?(id|name|ref|reference|no|number)|service|circuit|journey",
    "traffic": r"(traffic|bandwidth|volume|demand|passengers|trips|capacity|bitrate|rate|weight)\w*|[gm]bps",
    "protection": r"(protection|resilience|resiliency|redundancy)(type|scheme|class|level)?|protected",
    "targetAvailability": r"(target|promised|required|sla)?(availability|uptime)?(target|sla)?(percent|pct)?",
    "route": r"(primary|working|main)?(route|path)|via",
    "backupRoute": r"(backup|protect(ion|ed)?|secondary|alternat(e|ive)|standby)(route|path)|backup",
}
"""Each field's everyday names, without case, spaces or punctuation."""
_LEAST_PERCENTAGE = 50
_SHEET = re.compile(r"/[^/]*(service|circuit|journey|demand)[^/]*$", re.IGNORECASE)


def with_table_read(options: dict[str, Any]) -> dict[str, Any]:
    """The library's options, with a path or a data frame of services or classes replaced by its rows.

    `Options` itself takes no path, because the HTTP API must never read the server's files.
    """
    read = dict(options)
    for name in options.keys() & {"services", "failure_classes", "failureClasses"}:
        if isinstance(given := options[name], str | os.PathLike):
            read[name] = (expand_services if name == "services" else expand_classes)([os.fspath(given)])
        elif hasattr(given, "iloc"):
            rows = given.to_dict("records")
            read[name] = [{key: value for key, value in row.items() if value == value} for row in rows]
    return read


def expand_classes(paths: list[str]) -> Any:
    """What was typed after --failure-classes, as rows."""
    from netrel.formats.class_table import read_classes

    return [] if paths == ["none"] else [row for path in paths for row in read_classes(path)]


def expand_services(items: list[str]) -> Any:
    """What was typed after --services, with each file replaced by its rows."""
    if len(items) == 1 and items[0] in get_args(Generated):
        return items[0]
    if items == ["none"]:
        return []
    return [
        service
        for item in items
        for service in (read_services(item) if ":" not in item or Path(item).is_file() else [item])
    ]


def read_services(path: str) -> list[Service]:
    from netrel.formats.columns.names import squashed
    from netrel.numerals import TwoWayNumberError, decimal_mark, number

    table = _table(path)
    read_as = _column_names(table)
    columns = {field: table.columns[name] for field, name in read_as.items()}
    columns |= {} if table.ids is None else {"id": table.ids}
    numeric = [cell for field in ("traffic", "targetAvailability") for cell in columns.get(field, ())]
    mark = "point" if table.is_worksheet else decimal_mark(numeric) or ("comma" if table.comma_hint else None)
    services, has_bare_percentages = [], False
    for record, (source, target) in enumerate(table.ends):
        row = {field: column[record] for field, column in columns.items() if column[record] not in ("", None)}
        for field in row.keys() & {"traffic", "targetAvailability"}:
            cell, is_share = row.pop(field), field != "traffic"
            in_percent = (
                is_share and re.search("percent|pct", squashed(read_as[field])) and "%" not in str(cell)
            )
            try:
                value = number(cell, mark, is_share=is_share, factor=0.01 if in_percent else 1)
            except ValueError as error:
                fault = (
                    "could be read in two ways" if isinstance(error, TwoWayNumberError) else "is no number"
                )
                raise table.error(record, f"{read_as[field]} {cell!r} {fault}. Write it as 1234.5.") from None
            if is_share and not in_percent and "%" not in str(cell) and _LEAST_PERCENTAGE <= value <= 100:
                value, has_bare_percentages = number(cell, mark, is_share=True, factor=0.01), True
            row |= {} if math.isnan(value) else {field: value}
        try:
            services.append(Service.of(source=source, target=target, origin=table.at(record), **row))
        except InputError as error:
            raise table.error(record, str(error)) from None
    if has_bare_percentages:
        logger.warning("%s: targets above 1 are taken as percentages.", table.origin)
    return services


def _column_names(table: "Links") -> dict[str, str]:
    """By field, the column that holds it. One under the field's own name wins."""
    from netrel.formats.columns.names import find, squashed

    read_as = {}
    for field, spellings in _COLUMNS.items():
        names = [name for name in table.columns if re.fullmatch(spellings, squashed(name))]
        if exact := find(field, names):
            names = [exact]
        if len(names) > 1 and field != "id":
            raise InputError(
                f"{table.origin}: both {names[0]!r} and {names[1]!r} could be the {field}. Name one so."
            )
        if names and (field != "id" or table.ids is None):
            read_as[field] = names[0]
    if guessed := [f"{name!r} as {field}" for field, name in read_as.items() if not find(field, [name])]:
        logger.warning("%s: read %s.", table.origin, ", ".join(guessed))
    if unused := [repr(name) for name in table.columns if name not in read_as.values()]:
        logger.warning("%s: columns not used: %s.", table.origin, ", ".join(unused))
    return read_as


def _table(path: str) -> "Links":
    """The file's one table with two ends in each row, or the sheet that is named for services."""
    from netrel.formats.draft import Draft
    from netrel.formats.ledger import Ledger
    from netrel.formats.readers.gathering import read_files

    if not Path(path).exists():
        raise InputError(
            f"There is no file {path!r}. Services are a table, SOURCE:TARGET, all-pairs or demands."
        )
    draft = Draft.of(read_files([path], ReadingOptions(), Ledger()))
    tables = [table for table in draft.links if _SHEET.search(table.origin)] or draft.links
    if len(tables) != 1 or not len(tables[0]):
        raise InputError(
            f"{path} must hold one table of services, with a row for each and columns source and target. "
            "In a workbook with other such tables, call its sheet Services."
        )
    for notice in draft.notices:
        if notice.startswith(tables[0].origin):
            logger.warning("%s", notice)
    return tables[0]
