"""CSV for neo4j-admin's import, with headers such as id:ID(Site), and the CSV that APOC exports."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats.columns.names import link_id_column
from netrel.formats.draft import Draft, Links, Nodes, Records
from netrel.formats.ledger import Ledger
from netrel.formats.quoting import quoted, some
from netrel.formats.tables.grid import named_columns
from netrel.formats.tables.header import top_rows
from netrel.formats.tables.sheets import Sheet
from netrel.options.reading import ReadingOptions

_FIELD = re.compile(
    r"(?i)(?P<name>.*?):(?P<type>ID|START_ID|END_ID|LABEL|TYPE|IGNORE|int|long|float|double|boolean|byte|short"
    r"|char|string|point|date|localtime|time|localdatetime|datetime|duration)(?P<list>\[\])?"
    r"(?:\((?P<space>[^()]*)\))?(?:\{.*\})?"
)
_HEADER = re.compile(r"[-_. ]?headers?[-_. ]?")
_COORDINATE = re.compile(r"\b(latitude|longitude|x|y)\W{1,4}?(-?\d[\d.eE+-]*)")


def _roles(sheet: Sheet) -> set[str]:
    return {field["type"].upper() for name in sheet.names if (field := _FIELD.fullmatch(name))}


def _is_typed(sheet: Sheet) -> bool:
    return bool(_roles(sheet) & {"ID", "START_ID"})


def _is_apoc(sheet: Sheet) -> bool:
    names = set(map(str.lower, sheet.names))
    return {"_id", "_labels"} <= names or {"_start", "_end", "_type"} <= names


def _bodies(sheets: Sequence[Sheet]) -> dict[Sheet, Sheet]:
    """A header may have a file of its own, such as sites_header.csv for sites.csv or sites_part1.csv."""
    headers = [sheet for sheet in sheets if _is_typed(sheet) and len(list(top_rows(sheet.rows()))) == 1]
    headers.sort(key=lambda header: len(header.title))
    return {
        sheet: header
        for header in headers
        for sheet in sheets
        if _HEADER.search(header.title) and not _is_typed(sheet)
        if sheet.title.startswith(_HEADER.sub("", header.title))
    }


def claim(sheets: Sequence[Sheet]) -> list[Sheet]:
    bodies = _bodies(sheets)
    return [sheet for sheet in sheets if sheet in bodies or _is_typed(sheet) or _is_apoc(sheet)]


def read(sheets: Sequence[Sheet], options: ReadingOptions, ledger: Ledger) -> Draft:
    draft, bodies = Draft(), _bodies(sheets)
    for sheet in sheets:
        if sheet in bodies:
            ledger.use(bodies[sheet].origin)
            # Without a header, the semicolons of its lists may pass for a file's separator.
            split = {"separator": bodies[sheet].separator} if sheet.separator else {}
            rows = (row for row in sheet.rows(**split) if any(row[1]))
            _add_typed(draft, named_columns(sheet.blank, bodies[sheet].names, rows, draft.notices), options)
        elif _is_apoc(sheet):
            _add_apoc(draft, sheet.table(draft.notices), options)
        elif sheet not in bodies.values():
            _add_typed(draft, sheet.table(draft.notices), options)
    types = sorted(set(chain.from_iterable(links.columns.get("type", ()) for links in draft.links)) - {""})
    if types[1:]:
        draft.notices.append(
            f"{draft.links[0].origin}: relationships of every type are links: {some(types, 12)}. Export "
            "only those that carry supply or traffic."
        )
    return draft


def _add_typed(draft: Draft, records: Records, options: ReadingOptions) -> None:
    keys: dict[str, list[tuple[re.Match[str], Any]]] = {"ID": [], "START_ID": [], "END_ID": []}
    columns: dict[str, Any] = {}
    for name, cells in records.columns.items():
        field = _FIELD.fullmatch(name)
        role = field["type"].upper() if field else ""
        if field is None:
            columns[name] = cells
        elif role in keys:
            keys[role].append((field, cells))
            if role == "ID" and field["name"] == "name":
                columns["name"] = cells
        elif role == "IGNORE":
            draft.notices.append(f"{records.origin}: {quoted(name)} is left out, as its header says.")
        elif role == "POINT":
            columns |= _coordinates(cells)
        elif field["list"]:
            columns[field["name"]] = [cell.split(";") if cell else None for cell in cells]
        else:
            columns[{"LABEL": "labels", "TYPE": "type"}.get(role, field["name"])] = cells
    records.columns, records.all_names = columns, records.all_names | columns.keys()

    def ids(role: str) -> tuple[list[str], list[str]]:
        """With the id space of each. Several columns make one id."""
        if not keys[role]:
            raise InputError(f"{records.origin} has no column :{role}. Add it to the header.")
        joined = [":".join(row) for row in zip(*(cells for _, cells in keys[role]), strict=True)]
        return joined, [keys[role][0][0]["space"] or ""] * len(records)

    if keys["START_ID"] or not keys["ID"]:
        (sources, spaces), (targets, target_spaces) = ids("START_ID"), ids("END_ID")
        draft.links.append(links := _links(records, sources, targets, options))
        links.spaces, links.target_spaces = spaces, target_spaces
    else:
        own, records.spaces = ids("ID")
        draft.nodes.append(Nodes(ids=own, **records.common_fields()))


def _links(records: Records, sources: list[str], targets: list[str], options: ReadingOptions) -> Links:
    key = link_id_column((name for name in records.columns if name != "name"), options)
    ids = list(map(str, records.columns.pop(key))) if key else None
    return Links(sources=sources, targets=targets, ids=ids, **records.common_fields())


def _coordinates(cells: Any) -> dict[str, list[str]]:
    """From points such as {latitude: 55.6, longitude: 13.0}."""
    points = [dict(_COORDINATE.findall(cell)) for cell in cells]
    return {axis: [point.get(axis, "") for point in points] for axis in dict.fromkeys(chain(*points))}


def _add_apoc(draft: Draft, records: Records, options: ReadingOptions) -> None:
    """Nodes and relationships share one table, and a property that both have is two columns."""
    records.columns = {
        name.lower() if name[0] == "_" else name: cells for name, cells in records.columns.items()
    }
    is_link = np.array(list(map(bool, records.columns.get("_type", [""] * len(records)))), np.bool_)
    for rows in (records.only(~is_link), records.only(is_link)):
        rows.columns = dict(_filled(rows))
        if "_id" in rows.columns and "_start" not in rows.columns:
            ids = list(rows.columns.pop("_id"))
            draft.nodes.append(Nodes(ids=ids, **rows.common_fields()))
        elif len(rows):
            sources, targets = (list(rows.columns.pop(end, [""] * len(rows))) for end in ("_start", "_end"))
            draft.links.append(_links(rows, sources, targets, options))


def _filled(rows: Records) -> Iterator[tuple[str, Any]]:
    for name, cells in rows.columns.items():
        if not any(cells):
            continue
        stem = re.sub(r"_\d+$", "", name)
        if stem != name and not any(rows.columns.get(stem, [True])):
            name = stem
        field = _FIELD.fullmatch(name)
        name = field["name"] if field else name
        if '"crs"' in next(filter(None, cells)):
            yield from _coordinates(cells).items()
        else:
            yield {"_labels": "labels", "_type": "type"}.get(name, name), cells
