"""Shortest routes, and shortest pairs of routes that share as little as possible (Suurballe).

Routes are planned on the network as drawn: what is down at the moment does not move them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.sparse import csgraph, csr_array

from netrel.arrays import Floats, Integers
from netrel.problem.services import PROTECTED, UNPROTECTED, ServiceProblem

Route = list[int]
"""Links, in order from the source."""
_MOST_DETOURS = 8
"""Tries at steering a pair around a risk group, for which no quick exact method exists."""


def routes_of(problem: ServiceProblem, router: "Router") -> dict[int, list[Route | None]]:
    """By service that is not rerouted: its route, and under 1+1 its backup. None where there is no path."""
    services = problem.services
    given: dict[tuple[int, int], Route] = defaultdict(list)
    for service, which, link in services.steps.tolist():
        given[service, which].append(link)
    fixed = np.flatnonzero(services.protection >= UNPROTECTED)
    found = {}
    for service in fixed[np.argsort(services.pairs[fixed, 0], kind="stable")].tolist():
        (source, target), is_given = services.pairs[service].tolist(), services.is_given[service]
        routes = [given.get((service, which)) for which in range(services.protection[service])]
        if source < 0 or is_given.sum() == len(routes):
            pass
        elif services.protection[service] != PROTECTED:
            routes = [router.shortest(source, target)]
        elif not is_given.any():
            routes = list(router.pair(source, target))
        else:
            known = int(is_given.argmax())
            routes[1 - known] = router.apart_from(routes[known] or [], source, target)
        found[service] = routes
    return found


class Router:
    """Each link, and then each node, is an arc from a vertex 2k to 2k + 1, so that sharing it has a price."""

    def __init__(self, problem: ServiceProblem) -> None:
        self._problem, lengths = problem, problem.services.lengths
        links, count = problem.link_count, problem.link_count + problem.node_count
        # A trace of length on every link keeps a route from going round a loop for free.
        self._lengths = lengths = lengths + 1e-9 * (lengths.mean() if lengths.any() else 1)
        self._penalty = 2 * float(lengths.sum()) + 1
        link, node = np.repeat(np.arange(links), 2), links + problem.link_ends.ravel().astype(np.int64)
        tails = np.concatenate([2 * np.arange(count), 2 * node + 1, 2 * link + 1])
        heads = np.concatenate([2 * np.arange(count) + 1, 2 * link, 2 * node])
        # Every arc has its reverse, closed until a first route has taken the arc.
        costs = np.concatenate([lengths, np.zeros(len(tails) - links), np.full(len(tails), np.inf)])
        keys = np.concatenate([tails, heads]) * 2 * count + np.concatenate([heads, tails])
        order = np.argsort(keys)
        self._keys, self._costs, self._size = keys[order], costs[order], 2 * count
        self._tails, heads = np.divmod(self._keys, self._size)
        starts = np.searchsorted(self._tails, np.arange(self._size + 1))
        self._graph = csr_array(
            (self._costs, heads.astype(np.int32), starts.astype(np.int32)), (self._size,) * 2
        )
        self._from = lru_cache(maxsize=1)(lambda source: self._search(self._costs, source))
        self._groups_of: dict[int, set[int]] = defaultdict(set)
        self._links_of: dict[int, list[int]] = defaultdict(list)
        for member, group in problem.group_links.tolist():
            self._groups_of[member].add(count + group)
            self._links_of[count + group].append(member)

    def elements(self, route: Route) -> set[int]:
        """All that must be up for the route to work, numbered as in `Problem.down`."""
        nodes, links = self._problem.link_ends[route].ravel(), np.add(route, self._problem.node_count)
        return {*nodes.tolist(), *links.tolist()}.union(*(self._groups_of.get(link, ()) for link in route))

    def shortest(self, source: int, target: int) -> Route | None:
        return self._links(self._path(self._from(source)[1], target))

    def apart_from(self, other: Route, source: int, target: int, shunned: Iterable[int] = ()) -> Route | None:
        """The shortest route that shares least with the other, and that keeps out of the shunned groups."""
        costs, nodes = self._costs.copy(), self._problem.node_count
        for element in self.elements(other) | set(shunned):
            own = element + self._problem.link_count if element < nodes else element - nodes
            taken = np.array(self._links_of.get(element, [own]))
            costs[self._arcs(2 * taken, 2 * taken + 1)] += self._penalty
        return self._links(self._path(self._search(costs, source)[1], target))

    def pair(self, source: int, target: int) -> tuple[Route | None, Route | None]:
        """The shorter first. They share only the links and nodes that every path has."""
        distances, before = self._from(source)
        if not (first := self._path(before, target)):
            return None, None
        tails, heads = np.array(first[:-1]), np.array(first[1:])
        with np.errstate(invalid="ignore"):
            reduced = self._costs + distances[self._tails] - distances[self._graph.indices]
        costs = np.maximum(np.nan_to_num(reduced, nan=np.inf, posinf=np.inf, neginf=np.inf), 0)
        costs[self._arcs(heads, tails)] = 0
        costs[self._arcs(tails, heads)[tails % 2 == 0]] += self._penalty
        arcs = Counter(pairwise(first))
        for tail, head in pairwise(self._path(self._search(costs, source)[1], target)):
            if arcs[head, tail]:
                arcs[head, tail] -= 1
            else:
                arcs[tail, head] += 1
        onward = defaultdict(list)
        for tail, head in arcs.elements():
            onward[tail].append(head)
        routes = []
        for _ in range(2):
            path = first[:1]
            while path[-1] != first[-1]:
                path.append(onward[path[-1]].pop())
            routes.append(self._links(path) or [])
        shorter, longer = sorted(self._around_groups(routes, source, target), key=self._length)
        return shorter, longer

    def _around_groups(self, pair: list[Route], source: int, target: int) -> list[Route]:
        """Keep each route in turn and find it a partner. Then start again, away from the shared groups."""

        def shared(routes: list[Route]) -> set[int]:
            return self.elements(routes[0]) & self.elements(routes[1])

        def rank(routes: list[Route]) -> tuple[int, float]:
            return len(shared(routes)), sum(map(self._length, routes))

        shunned: set[int] = set()
        starts = list(pair)
        for _ in range(_MOST_DETOURS if self._links_of else 0):
            if not starts or not (groups := shared(pair) & self._links_of.keys()):
                break
            kept = starts.pop()
            tried = [kept, self.apart_from(kept, source, target) or kept]
            pair = min(pair, tried, key=rank)
            if new := (groups | shared(tried) & self._links_of.keys()) - shunned:
                shunned |= new
                starts.insert(0, self.apart_from([], source, target, shunned) or kept)
        return pair

    def _length(self, route: Route) -> float:
        return float(self._lengths[route].sum())

    def _arcs(self, tails: Integers, heads: Integers) -> Integers:
        return np.searchsorted(self._keys, tails * self._size + heads)

    def _search(self, costs: Floats, source: int) -> tuple[Floats, Integers]:
        self._graph.data = costs
        start = 2 * (self._problem.link_count + source) + 1
        distances, before = csgraph.dijkstra(self._graph, indices=start, return_predecessors=True)
        return distances, np.where(np.isfinite(distances), before, -1)

    def _path(self, before: Integers, target: int) -> list[int]:
        path = [2 * (self._problem.link_count + target)]
        while before[path[-1]] >= 0:
            path.append(int(before[path[-1]]))
        return path[::-1] if len(path) > 1 else []

    def _links(self, path: list[int]) -> Route | None:
        return [vertex // 2 for vertex in path[1::2] if vertex < 2 * self._problem.link_count] or None
