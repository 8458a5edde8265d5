"""Services where there are breakers or switches: a fault takes its whole segment until it is repaired."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.measures.study import Study
from netrel.network.devices import Devices
from netrel.options import Options
from netrel.problem.availability import temporary_faults
from netrel.problem.services import REROUTED, ServiceProblem
from netrel.problem.supply import SwitchedProblem
from netrel.problem.topology import component_labels
from netrel.questions.question import Question
from netrel.questions.services import Points, ServicesQuestion
from netrel.results.notices import notice
from netrel.runner import Runner
from netrel.services.availability import fixed_figures
from netrel.services.figures import ServiceFigures
from netrel.services.rerouted import add_rerouted
from netrel.services.single_points import single_groups, single_nodes
from netrel.supply.regions import Regions

_NO_SWITCHING = notice(
    "services-without-switching",
    "possible",
    "For services, a fault takes its whole segment until the repair, and every tie counts as closed. The "
    "time until a fault is isolated or a tie is closed is left out, and so are temporary faults.",
)
_NO_TEMPORARY = notice(
    "services-without-temporary", "possible", "For services, temporary faults are left out."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class SegmentedServices(ServicesQuestion):
    """Routes are still chosen by links and nodes. Only what takes them down is wider."""

    segment_bounds: Flags

    @classmethod
    def of(cls, study: Study) -> ServicesQuestion | None:
        """Where each element is a segment by itself, it is the plain question."""
        if (plain := ServicesQuestion.of(study)) is None:
            return None
        devices, network = study.devices, study.network
        if devices is None:
            is_left_out = temporary_faults(network, study.options)[0].any()
            return replace(plain, assumed=plain.assumed + (_NO_TEMPORARY,) * bool(is_left_out))
        assumed = (*plain.assumed, _NO_SWITCHING)
        if devices.segment_bounds.all():
            return replace(plain, assumed=assumed)
        return cls(plain.problem, plain.ids, assumed, segment_bounds=devices.segment_bounds)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Question:
        has_segments = "segment_bounds" in arrays
        return super().from_arrays(arrays) if has_segments else ServicesQuestion.from_arrays(arrays)

    def with_links(self, ends: Integers, down: Floats, km: Floats | None = None) -> Self:
        """A new link has a device at each end."""
        bounds = np.concatenate([self.segment_bounds, np.ones((len(ends), 2), np.bool_)])
        return replace(super().with_links(ends, down, km), segment_bounds=bounds)

    @cached_property
    def _segments(self) -> Regions:
        """The services' first ends count as sources, so that a risk group parts them from their segment."""
        problem, starts = self.problem, self.problem.services.pairs[:, 0]
        fed = SwitchedProblem(
            **problem.failures,
            sources=np.isin(np.arange(problem.node_count), starts),
            demand=np.zeros(problem.node_count),
            device_flags=np.array(Devices.none(problem.link_count + 1)),
            fault_hours=np.zeros((len(problem.down) + 1, 3)),
            temporary=np.zeros(len(problem.down)),
        )
        return Regions(fed, self.segment_bounds)

    @cached_property
    def _on_segments(self) -> ServiceProblem:
        """Only the rerouted services mean anything on it."""
        segments, services = self._segments, self.problem.services
        pairs = segments.of_node[services.pairs]
        pairs[:, 0] = segments.entry[pairs[:, 0]]
        moved = services._replace(pairs=np.where(services.pairs < 0, -1, pairs))
        return ServiceProblem(**segments.problem.failures, services=moved)

    @cached_property
    def _members(self) -> list[list[int]]:
        """For each segment, its nodes and links."""
        members: list[list[int]] = [[] for _ in range(self._segments.graph.node_count)]
        for element, segment in enumerate(self._segments.of_part.tolist()):
            members[segment].append(element)
        return members

    def _widened(self, elements: set[int]) -> set[int]:
        """With all else whose fault takes one of their segments."""
        problem, segments = self.problem, self._segments
        taken = np.unique(segments.of_part[[one for one in elements if one < problem.first_group]])
        groups = problem.group_links[np.isin(segments.of_link[problem.group_links[:, 0]], taken), 1]
        return set((problem.first_group + groups).tolist()).union(*(self._members[one] for one in taken))

    def _needs(self, route: list[int]) -> set[int]:
        nodes = self.problem.link_ends[route].ravel().tolist()
        return self._widened({*nodes, *(self.problem.node_count + link for link in route)})

    def fixed_figures(self) -> ServiceFigures:
        return fixed_figures(self.problem, self._widened)

    def figures(self, options: Options, runner: Runner, with_causes: bool) -> ServiceFigures:
        figures, segments, graph = self.fixed_figures(), self._segments, self._on_segments
        blame = np.zeros((2, len(graph.down)))
        add_rerouted(replace(figures, blame=blame), graph, options, runner, with_causes)
        # An element has the part of its segment's blame for which the rest of the segment is up.
        own, whole = self.problem.down * segments.rest_up, graph.down[segments.element]
        figures.blame[:] += blame[:, segments.element] * np.divide(own, whole, out=0 * own, where=whole > 0)
        return figures

    def single_points(self, figures: ServiceFigures) -> tuple[Points, Points, Points]:
        problem, graph = self.problem, self._on_segments
        unrouted = ServiceFigures.all_down(figures.traffic, 0)
        between, groups = single_nodes(graph, unrouted), single_groups(graph, unrouted)
        part = component_labels(graph.link_ends[graph.can_work], graph.node_count)
        starts = 0, problem.node_count, problem.first_group, len(problem.down)
        is_up = problem.down < 1

        @cache
        def by_kind(elements: frozenset[int]) -> list[tuple[int, ...]]:
            ordered = sorted(elements)
            return [
                tuple(one - low for one in ordered if low <= one < high) for low, high in pairwise(starts)
            ]

        @cache
        def within(*segments: int) -> list[tuple[int, ...]]:
            return by_kind(frozenset().union(*(self._members[one] for one in segments)))

        found: tuple[Points, Points, Points] = [], [], []
        for service, ends in enumerate(problem.services.pairs.tolist()):
            nodes, links, shared = by_kind(frozenset())
            if problem.services.protection[service] != REROUTED:
                needs = [self._needs(route) for route in figures.routes.get(service, ()) if route]
                if needs := [one for one in needs if is_up[list(one)].all()]:
                    nodes, links, shared = by_kind(frozenset(needs[0] & needs[-1]))
            elif ends[0] >= 0:
                one, other = self._segments.of_node[ends].tolist()
                if part[one] == part[other] and graph.node_down[one] < 1:
                    nodes, links, _ = within(*sorted({one, other, *between[service]}))
                    shared = groups[service]
            for kind, points in zip(
                found, (links, tuple(n for n in nodes if n not in ends), shared), strict=True
            ):
                kind.append(points)
        return found
