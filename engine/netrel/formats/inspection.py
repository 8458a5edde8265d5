"""What was read, for a planner to check before trusting any result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from netrel.arrays import Flags
from netrel.formats.assembly.repeats import Repeats
from netrel.network import Network
from netrel.network.devices import Devices, regions
from netrel.network.properties import LINK_INPUTS, NODE_INPUTS, Column
from netrel.options import Options
from netrel.problem.availability import has_failure_data
from netrel.record import Record


class PropertyFacts(Record):
    name: str
    used: bool
    """Whether an analysis reads it. The others are carried along."""
    count: int
    """Elements that have a value."""
    low: float | None = None
    high: float | None = None
    example: str


class Inspection(Record):
    name: str
    node_count: int
    link_count: int
    parallel_link_count: int
    """Links beyond the first between the same two nodes."""
    component_count: int
    isolated_node_count: int
    source_count: int
    nodes_with_failure_data: int
    links_with_failure_data: int
    breaker_count: int = 0
    """Link ends with a device that opens by itself."""
    switch_count: int = 0
    """Link ends with a device that must be opened."""
    recloser_count: int = 0
    """The breakers that close again by themselves."""
    remote_count: int = 0
    """Link ends that are worked from afar."""
    tie_count: int = 0
    segment_count: int | None = None
    """Null if there is no device and no tie."""
    nodes_fed_only_by_ties: tuple[str, ...] = ()
    """The ids of those that reach a source only once a tie is closed."""
    node_properties: tuple[PropertyFacts, ...]
    link_properties: tuple[PropertyFacts, ...]
    notices: tuple[str, ...]
    """Everything that was assumed, folded or left out."""

    @classmethod
    def of_network(cls, network: Network) -> "Inspection":
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        ends, count = network.link_ends, network.node_count
        adjacency = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(count, count))
        nodes_with_data, links_with_data = has_failure_data(network, Options())
        return cls(
            name=network.name,
            node_count=count,
            link_count=network.link_count,
            parallel_link_count=network.link_count - Repeats(ends).pair_count,
            component_count=connected_components(adjacency, directed=False)[0],
            isolated_node_count=count - len(np.unique(ends)),
            source_count=int(np.count_nonzero(network.node_properties.get("isSource", ()))),
            nodes_with_failure_data=int(nodes_with_data.sum()),
            links_with_failure_data=int(links_with_data.sum()),
            node_properties=_facts(network.node_properties, NODE_INPUTS),
            link_properties=_facts(network.link_properties, LINK_INPUTS),
            notices=network.notices,
            **_device_facts(network),
        )


def _device_facts(network: Network) -> dict[str, Any]:
    if (devices := Devices.of(network)) is None:
        return {}
    ends, count = network.link_ends, network.node_count
    sources = np.flatnonzero(network.node_properties.get("isSource", ()))

    def fed(bounds: Flags) -> Flags:
        parts = regions(ends, count, bounds)[:count]
        return np.isin(parts, parts[sources])

    only_by_ties = fed(np.zeros_like(devices.is_open)) & ~fed(devices.is_open)
    return {
        "breaker_count": int(devices.breaker.sum()),
        "switch_count": int(devices.switch.sum()),
        "recloser_count": int(devices.recloser.sum()),
        "remote_count": int(devices.remote.sum()),
        "tie_count": int(devices.is_tie.sum()),
        "segment_count": int(regions(ends, count, devices.segment_bounds).max()) + 1,
        "nodes_fed_only_by_ties": [
            str(network.node_ids[node]) for node in np.flatnonzero(only_by_ties).tolist()
        ],
    }


def _facts(columns: Mapping[str, Column], inputs: tuple[str, ...]) -> tuple[PropertyFacts, ...]:
    facts = []
    for name, column in columns.items():
        cells = column.tolist() if isinstance(column, np.ndarray) else column
        values = [value for value in cells if value is not None and value == value]
        if not values:
            continue
        is_numeric = set(map(type, values)) <= {int, float} and max(map(abs, values)) < 1e300
        low, high = (min(values), max(values)) if is_numeric else (None, None)
        example = ", ".join(map(str, values[0] if isinstance(values[0], list | tuple) else values[:1]))[:60]
        used = name in inputs and (is_numeric or name != "customers")
        facts.append(
            PropertyFacts(name=name, used=used, count=len(values), low=low, high=high, example=example)
        )
    return tuple(sorted(facts, key=lambda fact: not fact.used))
