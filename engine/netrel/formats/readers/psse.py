"""PSS/E RAW, versions 32 to 35: buses, and the branches, transformers and switching devices between them."""

from collections import defaultdict
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats.draft import Draft, Links, Listing
from netrel.formats.readers import psse_sections
from netrel.formats.readers.psse_sections import Entry, Sections
from netrel.formats.source import Source
from netrel.formats.tools import windings
from netrel.options.reading import ReadingOptions

_SLACK, _ISOLATED = 3, 4
_BREAKER = 2
_WINDING_OUT = {2: 1, 3: 2, 4: 0}
"""A three-winding transformer's status may take out just one winding."""
_USED = ("bus", "load", "generator", "branch", "system switching device", "transformer")


def matches(source: Source) -> bool:
    return psse_sections.is_raw(source)


def parse(source: Source, options: ReadingOptions) -> Draft:
    version, sections = psse_sections.split(source)
    if not sections["bus"]:
        raise InputError(f"{source.name} has no buses. Is it a whole case?")
    draft = Draft(declares_nodes=True)
    nodes, links = _buses(source, version, sections, draft.notices), Listing(source.name)
    shift = 10 if version > 33 else 0
    for record in sections["branch"]:
        row = {"kind": "branch", "rateA": record.number(6 + (version > 33))}
        row |= {"length": record.number(15 + shift) or None, "status": record.number(13 + shift, 1)}
        if version > 33:
            row["name"] = record.text(6) or None
        _add(links, record, record.bus(0), record.bus(1), record.text(2), row)
    for record in sections["system switching device"]:
        # Status 2 is a breaker that is stuck closed.
        row = {"kind": "switch", "rateA": record.number(4), "normallyOpen": record.number(16, 1) == 0}
        row["breakerAt" if record.number(19, 1) == _BREAKER else "switchAt"] = [record.bus(0)]
        _add(links, record, record.bus(0), record.bus(1), record.text(2), row)
    _add_transformers(links, sections["transformer"], draft.notices)
    closed = np.array([row.get("status", 1) == 0 for row in links.rows], np.bool_)
    isolated = np.array([row["type"] == _ISOLATED for row in nodes.rows], np.bool_)
    draft.nodes.append(nodes.nodes(closed=isolated))
    draft.links.append(links.links(physical=True, closed=closed))
    draft.links.extend(_dc_lines(source, sections))
    used = (*_USED, "two-terminal dc", "vsc dc")
    source.offer("sections", [name for name, records in sections.items() if records and name not in used])
    draft.notices.append(
        f"{source.name}: buses with a generator in service are the sources. Demand is in MW."
    )
    return draft


def _add(links: Listing, record: Entry, first: str, second: str, circuit: str, row: dict[str, Any]) -> None:
    links.add_link(record.line, first, second, row, f"{first}-{second}-{circuit or 1}")


def _buses(source: Source, version: int, sections: Sections, notices: list[str]) -> Listing:
    nodes, rows = Listing(source.name), {}
    for record in sections["bus"]:
        row = {"name": record.text(1) or None, "baseKV": record.number(2), "type": int(record.number(3, 1))}
        rows[record.bus(0)] = row | {"area": int(record.number(4, 1)), "demand": 0.0, "isSource": False}
        nodes.add_node(record.line, record.bus(0), rows[record.bus(0)])
    for record in (*sections["load"], *sections["generator"]):
        if record.bus(0) not in rows:
            raise source.error(
                record.line, f"there is no bus {record.bus(0)}. Add it, or remove this record."
            )
    demand: dict[str, float] = defaultdict(float)
    for record in sections["load"]:
        if record.number(2, 1):
            # Constant power, current and admittance, each in MW at nominal voltage.
            demand[record.bus(0)] += record.number(5) + record.number(7) + record.number(9)
    for bus, load in demand.items():
        rows[bus]["demand"] = max(load, 0)
    if negative := sum(load < 0 for load in demand.values()):
        notices.append(f"{source.name}: negative loads taken as no demand: {negative:,}.")
    shift, idle = version > 34, 0
    for record in sections["generator"]:
        if record.number(14 + shift, 1):
            can_produce = record.number(2) > 0 or record.number(16 + shift, 9999) > 0
            if can_produce or rows[record.bus(0)]["type"] == _SLACK:
                rows[record.bus(0)]["isSource"] = True
            else:
                idle += 1
    if idle:
        notices.append(f"{source.name}: units that produce nothing are no sources: {idle:,}.")
    return nodes


def _add_transformers(links: Listing, records: list[Entry], notices: list[str]) -> None:
    start = triples = 0
    while start < len(records):
        first = records[start]
        buses = [first.bus(0), first.bus(1), *([first.bus(2)] if first.number(2) else [])]
        if start + len(buses) + 2 > len(records):
            raise first.source.error(first.line, "this transformer lacks some of its lines. Is it cut short?")
        status = first.number(11, 1)
        for pair in ((0, 1), (0, 2), (1, 2)) if buses[2:] else ((0, 1),):
            is_on = status != 0 and not (buses[2:] and _WINDING_OUT.get(int(status)) in pair)
            ratings = [records[start + 2 + side].number(3) for side in (pair if buses[2:] else (0,))]
            row = {"kind": "transformer", "name": first.text(10) or None, "status": float(is_on)}
            _add(links, first, buses[pair[0]], buses[pair[1]], first.text(3), row | {"rateA": min(ratings)})
        start, triples = start + len(buses) + 2, triples + len(buses[2:])
    if triples:
        notices.append(f"{links.origin}: three-winding transformers are {windings.NOTICE}: {triples:,}.")


def _dc_lines(source: Source, sections: Sections) -> list[Links]:
    """Each is three lines: its name and mode, and a converter at each end."""
    links = Listing(source.name)
    for records in (sections["two-terminal dc"], sections["vsc dc"]):
        if len(records) % 3:
            raise source.error(records[-1].line, "a DC line takes three lines. Is one missing?")
        for line, first, second in zip(records[::3], records[1::3], records[2::3], strict=True):
            row = {"kind": "dc", "name": line.text(0), "status": float(line.number(1) != 0)}
            _add(links, line, first.bus(0), second.bus(0), f"dc{len(links.rows) + 1}", row)
    closed = np.array([not row["status"] for row in links.rows], np.bool_)
    return [links.links(physical=True, closed=closed, unusable=closed)] if links.rows else []
