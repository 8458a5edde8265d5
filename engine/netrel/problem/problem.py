"""The numbers that every method works on: no names, no defaults left to apply."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel.problem.availability import (
    complement,
    length_warnings,
    own_link_unavailability,
    own_node_unavailability,
)
from netrel.problem.risk_groups import fallible_groups, group_warnings

Model = Literal["link", "node", "combined"]
"""What may fail: links only, nodes only, or both."""
MODELS: tuple[Model, ...] = get_args(Model)


@dataclass(frozen=True)
class Assumptions:
    """What stood in for missing data. Every entry point reports it."""

    default_node_count: int = 0
    default_link_count: int = 0
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Problem:
    """Will the nodes that are up (or the terminals) be connected?"""

    link_ends: Integers
    """Shape (links, 2), int32."""
    link_down: Floats
    """Unavailability, kept instead of availability so that tiny values stay exact."""
    node_down: Floats
    terminals: Flags | None = None
    sources: Flags | None = None
    demand: Floats | None = None
    """Given whenever `sources` is. Without demand data, each node that is no source counts as 1."""
    link_capacity: Floats | None = None
    """Given if a minimum flow is required."""
    group_down: Floats | None = None
    """Unavailability of each shared-risk group. Only sampling honours groups."""
    group_links: Integers | None = None
    """Rows of (link, group), given whenever `group_down` is."""
    assumed: Assumptions = Assumptions()

    def arrays(self) -> dict[str, Array]:
        """All that a method reads, to ship to another worker. `Problem(**arrays)` gives it back."""
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @property
    def node_count(self) -> int:
        return len(self.node_down)

    @property
    def link_count(self) -> int:
        return len(self.link_down)

    @classmethod
    def of(cls, network: Network, options: Options) -> "Problem":
        if not network.node_count:
            raise InputError("The network has no nodes, so there is nothing to analyse.")
        links = own_link_unavailability(network, options)
        nodes = own_node_unavailability(network, options)
        sources = _chosen(network, options.sources)
        if sources is None and np.any(network.node_properties.get("isSource", False)):
            sources = np.array(network.node_properties["isSource"], dtype=np.bool_)
        demand = None
        if sources is not None:
            demand = np.nan_to_num(network.node_numbers("demand"))
            demand = demand if demand.any() else (~sources).astype(np.float64)
        return cls(
            network.link_ends,
            np.where(np.isnan(links), complement(options.link_availability), links),
            np.where(np.isnan(nodes), complement(options.node_availability), nodes),
            _chosen(network, options.terminals),
            sources,
            demand,
            None if options.min_flow is None else _capacities(network, options),
            *fallible_groups(network, options),
            assumed=Assumptions(
                int(np.isnan(nodes).sum()),
                int(np.isnan(links).sum()),
                (*length_warnings(network, options), *group_warnings(network, options)),
            ),
        )

    def in_model(self, model: Model) -> "Problem":
        """The same problem with only the model's kind of element able to fail. Groups count as links."""
        if model == "link":
            return replace(self, node_down=np.zeros(self.node_count))
        if model == "node":
            return replace(self, link_down=np.zeros(self.link_count), group_down=None, group_links=None)
        return self

    def part(self, inside: Flags) -> "Problem":
        """The problem on these nodes alone, with the links among them."""

        def kept(values: Any, where: Flags) -> Any:
            return None if values is None else values[where]

        links = inside[self.link_ends[:, 0]] & inside[self.link_ends[:, 1]]
        groups = self.group_links
        if groups is not None:
            groups = groups[links[groups[:, 0]]]
            groups[:, 0] = (np.cumsum(links) - 1)[groups[:, 0]]
        return Problem(
            (np.cumsum(inside) - 1).astype(np.int32)[self.link_ends[links]],
            self.link_down[links],
            self.node_down[inside],
            kept(self.terminals, inside),
            kept(self.sources, inside),
            kept(self.demand, inside),
            kept(self.link_capacity, links),
            self.group_down,
            groups,
        )

    def with_links(self, ends: Integers, down: Floats) -> "Problem":
        """The same problem with more links, after the existing ones.

        They are in no risk group, and have the median capacity of the existing links.
        """
        added = np.asarray(ends, dtype=np.int32).reshape(-1, 2)
        capacity = self.link_capacity
        if capacity is not None:
            capacity = np.append(capacity, np.full(len(added), np.median(capacity) if capacity.size else 0))
        return replace(
            self,
            link_ends=np.concatenate([self.link_ends, added]),
            link_down=np.append(self.link_down, down),
            link_capacity=capacity,
        )


def _capacities(network: Network, options: Options) -> Floats:
    capacity = network.link_numbers("capacity")
    missing = np.isnan(capacity)
    if options.link_capacity is not None:
        return np.where(missing, options.link_capacity, capacity)
    if missing.any():
        raise InputError(
            f"{network.describe_link(int(missing.argmax()))} has no capacity, which a minimum flow needs. "
            "Give it one, or set one for all such links with --link-capacity."
        )
    return capacity


def _chosen(network: Network, keys: Sequence[Hashable] | None) -> Flags | None:
    if keys is None:
        return None
    chosen = np.zeros(network.node_count, dtype=np.bool_)
    chosen[[network.find_node(key) for key in keys]] = True
    return chosen
