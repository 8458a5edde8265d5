"""The links whose loss alone takes each service down."""

from functools import cache

import numpy as np

from netrel.problem import Problem
from netrel.problem.services import REROUTED
from netrel.problem.topology import component_labels
from netrel.services.figures import ServiceFigures
from netrel.structure.depth_first import depth_first_forest


def single_points(problem: Problem, figures: ServiceFigures) -> list[tuple[int, ...]]:
    """What is never up counts as absent, and a service that is always down depends on nothing."""
    services, works = problem.services, problem.can_work
    assert services is not None
    links = np.flatnonzero(works)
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

    is_free = (services.protection == REROUTED) & (services.pairs[:, 0] >= 0)
    found = [between(*ends) for ends in (part[services.pairs] * is_free[:, None]).tolist()]
    for service, routes in figures.routes.items():
        if usable := [route for route in routes if route and works[route].all()]:
            found[service] = tuple(sorted(set(usable[0]) & set(usable[-1])))
    return found
