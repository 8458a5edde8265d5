"""One pass of a deletion process, which gives a whole curve, beside one rustworkx sample."""

import argparse
from functools import partial

import networkx as nx
import numpy as np
import rustworkx as rx

from benchmarks.measuring import best_seconds, print_table
from netrel import Network
from netrel.curves import deletion_curve
from netrel.runner import Runner

AVAILABILITY = 0.99
REQUIRED_RATIO = 4


def rustworkx_samples(network: Network, samples: int) -> int:
    """The faster of the plain ways at a high availability: copy the graph and remove what failed."""
    random = np.random.default_rng(0)
    whole = rx.PyGraph()
    whole.extend_from_edge_list(list(map(tuple, network.link_ends.tolist())))
    connected = 0
    for _ in range(samples):
        graph = whole.copy()
        for link in np.flatnonzero(random.random(network.link_count) > AVAILABILITY).tolist():
            graph.remove_edge_from_index(link)
        connected += rx.is_connected(graph)
    return connected


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, only to see that it runs")
    quick = parser.parse_args().quick
    nodes, samples, passes = (50, 10, 10) if quick else (1000, 2000, 20_000)
    repeats, one_core = 1 if quick else 5, Runner(1)
    network = Network.from_networkx(nx.barabasi_albert_graph(nodes, 3, seed=0))

    peer = best_seconds(partial(rustworkx_samples, network, samples), repeats) / samples
    rows = [["rustworkx, one sample at one availability", f"{peer * 1e6:.1f}", "", ""]]
    for model in ("link", "node"):
        deletion_curve(network, model, curve_passes=2)
        work = partial(deletion_curve, network, model, runner=one_core, curve_passes=passes)
        own = best_seconds(work, repeats) / passes
        verdict = "not judged at this size" if quick else "met" if peer / own >= REQUIRED_RATIO else "MISSED"
        target = f"{REQUIRED_RATIO}×: {verdict}"
        rows.append(
            [f"netrel, one pass of the {model} curve", f"{own * 1e6:.1f}", f"{peer / own:.1f}×", target]
        )
    print_table(
        f"Whole curves on a Barabási–Albert graph of {nodes:,} nodes, one core",
        ["Work", "µs", "Faster by", "Target"],
        rows,
    )


if __name__ == "__main__":
    main()
