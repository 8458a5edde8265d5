"""A problem rearranged for the sampling kernels."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.problem import Problem
from netrel.runner import Arrays
from netrel.structure.graph import Graph, breadth_first_order, graph_of


class Layout(NamedTuple):
    """Nodes in breadth-first order, so that one sweep reaches most of them, and links next to their nodes.

    As in a `Problem`, the elements are the nodes, then the links, then the groups.
    """

    down: Floats
    """Unavailability of every element."""
    first: Integers
    arcs: Integers
    heads: Integers
    tails: Integers
    """The node that each arc leaves."""
    group_links: Integers
    """Rows of (link, the group's element number), sorted by link."""
    required: Flags
    """The nodes that must be connected if they are up."""
    has_terminals: Flags
    """One flag."""
    node_order: Integers
    """Each node's position in the problem."""
    link_order: Integers

    @property
    def node_count(self) -> int:
        return len(self.required)

    @property
    def link_count(self) -> int:
        return len(self.link_order)

    @property
    def graph(self) -> Graph:
        return self.first, self.arcs, self.heads

    @classmethod
    def of(cls, problem: Problem, starts: Flags | None = None) -> "Layout":
        """Numbered outwards from `starts`, or else from the best-attached terminal or node."""
        nodes, tails = problem.node_count, problem.link_ends.astype(np.int32).ravel()
        if starts is None:
            alone = log_chance_alone(tails, problem.node_down, problem.link_down)
            starts = np.arange(nodes) == np.argmin(np.where(_required(problem), alone, np.inf))
        return cls.ordered(problem, breadth_first_order(graph_of(tails, nodes), starts))

    @classmethod
    def ordered(cls, problem: Problem, node_order: Integers) -> "Layout":
        """With the problem's nodes in this order, which need not be breadth-first."""
        nodes, links = problem.node_count, problem.link_count
        ends = _inverse(node_order)[problem.link_ends.astype(np.int32).ravel()].reshape(-1, 2)
        later, earlier = np.maximum(ends[:, 0], ends[:, 1]), np.minimum(ends[:, 0], ends[:, 1])
        link_order = np.argsort(later.astype(np.int64) * nodes + earlier, kind="stable").astype(np.int32)
        tails = ends[link_order].ravel()

        member, group = problem.group_links.T
        group_links = np.column_stack([_inverse(link_order)[member], nodes + links + group])
        group_links = group_links[np.argsort(group_links[:, 0], kind="stable")].astype(np.int32)
        down = problem.node_down[node_order], problem.link_down[link_order], problem.group_down
        return cls(
            np.concatenate(down, dtype=np.float64),
            *graph_of(tails, nodes),
            tails,
            group_links,
            _required(problem)[node_order],
            np.array([problem.terminals is not None]),
            node_order,
            link_order,
        )

    @classmethod
    def within(cls, shared: Arrays) -> "Layout":
        """The layout that was shipped, as `_asdict()`, among these arrays."""
        return cls(*(shared[name] for name in cls._fields))

    @property
    def places(self) -> Integers:
        """For each element of the problem, its number here."""
        nodes, groups = self.node_count, np.arange(self.node_count + self.link_count, len(self.down))
        return np.concatenate([_inverse(self.node_order), nodes + _inverse(self.link_order), groups])

    def restore_nodes(self, values: Floats) -> Floats:
        """Values for this layout's elements, as values for the problem's nodes."""
        return values[_inverse(self.node_order)]

    def restore_links(self, values: Floats) -> Floats:
        return values[self.node_count + _inverse(self.link_order)]


def log_chance_alone(tails: Integers, node_down: Floats, link_down: Floats) -> Floats:
    """For each node, about how likely it is to lose all its neighbours."""
    far_end_down = node_down[tails.reshape(-1, 2)[:, ::-1]]
    lost = far_end_down + (1 - far_end_down) * link_down[:, None]
    logs = np.log(np.maximum(lost.ravel(), np.finfo(np.float64).tiny))
    return np.bincount(tails, logs, len(node_down)).astype(np.float64)


def _required(problem: Problem) -> Flags:
    return np.ones(problem.node_count, dtype=np.bool_) if problem.terminals is None else problem.terminals


def _inverse(order: Integers) -> Integers:
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order))
    return position
