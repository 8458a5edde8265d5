"""The graph of a network's segments, or of its zones: a node for each, and a perfect link for each bound."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.network.devices import regions
from netrel.problem.supply import SupplyProblem, SwitchedProblem
from netrel.supply.dependence import Dependence


class Regions:
    """A region is down while any element of it is."""

    def __init__(self, problem: SwitchedProblem, bounds: Flags) -> None:
        self._problem = problem
        labels = regions(problem.link_ends, problem.node_count, bounds)
        self.count = count = int(labels.max()) + 1
        self.of_node, self.of_link = labels[: problem.node_count], labels[problem.node_count :]
        self.of_part = labels
        """The region of each node and then each link."""

        links, sides = np.nonzero(self.of_node[problem.link_ends] != self.of_link[:, None])
        self.bounds = links, sides
        """For the first links of the graph, the link and the side that each stands for."""
        ends = np.column_stack([self.of_link[links], self.of_node[problem.link_ends[links, sides]]])
        sources = np.bincount(self.of_node, problem.sources, count) > 0
        self.entry = np.arange(count)
        """For each region with a source, the node of the graph at which its supply enters."""
        members = problem.group_links
        if len(members):
            ends, sources, members = self._with_groups(ends, sources, members)
        self.tie = np.full(len(ends), -1)
        """For each link of the graph that is the open end of a tie, that tie."""
        self.tie[: len(links)] = np.where(problem.devices.is_open[links, sides], links, -1)
        self.graph = SupplyProblem(
            ends.astype(np.int32),
            np.zeros(len(ends)),
            np.zeros(len(sources)),
            sources=sources,
            demand=np.zeros(len(sources)),
            group_down=0 * problem.group_down,
            group_links=members,
        )
        """As drawn: nothing in it fails."""
        groups = self.graph.first_group + np.arange(len(problem.group_down))
        self.element = np.concatenate([self.of_part, groups])
        """For each element of the problem, the element of the graph that fails with it."""

    @classmethod
    def segments(cls, problem: SwitchedProblem) -> "Regions":
        return cls(problem, problem.devices.segment_bounds)

    @classmethod
    def zones(cls, problem: SwitchedProblem) -> "Regions":
        return cls(problem, problem.devices.zone_bounds)

    def _with_groups(
        self, ends: Integers, sources: Flags, rows: Integers
    ) -> tuple[Integers, Flags, Integers]:
        """A group takes all links of its regions. To be taken too, a source moves out by one more link."""
        held = np.unique(np.column_stack([self.of_link[rows[:, 0]], rows[:, 1]]), axis=0)
        moved = np.intersect1d(held[:, 0], np.flatnonzero(sources))
        self.entry[moved] = self.count + np.arange(len(moved))
        ends = np.concatenate([ends, np.column_stack([moved, self.entry[moved]])])
        sources = np.append(sources & ~np.isin(np.arange(self.count), moved), np.ones(len(moved), np.bool_))
        at_ends = np.ones(ends.size), (np.arange(ends.size) // 2, ends.ravel())
        touches = coo_array(at_ends, (len(ends), len(sources)))
        holds = coo_array((np.ones(len(held)), tuple(held.T)), (len(sources), rows[:, 1].max(initial=0) + 1))
        return ends, sources, np.column_stack((touches @ holds).nonzero()).astype(np.int32)

    def of_nodes(self, values: Array) -> Floats:
        """The nodes' values, summed for each node of the graph."""
        return np.bincount(self.of_node, values, self.graph.node_count).astype(np.float64)

    def of_elements(self, values: Floats) -> Floats:
        """The elements' values, summed for each element of the graph."""
        return np.bincount(self.element, values, len(self.graph.down)).astype(np.float64)

    @cached_property
    def rest_up(self) -> Floats:
        """For each element, the chance that the rest of its region is up."""
        is_out = self._problem.down == 1
        logs = np.log1p(-np.where(is_out, 0, self._problem.down))
        is_alone = self.of_elements(1.0 * is_out)[self.element] == is_out
        return np.asarray(is_alone * np.exp(self.of_elements(logs)[self.element] - logs))

    @cached_property
    def problem(self) -> SupplyProblem:
        """The graph with its availabilities, faults and demand, and all ties closed."""
        whole = self._problem
        with np.errstate(divide="ignore"):
            down = 0.0 - np.expm1(self.of_elements(np.log1p(-whole.down)))
        return replace(
            self.graph.with_down(down), demand=self.of_nodes(whole.demand), faults=self.faults(whole.faults)
        )

    def faults(self, of_elements: Floats | None) -> Floats | None:
        """How often these faults take each element of the graph out."""
        return None if of_elements is None else self.of_elements(of_elements * self.rest_up)

    @cached_property
    def ties_closed(self) -> Dependence:
        return Dependence(self.graph, self.graph.sources)

    @cached_property
    def ties_open(self) -> Dependence:
        return self.ties_closed.without(self.tie >= 0)
