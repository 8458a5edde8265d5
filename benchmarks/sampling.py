"""Sampling: speed beside rustworkx, rare failures, and how often the interval holds.

Run with `python -m benchmarks.sampling`. The check of the interval is long, and runs only with `--coverage`.
"""

import math
import sys
import time
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
import rustworkx
from scipy.optimize import brentq

import netrel
from benchmarks.measuring import SHARED_DATA, best_seconds, print_table
from netrel import Network, Options, exact, sampling
from netrel.problem import Model, Problem
from netrel.runner import Runner

MODELS: tuple[Model, ...] = ("link", "node", "combined")
CLIQUES = "two 20-cliques, three links"
Row = tuple[object, ...]


def rustworkx_loop(problem: Problem, samples: int) -> int:
    """The failures among these samples: copy the graph, remove the failed links, test it."""
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(problem.node_count))
    graph.add_edges_from_no_data([tuple(ends) for ends in problem.link_ends.tolist()])
    random, failures = np.random.default_rng(0), 0
    for _ in range(samples):
        survivor = graph.copy()
        for link in np.flatnonzero(random.random(problem.link_count) < problem.link_down).tolist():
            survivor.remove_edge_from_index(link)
        failures += not rustworkx.is_connected(survivor)
    return failures


def speed_rows(scale: float) -> Iterator[Row]:
    dfn = SHARED_DATA / "networks" / "zoo-gml" / "Dfn.gml"
    networks = {
        "Dfn": netrel.read(dfn if dfn.exists() else "topohub:topozoo/Dfn"),
        "Barabási–Albert, 1,000 nodes": Network.from_networkx(nx.barabasi_albert_graph(1000, 3, seed=0)),
    }
    for name, network in networks.items():
        problem = uniform(network, "link", 0.01)
        loops, samples = (math.ceil(scale * work / problem.link_count) for work in (4e6, 3e9))
        peer = loops / best_seconds(partial(rustworkx_loop, problem, loops))
        crude = partial(sampling.crude_estimate, problem, Options(samples=samples), Runner(1))
        crude()  # Compile.
        ours = samples / best_seconds(crude)
        yield name, f"{peer:,.0f}", f"{ours:,.0f}", f"{ours / peer:.0f}×"


def uniform(network: Network, model: Model, down: float) -> Problem:
    """In the combined model, nodes fail a tenth as often as links."""
    node_down = np.full(network.node_count, down / 10 if model == "combined" else down)
    return Problem(network.link_ends, np.full(network.link_count, down), node_down).in_model(model)


def rare_networks(quick: bool) -> dict[str, Network]:
    cliques = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(20))
    cliques.add_edges_from((node, 20 + node) for node in range(3))
    networks = {"dodecahedron": Network.from_networkx(nx.dodecahedral_graph())}
    if not quick:
        networks["germany50"] = netrel.read("topohub:sndlib/germany50")
        networks["12×12 grid"] = Network.from_networkx(nx.grid_2d_graph(12, 12))
    return networks | {CLIQUES: Network.from_networkx(cliques)}


def cliques_unreliability(problem: Problem) -> float:
    """All three links between the cliques are lost, with an end or by themselves.

    The exact method cannot do 20-cliques. Any other failure takes 19 elements, and adds less than
    a billionth to this at unreliabilities up to 1e-3.
    """
    link, node = problem.link_down[0], problem.node_down[0]
    return float((-np.expm1(np.log1p(-link) + 2 * np.log1p(-node))) ** 3)


def case(name: str, network: Network, model: Model, target: float) -> tuple[Problem, float]:
    """A problem whose unreliability is about `target`, and its true value."""

    def excess(log_down: float) -> float:
        rough = sampling.estimate(uniform(network, model, 10**log_down), Options(samples=20_000), Runner(1))
        return math.log(rough.unreliability / target)

    problem = uniform(network, model, 10 ** brentq(excess, -10, -0.7, xtol=1e-3))
    if name == CLIQUES:
        return problem, cliques_unreliability(problem)
    reference = exact.estimate(problem, Options(time_budget=30))
    assert reference.unreliability_high < (1 + 1e-5) * reference.unreliability_low, (name, model, target)
    return problem, reference.unreliability


def cases(
    quick: bool, targets: tuple[float, ...]
) -> Iterator[tuple[str, Model, list[tuple[Problem, float]]]]:
    for name, network in rare_networks(quick).items():
        for model in MODELS:
            yield name, model, [case(name, network, model, target) for target in targets]


def rare_rows(quick: bool) -> Iterator[Row]:
    for name, model, problems in cases(quick, (1e-15,) if quick else (1e-3, 1e-6, 1e-9, 1e-12, 1e-15)):
        errors, widths, seconds, samples = [], [], [], []
        for problem, truth in problems:
            start = time.perf_counter()
            result = sampling.estimate(problem, Options(), Runner())
            seconds.append(time.perf_counter() - start)
            errors.append(abs(result.unreliability / truth - 1))
            widths.append((result.unreliability_high - result.unreliability_low) / truth / 2)
            samples.append(result.samples or 0)
        yield (
            name,
            model,
            f"{max(errors):.2%}",
            f"±{max(widths):.2%}",
            f"{max(samples):,}",
            f"{max(seconds):.2f}",
        )


def coverage_rows(quick: bool, seeds: int) -> Iterator[Row]:
    for name, model, problems in cases(quick, (1e-3, 1e-15)):
        counts = []
        for problem, truth in problems:
            results = (sampling.estimate(problem, Options(seed=seed), Runner()) for seed in range(seeds))
            counts.append(sum(each.unreliability_low <= truth <= each.unreliability_high for each in results))
        yield name, model, ", ".join(map(str, counts))


def main() -> None:
    quick = "--quick" in sys.argv
    if "--coverage" in sys.argv:
        seeds = 5 if quick else 200
        title = f"Seeds of {seeds} whose 95% interval holds the true value"
        print_table(
            title, ("Network", "Model", "At unreliability 1e-3, and 1e-15"), coverage_rows(quick, seeds)
        )
        return
    print_table(
        "Samples a second on one core, at link availability 0.99",
        ("Network", "rustworkx loop", "netrel", "Ratio"),
        speed_rows(0.002 if quick else 1),
    )
    print_table(
        "Rare failures: the worst of unreliabilities from 1e-3 to 1e-15",
        ("Network", "Model", "True error", "Interval", "Samples", "Seconds"),
        rare_rows(quick),
    )


if __name__ == "__main__":
    main()
