"""pandapower networks, from to_json or to_excel. The classes that a file names are never loaded."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.formats.columns.device_columns import united
from netrel.formats.columns.device_names import abilities, kind_of
from netrel.formats.draft import Draft, Links, Nodes, Records
from netrel.formats.ledger import Ledger
from netrel.formats.quoting import quoted
from netrel.formats.readers.json_tree import position
from netrel.formats.tables import equipment
from netrel.formats.tables.sheets import Sheet
from netrel.formats.tools.windings import as_triangles
from netrel.options.reading import ReadingOptions

_BRANCHES = {
    **dict.fromkeys(("line", "impedance", "tcsc", "dcline"), ("from_bus", "to_bus")),
    **dict.fromkeys(("trafo", "trafo3w"), ("hv_bus", "lv_bus")),
    "line_dc": ("from_bus_dc", "to_bus_dc"),
    "vsc": ("bus", "bus_dc"),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_OWN = re.compile(
    f"{'|'.join(_BRANCHES)}|(bus|load|source)(_dc)?|switch|ext_grid|s?gen|storage|motor|shunt|x?ward|s[sv]c"
    "|asymmetric_.+|res_.+|vsc_.+|.+_(geodata|std_types|cost|profiles|table)|.*characteristic|measurement"
    "|controller|group|dtypes|parameters|user_pf_options|loadcases|substation"
)


def claim(sheets: Sequence[Sheet]) -> list[Sheet]:
    own = [sheet for sheet in sheets if _OWN.fullmatch(sheet.title)]
    buses = [sheet for sheet in own if sheet.title == "bus"]
    is_indexed = len(buses) == 1 and buses[0].names[:1] in ([""], ["index"], ["Unnamed: 0"])
    return own if is_indexed and "vn_kv" in buses[0].names else []


def read(sheets: Sequence[Sheet], options: ReadingOptions, ledger: Ledger) -> Draft:
    draft = Draft(declares_nodes=True)
    tables = {sheet.title: sheet for sheet in sheets}

    def table(title: str, *needed: str) -> tuple[Records, list[str]] | None:
        """With its index."""
        if title not in tables or not len(records := tables[title].table(draft.notices)):
            return None
        if missing := [name for name in needed if name not in records.columns]:
            raise InputError(f"{records.origin} has no column {missing[0]}. Export it from pandapower again.")
        ledger.use(records.origin)
        records.is_table = False
        return records, list(records.columns.pop(next(iter(records.columns)), ())) if records.columns else []

    for title, prefix in (("bus", ""), ("bus_dc", "dc")):
        if found := table(title, "vn_kv"):
            buses = Nodes(ids=[prefix + key for key in _keys(*found)], **found[0].common_fields())
            _place(buses, table(f"{title}_geodata", "x", "y") if not prefix else None)
            draft.nodes.append(buses)
    branches: dict[str, Links] = {}
    for title, ends in _BRANCHES.items():
        if found := table(title, *ends):
            branches[title] = _branches(title, found[0], _keys(*found), ends)
            _add_shapes(branches[title], table("line_geodata") if title == "line" else None)
    if "trafo3w" in branches:
        branches["trafo3w"] = as_triangles(branches["trafo3w"], draft.notices)
    if found := table("switch", "bus", "element", "et"):
        branches |= _switches(found[0], _keys(*found), branches, draft.notices)
    draft.links = list(branches.values())

    parts = []
    if grids := table("ext_grid", "bus"):
        parts.append(equipment.sources(grids[0], "bus", np.ones(len(grids[0]), np.bool_)))
    if units := table("gen", "bus"):
        parts.append(equipment.sources(units[0], "bus", equipment.producing(units[0], options), not grids))
    for title in ("load", "asymmetric_load", "motor"):
        if found := table(title, "bus"):
            parts.append(equipment.loads(found[0], "bus", _megawatts(found[0], options)))
    _add_to_buses(draft, parts)
    return draft


def _keys(records: Records, index: list[str]) -> list[str]:
    if len(index) != len(records) or not all(index):
        raise InputError(f"{records.origin} lacks its index, which is the first column. Export it again.")
    return _whole(index)


def _whole(cells: Any) -> list[str]:
    return [cell.removesuffix(".0") for cell in cells]


def _branches(title: str, records: Records, index: list[str], ends: tuple[str, str]) -> Links:
    if not records.columns.keys() >= set(ends):
        raise InputError(f"{records.origin} lacks its index, which is the first column. Export it again.")
    sources, targets = (
        [("dc" if end.endswith("_dc") else "") + bus for bus in _whole(records.columns.pop(end))]
        for end in ends
    )
    ids = [f"{title}:{key}" for key in index]
    return Links(sources=sources, targets=targets, ids=ids, physical=True, **records.common_fields())


def _decoded(cell: Any) -> Any:
    """A workbook has GeoJSON as JSON text, encoded once more."""
    with suppress(ValueError, RecursionError):
        for _ in range(2):
            cell = json.loads(cell) if isinstance(cell, str) else cell
    return cell.get("coordinates") if isinstance(cell, dict) else cell


def _place(buses: Nodes, geodata: tuple[Records, list[str]] | None) -> None:
    points = [position(_decoded(cell)) for cell in buses.columns.pop("geo", ())]
    if geodata:
        columns = geodata[0].columns
        listed = zip(geodata[1], columns.get("x", ()), columns.get("y", ()), strict=False)
        point_of = {key: position([x, y]) for key, x, y in listed}
        points = [point_of.get(bus) for bus in buses.ids]
    if any(points):
        for axis, name in enumerate("xy"):
            buses.columns[name] = [repr(point[axis]) if point else "" for point in points]


def _add_shapes(lines: Links, geodata: tuple[Records, list[str]] | None) -> None:
    routes = list(map(_decoded, lines.columns.pop("geo", ())))
    if geodata:
        columns = geodata[0].columns
        # Before version 3, a workbook had a column for each coordinate: x0, y0, x1 and so on.
        axes = [columns[name] for name in columns if re.fullmatch(r"[xy]\d+", name)]
        spread = [
            [[x, y] for x, y in zip(row[::2], row[1::2], strict=False) if x]
            for row in zip(*axes, strict=True)
        ]
        listed = list(map(_decoded, columns["coords"])) if "coords" in columns else spread
        route_of = dict(zip(geodata[1], listed, strict=False))
        routes = [route_of.get(key.partition(":")[2]) for key in lines.ids or ()]
    drawn = [list(filter(None, map(position, route))) if isinstance(route, list) else [] for route in routes]
    if any(points[2:] for points in drawn):
        lines.columns["shape"] = [
            [value for point in points for value in point] if points[2:] else None for points in drawn
        ]


def _switches(
    switches: Records, index: list[str], branches: dict[str, Links], notices: list[str]
) -> dict[str, Links]:
    """Puts those on branches at their ends, and gives those between two buses as links of their own."""
    couplers = _branches("switch", switches.rows(np.arange(len(switches))), index, ("bus", "element"))
    places, kinds = switches.columns.get("et", ()), switches.columns.get("type", [""] * len(switches))
    couplers = couplers.only(np.array([place == "b" for place in places], np.bool_))
    couplers.columns = {
        name: couplers.columns[name] for name in couplers.columns if name not in ("et", "closed")
    }
    found = {"switch": couplers} if len(couplers) else {}
    records: dict[str, list[tuple[Links, int]]] = {}
    for links in (branches | found).values():
        for record, key in enumerate(links.ids or ()):
            records.setdefault(key.partition("/")[0], []).append((links, record))
    is_open = ~equipment.says_yes(switches, "closed") & ("closed" in switches.columns)
    rows = zip(_whole(switches.columns["bus"]), _whole(switches.columns["element"]), places, strict=False)
    for row, (bus, element, place) in enumerate(rows):
        key = f"switch:{index[row]}" if place == "b" else f"{_SWITCHED.get(place, place)}:{element}"
        at = [(links, r) for links, r in records.get(key, ()) if bus in (links.sources[r], links.targets[r])]
        if not at:
            raise switches.error(
                row, f"there is no {quoted(key)} at bus {quoted(bus)}. Correct or drop the switch."
            )
        for links, record in at:
            for name in (
                kind_of(kinds[row]) or "switchAt",
                *abilities(kinds[row]),
                *["openAt"] * int(is_open[row]),
            ):
                devices: Any = links.columns.get(name) or links.columns.setdefault(name, [None] * len(links))
                devices[record] = united(devices[record], [bus])
            if is_open[row]:
                ties: Any = links.columns.get("normallyOpen") or [False] * len(links)
                ties[record], links.columns["normallyOpen"] = True, ties
    notices.append(
        f"{switches.origin}: types CB and fuse are breakers, and all others are switches. Those between two "
        f"buses are links: {len(couplers):,}. Open ones make their link a tie, open at that "
        f"end: {is_open.sum():,}."
    )
    return found


def _megawatts(loads: Records, options: ReadingOptions) -> Floats:
    def column(name: str, default: float = 0) -> Floats:
        return equipment.amounts(loads, name, options, default)

    motors = (
        column("pn_mech_mw")
        * column("loading_percent", 100)
        / np.maximum(column("efficiency_percent", 100), 1)
    )
    phases = column("p_a_mw") + column("p_b_mw") + column("p_c_mw")
    return np.asarray((column("p_mw") + column("p_kw") / 1000 + phases + motors) * column("scaling", 1))


def _add_to_buses(draft: Draft, parts: list[Draft]) -> None:
    """Several tables may give one bus demand, and all of it counts."""
    if not draft.nodes:
        raise InputError("The pandapower network has no buses.")
    buses = draft.nodes[0]
    position_of = {bus: record for record, bus in enumerate(buses.ids)}
    totals = {"demand": np.zeros(len(buses)), "isSource": np.zeros(len(buses))}
    for nodes in (nodes for part in parts for nodes in part.nodes):
        for name, column in nodes.columns.items():
            for record, bus in enumerate(_whole(nodes.ids)):
                if bus not in position_of:
                    raise nodes.error(record, f"there is no bus {quoted(bus)}. Add it, or drop this row.")
                totals[name][position_of[bus]] += column[record]
    buses.columns["demand"] = totals["demand"]
    buses.columns["isSource"] = totals["isSource"] > 0
    draft.notices += [notice for part in parts for notice in part.notices]
    draft.notices.append(f"{buses.origin}: demand is in MW, after scaling. Static generators are no sources.")
