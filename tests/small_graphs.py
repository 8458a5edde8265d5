"""Small graphs, and their coefficients by listing every state."""

import itertools
import math
from functools import cache

import networkx as nx
import numpy as np

from netrel.polynomials import Polynomial


@cache
def connected_graphs(smallest=3, largest=6):
    return [g for g in nx.graph_atlas_g() if smallest <= len(g) <= largest and nx.is_connected(g)]


def random_multigraph(seed, nodes=6, links=9):
    random = np.random.default_rng(seed)
    graph = nx.empty_graph(int(random.integers(2, nodes + 1)), nx.MultiGraph)
    for _ in range(random.integers(1, links + 1)):
        graph.add_edge(*random.choice(len(graph), 2, replace=False).tolist())
    return graph


def with_pendant(graph, anchor=0):
    graph = graph.copy()
    graph.add_edge(anchor, "pendant")
    return graph


def crown(n):
    return nx.complete_multipartite_graph(1, 1, n - 2)


def _works(nodes, links, terminals):
    part = {node: {node} for node in nodes}
    for source, target in links:
        if source in part and target in part and part[source] is not part[target]:
            merged = part[source] | part[target]
            part.update(dict.fromkeys(merged, merged))
    return any(set(terminals or nodes) <= members for members in part.values())


def enumerated(graph, model, terminals=None):
    nodes, links = list(graph), list(graph.edges())
    elements = links if model == "link" else nodes
    counts = [
        sum(
            _works(nodes, up, terminals) if model == "link" else _works(up, links, terminals)
            for up in itertools.combinations(elements, size)
        )
        for size in range(len(elements) + 1)
    ]
    return Polynomial(model, tuple(counts))


def failing_shares(polynomial):
    count = polynomial.element_count
    return [cuts / math.comb(count, size) for size, cuts in enumerate(polynomial.coefficients("C"))]
