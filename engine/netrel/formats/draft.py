"""What every reader returns: the file's nodes and links as listed, each with its place in the file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import InputError
from netrel.formats import limits
from netrel.network.properties import Column, take


@dataclass(kw_only=True)
class Records:
    origin: str
    """The file, or file and sheet."""
    places: Sequence[int]
    place_word: str = "line"
    columns: dict[str, Column] = field(default_factory=dict)
    all_names: frozenset[str] = frozenset()
    """The file's column names, including those that became ids and ends."""
    untyped: bool = False
    """Every cell is text, with "" for none, so numbers have yet to be told from words."""
    comma_hint: bool = False
    """Semicolons separate the cells, as they do where decimals are written with a comma."""
    is_table: bool = False
    """From rows under column names, which may add data to another file's nodes or links."""
    is_worksheet: bool = False
    """Its numbers are stored as such, so a point in a cell is a decimal point in every country."""
    in_degrees: bool = False
    """Its geometry, if it has any, is longitudes and latitudes."""
    crs: str = ""
    """The coordinate system of its geometry, if that is stated."""
    length_unit: str = ""
    """That of a length whose name gives none, and who says so: "m, as in osmnx"."""
    is_extra: bool = False
    """Found in a folder or archive rather than named, so it is used only if it describes the network."""
    spaces: Sequence[str] | None = None
    """For each record, the network within which its node ids are unique."""
    closed: Flags | None = None
    """Out of service. If None, a status column decides."""
    unusable: Flags | None = None
    """Out of service in a way that closing a switch does not mend. If None, a status column decides."""

    def __len__(self) -> int:
        return len(self.places)

    def at(self, record: int) -> str:
        return f"{self.origin}, {self.place_word} {self.places[record]}"

    def where(self, records: Integers | Sequence[int]) -> str:
        """How many they are and where the first stand, as in "2 (lines 26, 27)"."""
        places = ", ".join(str(self.places[record]) for record in records[:5])
        word = self.place_word + ("s" if len(records) > 1 else "")
        return f"{len(records):,} ({word} {places}{', ...' if len(records) > 5 else ''})"

    def error(self, record: int, message: str) -> InputError:
        return InputError(f"{self.at(record)}: {message}")

    def examples(self) -> dict[str, str]:
        """The first value of each column. Those that became ids and ends come first, and have none."""
        firsts = {
            name: next((str(cell)[:60] for cell in column[:100] if cell is not None and cell != ""), "")
            for name, column in self.columns.items()
        }
        return dict.fromkeys(sorted(self.all_names - firsts.keys()), "") | firsts

    def common_fields(self) -> dict[str, Any]:
        """What it takes to make records of another kind from these."""
        return {shared.name: getattr(self, shared.name) for shared in fields(Records)}

    def only(self, keep: Flags) -> Self:
        return self.rows(np.flatnonzero(keep))

    def rows(self, kept: Integers) -> Self:
        """The records at these positions, which may repeat."""
        per_record = {
            name: take(value, kept)
            for name, value in vars(self).items()
            if isinstance(value, list | tuple | range | np.ndarray)
        }
        columns = {name: take(column, kept) for name, column in self.columns.items()}
        return replace(self, columns=columns, **per_record)


@dataclass(kw_only=True)
class Nodes(Records):
    ids: Sequence[str]
    id_column: str | None = None
    """Set if the ids came from a column chosen by its name, so that another may turn out to fit better."""
    is_partial: bool = False
    """Not meant to list every node."""
    points: Floats | None = None
    """Shape (nodes, 2), from a map."""


@dataclass(kw_only=True)
class Links(Records):
    sources: Sequence[str]
    targets: Sequence[str]
    ids: Sequence[str] | None = None
    """May hold "" and repeats."""
    directed: Flags | bool = False
    """The file says that these are arcs, so an opposite arc is the same link."""
    physical: bool = False
    """The format lists each piece of equipment once, so a reverse listing is a parallel link."""
    routes: Sequence[str] | None = None
    """Records that differ in this are different links, even if they run opposite ways."""
    target_spaces: Sequence[str] | None = None
    """If they differ from those of the sources."""
    shapes: list[Floats] | None = None
    """From a map: the points along each link. With these, an end may be "" until it is snapped."""
    loose: Flags | None = None
    """Joined by position, for want of an id at one end or both."""
    drawn_km: Floats | None = None
    """The length on the map of each record's whole line."""
    shares: Floats | None = None
    """How much of its line each record is, where lines are in several parts."""

    @property
    def end_ids(self) -> list[str]:
        """Two a link."""
        return [node for ends in zip(self.sources, self.targets, strict=True) for node in ends]

    @property
    def ends(self) -> list[tuple[str, str]]:
        return list(zip(self.sources, self.targets, strict=True))


@dataclass(kw_only=True)
class LinkData(Records):
    """Rows about links that another file lists, such as their outage rates."""

    ids: Sequence[str] | None = None
    ends: Sequence[tuple[str, str]] | None = None
    """If None, the ids say which links are meant."""
    records: Sequence[int] | None = None
    """Set if the rows are matched already: each one's record among those of all listings."""


class ClassTable(NamedTuple):
    """Failure data without ids, which is by class if the network turns out to have its other columns."""

    records: Records
    refusal: InputError | None = None
    """What to raise if not. Without one, it is left out."""


@dataclass
class Draft:
    nodes: list[Nodes] = field(default_factory=list)
    links: list[Links] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    name: str = ""
    declares_nodes: bool = False
    """The format lists every node, so a link to any other is an error."""
    link_data: list[LinkData] = field(default_factory=list)
    new_nodes: set[str] = field(default_factory=set)
    """Those made where drawn lines meet, which no file lists."""
    demands: list[tuple[str, str, float]] = field(default_factory=list)
    """Traffic between pairs of nodes."""
    class_tables: list[ClassTable] = field(default_factory=list)

    @property
    def tables(self) -> list[Records]:
        return [*self.links, *self.nodes, *self.link_data]

    @classmethod
    def of(cls, parts: Sequence["Draft"]) -> "Draft":
        with_links = [part for part in parts if part.links]
        # A network file gives its name before a table that goes with it.
        main = min(with_links, key=lambda part: part.links[0].is_table, default=parts[0])
        return cls(
            [nodes for part in parts for nodes in part.nodes],
            [links for part in parts for links in part.links],
            [notice for part in parts for notice in part.notices],
            main.name,
            len(parts) == 1 and parts[0].declares_nodes,
            [table for part in parts for table in part.link_data],
            demands=[demand for part in parts for demand in part.demands],
            class_tables=[table for part in parts for table in part.class_tables],
        )


@dataclass
class Listing:
    """Collects nodes or links one at a time, for the formats that are not tables."""

    origin: str
    place_word: str = "line"
    keys: list[tuple[str, ...]] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)

    def add_node(self, place: int, identifier: str, attributes: dict[str, Any]) -> None:
        self._add(place, (identifier,), attributes)

    def add_link(
        self, place: int, source: str, target: str, attributes: dict[str, Any], identifier: str = ""
    ) -> None:
        self._add(place, (identifier, source, target), attributes)

    def _add(self, place: int, key: tuple[str, ...], attributes: dict[str, Any]) -> None:
        self.places.append(place)
        self.keys.append(key)
        self.rows.append(attributes)

    def nodes(self, **traits: Any) -> Nodes:
        return Nodes(ids=[key[0] for key in self.keys], **traits, **self._records())

    def links(self, **traits: Any) -> Links:
        ids, sources, targets = ([key[part] for key in self.keys] for part in range(3))
        return Links(
            ids=ids if any(ids) else None, sources=sources, targets=targets, **traits, **self._records()
        )

    def _records(self) -> dict[str, Any]:
        names = dict.fromkeys(name for row in self.rows for name in row)
        limits.check_table(self.origin, len(self.rows), len(names))
        columns = {name: [row.get(name) for row in self.rows] for name in names if name}
        return {
            "origin": self.origin,
            "places": self.places,
            "place_word": self.place_word,
            "columns": columns,
        }


def flattened(attributes: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Values that a property or a cell can hold: {"phase": {"id": 3}} becomes {"phase_id": 3}."""
    flat: dict[str, Any] = {}
    for key, value in attributes.items():
        if isinstance(value, dict):
            flat = flattened(value, f"{prefix}{key}_") | flat
        elif isinstance(value, list) and any(isinstance(item, dict | list) or item is None for item in value):
            flat[prefix + key] = json.dumps(value, ensure_ascii=False)
        else:
            flat[prefix + key] = value
    return flat
