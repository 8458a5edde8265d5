"""The sampling loop that one would write by hand, on rustworkx."""

import numpy as np

from benchmarks.measuring import fastest
from netrel import Network

LINK_AVAILABILITY = 0.99


def seconds_per_sample(network: Network, samples: int) -> float:
    """The faster of the plain ways at a high availability: copy the graph, remove what failed, test it."""
    import rustworkx

    whole = rustworkx.PyGraph()
    whole.add_nodes_from(range(network.node_count))
    whole.add_edges_from_no_data(list(map(tuple, network.link_ends.tolist())))
    link_count = network.link_count

    def count_failures() -> int:
        random, failures = np.random.default_rng(0), 0
        for _ in range(samples):
            graph = whole.copy()
            for link in np.flatnonzero(random.random(link_count) > LINK_AVAILABILITY).tolist():
                graph.remove_edge_from_index(link)
            failures += not rustworkx.is_connected(graph)
        return failures

    return fastest(count_failures)[0] / samples
