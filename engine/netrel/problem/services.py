"""Services as arrays, with the routes that the planner gave checked against the network."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, get_args

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.distances import Distances
from netrel.options import Options
from netrel.options.services import Protection, Service
from netrel.problem.given_routes import Paths
from netrel.problem.problem import Problem
from netrel.results.notices import Notice, notice
from netrel.wording import counted

PROTECTIONS: tuple[str, ...] = get_args(get_args(Protection)[0])
REROUTED, UNPROTECTED, PROTECTED = range(3)
MOST_PAIRS = 2_000_000


class Services(NamedTuple):
    pairs: Integers
    """The two ends of each. −1 for one that a what-if has removed."""
    traffic: Floats
    protection: Integers
    promised: Floats
    """The target availability, or NaN."""
    is_given: Flags
    """For each, whether the planner gave its route, and its backup."""
    steps: Integers
    """The given routes in order, as rows of (service, 0 or 1 for the backup, link). A broken one has none."""
    lengths: Floats
    """What each link counts for in a shortest route."""
    by_km: Flags
    """One flag: whether those are kilometres, and not all 1."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ServiceProblem(Problem):
    """How often is each service down?"""

    services: Services

    def arrays(self) -> dict[str, Array]:
        return super().arrays() | self.services._asdict()

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        rest = dict(arrays)
        services = Services(*map(rest.pop, Services._fields))
        return cls(**rest, services=services)

    def with_links(self, ends: Integers, down: Floats, km: Floats | None = None) -> Self:
        """A link of unknown length counts as the longest."""
        lengths = self.services.lengths
        own = km if km is not None and self.services.by_km[0] else np.ones(len(ends))
        lengths = np.append(lengths, np.where(np.isnan(own), lengths.max(initial=0), own))
        return replace(super().with_links(ends, down), services=self.services._replace(lengths=lengths))


def service_rows(network: Network, options: Options) -> tuple[Service, ...]:
    """The services as rows, unless they are all pairs."""
    if options.services != "demands":
        return () if isinstance(options.services, str) else options.services or ()
    if not network.demands:
        raise InputError(
            "The network has no demands of its own: only SNDlib's files and topohub's networks bring any, "
            "when they are read. Give a table of services, or all-pairs."
        )
    labels = node_labels(network)
    return tuple(
        Service(source=labels.get(one, one), target=labels.get(other, other), traffic=traffic)
        for one, other, traffic in network.demands
    )


def node_labels(network: Network) -> dict[str, str]:
    """By id, what services are called after: the nodes' names, if those leave no doubt."""
    ids, names = list(map(str, network.node_ids)), list(map(network.node_name, range(network.node_count)))
    renamed = {name for key, name in zip(ids, names, strict=True) if key != name}
    return dict(
        zip(ids, names if len(set(names)) == len(ids) and renamed.isdisjoint(ids) else ids, strict=True)
    )


def service_ids(rows: Sequence[Service]) -> list[str]:
    """One without an id is called after its ends: a–b, then a–b#2."""
    taken = Counter(row.id for row in rows if row.id is not None)
    for number, row in enumerate(rows, 1):
        if row.id is not None and taken[row.id] > 1:
            raise InputError(
                f"{_place(row, number)}: {taken[row.id]} services have this id. Give each its own."
            )
    ids = []
    for row in rows:
        name = stem = row.id or f"{row.source}–{row.target}"
        while row.id is None and taken[name]:
            taken[stem] += 1
            name = f"{stem}#{taken[stem]}"
        taken[name] = taken[name] or 1
        ids.append(name)
    return ids


def services_of(
    network: Network, options: Options, is_lenient: bool = False
) -> tuple[Services | None, Sequence[str], tuple[Notice, ...]]:
    """The services, their ids, and what was assumed. If lenient, a lost end or route is no error."""
    rows, steps = service_rows(network, options), []
    if options.services == "all-pairs":
        pairs, ids = _all_pairs(network)
    elif rows:
        pairs, ids = np.full((len(rows), 2), -1), service_ids(rows)
    else:
        return None, (), ()
    protection = np.full(len(pairs), PROTECTIONS.index(options.protection))
    traffic, is_given = np.ones(len(pairs)), np.zeros((len(pairs), 2), np.bool_)
    promised = np.full(len(pairs), options.target_availability, np.float64)
    paths, unused = Paths(network), 0
    for at, row in enumerate(rows):
        traffic[at], protection[at] = row.traffic, PROTECTIONS.index(row.protection or options.protection)
        promised[at] = promised[at] if row.target_availability is None else row.target_availability
        routes = (row.route, row.backup_route)
        is_given[at] = [route is not None and which < protection[at] for which, route in enumerate(routes)]
        unused += len(routes) - routes.count(None) > is_given[at].sum()
        try:
            pairs[at] = paths.node(row.source), paths.node(row.target)
            if pairs[at, 0] == pairs[at, 1]:
                raise InputError("Both its ends are the same node.")
        except InputError as error:
            if not is_lenient:
                raise InputError(f"{_place(row, at + 1)}: {error}") from None
        links: list[int] = []
        for which, route in enumerate(routes):
            try:
                links = paths.links(route, int(pairs[at, 0]), int(pairs[at, 1]), links) if route else []
            except InputError as error:
                if not is_lenient:
                    name = ("route", "backup route")[which]
                    raise InputError(f"{_place(row, at + 1)}: its {name} is no path. {error}") from None
            else:
                steps += [(at, which, link) for link in links if is_given[at, which]]

    lengths, notices = _lengths(network, options), []
    if unused:
        words = (
            f"Routes are not used for {counted(unused, 'service')} whose protection has no need of them. "
            "A route counts under the protection none, and a backup route under 1+1."
        )
        notices.append(notice("routes-unused", "possible", words))
    if defaulted := int(np.count_nonzero(is_given.sum(axis=1) < protection)):
        measure = "number of links, as some have no length" if lengths is None else "length"
        lacking = f"No route or backup given for {counted(defaulted, 'service')}"
        notices.append(
            notice("shortest-routes", "possible", f"{lacking}: the shortest by {measure} is taken.")
        )
    by_km = np.array([lengths is not None])
    given = np.array(steps, np.int64).reshape(-1, 3)
    lengths = np.ones(network.link_count) if lengths is None else lengths
    return (
        Services(pairs, traffic, protection, promised, is_given, given, lengths, by_km),
        ids,
        tuple(notices),
    )


def _all_pairs(network: Network) -> tuple[Integers, list[str]]:
    count = network.node_count * (network.node_count - 1) // 2
    if not 0 < count <= MOST_PAIRS:
        raise InputError(
            f"The network has {count:,} pairs of nodes, and all-pairs takes 1 to {MOST_PAIRS:,}. "
            "Give a table of the services that matter."
        )
    pairs, ids = np.column_stack(np.triu_indices(network.node_count, 1)), list(node_labels(network).values())
    return pairs, [f"{ids[one]}–{ids[other]}" for one, other in pairs.tolist()]


def _lengths(network: Network, options: Options) -> Floats | None:
    lengths = network.link_numbers("lengthKm")
    if np.isnan(lengths).any():
        straight = Distances(network, options.coordinate_unit).between(*network.link_ends.T)
        lengths = np.where(np.isnan(lengths), straight, lengths)
    return None if np.isnan(lengths).any() else lengths


def _place(row: Service, number: int) -> str:
    name = f"{row.source} – {row.target}" if row.id is None else repr(row.id)
    return f"{row.origin or f'Row {number} of the services'}, service {name}"
