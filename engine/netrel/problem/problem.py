"""The numbers that every method works on: no names, no defaults left to apply."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.devices import Devices
from netrel.options import Options
from netrel.options.condition import ConditionOptions
from netrel.problem.availability import (
    complement,
    fault_rates,
    faults_per_year,
    length_notices,
    own_link_unavailability,
    own_node_unavailability,
)
from netrel.problem.demand import demand_and_customers
from netrel.problem.risk_groups import fallible_groups, group_notices
from netrel.problem.services import Services, services_of
from netrel.problem.switching_times import switching_and_repair
from netrel.problem.terminals import lone_terminal_notice
from netrel.results.estimate import Question

Model = Literal["link", "node", "combined"]
"""What may fail: links only, nodes only, or both."""
MODELS: tuple[Model, ...] = get_args(Model)


@dataclass(frozen=True)
class Assumptions:
    """What stood in for missing data. Every entry point reports it."""

    default_node_count: int = 0
    default_link_count: int = 0
    notices: tuple[str, ...] = ()
    supply_notices: tuple[str, ...] = ()
    """Those that bear on nothing but the supply figures."""
    lone_terminal: str | None = None
    """The one of the `notices` that says that the reliability is only that of one node."""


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
    """Unavailability of each shared-risk group."""
    group_links: Integers | None = None
    """Rows of (link, group), given whenever `group_down` is."""
    customers: Floats | None = None
    """Given with `demand`."""
    faults: Floats | None = None
    """Faults a year of each element, in the order of `down`. NaN where unknown."""
    device_flags: Flags | None = None
    """`Devices` as one array, with a last row for any link that is added."""
    fault_hours: Floats | None = None
    """Given with the devices: the switching and repair time of each element, and last of any new link."""
    services: Services | None = None
    service_ids: Sequence[str] = ()
    group_names: tuple[str, ...] = ()
    assumed: Assumptions = Assumptions()

    def arrays(self) -> dict[str, Array]:
        """All that a method reads, to ship to another worker."""
        fields = vars(self) | (self.services._asdict() if self.services else {})
        return {name: value for name, value in fields.items() if isinstance(value, np.ndarray)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> "Problem":
        fields: dict[str, Any] = dict(arrays)
        if "pairs" in fields:
            fields["services"] = Services(*map(fields.pop, Services._fields))
        return cls(**fields)

    @property
    def node_count(self) -> int:
        return len(self.node_down)

    @property
    def link_count(self) -> int:
        return len(self.link_down)

    @property
    def down(self) -> Floats:
        """Of every *element*: the links, the nodes, then the groups."""
        return np.concatenate([self.link_down, self.node_down, _or_empty(self.group_down)])

    @property
    def known_faults(self) -> Floats | None:
        """`faults`, if none is unknown."""
        return None if self.faults is None or np.isnan(self.faults).any() else self.faults

    @property
    def devices(self) -> Devices | None:
        return None if self.device_flags is None else Devices(*self.device_flags[:, :-1])

    @property
    def can_work(self) -> Flags:
        """Which links are ever up, along with their ends and groups. The others count as absent."""
        works: Flags = (self.link_down < 1) & (self.node_down < 1)[self.link_ends].all(axis=1)
        if self.group_down is not None and self.group_links is not None:
            works[self.group_links[self.group_down[self.group_links[:, 1]] == 1, 0]] = False
        return works

    def by_kind(self, values: Array) -> list[Array]:
        """Values for the elements, as those of the links, of the nodes and of the groups."""
        return np.split(values, [self.link_count, self.link_count + self.node_count])

    def with_down(self, down: Floats) -> "Problem":
        links, nodes, groups = self.by_kind(down)
        return replace(self, link_down=links, node_down=nodes, group_down=groups if len(groups) else None)

    @classmethod
    def of(cls, network: Network, options: Options, is_lenient: bool = False) -> "Problem":
        """If lenient, a service that has lost an end or its route is down, and no error."""
        if not network.node_count:
            raise InputError("The network has no nodes, so there is nothing to analyse.")
        links = own_link_unavailability(network, options)
        nodes = own_node_unavailability(network, options)
        link_down = np.where(np.isnan(links), complement(options.link_availability), links)
        node_down = np.where(np.isnan(nodes), complement(options.node_availability), nodes)
        group_names, group_down, group_links = fallible_groups(network, options)
        group_faults = faults_per_year(group_down, options.repair_hours or 0.0)
        services, service_ids, notices = services_of(network, options, is_lenient)
        notices = (*length_notices(network, options), *group_notices(network, options), *notices)
        about_supply: tuple[str, ...] = ()
        sources, demand, customers = _chosen(network, options.sources), None, None
        if sources is None and np.any(network.node_properties.get("isSource", False)):
            sources = np.array(network.node_properties["isSource"], dtype=np.bool_)
        if sources is not None:
            demand, customers, about_supply = demand_and_customers(network, sources)
        faults = np.concatenate([*fault_rates(network, options, link_down, node_down), group_faults])
        device_flags = fault_hours = None
        if (devices := Devices.of(network)) is not None:
            fed = np.zeros(network.node_count, np.bool_) if sources is None else sources
            device_flags = np.concatenate([devices, devices.for_new_link(network.link_ends, fed)], axis=1)
            fault_hours, assumed = switching_and_repair(network, options, devices, faults, group_links)
            about_supply += assumed
        terminals = _chosen(network, options.terminals)
        if lone := lone_terminal_notice(network, terminals, sources is not None, options):
            notices = (lone, *notices)
        return cls(
            network.link_ends,
            link_down,
            node_down,
            terminals,
            sources,
            demand,
            None if options.min_flow is None else _capacities(network, options),
            group_down if group_names else None,
            group_links if group_names else None,
            customers,
            faults,
            device_flags,
            fault_hours,
            services,
            service_ids,
            group_names,
            Assumptions(int(np.isnan(nodes).sum()), int(np.isnan(links).sum()), notices, about_supply, lone),
        )

    def question(self, options: ConditionOptions) -> Question:
        """What the headline, the weak points and the plan are about."""
        if self.services is not None:
            return "services"
        is_asked_otherwise = self.terminals is not None or options.further_conditions
        return "connectivity" if self.sources is None or is_asked_otherwise else "supply"

    def in_model(self, model: Model) -> "Problem":
        """The same problem with only the model's kind of element able to fail. Groups count as links."""
        if model == "combined":
            return self
        faults = None if self.faults is None else self.faults.copy()
        if faults is not None:
            links, nodes, _ = self.by_kind(faults)
            (nodes if model == "link" else links).fill(0)
            faults = faults if model == "link" else faults[: self.link_count + self.node_count]
        if model == "link":
            return replace(self, node_down=np.zeros(self.node_count), faults=faults)
        perfect = np.zeros(self.link_count)
        return replace(self, link_down=perfect, group_down=None, group_links=None, faults=faults)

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
            kept(self.customers, inside),
            kept(self.faults, self.elements_of(inside)),
        )

    def elements_of(self, inside: Flags) -> Flags:
        """Which elements the `part` on these nodes has."""
        links = inside[self.link_ends[:, 0]] & inside[self.link_ends[:, 1]]
        return np.concatenate([links, inside, np.ones(len(_or_empty(self.group_down)), np.bool_)])

    def with_links(self, ends: Integers, down: Floats, km: Floats | None = None) -> "Problem":
        """The same problem with more links, after the existing ones.

        They are in no risk group, and have the median capacity of the existing links. Their devices isolate
        them, so that their faults need no switching; how often those happen is not counted.
        """
        added = np.asarray(ends, dtype=np.int32).reshape(-1, 2)
        capacity, flags = self.link_capacity, self.device_flags
        faults, hours, places = self.faults, self.fault_hours, [self.link_count] * len(added)
        if (services := self.services) is not None:
            own = km if km is not None and services.by_km[0] else np.ones(len(added))
            own = np.where(np.isnan(own), services.lengths.max(initial=0), own)
            services = services._replace(lengths=np.append(services.lengths, own))
        if flags is not None:
            flags = np.concatenate([flags, flags[:, -1:].repeat(len(added), axis=1)], axis=1)
        if capacity is not None:
            capacity = np.append(capacity, np.full(len(added), np.median(capacity) if capacity.size else 0))
        return replace(
            self,
            link_ends=np.concatenate([self.link_ends, added]),
            link_down=np.append(self.link_down, down),
            link_capacity=capacity,
            faults=None if faults is None else np.insert(faults, places, 0),
            fault_hours=None if hours is None else np.insert(hours, places, hours[-1], axis=0),
            device_flags=flags,
            services=services,
        )


def _or_empty(values: Floats | None) -> Floats:
    return np.zeros(0) if values is None else values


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
