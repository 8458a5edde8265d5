"""A cover of all failures by events whose probability is known, however small it is.

If the network is not connected, some node is the first that is cut off, and then every path from it to
an earlier node is broken. A *fan* is a set of such paths. Choose a fan in proportion to its chance of
breaking, draw a state in which it is broken, and call it a hit if the fan's node is indeed the first one
cut off. Every failing state is a hit for exactly one fan, so

    unreliability = (sum of the fans' chances) × P(hit),

as in the method of Karp and Luby for unions. Hits are binomial, and no cut can be overlooked: poor paths
only make hits rarer. Nothing here assumes that more failures are worse.
"""

import math
from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.compiling import tight_kernel
from netrel.sampling.layout import Layout, log_chance_alone
from netrel.sampling.packing import PERFECT, Groups, pack_fans
from netrel.structure.flows import workspace
from netrel.structure.graph import Graph

WORTHWHILE = 0.5
"""Fans that are likelier than this, all together, gain little over drawing states as they come."""
_MOST_ROOTS = 40
_FIRST_SEARCH_LIMIT = 256
_WORK_PER_LINK, _LEAST_WORK = 200.0, 3e7


class Fans(NamedTuple):
    cases: Integers
    """Rows of (node, root): the node is the first cut off from the first that is up, which is the root.

    A root of −1 stands for any. The node count in both places stands for no node being up."""
    cumulative: Floats
    """Running sum of the fans' chances, in any unit."""
    spans: Integers
    """Where each fan's parts start and end."""
    elements: Integers
    """Each part's element; its complement (~) at the end of a path."""
    chances: Floats
    """Each part's chance to fail: if its path has yet to break, and if it has broken already."""
    watched: Flags
    """The nodes that can be the first cut off."""


def cover(layout: Layout) -> tuple[Fans, float] | None:
    """The fans and the logarithm of their total chance, if worthwhile. Terminals must be perfect."""
    nodes = layout.node_count
    node_down, link_down = layout.down[:nodes], _link_or_group_down(layout)
    alone = log_chance_alone(layout.tails, node_down, link_down)
    needed = layout.required & (node_down < 1)
    if needed.sum() > 1 and (np.exp(alone) * (1 - node_down))[needed].sum() > 2 * WORTHWHILE:
        return None
    weakest = float(alone[needed].max(initial=-700))
    choices = [layout.required]
    if layout.has_terminals[0]:
        # Long paths break easily. Sturdy nodes on the way between terminals keep them short.
        on_the_way = layout.required.copy()
        _mark_ancestors(layout.graph, on_the_way)
        waypoints = layout.required | (on_the_way & (alone <= weakest + 1))
        choices += [waypoints] if (waypoints != layout.required).any() else []
    negligible = weakest - math.log(100 * nodes)
    capacity = _capacities(layout, link_down)
    packs = (_pack(layout, capacity, watched, negligible) for watched in choices)
    fans, _, log_total = min(packs, key=lambda pack: pack[2])
    return (fans, log_total) if log_total < math.log(WORTHWHILE) else None


def every_fan(layout: Layout, negligible: float) -> tuple[Fans, Floats]:
    """Fans that each matter by themselves, down to a negligible chance, and the chance of each."""
    capacity = _capacities(layout, _link_or_group_down(layout))
    # On long paths, sharing a node costs more than the thin path gains. So a node is no wider than its widest
    # link, unless it has room for two.
    widest = np.zeros(layout.node_count)
    np.maximum.at(widest, layout.tails, np.repeat(capacity[layout.node_count :], 2))
    own = capacity[: layout.node_count]
    own[:] = np.where(own < 2 * widest, np.minimum(own, widest), own)
    fans, log_chances, _ = _pack(layout, capacity, layout.required, math.log(negligible), each_matters=True)
    return fans, np.exp(log_chances)


def groups_of_links(layout: Layout) -> Groups:
    member, group = layout.group_links.T
    return np.searchsorted(member, np.arange(layout.link_count + 1)).astype(np.int32), group.copy()


def _capacities(layout: Layout, link_down: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        hazards = -np.log(np.concatenate([layout.down[: layout.node_count], link_down]))
    return np.asarray(np.minimum(hazards, PERFECT))


def _link_or_group_down(layout: Layout) -> Floats:
    member, group = layout.group_links.T
    own = layout.down[layout.node_count :][: layout.link_count]
    with np.errstate(divide="ignore"):
        shared = -np.expm1(np.bincount(member, np.log1p(-layout.down[group]), layout.link_count))
    return np.asarray(own + (1 - own) * shared)


@tight_kernel
def _mark_ancestors(graph: Graph, marked: Flags) -> None:
    first, _, heads = graph
    for node in range(len(marked) - 1, 0, -1):
        if marked[node] and first[node] < first[node + 1]:
            marked[heads[first[node]]] = True


def _cases(node_down: Floats, watched: Flags, negligible: float) -> Integers:
    """The earliest nodes have few before them, so they get a fan for each node that may be the root."""
    with np.errstate(divide="ignore"):
        all_down = np.cumsum(np.log(node_down))
    nodes = len(node_down)
    early = min(1 + int((all_down > negligible).sum()), _MOST_ROOTS, nodes)
    possible = watched & (node_down < 1)
    rooted = [(node, root) for node in range(early) for root in range(node) if possible[[node, root]].all()]
    if math.exp(all_down[-1]) > 0:
        rooted.append((nodes, nodes))
    later = early + np.flatnonzero(possible[early:])
    rootless = np.column_stack([later, np.full(len(later), -1)])
    return np.concatenate([np.reshape(rooted, (-1, 2)), rootless]).astype(np.int64)


def _pack(
    layout: Layout,
    capacity: Floats,
    watched: Flags,
    negligible: float,
    each_matters: bool = False,
) -> tuple[Fans, Floats, float]:
    """Short searches for all fans, then ever longer ones for those unfinished that weigh most.

    If each matters, all get one more search, which has no limit and so takes no shortcuts.
    Returns the fans, and the logarithms of their chances and of their total chance.
    """
    nodes, links, count = layout.node_count, layout.link_count, len(layout.down)
    network = (*layout.graph, layout.tails, capacity.copy(), watched)
    space = workspace(nodes, links)
    notes = (
        np.empty(nodes, np.int32),
        np.full(nodes, -1, np.int32),
        np.zeros(count, np.int32),
        np.zeros(count),
    )
    groups = groups_of_links(layout)
    cases = _cases(layout.down[:nodes], watched, negligible)

    log_chances, complete = np.full(len(cases), np.inf), np.zeros(len(cases), dtype=np.bool_)
    spans = np.zeros((len(cases), 2), dtype=np.int64)
    elements, chances = np.empty(4 * count, dtype=np.int32), np.empty((4 * count, 2))
    queue, end = np.arange(len(cases)), 0
    limit, allowance = float(_FIRST_SEARCH_LIMIT), math.inf
    while len(queue) and allowance > 0:
        done, end, work = pack_fans(
            network, space, notes, groups, layout.down, cases, queue, -negligible, limit, allowance,
            log_chances, complete, spans, elements, chances, end,
        )  # fmt: skip
        allowance -= work
        queue = queue[done:]
        if not len(queue):
            if not each_matters:
                queue, limit = _worth_another_try(log_chances, complete), 8 * limit
            elif limit < math.inf:
                queue, limit = np.arange(len(cases)), math.inf
            allowance = min(allowance, _LEAST_WORK + _WORK_PER_LINK * links)
        elif allowance > 0:
            elements = np.concatenate([elements, np.empty_like(elements)])
            chances = np.concatenate([chances, np.empty_like(chances)])

    kept = log_chances > -np.inf
    largest = log_chances.max(initial=-np.inf)
    cumulative = np.cumsum(np.exp(log_chances[kept] - largest))
    fans = Fans(cases[kept], cumulative, spans[kept], elements[:end], chances[:end], watched)
    return fans, log_chances[kept], largest + math.log(cumulative[-1]) if kept.any() else -math.inf


def _worth_another_try(log_chances: Floats, complete: Flags) -> Integers:
    """The unfinished fans, likeliest first, short of those that hardly add to the finished ones."""
    chances = np.exp(log_chances)
    settled = chances[complete].sum()
    unfinished = np.flatnonzero(~complete)
    unfinished = unfinished[np.argsort(chances[unfinished], kind="stable")]
    matters = (np.cumsum(chances[unfinished]) > 0.25 * settled) & (settled < WORTHWHILE)
    return np.ascontiguousarray(unfinished[matters][::-1])
