"""Every state of a small problem, with risk groups, as networkx graphs."""

import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np

from netrel.problem import Problem
from tests.enumeration import random_problem, with_supply


def uniform(graph, link_down=0.0, node_down=0.0, terminals=None):
    graph = nx.convert_node_labels_to_integers(graph)
    return Problem(
        np.array(list(graph.edges()), dtype=np.int32),
        np.full(graph.number_of_edges(), float(link_down)),
        np.full(len(graph), float(node_down)),
        None if terminals is None else np.isin(np.arange(len(graph)), terminals),
    )


def joined_cliques(size):
    graph = nx.disjoint_union(nx.complete_graph(size), nx.complete_graph(size))
    graph.add_edges_from((node, size + node) for node in range(3))
    return graph


def varied_problem(seed, downs=(0.0, 0.0, 0.03, 0.1, 0.35, 0.5, 0.8, 1.0)):
    """One in three has terminals, one in four has risk groups, and all have sources and capacities."""
    problem = random_problem(seed, nodes=5, links=7, downs=downs)
    random = np.random.default_rng([seed, 1])
    nodes, links = problem.node_count, problem.link_count

    def some_nodes():
        return (random.random(nodes) < 0.4) | (np.arange(nodes) == random.integers(nodes))

    problem = replace(problem, terminals=some_nodes() if seed % 3 == 0 else None)
    problem = with_supply(problem, some_nodes(), random.random(nodes))
    problem = replace(problem, link_capacity=random.choice([0, 0.5, 1, 1.5, 3], links))
    if seed % 4 == 0:
        members = np.argwhere(random.random((links, 2)) < 0.4).astype(np.int32)
        problem = replace(problem, group_down=random.choice(downs, 2), group_links=members)
    return problem


def surviving_graphs(problem):
    """Pairs of (the multigraph that survives, its probability)."""
    nodes, links = problem.node_count, problem.link_count
    groups = problem.group_down
    members = problem.group_links.tolist()
    choices = [
        [(up, chance) for up, chance in ((True, 1 - down), (False, down)) if chance]
        for down in (*problem.node_down, *problem.link_down, *groups)
    ]
    chances = {}
    for outcome in itertools.product(*choices):
        up = [is_up for is_up, _ in outcome]
        taken = {link for link, group in members if not up[nodes + links + group]}
        alive = tuple(
            link
            for link, (one, other) in enumerate(problem.link_ends.tolist())
            if up[one] and up[other] and up[nodes + link] and link not in taken
        )
        state = tuple(node for node in range(nodes) if up[node]), alive
        chances[state] = chances.get(state, 0) + math.prod(chance for _, chance in outcome)
    for (survivors, alive), chance in chances.items():
        graph = nx.MultiGraph()
        graph.add_nodes_from(survivors)
        graph.add_edges_from((*problem.link_ends[link].tolist(), link, {}) for link in alive)
        yield graph, chance


def required_nodes(problem, graph):
    return set(graph) if problem.terminals is None else set(np.flatnonzero(problem.terminals).tolist())


def is_connected(problem, graph):
    return any(required_nodes(problem, graph) <= part for part in nx.connected_components(graph))


def unreliability(problem, works=is_connected):
    return math.fsum(chance for graph, chance in surviving_graphs(problem) if not works(problem, graph))


def importances(problem, works=is_connected):
    """Of the nodes, then of the links."""

    def pinned(field, index, down):
        values = getattr(problem, field).copy()
        values[index] = down
        return unreliability(replace(problem, **{field: values}), works)

    return np.array(
        [
            pinned(field, index, 1) - pinned(field, index, 0)
            for field in ("node_down", "link_down")
            for index in range(len(getattr(problem, field)))
        ]
    )
