"""Why a link helps, in a planner's words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netrel.arrays import Integers
from netrel.network import Network
from netrel.network.naming import MOST_NAMED, distinct_name, pair_name, some_names
from netrel.options.plan import Objective
from netrel.planning.choices import Links, Offer, built
from netrel.planning.islands import Islands
from netrel.planning.shortlist import Parts, Scout
from netrel.problem import Problem
from netrel.structure import WeakPoints, weak_points
from netrel.structure.depth_first import depth_first_forest
from netrel.wording import counted, listing


class Reason(NamedTuple):
    text: str
    bridges_removed: int
    cut_nodes_removed: int


def reasons(
    network: Network, problem: Problem, objective: Objective, scout: Scout, plan: Links
) -> Iterator[Reason]:
    """One for each link, given those before it."""
    before, noun = _weak_points(problem), "node" if problem.terminals is None else "terminal"
    for rank, link in enumerate(plan):
        chosen, grown = plan[:rank], built(problem, plan[: rank + 1])
        after, parts = _weak_points(grown), scout.parts(chosen)
        if parts.are_joined_by(link):
            text = _joining(network, parts, link, objective)
        else:
            text = _single_failures(network, grown.link_ends, before, after, objective, noun)
            text = text or _another_route(network, scout.islands(chosen), link)
        bridges = np.count_nonzero(before.is_bridge & ~after.is_bridge[:-1])
        yield Reason(text, int(bridges), int(np.count_nonzero(before.is_cut_node & ~after.is_cut_node)))
        before = after


def _weak_points(problem: Problem) -> WeakPoints:
    """With terminals, only they count as cut off, and only by what lies between them."""
    points, terminals = weak_points(problem), problem.terminals
    if terminals is None:
        return points
    forest = depth_first_forest(problem.node_count, problem.link_ends)
    below = forest.subtree_sums(terminals).astype(np.int64)
    above = below[forest.root] - below
    by_link, by_node = np.zeros_like(points.link_cut_off), np.zeros_like(points.node_cut_off)
    by_link[forest.parent_link[forest.hangs_on_link]] = np.minimum(below, above)[forest.hangs_on_link]
    hanging = forest.hangs_on_parent
    np.maximum.at(by_node, forest.parent[hanging], np.minimum(below, above)[hanging])
    return replace(points, link_cut_off=by_link, node_cut_off=by_node * ~terminals)


def _joining(network: Network, parts: Parts, link: Offer, objective: Objective) -> str:
    near, far = sorted(link.ends, key=lambda end: parts.is_main[end])
    part = np.flatnonzero(parts.label == parts.label[near])
    names = some_names(network, np.concatenate([[near], part[part != near]]))
    if not parts.is_main[far]:
        return f"Joins {names} to the separate part around {distinct_name(network, far)}."
    return f"Joins {names} to {'a source' if objective == 'supply' else 'the rest of the network'}."


def _single_failures(
    network: Network, ends: Integers, before: WeakPoints, after: WeakPoints, objective: Objective, noun: str
) -> str:
    """The elements whose failure alone used to cut nodes off and no longer does; empty if there are none."""
    links = _cured(before.link_cut_off, after.link_cut_off[:-1], objective != "node")
    nodes = _cured(before.node_cut_off, after.node_cut_off, objective != "link")
    named = []
    if len(links):
        names = [pair_name(network, ends[link]) for link in links[:MOST_NAMED]]
        named.append(f"{'link' if len(links) == 1 else 'links'} {listing(names, len(links))}")
    if len(nodes):
        named.append(f"{'node' if len(nodes) == 1 else 'nodes'} {some_names(network, nodes)}")
    if not named:
        return ""
    count = len(links) + len(nodes)
    worst = int(np.concatenate([before.link_cut_off[links], before.node_cut_off[nodes]]).max())
    return (
        f"Removes {counted(count, 'single point')} of failure: {'; '.join(named)}. "
        f"Losing {'it' if count == 1 else 'the worst of them'} would have cut off {counted(worst, noun)}."
    )


def _cured(before: Integers, after: Integers, can_fail: bool) -> Integers:
    cured = np.flatnonzero((before > 0) & (after == 0) & can_fail)
    return cured[np.argsort(-before[cured], kind="stable")]


def _another_route(network: Network, islands: Islands, link: Offer) -> str:
    left, helped = islands.left_by(link.source, link.target, 100)
    if not len(left):
        return f"Adds a route between {pair_name(network, link.ends, ' and ')}."
    # Of islands that are about as likely, the largest says most.
    likeliest = left[helped >= 0.9 * helped[0]]
    island = max(likeliest, key=lambda island: len(islands.own_nodes(island)))
    own, neighbours = islands.own_nodes(island), islands.neighbours(island)
    return (
        f"Adds another route for {some_names(network, own)}, which could reach the rest only through "
        f"{some_names(network, neighbours)}."
    )
