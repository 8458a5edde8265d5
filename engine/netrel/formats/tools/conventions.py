"""Programs that are known by their columns, whichever format carries those: WNTR, osmnx and NetBox."""

import re

import numpy as np

from netrel.formats.columns.device_names import truth
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.columns.names import find, first_of, squashed, words
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, Links, Nodes
from netrel.formats.maps.frames import WGS84
from netrel.formats.tools.windings import as_triangles
from netrel.network.properties import plain_values
from netrel.options.reading import ReadingOptions

# A shapefile cuts names to ten letters.
_WNTR_STATUS = words("initialstatus initialst")
_WNTR_SOURCES = words("basehead initlevel")


def apply_conventions(draft: Draft, options: ReadingOptions) -> None:
    for index, links in enumerate(draft.links):
        names = set(map(squashed, links.all_names | links.columns.keys()))
        if names & {"startnodename", "endnoden"} and names.intersection(_WNTR_STATUS):
            _wntr_links(links, draft.notices)
        is_osmnx = "osmid" in names and bool(names & {"u", "oneway"} or np.any(links.directed))
        if is_osmnx or "oneway" in names:
            _streets(links, is_osmnx)
        if names & {"terminationa", "sideadevice", "sideaname", "sideatype"}:
            _netbox_cables(links, draft.notices)
        draft.links[index] = as_triangles(links, draft.notices)
    for nodes in draft.nodes:
        if "isSource" not in nodes.columns and meaning_of("isSource", nodes.columns, options) is None:
            _wntr_nodes(nodes, draft.notices)
        if find("street_count", nodes.columns) and not nodes.crs and nodes.points is None:
            nodes.crs = WGS84


def _wntr_links(links: Links, notices: list[str]) -> None:
    links.physical, links.length_unit = True, "m, as in WNTR"
    links.drawn_km = None  # Pumps and valves have no length, and a model's map may be a sketch.
    column = first_of(_WNTR_STATUS, links.columns)
    if links.closed is None and column:
        states = [str(cell).lower() for cell in links.columns[column]]
        links.closed = np.array([state in ("closed", "0") for state in states], np.bool_)
        if links.closed.any():
            notices.append(f"{links.origin}: a layer has no controls, so links that start closed stay so.")
    if column:
        links.columns["initialStatus"] = [str(cell).lower() for cell in links.columns[column]]
    if kinds := find("valve_type", links.columns):
        links.columns["valveType"] = links.columns[kinds]


def _wntr_nodes(nodes: Nodes, notices: list[str]) -> None:
    """Only reservoirs have a base head, and only tanks a level."""
    marks = [nodes.columns[found] for name in _WNTR_SOURCES if (found := first_of([name], nodes.columns))]
    is_source = np.zeros(len(nodes), np.bool_)
    for cells in marks:
        is_source |= np.array([cell not in (None, "") for cell in plain_values(cells)], np.bool_)
    base = first_of(("basedemand", "basedeman"), nodes.columns)
    if base and first_of(("demandpattern", "demandpat", "nodetype"), nodes.all_names):
        cells = [
            scalar(cell) if isinstance(cell, str) else cell for cell in plain_values(nodes.columns[base])
        ]
        inflow = [isinstance(cell, int | float) and cell < 0 for cell in cells]
        nodes.columns[base] = [0 if is_in else cell for cell, is_in in zip(cells, inflow, strict=True)]
        is_source |= np.array(inflow, np.bool_)
    if is_source.any():
        nodes.columns["isSource"] = is_source
        notices.append(f"{nodes.origin}: reservoirs, tanks and inflows are sources: {is_source.sum():,}.")


def _streets(links: Links, is_osmnx: bool) -> None:
    """A two-way street is listed from each end. Two one-way streets are different ways, or say so."""
    if is_osmnx:
        links.directed, links.length_unit = True, "m, as in osmnx"
        ways = links.columns.get("osmid", ())
        links.routes = [" ".join(sorted(re.findall(r"\d+", str(way)))) for way in ways] or None
    elif column := find("oneway", links.columns):
        links.directed |= np.array([truth(cell) is False for cell in links.columns[column]], np.bool_)


def _netbox_cables(links: Links, notices: list[str]) -> None:
    links.physical = True
    # A cable to a provider's circuit or a power feed has no device at that end.
    filled: set[int] = set()
    for side, attribute in (("a", "sources"), ("b", "targets")):
        column = first_of((f"termination{side}", f"side{side}name"), links.columns)
        nodes = list(getattr(links, attribute))
        for record, node in enumerate(nodes):
            if not node and column and links.columns[column][record]:
                nodes[record] = re.sub(r": Termination [AZ]$", "", str(links.columns[column][record]))
                filled.add(record)
        setattr(links, attribute, nodes)
    if filled:
        which = links.where(sorted(filled))
        notices.append(f"{links.origin}: ends at no device are nodes named for their termination: {which}.")
    if shared := [record for record, ends in enumerate(links.ends) if "," in "".join(ends)]:
        notices.append(
            f"{links.origin}: ends that list several devices are taken as one node: {links.where(shared)}. "
            "Give a breakout cable a row for each device."
        )
    kinds = links.columns.get(find("type", links.columns) or "", ())
    if power := [record for record, kind in enumerate(kinds) if str(kind).lower() == "power"]:
        notices.append(f"{links.origin}: power cables are counted as links too: {links.where(power)}.")
