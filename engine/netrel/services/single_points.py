"""The links, nodes and risk groups whose loss alone takes each service down."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from netrel.arrays import Integers
from netrel.problem.services import REROUTED, ServiceProblem
from netrel.problem.topology import component_labels
from netrel.services.figures import ServiceFigures
from netrel.structure.depth_first import depth_first_forest


def single_points(problem: ServiceProblem, figures: ServiceFigures) -> list[tuple[int, ...]]:
    """The links. What is never up counts as absent, and a service that is always down depends on nothing."""
    links = np.flatnonzero(problem.can_work)
    forest = depth_first_forest(problem.node_count, problem.link_ends[links])
    below = np.flatnonzero(forest.hangs_on_link)
    bridges = links[forest.parent_link[below]]
    part = component_labels(problem.link_ends[np.setdiff1d(links, bridges)], problem.node_count)
    # The parts between the bridges form a forest. A part that is visited later is never the ancestor.
    steps = zip(part[forest.parent[below]].tolist(), bridges.tolist(), strict=True)
    upwards = dict(zip(part[below].tolist(), steps, strict=True))
    visited = dict(zip(part[below].tolist(), forest.position[below].tolist(), strict=True))

    @cache
    def between(one: int, other: int) -> tuple[int, ...]:
        found = []
        while one != other:
            if visited.get(one, -1) < visited.get(other, -1):
                one, other = other, one
            if one not in upwards:
                return ()
            one, bridge = upwards[one]
            found.append(bridge)
        return tuple(sorted(found))

    found = [between(*ends) for ends in part[_rerouted_pairs(problem)].tolist()]
    for service, route, backup in _working_routes(problem, figures):
        found[service] = tuple(sorted(set(route) & set(backup)))
    return found


def single_nodes(problem: ServiceProblem, figures: ServiceFigures) -> list[tuple[int, ...]]:
    """The nodes, apart from the service's own ends: the cut nodes on its way through the tree of blocks."""
    forest = depth_first_forest(problem.node_count, problem.link_ends[problem.can_work])
    parent, position, root = forest.parent.tolist(), forest.position.tolist(), forest.root.tolist()
    # A block is known by its first node below the node that it hangs on. A root is a block by itself.
    block = list(range(problem.node_count))
    for node in forest.order[~forest.hangs_on_parent[forest.order]].tolist():
        if parent[node] >= 0:
            block[node] = block[parent[node]]

    @cache
    def between(one: int, other: int) -> tuple[int, ...]:
        found = set()
        while one != other and root[one] == root[other]:
            if position[one] < position[other]:
                one, other = other, one
            found.add(parent[one])
            one = block[parent[one]]
        return tuple(sorted(found))

    found = []
    for source, target in _rerouted_pairs(problem).tolist():
        nodes = between(block[source], block[target])
        if source in nodes or target in nodes:
            nodes = tuple(node for node in nodes if node != source and node != target)
        found.append(nodes)
    for service, *routes in _working_routes(problem, figures):
        one, other = (set(problem.link_ends[route].ravel().tolist()) for route in routes)
        found[service] = tuple(sorted(one & other - set(problem.services.pairs[service].tolist())))
    return found


def single_groups(problem: ServiceProblem, figures: ServiceFigures) -> list[tuple[int, ...]]:
    """The risk groups. Each is taken out in turn, from a network in which all other links are contracted."""
    pairs = _rerouted_pairs(problem)
    found: list[tuple[int, ...]] = [()] * len(pairs)
    if not len(problem.group_links):
        return found
    members = problem.group_links[problem.can_work[problem.group_links[:, 0]]]
    grouped, others = np.unique(members[:, 0]), problem.can_work
    others[grouped] = False
    part = component_labels(problem.link_ends[others], problem.node_count)
    ends, pairs, count = part[problem.link_ends[grouped]], part[pairs], int(part.max()) + 1
    whole = component_labels(ends, count)
    exposed = np.flatnonzero((pairs[:, 0] != pairs[:, 1]) & (whole[pairs[:, 0]] == whole[pairs[:, 1]]))
    for group in np.unique(members[:, 1]).tolist() if len(exposed) else ():
        left = component_labels(ends[~np.isin(grouped, members[members[:, 1] == group, 0])], count)
        if left.max() > whole.max():
            for service in exposed[left[pairs[exposed, 0]] != left[pairs[exposed, 1]]].tolist():
                found[service] += (group,)
    groups_of = defaultdict(list)
    for link, group in members.tolist():
        groups_of[link].append(group)
    for service, *routes in _working_routes(problem, figures):
        one, other = ({group for link in route for group in groups_of[link]} for route in routes)
        found[service] = tuple(sorted(one & other))
    return found


def _rerouted_pairs(problem: ServiceProblem) -> Integers:
    """The ends of each service. One that is not rerouted, or has lost an end, has node 0 for both."""
    services = problem.services
    is_free = (services.protection == REROUTED) & (services.pairs[:, 0] >= 0)
    return np.asarray(services.pairs * is_free[:, None])


def _working_routes(
    problem: ServiceProblem, figures: ServiceFigures
) -> Iterator[tuple[int, list[int], list[int]]]:
    """Each service on fixed routes, with its route and its backup. If only one can work, that is both."""
    works = problem.can_work
    for service, routes in figures.routes.items():
        if usable := [route for route in routes if route and works[route].all()]:
            yield service, usable[0], usable[-1]
