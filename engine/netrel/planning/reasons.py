"""Why a link helps, in a planner's words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netrel.arrays import Array, Integers
from netrel.network import Network
from netrel.network.naming import MOST_NAMED, distinct_name, pair_name, some_names
from netrel.options.plan import Objective
from netrel.planning.choices import Links, Offer, built
from netrel.planning.group_pieces import group_pieces
from netrel.planning.islands import Islands, stakes
from netrel.planning.shortlist import Parts, Scout
from netrel.problem import Problem
from netrel.services.availability import fixed_figures
from netrel.services.single_points import single_points
from netrel.structure import WeakPoints, working_weak_points
from netrel.structure.depth_first import depth_first_forest
from netrel.supply.model import supply_model
from netrel.wording import counted, listing


class Reason(NamedTuple):
    text: str
    bridges_removed: int
    cut_nodes_removed: int


class _Losses(NamedTuple):
    """What each element's failure alone cuts off: demand for supply, and otherwise nodes or terminals."""

    points: WeakPoints
    links: Array
    nodes: Array
    groups: Array


def reasons(
    network: Network, problem: Problem, objective: Objective, scout: Scout, plan: Links
) -> Iterator[Reason]:
    """One for each link, given those before it."""
    before = _losses(problem)
    for rank, link in enumerate(plan):
        chosen, grown = plan[:rank], built(problem, plan[: rank + 1])
        after, parts = _losses(grown), scout.parts(chosen)
        if parts.are_joined_by(link):
            text = _joining(network, parts, link, objective)
        elif problem.services is not None:
            text = _better_services(network, built(problem, chosen), grown, scout.islands(chosen), link)
        elif problem.devices is not None:
            text = _shorter_outages(network, grown, before, after, link)
        else:
            text = _single_failures(network, grown, before, after, objective)
            text = text or _another_route(network, problem, scout.islands(chosen), link)
        old, new = before.points, after.points
        bridges = np.count_nonzero(old.is_bridge & ~new.is_bridge[:-1])
        yield Reason(text, int(bridges), int(np.count_nonzero(old.is_cut_node & ~new.is_cut_node)))
        before = after


def _losses(problem: Problem) -> _Losses:
    points, stake = _weak_points(problem), stakes(problem)
    if problem.sources is not None:
        links, nodes, groups = problem.by_kind(*supply_model(problem).cut_off(stake))
        return _Losses(points, links, np.maximum(nodes - stake, 0), groups)
    groups = np.zeros(len(problem.group_names))
    for piece in group_pieces(problem, stake):
        groups[piece.group] += stake[piece.nodes].sum()
    return _Losses(points, points.link_cut_off, points.node_cut_off, groups)


def _weak_points(problem: Problem) -> WeakPoints:
    """With terminals, only they count as cut off, and only by what lies between them."""
    points, terminals = working_weak_points(problem), problem.terminals
    if terminals is None:
        return points
    links = np.flatnonzero(problem.can_work)
    forest = depth_first_forest(problem.node_count, problem.link_ends[links])
    below = forest.subtree_sums(terminals).astype(np.int64)
    above = below[forest.root] - below
    by_link, by_node = np.zeros_like(points.link_cut_off), np.zeros_like(points.node_cut_off)
    by_link[links[forest.parent_link[forest.hangs_on_link]]] = np.minimum(below, above)[forest.hangs_on_link]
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
    network: Network, problem: Problem, before: _Losses, after: _Losses, objective: Objective
) -> str:
    """The elements whose failure alone used to cut something off and no longer does; empty if none."""
    links = _cured(before.links, after.links[:-1], objective != "node")
    nodes = _cured(before.nodes, after.nodes, objective != "link")
    groups = _cured(before.groups, after.groups, objective != "node")
    kinds = {
        "risk group": (groups, [problem.group_names[group] for group in groups[:MOST_NAMED]]),
        "link": (links, [pair_name(network, problem.link_ends[link]) for link in links[:MOST_NAMED]]),
        "node": (nodes, [distinct_name(network, node) for node in nodes[:MOST_NAMED]]),
    }
    named = [
        f"{kind}{'s' * (len(cured) > 1)} {listing(names, len(cured))}"
        for kind, (cured, names) in kinds.items()
        if len(cured)
    ]
    if not named:
        return ""
    lost = np.concatenate([before.links[links], before.nodes[nodes], before.groups[groups]])
    if problem.sources is None:
        worst = counted(int(lost.max()), "node" if problem.terminals is None else "terminal")
    else:
        worst = f"{100 * lost.max() / stakes(problem).sum():.3g}% of the demand"
    return (
        f"Removes {counted(len(lost), 'single point')} of failure: {'; '.join(named)}. "
        f"Losing {'it' if len(lost) == 1 else 'the worst of them'} would have cut off {worst}."
    )


def _better_services(network: Network, before: Problem, after: Problem, islands: Islands, link: Offer) -> str:
    """The services that move onto the link, and those that it rids of a single point of failure."""
    services = after.services
    assert services is not None
    figures = fixed_figures(after)
    moved = [
        at for at, routes in figures.routes.items() if any(before.link_count in (r or ()) for r in routes)
    ]
    was, now = single_points(before, fixed_figures(before)), single_points(after, figures)
    freed = [at for at, (old, new) in enumerate(zip(was, now, strict=True)) if len(new) < len(old)]

    def some(chosen: list[int]) -> str:
        heaviest = sorted(chosen, key=lambda at: -services.traffic[at])[:MOST_NAMED]
        return listing([after.service_ids[at] for at in heaviest], len(chosen))

    sentences = [f"Carries the route or backup of {some(moved)}."] if moved else []
    sentences += [f"Fewer single links can take down {some(freed)}."] if freed else []
    return " ".join(sentences) or _another_route(network, before, islands, link)


def _shorter_outages(network: Network, problem: Problem, before: _Losses, after: _Losses, link: Offer) -> str:
    """A segment's own customers wait for its repair whatever is built, so few single points go away."""
    was, now = before.links, after.links[:-1]
    helped = np.flatnonzero(now < (1 - 1e-9) * was)
    if not len(helped):
        return f"Adds a route between {pair_name(network, link.ends, ' and ')}, for faults that overlap."
    best, total = helped[np.argmax((problem.link_down[:-1] * (was - now))[helped])], stakes(problem).sum()
    others = f" It helps after faults on {counted(len(helped) - 1, 'other link')} too." * (len(helped) > 1)
    return (
        f"After a fault on {pair_name(network, problem.link_ends[best])}, {100 * now[best] / total:.3g}% of "
        f"the demand waits for the repair instead of {100 * was[best] / total:.3g}%.{others}"
    )


def _cured(before: Array, after: Array, can_fail: bool) -> Integers:
    cured = np.flatnonzero((before > 0) & (after == 0) & can_fail)
    return cured[np.argsort(-before[cured], kind="stable")]


def _another_route(network: Network, problem: Problem, islands: Islands, link: Offer) -> str:
    left, helped = islands.left_by(link.source, link.target, 100)
    if not len(left):
        return f"Adds a route between {pair_name(network, link.ends, ' and ')}."
    # Of islands that are about as likely, the largest says most.
    likeliest = left[helped >= 0.9 * helped[0]]
    island = max(likeliest, key=lambda island: len(islands.own_nodes(island)))
    own, neighbours = islands.own_nodes(island), islands.neighbours(island)
    group = islands.group_of(island)
    way = some_names(network, neighbours) if group is None else f"risk group {problem.group_names[group]}"
    goal = "the rest" if problem.sources is None else "a source"
    return f"Adds another route for {some_names(network, own)}, which could reach {goal} only through {way}."
