"""What every export holds: a row for each node and link, with its results beside its own properties."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.formats.assembly.repeats import Repeats
from netrel.formats.columns.device_columns import candidates, columns_with_devices
from netrel.network import Network
from netrel.network.properties import DEVICE_INPUTS, Column
from netrel.options.reading import ReadingOptions
from netrel.results.analysis import Analysis
from netrel.results.elements import IDENTITY_FIELDS

Results = Analysis | Mapping[str, Any] | None
"""An analysis, or its JSON."""
Table = dict[str, list[Any]]
"""Columns of plain values, with None for "not given"."""

ROW_LISTS = {"services": "Services", "switches": "Switches", "riskGroups": "Risk groups", "areas": "Areas"}
"""Lists of rows in an analysis that get a table beside the recommendations, with its title."""

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Contents:
    name: str
    nodes: Table
    links: Table
    recommendations: Table
    summary: dict[str, Any]
    """The analysis without its nodes and links."""

    @property
    def row_lists(self) -> dict[str, Table]:
        """By title."""
        return {
            title: _prefixed(self.summary.get(key) or [], frozenset()) for key, title in ROW_LISTS.items()
        }

    @classmethod
    def of(cls, network: Network, analysis: Results) -> "Contents":
        analysis = analysis.to_dict() if isinstance(analysis, Analysis) else analysis or {}
        ids = list(map(str, network.node_ids))
        ends = network.link_ends
        repeats = Repeats(ends)
        if repeats.lists_directions:
            # These parallel links would be read back as one link listed both ways, unless they point one way.
            ends = ends[repeats.merged()]
        links: Table = {"id": list(network.link_ids)}
        links["source"], links["target"] = ([ids[node] for node in side] for side in ends.T.tolist())
        return cls(
            network.name,
            _table({"id": ids}, network.node_properties, analysis.get("nodes", [])),
            _devices_once(_table(links, network.link_properties, analysis.get("links", []))),
            _prefixed(analysis.get("recommendations", []), frozenset()),
            {key: value for key, value in analysis.items() if key not in ("nodes", "links")},
        )


def _table(identity: Table, properties: Mapping[str, Column], results: list[dict[str, Any]]) -> Table:
    by_id = {row["id"]: row for row in results}
    table = dict(identity)
    for name, column in properties.items():
        values = list(map(_plain, column.tolist() if isinstance(column, np.ndarray) else column))
        if any(value is not None for value in values):
            while name in table:
                name = f"file_{name}"
            table[name] = values
    return table | _prefixed([by_id.get(key, {}) for key in identity["id"]], IDENTITY_FIELDS)


def _devices_once(links: Table) -> Table:
    """Read again, a column such as Fuse would bring back a device that was removed, or at the other end."""
    plain = ReadingOptions()
    own = {name: links[name] for name, _, _ in candidates(links, plain) if name not in DEVICE_INPUTS}
    if not own:
        return links
    read = columns_with_devices(own, list(zip(links["source"], links["target"], strict=True)), plain)
    return {f"file_{name}" if name in read else name: column for name, column in links.items()}


def _prefixed(rows: list[dict[str, Any]], without: frozenset[str]) -> Table:
    """Results under the names that they have in Neo4j, which no column of the planner's is likely to have."""
    names = dict.fromkeys(name for row in rows for name, value in row.items() if value is not None)
    return {
        f"netrel{name[0].upper()}{name[1:]}": [row.get(name) for row in rows]
        for name in names
        if name not in without
    }


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value if isinstance(value, str | int | None) else str(value)


def records(table: Table) -> Iterator[dict[str, Any]]:
    """Without the values that are not given."""
    for values in zip(*table.values(), strict=True):
        yield {name: value for name, value in zip(table, values, strict=True) if value is not None}


def as_text(value: Any) -> str:
    """Numbers keep every digit, and lists become JSON."""
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)
    return _UNPRINTABLE.sub("\ufffd", text)
