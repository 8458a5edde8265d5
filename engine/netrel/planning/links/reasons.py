"""Why a link helps, in a planner's words."""

import numpy as np

from netrel.arrays import Floats
from netrel.network import Network
from netrel.network.naming import MOST_NAMED, distinct_name, pair_name, some_names
from netrel.planning.links.choices import Links, Offer, built
from netrel.planning.links.group_pieces import group_pieces
from netrel.planning.links.islands import Islands
from netrel.planning.links.shortlist import Parts, Shortlist
from netrel.questions.question import Stakes
from netrel.structure import working_weak_points
from netrel.structure.depth_first import depth_first_forest
from netrel.supply.dependence import Dependence
from netrel.wording import counted, listing


def reason_for(network: Network, objective: str, shortlist: Shortlist, chosen: Links, link: Offer) -> str:
    before, after = (built(shortlist.question, links) for links in (chosen, (*chosen, link)))
    stakes, parts = before.stakes(), shortlist.parts(chosen)
    if parts.are_joined_by(link):
        return _joining(network, stakes, parts, link)
    text = before.why_link_helps(after, network)
    if not text and before.follows_from_cuts:
        text = _single_failures(network, stakes, after.stakes(), objective)
    return text or _another_route(network, stakes, shortlist.islands(chosen), link)


def _cut_off(stakes: Stakes) -> list[Floats]:
    """By kind of element, what each one's failure alone cuts off: demand, or else nodes or terminals."""
    problem, worth, terminals = stakes.problem, stakes.worth, stakes.problem.terminals
    if stakes.sources is not None:
        nodes, links, groups = problem.by_kind(*Dependence(problem, stakes.sources).cut_off(worth))
        return [np.maximum(nodes - worth, 0), links, groups]
    nodes, links, groups = problem.by_kind(np.zeros(len(problem.down)))
    for piece in group_pieces(stakes):
        groups[piece.group] += worth[piece.nodes].sum()
    if terminals is None:
        points = working_weak_points(problem)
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


def _single_failures(network: Network, before: Stakes, after: Stakes, objective: str) -> str:
    """The elements whose failure alone used to cut something off and no longer does; empty if none."""
    problem, named, lost = before.problem, list[str](), list[float]()
    kinds = (
        ("node", objective != "link", lambda node: distinct_name(network, node)),
        ("link", objective != "node", lambda link: pair_name(network, problem.link_ends[link])),
        ("risk group", objective != "node", problem.group_names.__getitem__),
    )
    for (kind, can_fail, name), was, now in zip(kinds, _cut_off(before), _cut_off(after), strict=True):
        if len(cured := np.flatnonzero((was > 0) & (now[: len(was)] == 0) & can_fail)):
            worst = cured[np.argsort(-was[cured], kind="stable")][:MOST_NAMED]
            named.insert(0, f"{kind}{'s' * (len(cured) > 1)} {listing(list(map(name, worst)), len(cured))}")
            lost += was[cured].tolist()
    if not named:
        return ""
    if before.is_by_share:
        most = f"{100 * max(lost) / before.worth.sum():.3g}% of the demand"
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
