"""Why a link helps, in a planner's words."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats
from netrel.network import Network
from netrel.network.naming import MOST_NAMED, distinct_name, pair_name, some_names
from netrel.planning.links.choices import Links, Offer, built
from netrel.planning.links.group_pieces import group_pieces
from netrel.planning.links.islands import Islands
from netrel.planning.links.shortlist import Parts, Shortlist
from netrel.questions.question import Stakes
from netrel.structure import WeakPoints, working_weak_points
from netrel.structure.depth_first import depth_first_forest
from netrel.supply.dependence import Dependence
from netrel.wording import counted, listing


class Reason(NamedTuple):
    text: str
    bridges_removed: int
    cut_nodes_removed: int


class Reasons:
    """Asked in the order of a plan, it looks at the network once for each link."""

    def __init__(self, network: Network, objective: str, shortlist: Shortlist) -> None:
        self._network, self._objective, self._shortlist = network, objective, shortlist
        recent = lru_cache(maxsize=2)
        self._built = recent(lambda links: built(shortlist.question, links))
        self._points = recent(lambda links: working_weak_points(self._built(links).problem))
        self._cut_off = recent(lambda links: _cut_off(self._built(links).stakes(), self._points(links)))
        self.for_last = cache(self._for_last)

    def _for_last(self, links: Links) -> Reason:
        old, new = self._points(links[:-1]), self._points(links)
        bridges = np.count_nonzero(old.is_bridge & ~new.is_bridge[:-1])
        return Reason(
            self._text(links), int(bridges), int(np.count_nonzero(old.is_cut_node & ~new.is_cut_node))
        )

    def _text(self, links: Links) -> str:
        network, chosen, link = self._network, links[:-1], links[-1]
        before, parts = self._built(chosen), self._shortlist.parts(chosen)
        if parts.are_joined_by(link):
            return _joining(network, before.stakes(), parts, link)
        text = before.why_link_helps(self._built(links), network)
        if not text and before.follows_from_cuts:
            text = _single_failures(
                network, before.stakes(), self._cut_off(chosen), self._cut_off(links), self._objective
            )
        return text or _another_route(network, before.stakes(), self._shortlist.islands(chosen), link)


def _cut_off(stakes: Stakes, points: WeakPoints) -> list[Floats]:
    """By kind of element, what each one's failure alone cuts off: demand, or else nodes or terminals."""
    problem, worth, terminals = stakes.problem, stakes.worth, stakes.problem.terminals
    if stakes.sources is not None:
        nodes, links, groups = problem.by_kind(*Dependence(problem, stakes.sources).cut_off(worth))
        return [np.maximum(nodes - worth, 0), links, groups]
    nodes, links, groups = problem.by_kind(np.zeros(len(problem.down)))
    for piece in group_pieces(stakes):
        groups[piece.group] += worth[piece.nodes].sum()
    if terminals is None:
        return [1.0 * points.node_cut_off, 1.0 * points.link_cut_off, groups]
    # Only the terminals count as cut off, and only by what lies between them.
    working = np.flatnonzero(problem.can_work)
    forest = depth_first_forest(problem.node_count, problem.link_ends[working])
    below = forest.subtree_sums(terminals)
    fewer = np.minimum(below, below[forest.root] - below)
    links[working[forest.parent_link[forest.hangs_on_link]]] = fewer[forest.hangs_on_link]
    np.maximum.at(nodes, forest.parent[forest.hangs_on_parent], fewer[forest.hangs_on_parent])
    return [nodes * ~terminals, links, groups]


def _joining(network: Network, stakes: Stakes, parts: Parts, link: Offer) -> str:
    near, far = sorted(link.ends, key=lambda end: parts.is_main[end])
    part = np.flatnonzero(parts.label == parts.label[near])
    names = some_names(network, np.concatenate([[near], part[part != near]]))
    if not parts.is_main[far]:
        return f"Joins {names} to the separate part around {distinct_name(network, far)}."
    return f"Joins {names} to {'the rest of the network' if stakes.sources is None else 'a source'}."


def _single_failures(
    network: Network, stakes: Stakes, before: list[Floats], after: list[Floats], objective: str
) -> str:
    """The elements whose failure alone used to cut something off and no longer does; empty if none."""
    problem, named, lost = stakes.problem, list[str](), list[float]()
    kinds = (
        ("node", objective != "link", lambda node: distinct_name(network, node)),
        ("link", objective != "node", lambda link: pair_name(network, problem.link_ends[link])),
        ("risk group", objective != "node", problem.group_names.__getitem__),
    )
    for (kind, can_fail, name), was, now in zip(kinds, before, after, strict=True):
        if len(cured := np.flatnonzero((was > 0) & (now[: len(was)] == 0) & can_fail)):
            worst = cured[np.argsort(-was[cured], kind="stable")][:MOST_NAMED]
            named.insert(0, f"{kind}{'s' * (len(cured) > 1)} {listing(list(map(name, worst)), len(cured))}")
            lost += was[cured].tolist()
    if not named:
        return ""
    if stakes.is_by_share:
        most = f"{100 * max(lost) / stakes.worth.sum():.3g}% of the demand"
    else:
        most = counted(int(max(lost)), "node" if problem.terminals is None else "terminal")
    return (
        f"Removes {counted(len(lost), 'single point')} of failure: {'; '.join(named)}. "
        f"Losing {'it' if len(lost) == 1 else 'the worst of them'} would have cut off {most}."
    )


def _another_route(network: Network, stakes: Stakes, islands: Islands, link: Offer) -> str:
    left, helped = islands.left_by(link.source, link.target, 100)
    if not len(left):
        return f"Adds a route between {pair_name(network, link.ends, ' and ')}."
    # Of islands that are about as likely, the largest says most.
    likeliest = left[helped >= 0.9 * helped[0]]
    island = max(likeliest, key=lambda island: len(islands.own_nodes(island)))
    own, neighbours = islands.own_nodes(island), islands.neighbours(island)
    group = islands.group_of(island)
    way = (
        some_names(network, neighbours)
        if group is None
        else f"risk group {stakes.problem.group_names[group]}"
    )
    goal = "the rest" if stakes.sources is None else "a source"
    return f"Adds another route for {some_names(network, own)}, which could reach {goal} only through {way}."
