"""The numbers that every method works on: no names, no defaults left to apply."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, get_args

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel.problem.availability import (
    complement,
    fault_rates,
    faults_per_year,
    length_notices,
    own_link_unavailability,
    own_node_unavailability,
)
from netrel.problem.failure_data import both_kinds
from netrel.problem.risk_groups import fallible_groups, group_notices
from netrel.problem.terminals import lone_terminal_notices
from netrel.results.notices import Notice

Model = Literal["link", "node", "combined"]
"""What may fail: links only, nodes only, or both."""
MODELS: tuple[Model, ...] = get_args(Model)


@dataclass(frozen=True)
class Assumptions:
    """What stood in for missing data. Every entry point reports it."""

    default_node_count: int = 0
    default_link_count: int = 0
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class Problem:
    """What can fail, each element independently of the others. Every question is put to one of these.

    An *element* is a node, a link or a risk group, and they are numbered in that order everywhere. As it is,
    a problem asks whether the nodes that are up, or the terminals, are connected. Subclasses ask otherwise.
    """

    link_ends: Integers
    """Shape (links, 2), int32."""
    link_down: Floats
    """Unavailability, kept instead of availability so that tiny values stay exact."""
    node_down: Floats
    terminals: Flags | None = None
    link_capacity: Floats | None = None
    """Given if a minimum flow is required."""
    group_down: Floats = field(default_factory=lambda: np.zeros(0))
    """Unavailability of each shared-risk group."""
    group_links: Integers = field(default_factory=lambda: np.zeros((0, 2), np.int32))
    """Rows of (link, group)."""
    faults: Floats | None = None
    """Faults a year of each element. NaN where unknown."""
    group_names: tuple[str, ...] = ()
    assumed: Assumptions = Assumptions()

    @property
    def failures(self) -> dict[str, Any]:
        """The fields that hold whatever is asked, from which to make another kind of problem."""
        names = "link_ends", "link_down", "node_down", "group_down", "group_links", "faults", "group_names"
        return {name: getattr(self, name) for name in names}

    def arrays(self) -> dict[str, Array]:
        """All that a method reads, to ship to another worker."""
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        return cls(**arrays)

    @property
    def node_count(self) -> int:
        return len(self.node_down)

    @property
    def link_count(self) -> int:
        return len(self.link_down)

    @property
    def first_group(self) -> int:
        """The number of the element after the last link."""
        return self.node_count + self.link_count

    @property
    def down(self) -> Floats:
        """Of every element."""
        return np.concatenate([self.node_down, self.link_down, self.group_down])

    @property
    def known_faults(self) -> Floats | None:
        """`faults`, if none is unknown."""
        return None if self.faults is None or np.isnan(self.faults).any() else self.faults

    @property
    def can_work(self) -> Flags:
        """Which links are ever up, along with their ends and groups. The others count as absent."""
        works: Flags = (self.link_down < 1) & (self.node_down < 1)[self.link_ends].all(axis=1)
        works[self.group_links[self.group_down[self.group_links[:, 1]] == 1, 0]] = False
        return works

    def by_kind(self, values: Array) -> list[Array]:
        """Values for the elements, as those of the nodes, of the links and of the groups."""
        return np.split(values, [self.node_count, self.first_group])

    def with_down(self, down: Floats) -> Self:
        nodes, links, groups = self.by_kind(down)
        return replace(self, link_down=links, node_down=nodes, group_down=groups)

    @staticmethod
    def of(network: Network, options: Options) -> "Problem":
        if not network.node_count:
            raise InputError("The network has no nodes, so there is nothing to analyse.")
        links = own_link_unavailability(network, options)
        nodes = own_node_unavailability(network, options)
        link_down = np.where(np.isnan(links), complement(options.link_availability), links)
        node_down = np.where(np.isnan(nodes), complement(options.node_availability), nodes)
        group_names, group_down, group_links = fallible_groups(network, options)
        group_faults = faults_per_year(group_down, options.repair_hours or 0.0)
        terminals = chosen_nodes(network, options.terminals)
        notices = (
            *lone_terminal_notices(network, terminals, options),
            *(one for data in both_kinds(network, options) for one in data.notices),
            *length_notices(network, options),
            *group_notices(network, options),
        )
        return Problem(
            network.link_ends,
            link_down,
            node_down,
            terminals,
            None if options.min_flow is None else _capacities(network, options),
            group_down,
            group_links,
            np.concatenate([*fault_rates(network, options, node_down, link_down), group_faults]),
            group_names,
            Assumptions(int(np.isnan(nodes).sum()), int(np.isnan(links).sum()), notices),
        )

    def in_model(self, model: Model) -> "Problem":
        """The same problem with only the model's kind of element able to fail. Groups count as links."""
        if model == "combined":
            return self
        nodes, perfect = self.node_count, np.zeros(self.link_count)
        if model == "link":
            faults = None if self.faults is None else np.append(np.zeros(nodes), self.faults[nodes:])
            return replace(self, node_down=np.zeros(nodes), faults=faults)
        faults = None if self.faults is None else np.append(self.faults[:nodes], perfect)
        return Problem(
            self.link_ends, perfect, self.node_down, self.terminals, self.link_capacity, faults=faults
        )

    def part(self, inside: Flags) -> "Problem":
        """The problem on these nodes alone, with the links among them."""

        def kept(values: Any, where: Flags) -> Any:
            return None if values is None else values[where]

        links = inside[self.link_ends[:, 0]] & inside[self.link_ends[:, 1]]
        groups = self.group_links[links[self.group_links[:, 0]]]
        groups[:, 0] = (np.cumsum(links) - 1)[groups[:, 0]]
        return Problem(
            (np.cumsum(inside) - 1).astype(np.int32)[self.link_ends[links]],
            self.link_down[links],
            self.node_down[inside],
            kept(self.terminals, inside),
            kept(self.link_capacity, links),
            self.group_down,
            groups,
            kept(self.faults, self.elements_of(inside)),
        )

    def elements_of(self, inside: Flags) -> Flags:
        """Which elements the `part` on these nodes has."""
        links = inside[self.link_ends[:, 0]] & inside[self.link_ends[:, 1]]
        return np.concatenate([inside, links, np.ones(len(self.group_down), np.bool_)])

    def with_links(self, ends: Integers, down: Floats, km: Floats | None = None) -> Self:
        """The same problem with more links, after the existing ones.

        They are in no risk group, and have the median capacity of the existing links. How often they fail
        is not counted.
        """
        added, capacity, faults = (
            np.asarray(ends, dtype=np.int32).reshape(-1, 2),
            self.link_capacity,
            self.faults,
        )
        if capacity is not None:
            capacity = np.append(capacity, np.full(len(added), np.median(capacity) if capacity.size else 0))
        return replace(
            self,
            link_ends=np.concatenate([self.link_ends, added]),
            link_down=np.append(self.link_down, down),
            link_capacity=capacity,
            faults=None if faults is None else np.insert(faults, [self.first_group] * len(added), 0),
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


def chosen_nodes(network: Network, keys: Sequence[Hashable] | None) -> Flags | None:
    if keys is None:
        return None
    chosen = np.zeros(network.node_count, dtype=np.bool_)
    chosen[[network.find_node(key) for key in keys]] = True
    return chosen
