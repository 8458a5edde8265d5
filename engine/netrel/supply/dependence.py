"""What the failure of one element alone cuts off from the sources. What is never up counts as absent."""

from collections.abc import Iterator

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.bits import unpacked
from netrel.kernels.compiling import tight_kernel
from netrel.problem import Problem
from netrel.sampling.batches import intact, usable_links
from netrel.sampling.dominators import find_dominators
from netrel.sampling.layout import Layout
from netrel.sampling.reach import supplied
from netrel.structure.depth_first import sum_upwards

_GROUPS_AT_ONCE = 512


class Dependence:
    """Takes linear time. Values by element are in the order of `Problem.down`.

    A node's *dominator* is the nearest other node that all its paths to a source pass. They form a forest.
    """

    def __init__(self, problem: Problem, sources: Flags, layout: Layout | None = None) -> None:
        self._problem, self._sources = problem, sources
        self._layout = layout = layout or Layout.of(problem, sources)
        self._attached, self._dominator, self._bridge = find_dominators(layout, sources[layout.node_order])
        self.is_fed = np.zeros(layout.node_count, np.bool_)
        self.is_fed[layout.node_order[self._attached]] = True

    def without(self, links: Flags) -> "Dependence":
        """The same with these links absent, in less time than it takes afresh."""
        layout, down = self._layout, self._layout.down.copy()
        down[layout.node_count + np.flatnonzero(links[layout.link_order])] = 1
        return Dependence(self._problem, self._sources, layout._replace(down=down))

    def cut_off(self, *weights: Floats) -> list[Floats]:
        """For each weighting of the nodes, what each element takes with it. A node's own weight counts."""
        layout, attached, found = self._layout, self._attached, []
        behind_bridge = np.flatnonzero(self._bridge >= 0)
        for weight in weights:
            lost = np.zeros(len(layout.down))
            lost[attached] = weight[layout.node_order[attached]]
            sum_upwards(attached, self._dominator, lost)
            lost[self._bridge[behind_bridge]] = lost[behind_bridge]
            found.append(lost[layout.places])
        for group, nodes in self.behind_groups():
            for lost, weight in zip(found, weights, strict=True):
                lost[layout.link_count + layout.node_count + group] = weight[nodes].sum()
        return found

    def suffered(self, values: Floats) -> Floats:
        """For each node, the total value of the nodes and groups whose loss leaves it without supply."""
        of_nodes, _, of_groups = self._problem.by_kind(values)
        sums = of_nodes[self._layout.node_order]
        _sum_downwards(self._attached, self._dominator, sums)
        sums = self._layout.restore_nodes(sums)
        for group, nodes in self.behind_groups():
            sums[nodes] += of_groups[group]
        return np.where(self.is_fed, sums, of_nodes.sum() + of_groups.sum())

    def dominators(self) -> Integers:
        """Each node's dominator, or −1."""
        order = self._layout.node_order
        dominator = np.empty(len(order), np.int64)
        dominator[order] = np.where(self._dominator < 0, -1, order[self._dominator])
        return dominator

    def ranges(self, counts: Integers) -> tuple[Integers, Integers]:
        """Give each fed node so many places in a row, such that all that it dominates follows it.

        Returns each node's first place, and the last place of what it dominates. Without supply, −1 and −2.
        """
        order = self._layout.node_order
        own, size = counts[order], counts[order]
        sum_upwards(self._attached, self._dominator, size)
        first = np.full(len(order), -1)
        _hand_out(self._attached, self._dominator, own, size, first, np.zeros(len(order) + 1, np.int64))
        ranges = np.empty((2, len(order)), np.int64)
        ranges[:, order] = first, np.where(first < 0, -2, first + size - 1)
        return ranges[0], ranges[1]

    def behind_groups(self) -> Iterator[tuple[int, Integers]]:
        """Each risk group that cuts off nodes, with those nodes."""
        layout = self._layout
        first = layout.node_count + layout.link_count
        for start in range(first, len(layout.down), _GROUPS_AT_ONCE):
            groups = np.arange(start, min(start + _GROUPS_AT_ONCE, len(layout.down)), dtype=np.int32)
            up = intact(layout, len(groups), groups[:, None])
            served = supplied(layout.graph, up, usable_links(layout, up), self._sources[layout.node_order])
            at_stake = self._attached[(~served[self._attached]).any(axis=1)]
            lost = unpacked(~served[at_stake])[:, : len(groups)]
            for lane in np.flatnonzero(lost.any(axis=0)).tolist():
                yield start - first + lane, layout.node_order[at_stake[lost[:, lane]]]


@tight_kernel
def _sum_downwards(attached: Integers, dominator: Integers, values: Floats) -> None:
    for node in attached:
        if dominator[node] >= 0:
            values[node] += values[dominator[node]]


@tight_kernel
def _hand_out(
    attached: Integers,
    dominator: Integers,
    own: Integers,
    size: Integers,
    first: Integers,
    next_free: Integers,
) -> None:
    """The last entry of `next_free`, at −1, serves the nodes that have no dominator."""
    for node in attached:
        first[node] = next_free[dominator[node]]
        next_free[dominator[node]] += size[node]
        next_free[node] = first[node] + own[node]
