"""pandapower's JSON, whose tables are themselves JSON inside strings."""

import re
from typing import Any

from netrel.errors import InputError
from netrel.formats.draft import Draft
from netrel.formats.readers.json_tree import is_json, parse_json
from netrel.formats.source import Source
from netrel.formats.tables.sheets import Sheet
from netrel.formats.tools import pandapower
from netrel.options.reading import ReadingOptions


def matches(source: Source) -> bool:
    return (
        is_json(source) and re.search(r'"_class"\s*:\s*"(pandapowerNet|DataFrame)"', source.head) is not None
    )


def parse(source: Source, options: ReadingOptions) -> Draft:
    net = _unwrapped(source.name, parse_json(source))
    frames = {
        title: frame
        for title, frame in (net.items() if isinstance(net, dict) else ())
        if isinstance(frame, dict) and str(frame.get("_class")).endswith("DataFrame")
    }
    sheets = {title: _sheet(f"{source.name}/{title}", frame) for title, frame in frames.items()}
    filled = {title: sheet for title, sheet in sheets.items() if sheet is not None}
    if "bus" not in filled:
        raise InputError(f"{source.name} has no table of buses. Write it with pandapower's to_json.")
    source.offer("tables", filled)
    return pandapower.read(list(filled.values()), options, source.ledger)


def _unwrapped(origin: str, value: Any) -> Any:
    inner = value.get("_object", value) if isinstance(value, dict) else value
    return parse_json(Source(origin, inner.encode(errors="replace"))) if isinstance(inner, str) else inner


def _sheet(origin: str, frame: dict[str, Any]) -> Sheet | None:
    """None if the table is empty."""
    body = _unwrapped(origin, frame)
    if isinstance(body, dict) and "features" in body:
        return Sheet.of_values(f"{origin} (GeoDataFrame)", [], [])
    if isinstance(body, dict) and all(isinstance(column, dict) for column in body.values()):
        keys = list(next(iter(body.values()), {}))
        cells = [[column.get(key) for column in body.values()] for key in keys]
        body = {"columns": list(body), "index": keys, "data": cells}
    names, index, data = (
        body.get(key) if isinstance(body, dict) else None for key in ("columns", "index", "data")
    )
    if not (isinstance(names, list) and isinstance(index, list) and isinstance(data, list)) or (
        len(index) != len(data) or not all(isinstance(row, list) and len(row) == len(names) for row in data)
    ):
        raise InputError(f"{origin} is not a table as pandapower writes it. Write it again with to_json.")
    rows = [[key, *row] for key, row in zip(index, data, strict=True)]
    return Sheet.of_values(origin, ["index", *map(str, names)], rows) if rows else None
