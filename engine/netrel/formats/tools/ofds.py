"""The Open Fibre Data Standard's tables, whose columns are paths such as spans/0/start."""

import re
from collections.abc import Sequence

import numpy as np

from netrel.errors import InputError
from netrel.formats.columns.names import first_of
from netrel.formats.draft import Draft, Links, Nodes, Records
from netrel.formats.ledger import Ledger
from netrel.formats.maps.drawing import Parts, draw, place
from netrel.formats.maps.frames import WGS84
from netrel.formats.maps.layers import geometry_of
from netrel.formats.tables.sheets import Sheet
from netrel.options.reading import ReadingOptions

_PATH = re.compile(r"(?i)(?:networks/0/)?(nodes|spans|links)/0/")


def _kind(sheet: Sheet) -> str | None:
    """Tables of the lists inside nodes and spans repeat their ids, and have nothing else of their own."""
    own = [found for name in sheet.names if (found := _PATH.match(name))]
    fields = {found.string[found.end() :].lower() for found in own}
    if fields & {"start", "route", "route/coordinates"}:
        return "spans"
    is_list = any("/0/" in field for field in fields)
    return "nodes" if "id" in fields and own[0][1].lower() == "nodes" and not is_list else None


def claim(sheets: Sequence[Sheet]) -> list[Sheet]:
    if not any(map(_kind, sheets)):
        return []
    return [
        sheet for sheet in sheets if any("/0/" in name for name in sheet.names) or sheet.title == "networks"
    ]


def read(sheets: Sequence[Sheet], options: ReadingOptions, ledger: Ledger) -> Draft:
    draft = Draft()
    for sheet in filter(_kind, sheets):
        records = sheet.table(draft.notices)
        network = records.columns.pop(first_of(("id", "networksper0perid"), records.columns) or "", None)
        records.columns = {_field(name): cells for name, cells in records.columns.items()}
        records.all_names |= records.columns.keys()
        records.crs, records.is_table = WGS84, False
        blanks = [""] * len(records)
        ids, records.spaces = list(records.columns.pop("id", blanks)), list(network or blanks)
        if _kind(sheet) == "nodes":
            points = _listed_geometry(records, "location")
            nodes = Nodes(ids=ids, **records.common_fields())
            draft.nodes.append(place(nodes, points, options, draft.notices) if points else nodes)
        else:
            routes = _listed_geometry(records, "route")
            sources, targets = (list(records.columns.pop(end, blanks)) for end in ("start", "end"))
            fields = records.common_fields()
            links = Links(sources=sources, targets=targets, ids=ids, physical=True, **fields)
            draft.links.append(draw(links, routes, options, draft.notices) if routes else links)
    if not any(map(len, draft.tables)):
        raise InputError(f"{sheets[0].origin} holds no nodes or spans.")
    return draft


def _field(path: str) -> str:
    name = _PATH.sub("", path).replace("/", "_")
    return name.lower() if re.match("(?i)(id|start|end)$|route|location", name) else name


def _listed_geometry(records: Records, field: str) -> list[Parts]:
    """Before it took up WKT, the standard wrote a point as 7;50 and a line as 7,50;8,51."""
    records.columns.pop(f"{field}_type", None)
    found = []
    for record, cell in enumerate(records.columns.pop(f"{field}_coordinates", ())):
        numbers = re.findall(r"[^\s,;\[\]]+", cell)
        pairs = np.array(numbers + [""] * (len(numbers) % 2), dtype=object).reshape(-1, 2).tolist()
        pairs = pairs if field == "route" else pairs[:1]
        found.append(geometry_of({"type": "LineString", "coordinates": pairs}, records.at(record))[1])
    return found
