"""Bridges and cut nodes, and how many nodes each of them cuts off."""

from dataclasses import dataclass, replace

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.problem import Problem
from netrel.structure.depth_first import Forest, depth_first_forest


@dataclass(frozen=True, eq=False)
class WeakPoints:
    is_bridge: Flags
    is_cut_node: Flags
    link_cut_off: Integers
    node_cut_off: Integers
    component: Integers
    """A label for each node: 0 for the largest component, 1 for the next, and so on."""
    component_count: int


def weak_points(problem: Problem, sources: Flags | None = None) -> WeakPoints:
    """What the failure of each element alone would do, in linear time. A doubled link is no bridge.

    With sources, the nodes cut off are those that had a path to a source and lose it. Without, they are
    the nodes of the largest component that end up outside its largest remaining piece.
    """
    count = problem.node_count
    forest = depth_first_forest(count, problem.link_ends)
    roots = np.flatnonzero(forest.parent < 0)
    label = np.zeros(count, dtype=np.int64)
    label[roots[np.argsort(-forest.size[roots], kind="stable")]] = np.arange(len(roots))
    component = label[forest.root]

    below_node, below_link = np.flatnonzero(forest.hangs_on_parent), np.flatnonzero(forest.hangs_on_link)
    pieces = np.bincount(forest.parent[below_node], minlength=count) + (forest.parent >= 0)
    if sources is None:
        by_link, by_node = _outside_largest(forest, below_link, below_node, component == 0)
    else:
        by_link, by_node = _without_source(forest, below_link, below_node, sources)

    is_bridge = np.zeros(problem.link_count, dtype=np.bool_)
    is_bridge[forest.parent_link[below_link]] = True
    link_cut_off = np.zeros(problem.link_count, dtype=np.int64)
    link_cut_off[forest.parent_link[below_link]] = by_link
    return WeakPoints(is_bridge, pieces > 1, link_cut_off, by_node.astype(np.int64), component, len(roots))


def working_weak_points(problem: Problem, sources: Flags | None = None) -> WeakPoints:
    """The same, where what is never up counts as absent. Such a node is then no component either."""
    works = problem.can_work
    found = weak_points(
        replace(problem, link_ends=problem.link_ends[works], link_down=problem.link_down[works]), sources
    )
    is_bridge, cut_off = np.zeros(problem.link_count, np.bool_), np.zeros(problem.link_count, np.int64)
    is_bridge[works], cut_off[works] = found.is_bridge, found.link_cut_off
    count = found.component_count - int(np.count_nonzero(problem.node_down == 1))
    return replace(found, is_bridge=is_bridge, link_cut_off=cut_off, component_count=count)


def _hanging(forest: Forest, below_node: Integers, values: Integers) -> Integers:
    """For each node, the total over the subtrees that hang on it alone."""
    return np.bincount(forest.parent[below_node], values[below_node], len(values)).astype(np.int64)


def _outside_largest(
    forest: Forest, below_link: Integers, below_node: Integers, in_largest: Flags
) -> tuple[Integers, Integers]:
    whole = forest.size[forest.root]
    largest_piece = whole - 1 - _hanging(forest, below_node, forest.size)
    np.maximum.at(largest_piece, forest.parent[below_node], forest.size[below_node])
    smaller_side = np.minimum(forest.size, whole - forest.size)
    return (smaller_side * in_largest)[below_link], (whole - 1 - largest_piece) * in_largest


def _without_source(
    forest: Forest, below_link: Integers, below_node: Integers, sources: Flags
) -> tuple[Integers, Integers]:
    within = forest.subtree_sums(sources).astype(np.int64)
    whole, all_sources = forest.size[forest.root], within[forest.root]
    dry = forest.size * (within == 0)
    by_link = dry + (whole - forest.size) * (within == all_sources)
    rest = whole - 1 - _hanging(forest, below_node, forest.size)
    rest_sources = all_sources - sources - _hanging(forest, below_node, within)
    by_node = _hanging(forest, below_node, dry) + rest * (rest_sources == 0)
    return (by_link * (all_sources > 0))[below_link], by_node * (all_sources > 0)
