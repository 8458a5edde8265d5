"""A default analysis of very large networks, and how it grows from a tenth of the size."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np

import netrel
from benchmarks.measuring import print_table


def lattice(links):
    side = round((links / 2) ** 0.5)
    nodes = np.arange(side * side).reshape(side, side)
    pairs = [(nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:])]
    return side * side, np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])


def scale_free(links):
    """Barabási–Albert with three links a node."""
    graph = nx.barabasi_albert_graph(links // 3, 3, seed=0)
    return len(graph), np.array(graph.edges)


def radial(links):
    """A random tree with one extra link for every five nodes, like a distribution grid."""
    random, node_count = np.random.default_rng(0), links * 5 // 6
    children = np.arange(1, node_count)
    tree = np.column_stack([children, (random.random(node_count - 1) * children).astype(int)])
    extra = random.integers(node_count, size=(links - len(tree), 2))
    return node_count, np.concatenate([tree, extra[extra[:, 0] != extra[:, 1]]])


def analysis_cost(shape, links):
    """Seconds, peak megabytes and method. Run in a process of its own."""
    node_count, ends = shape(links)
    network = netrel.Network(list(map(str, range(node_count))), ends)
    netrel.analyze(nx.petersen_graph(), method="sampled")
    start = time.perf_counter()
    analysis = netrel.analyze(network)
    seconds = time.perf_counter() - start
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, analysis.combined.method


def main():
    links = 10_000 if "--quick" in sys.argv else 1_000_000
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:

        def row(shape):
            tenth, _, _ = pool.submit(analysis_cost, shape, links // 10).result()
            seconds, megabytes, method = pool.submit(analysis_cost, shape, links).result()
            name = shape.__name__.replace("_", "-")
            return (
                name,
                method,
                f"{seconds:.1f}",
                f"{megabytes:.0f}",
                f"{tenth:.1f}",
                f"{seconds / tenth:.1f}×",
            )

        print_table(
            f"A default analysis of {links:,} links",
            ["Shape", "Method", "Seconds", "Peak MB", "Seconds at a tenth", "Growth"],
            map(row, [lattice, scale_free, radial]),
        )


if __name__ == "__main__":
    main()
