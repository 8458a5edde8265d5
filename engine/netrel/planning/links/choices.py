"""Which links may be built, and the length, cost and availability of each."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.distances import Distances
from netrel.network.naming import some_names
from netrel.options import Options
from netrel.options.changes import NodePair
from netrel.planning.action import BUDGET_SLACK
from netrel.problem import Problem
from netrel.problem.availability import PERFECT_NEW_LINK, complement, new_link_unavailability
from netrel.questions.question import Question
from netrel.results.notices import Notice, notice

Buildable = TypeVar("Buildable", Problem, Question)


class Offer(NamedTuple):
    """A link that could be built, between two node positions, the lower first."""

    source: int
    target: int
    down: float
    """Its unavailability as the objective sees it."""
    length_km: float | None = None
    cost: float | None = None
    own_down: float = 0.0
    """Its unavailability, even if the objective lets only nodes fail."""

    @property
    def ends(self) -> tuple[int, int]:
        return self.source, self.target


Links = tuple[Offer, ...]


def canonical(links: Links) -> Links:
    """The same for any order of the same links."""
    return tuple(sorted(links, key=lambda link: (link.ends, link.down)))


def built(problem: Buildable, links: Sequence[Offer]) -> Buildable:
    """The problem, or the question, once these links are there."""
    ends = np.array([link.ends for link in links], dtype=np.int32)
    down, km = np.array([(link.down, link.length_km) for link in links], np.float64).reshape(-1, 2).T
    return problem.with_links(ends, down, km) if links else problem


@dataclass(frozen=True, eq=False)
class Offers:
    """Links from one node, as columns. NaN stands for an unknown length or cost."""

    node: int
    partners: Integers
    own_down: Floats
    length_km: Floats
    cost: Floats
    can_fail: bool

    @property
    def down(self) -> Floats:
        return self.own_down if self.can_fail else np.zeros(len(self))

    def __len__(self) -> int:
        return len(self.partners)

    def __getitem__(self, index: int) -> Offer:
        return self.at(np.array([index]))[0]

    def at(self, indices: Integers) -> list[Offer]:
        node, columns = self.node, (self.partners, self.own_down, self.length_km, self.cost)
        return [
            Offer(min(node, other), max(node, other), down * self.can_fail, _known(km), _known(cost), down)
            for other, down, km, cost in zip(*[column[indices].tolist() for column in columns], strict=True)
        ]


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


class Choices:
    """The planner's constraints, applied to one network."""

    def __init__(self, network: Network, problem: Problem, options: Options) -> None:
        self._network, self._options = network, options
        self._can_fail = options.objective != "node"
        self._distances = Distances(network, options.coordinate_unit)
        self._default_down = float(complement(options.link_availability))
        self._down_by_length = new_link_unavailability(network, options)
        rows = options.candidates or ()
        self._listed = self._positions(rows, "candidate")
        self._listed_values = np.array(
            [(row.availability, row.length_km, row.cost) for row in rows], dtype=np.float64
        )
        barred = self._positions(options.forbidden_pairs, "forbidden pair")
        may_double = bool(rows) if options.allow_parallel is None else options.allow_parallel
        if not may_double:
            barred = np.concatenate([barred, network.link_ends[problem.can_work]])
        self._barred = np.ascontiguousarray(barred.T)
        self._needs_length = options.max_length_km is not None or (
            options.budget is not None and bool(options.cost_per_km)
        )
        self.may_end_at: Flags = self._distances.is_located | (not self._needs_length)
        if rows:
            self.may_end_at = np.bincount(self._listed.ravel(), minlength=network.node_count) > 0
        self.may_end_at &= problem.node_down < 1

    def _positions(self, pairs: Sequence[NodePair], kind: str) -> Integers:
        found = []
        for pair in pairs:
            try:
                found.append([self._network.find_node(end) for end in (pair.source, pair.target)])
            except InputError as error:
                raise InputError(f"In the {kind} {pair.source} – {pair.target}: {error}") from None
            if found[-1][0] == found[-1][1]:
                raise InputError(f"The {kind} {pair.source} – {pair.target} names one node twice.")
        return np.array(found, dtype=np.int32).reshape(-1, 2)

    def offers(self, node: int, chosen: Links, among: Integers | None = None) -> Offers:
        """The links from `node` (to `among`, if given) that may be built beside those already chosen."""
        options = self._options
        is_open = self.may_end_at.copy()
        is_open[node] = False
        for side in (0, 1):
            is_open[self._barred[1 - side, self._barred[side] == node]] = False
        own = [link for link in chosen if node in link.ends]
        if not options.allow_parallel:
            is_open[[link.source + link.target - node for link in own]] = False
        if cap := options.max_new_links_per_node:
            uses = Counter(end for link in chosen for end in link.ends)
            is_open[[end for end in uses if uses[end] >= cap]] = False
            is_open &= len(own) < cap

        if options.candidates is None:
            partners = np.flatnonzero(is_open) if among is None else among
            offers = Offers(node, partners, *self._columns(np.array([node]), partners), self._can_fail)
            fits = is_open[partners]
        else:
            rows = np.flatnonzero((self._listed == node).any(axis=1))
            partners = self._listed[rows].sum(axis=1) - node
            offers = Offers(node, partners, *self._columns(np.array([node]), partners, rows), self._can_fail)
            fits = is_open[partners] & (among is None or np.isin(partners, among))
            if own:
                fits &= np.array([offers[index] not in own for index in range(len(offers))], dtype=np.bool_)
        if options.max_length_km is not None:
            fits &= offers.length_km <= options.max_length_km
        if options.budget is not None:
            fits &= offers.cost <= options.budget * BUDGET_SLACK - sum(link.cost or 0 for link in chosen)
        if fits.all():
            return offers
        columns = partners[fits], offers.own_down[fits], offers.length_km[fits], offers.cost[fits]
        return Offers(node, *columns, self._can_fail)

    def _columns(
        self, sources: Integers, targets: Integers, rows: Integers | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Unavailability, length and cost: those in the candidates' `rows`, or else derived."""
        options = self._options
        length = self._distances.between(sources, targets)
        if rows is not None:
            length = _or_else(self._listed_values[rows, 1], length)

        down = np.full(len(targets), self._default_down)
        if options.new_link_availability is not None:
            down.fill(complement(options.new_link_availability))
        else:
            down = _or_else(self._down_by_length(length), down)

        is_priced = options.fixed_cost is not None or options.cost_per_km is not None
        cost = np.full(len(targets), (options.fixed_cost or 0.0) if is_priced else np.nan)
        if options.cost_per_km:
            cost += options.cost_per_km * length
        if rows is None:
            return down, length, cost
        availability, _, own_cost = self._listed_values[rows].T
        return _or_else(complement(availability), down), length, _or_else(own_cost, cost)

    def notices(self, chosen: Links) -> list[Notice]:
        is_assumed = self._options.new_link_availability is None and not self._default_down
        is_perfect = is_assumed and self._can_fail and any(link.own_down == 0 for link in chosen)
        return [PERFECT_NEW_LINK] * is_perfect + self._unlocated(chosen)

    def _unlocated(self, chosen: Links) -> list[Notice]:
        """What missing coordinates kept out of the plan, or left unknown in it."""
        network, options, is_located = self._network, self._options, self._distances.is_located
        remedy = "Give them latitude and longitude"
        if "x" in network.node_properties and options.coordinate_unit is None:
            remedy = "If x and y are projected coordinates, give their unit with {coordinateUnit}"
            if (np.nan_to_num(np.abs(network.node_numbers("y"))) <= 90).all():
                remedy += "; if they are degrees, read the file with {crs} EPSG:4326"

        if self._needs_length and options.candidates is None and not is_located.all():
            names = some_names(network, np.flatnonzero(~is_located))
            return [
                notice(
                    "no-coordinates",
                    "possible",
                    f"No new link can end at nodes without coordinates: {names}.",
                    f"{remedy}.",
                )
            ]
        if self._needs_length and options.candidates is not None:
            _, length, cost = self._columns(
                self._listed[:, 0], self._listed[:, 1], np.arange(len(self._listed))
            )
            unknown = np.isnan(cost if options.max_length_km is None else length)
            if unknown.any():
                ends = np.unique(self._listed[unknown])
                words = (
                    f"Candidates left out because their length is unknown: {unknown.sum():,}. Give each a "
                    f"lengthKm, or give coordinates to {some_names(network, ends[~is_located[ends]])}."
                )
                return [notice("candidates-left-out", "possible", words)]
        ends = np.unique([link.ends for link in chosen if link.length_km is None]).astype(np.int64)
        if len(ends) and (is_located.any() or options.cost_per_km or options.outages_per_km_year):
            names = some_names(network, ends[~is_located[ends]])
            words = f"A recommended link has no length where a node has no coordinates: {names}."
            return [notice("no-link-length", "possible", words, f"{remedy}.")]
        return []


def _or_else(preferred: Floats, fallback: Floats) -> Floats:
    return np.where(np.isnan(preferred), fallback, preferred)
