"""Puts each device at a node of its link, while the records still run the way that they are listed."""

from collections.abc import Sequence

import numpy as np

from netrel.arrays import Integers
from netrel.errors import InputError
from netrel.formats.columns.device_columns import Ends, candidates, read_devices, united
from netrel.formats.columns.meanings import meaning_of
from netrel.formats.draft import Draft, LinkData, Links
from netrel.formats.quoting import some
from netrel.network.properties import DEVICE_INPUTS
from netrel.options.reading import ReadingOptions

_VALVE_TYPES = ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV")


def fit_devices(draft: Draft, data_rows: list[Integers], options: ReadingOptions) -> None:
    """`data_rows` has, for each table of link data, its row for each record of the listings."""
    tables: list[tuple[Links | LinkData, Integers | None]] = [(links, None) for links in draft.links]
    tables += zip(draft.link_data, data_rows, strict=True)
    for table, rows in tables:
        if isinstance(table, LinkData) and table.records is not None:
            continue
        if any(candidates(table.columns, options)) or not table.columns.keys().isdisjoint(DEVICE_INPUTS):
            names = node_names(draft, options)
            read_devices(table, _ends(table, rows, draft.links), names, options, draft.notices)
    if options.isolation_valves:
        _fit_isolation_valves(draft, [kind.strip().upper() for kind in options.isolation_valves])


def node_names(draft: Draft, options: ReadingOptions) -> dict[str, str]:
    return {
        node: str(name)
        for nodes in draft.nodes
        if (meaning := meaning_of("name", nodes.columns, options))
        for node, name in zip(nodes.ids, nodes.columns[meaning.column], strict=True)
        if name is not None and name != ""
    }


def listed_ends(listings: Sequence[Links]) -> list[tuple[str, str]]:
    return [pair for links in listings for pair in zip(links.sources, links.targets, strict=True)]


def _ends(table: Links | LinkData, rows: Integers | None, listings: list[Links]) -> Ends:
    if isinstance(table, Links):
        return table.ends
    assert rows is not None
    listed = listed_ends(listings)
    ends: list[tuple[str, str] | None] = [None] * len(table)
    # Backwards, so that the first of a link's listings says which end is "from".
    for record in np.flatnonzero(rows >= 0)[::-1].tolist():
        ends[rows[record]] = table.ends[rows[record]] if table.ends else listed[record]
    return ends


def _fit_isolation_valves(draft: Draft, wanted: list[str]) -> None:
    if unknown := [kind for kind in wanted if kind not in _VALVE_TYPES]:
        raise InputError(
            f"--isolation-valves: {some(unknown)} is no type of EPANET valve. Use {', '.join(_VALVE_TYPES)}."
        )
    present: set[str] = set()
    for links in draft.links:
        kinds = [str(kind).upper() for kind in links.columns.get("valveType", ())]
        present.update(kinds)
        if valves := [record for record, kind in enumerate(kinds) if kind in wanted]:
            switches = list(links.columns.get("switchAt", [None] * len(links)))
            for record in valves:
                switches[record] = united(switches[record], [links.sources[record]])
            links.columns["switchAt"] = switches
            draft.notices.append(
                f"{links.origin}: valves taken as isolation valves, as asked, each a switch at its first "
                f"node: {len(valves):,}."
            )
    if missing := [kind for kind in wanted if kind not in present]:
        others = ", ".join(kind for kind in _VALVE_TYPES if kind in present)
        draft.notices.append(
            f"--isolation-valves {','.join(missing)} changes nothing: no file has such an EPANET valve."
            + (f" The types present are {others}." if others else "")
        )
