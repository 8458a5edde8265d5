"""An undirected multigraph as a few arrays, with the planner's own properties as columns."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.markup import html_list, html_table
from netrel.network.devices import ends_by_id
from netrel.network.properties import (
    DEVICE_PROPERTIES,
    LINK_NUMBERS,
    NODE_NUMBERS,
    Column,
    flags,
    numbers,
    plain_values,
    take,
)

if TYPE_CHECKING:
    from netrel.options.failure_classes import FailureClass


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Nodes, and links between them. Parallel links are kept; self-loops are not allowed.

    Properties listed in `netrel.properties` are checked on construction and become arrays.
    """

    node_ids: Sequence[Hashable]
    link_ends: Integers
    """Shape (links, 2): positions in `node_ids`."""
    link_ids: Sequence[str] = ()
    """Unique. Left out, the links are numbered from 0."""
    node_properties: Mapping[str, Column] = field(default_factory=dict)
    link_properties: Mapping[str, Column] = field(default_factory=dict)
    name: str = ""
    notices: tuple[str, ...] = ()
    """What the reader assumed, folded or left out."""
    demands: Sequence[tuple[str, str, float]] = ()
    """The file's traffic between pairs of nodes, as (id, id, traffic). `services="demands"` uses it."""
    failure_classes: Sequence["FailureClass"] = ()
    """Those of a table among its files. The option of that name replaces them."""

    def __post_init__(self) -> None:
        ends = np.array(self.link_ends, dtype=np.int32, order="C").reshape(-1, 2)
        if ends.size and (ends.min() < 0 or ends.max() >= self.node_count):
            raise InputError("A link ends at a node that is not in the network.")
        if (ends[:, 0] == ends[:, 1]).any():
            raise InputError("A link joins a node to itself. Leave self-loops out: they connect nothing.")
        object.__setattr__(self, "link_ends", ends)
        if not len(self.link_ids):
            object.__setattr__(self, "link_ids", list(map(str, range(len(ends)))))

        nodes, links = dict(self.node_properties), dict(self.link_properties)
        for columns, count, ranges, element in (
            (nodes, self.node_count, NODE_NUMBERS, self.describe_node),
            (links, self.link_count, LINK_NUMBERS, self.describe_link),
        ):
            for name, column in columns.items():
                if len(column) != count:
                    raise InputError(f"Property {name!r} has {len(column)} values for {count} elements.")
                if name in ranges:
                    columns[name] = numbers(name, column, ranges[name], element)
        if "isSource" in nodes:
            nodes["isSource"] = flags("isSource", nodes["isSource"], self.describe_node)
        for name in links.keys() & DEVICE_PROPERTIES:
            links[name] = ends_by_id(name, links[name], self.node_ids, ends, self.describe_link)
        if any(links.get("openAt", ())):
            # An open end makes a tie, unless the link says outright that it is closed.
            said = plain_values(links.get("normallyOpen", [None] * self.link_count))
            pairs = zip(said, links["openAt"], strict=True)
            links["normallyOpen"] = [bool(at) if is_tie is None else is_tie for is_tie, at in pairs]
        if "normallyOpen" in links:
            links["normallyOpen"] = flags("normallyOpen", links["normallyOpen"], self.describe_link)
        object.__setattr__(self, "node_properties", nodes)
        object.__setattr__(self, "link_properties", links)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {self.node_count} nodes, {self.link_count} links>"

    def _repr_html_(self) -> str:
        sources = int(np.count_nonzero(self.node_properties.get("isSource", ())))
        facts = [
            ("Nodes", f"{self.node_count:,}", ", ".join(self.node_properties)),
            ("Links", f"{self.link_count:,}", ", ".join(self.link_properties)),
            *[("Sources", f"{sources:,}", "")] * bool(sources),
        ]
        return html_table(self.name or "Network", ("", "Count", "Properties"), facts) + html_list(
            self.notices
        )

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def link_count(self) -> int:
        return len(self.link_ends)

    def node_numbers(self, name: str) -> Floats:
        """A numeric node property, NaN where not given."""
        return np.asarray(self.node_properties.get(name, np.full(self.node_count, np.nan)), dtype=np.float64)

    def link_numbers(self, name: str) -> Floats:
        """A numeric link property, NaN where not given."""
        return np.asarray(self.link_properties.get(name, np.full(self.link_count, np.nan)), dtype=np.float64)

    def node_name(self, node: int) -> str:
        """What a planner calls the node at this position: its name, or else its id."""
        name = self.node_properties["name"][node] if "name" in self.node_properties else None
        return str(self.node_ids[node] if name is None or name == "" else name)

    def describe_node(self, node: int) -> str:
        name, identifier = self.node_name(node), str(self.node_ids[node])
        return f"Node {identifier!r}" + ("" if name == identifier else f" ({name})")

    def describe_link(self, link: int) -> str:
        source, target = map(self.node_name, self.link_ends[link])
        return f"Link {self.link_ids[link]!r} ({source} – {target})"

    def find_node(self, key: Hashable) -> int:
        """The position of the node with this id or, failing that, the only one with this name."""
        for spelling in (key, str(key)):
            if spelling in self._positions:
                return self._positions[spelling]
        names = [self.node_name(node) for node in range(self.node_count)]
        matches = [node for node, name in enumerate(names) if name == str(key)]
        matches = matches or [node for node, other in enumerate(self.node_ids) if str(other) == str(key)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            ids = ", ".join(str(self.node_ids[node]) for node in matches[:10])
            raise InputError(f"{len(matches)} nodes are named {key!r}. Give the id of one: {ids}.")
        close = get_close_matches(str(key), names[:50_000], n=3)
        hint = f" Did you mean {' or '.join(map(repr, close))}?" if close else ""
        raise InputError(f"The network has no node with the id or name {key!r}.{hint}")

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return dict(zip(self.node_ids, range(self.node_count), strict=True))

    def subnetwork(self, nodes: Integers, links: Integers | None = None) -> "Network":
        """The nodes at these positions, with the links among them (of `links`, if given)."""
        nodes, position = np.asarray(nodes, dtype=np.int64), np.full(self.node_count, -1)
        position[nodes] = np.arange(len(nodes))
        links = np.arange(self.link_count) if links is None else np.asarray(links, dtype=np.int64)
        links = links[(position[self.link_ends[links]] >= 0).all(axis=1)]
        return Network(
            [self.node_ids[node] for node in nodes],
            position[self.link_ends[links]],
            [self.link_ids[link] for link in links],
            {name: take(column, nodes) for name, column in self.node_properties.items()},
            {name: take(column, links) for name, column in self.link_properties.items()},
            self.name,
            self.notices,
            self.demands,
            self.failure_classes,
        )

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """Keeps the graph's own node keys and attributes. Opposite arcs of a directed graph make one link."""
        notices = []
        if graph.is_directed():
            graph = graph.to_undirected(as_view=True)
            notices.append(
                "The graph is directed. Direction is ignored, and opposite arcs count as one link."
            )
        position = {key: index for index, key in enumerate(graph)}
        links = [link for link in graph.edges(data=True) if link[0] != link[1]]
        if loops := graph.number_of_edges() - len(links):
            notices.append(f"Self-loops left out: {loops}.")
        link_columns = columns_of(data for _, _, data in links)
        ids = [str(value) for value in link_columns.get("id", ()) if value is not None]
        has_ids = len(set(ids)) == len(links)
        if has_ids:
            link_columns.pop("id", None)
        return cls(
            list(position),
            np.array([(position[source], position[target]) for source, target, _ in links]),
            ids if has_ids else (),
            columns_of(data for _, data in graph.nodes(data=True)),
            link_columns,
            str(graph.name),
            tuple(notices),
        )

    def to_networkx(self) -> Any:
        """A `networkx.MultiGraph` whose edge keys are the link ids."""
        import networkx as nx

        graph = nx.MultiGraph(name=self.name)
        graph.add_nodes_from(zip(self.node_ids, rows_of(self.node_properties, self.node_count), strict=True))
        rows = rows_of(self.link_properties, self.link_count)
        graph.add_edges_from(
            (self.node_ids[source], self.node_ids[target], key, row)
            for (source, target), key, row in zip(self.link_ends.tolist(), self.link_ids, rows, strict=True)
        )
        return graph


def as_network(network: Any) -> Network:
    """The library's edge: accepts a `Network` or a networkx graph."""
    if isinstance(network, Network):
        return network
    if hasattr(network, "is_multigraph"):
        return Network.from_networkx(network)
    raise InputError(
        f"Expected a Network or a networkx graph, not {type(network).__name__}. Open files with netrel.read."
    )


def columns_of(rows: Iterable[Mapping[str, Any]]) -> dict[str, Column]:
    """One column for every key that any row has."""
    listed = list(rows)
    names = dict.fromkeys(name for row in listed for name in row)
    return {str(name): [row.get(name) for row in listed] for name in names}


def rows_of(columns: Mapping[str, Column], count: int) -> list[dict[str, Any]]:
    """One dictionary of plain Python values for each element, without those not given."""
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, column in columns.items():
        for row, value in zip(
            rows, column.tolist() if isinstance(column, np.ndarray) else column, strict=True
        ):
            if value is not None and not (isinstance(value, float) and value != value):
                row[name] = value
    return rows
