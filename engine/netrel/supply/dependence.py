"""What the failure of one element alone cuts off from the sources. What is never up counts as absent."""

from collections.abc import Iterator

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.problem import Problem
from netrel.sampling.batches import intact, usable_links
from netrel.sampling.guards import find_guards
from netrel.sampling.layout import Layout
from netrel.sampling.reach import spread
from netrel.structure.depth_first import sum_upwards

_GROUPS_AT_ONCE = 512


class Dependence:
    """Takes linear time. Values by element are in the order of `Problem.down`."""

    def __init__(self, problem: Problem, sources: Flags) -> None:
        self._problem, self._sources = problem, sources
        self._layout = layout = Layout.of(problem, sources)
        self._attached, self._guard, self._bridge = find_guards(layout, sources[layout.node_order])

    def cut_off(self, *weights: Floats) -> list[Floats]:
        """For each weighting of the nodes, what each element takes with it. A node's own weight counts."""
        layout, attached, found = self._layout, self._attached, []
        behind_bridge = np.flatnonzero(self._bridge >= 0)
        for weight in weights:
            lost = np.zeros(len(layout.down))
            lost[attached] = weight[layout.node_order[attached]]
            sum_upwards(attached, self._guard, lost)
            lost[self._bridge[behind_bridge]] = lost[behind_bridge]
            groups = lost[layout.node_count + layout.link_count :]
            found.append(np.concatenate([layout.restore_links(lost), layout.restore_nodes(lost), groups]))
        for group, nodes in self.behind_groups():
            for lost, weight in zip(found, weights, strict=True):
                lost[layout.link_count + layout.node_count + group] = weight[nodes].sum()
        return found

    def behind_groups(self) -> Iterator[tuple[int, Integers]]:
        """Each risk group that cuts off nodes, with those nodes."""
        layout = self._layout
        first = layout.node_count + layout.link_count
        for start in range(first, len(layout.down), _GROUPS_AT_ONCE):
            groups = np.arange(start, min(start + _GROUPS_AT_ONCE, len(layout.down)), dtype=np.int32)
            up = intact(layout, len(groups), groups[:, None])
            served = up[: layout.node_count] * self._sources[layout.node_order, None]
            spread(layout.graph, up, usable_links(layout, up), served)
            at_stake = self._attached[(~served[self._attached]).any(axis=1)]
            bits = (~served[at_stake]).astype("<u8").view(np.uint8)
            lost = np.unpackbits(bits, axis=1, count=len(groups), bitorder="little").view(np.bool_)
            for lane in np.flatnonzero(lost.any(axis=0)).tolist():
                yield start - first + lane, layout.node_order[at_stake[lost[:, lane]]]
