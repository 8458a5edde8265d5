"""The exact engine beside Graphillion, on every small real network, and on three wide ones."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files

import networkx as nx
from graphillion import GraphSet

import netrel
from benchmarks.measuring import SHARED_DATA, best_seconds, print_table
from netrel import exact
from netrel.analysis import MODELS
from netrel.problem import Problem

PEER_GRAPHS = ["sndlib-germany50", "power-case118", "power-case300", "zoo-Kdl", "grid-10x10", "grid-12x12"]
WIDE_FILES = ["matpower/case1354pegase.m", "epanet/Net6.inp", "matpower/case2746wop.m"]
AVAILABILITY = 0.99


def peer_links(name):
    lines = (SHARED_DATA / "peer-orders" / f"{name}.edges").read_text().splitlines()
    return [tuple(map(int, line.split())) for line in lines]


def beside_graphillion(name):
    """Graphillion is handed a good link order. Our time includes finding one, from a networkx graph."""
    links = peer_links(name)
    graph = nx.Graph(sorted(links))
    answers = {}

    def peer():
        GraphSet.set_universe(links, traversal="as-is")
        answers["peer"] = GraphSet.reliability(dict.fromkeys(links, AVAILABILITY), list(graph))

    def ours():
        result = netrel.reliability(
            graph, link_availability=AVAILABILITY, node_availability=1, method="exact"
        )
        answers["ours"] = result.reliability

    ours()
    peer_seconds, seconds = best_seconds(peer, 20), best_seconds(ours, 20)
    assert abs(answers["ours"] - answers["peer"]) < 1e-9, answers
    return name, f"{1000 * peer_seconds:.1f}", f"{1000 * seconds:.1f}", f"{peer_seconds / seconds:.1f}×"


def importance_cost(name, graph):
    options = netrel.Options(method="exact")
    problem = Problem.of(netrel.Network.from_networkx(graph), options)
    exact.importance(problem, options)
    once = best_seconds(lambda: exact.estimate(problem, options))
    every = best_seconds(lambda: exact.importance(problem, options))
    return name, f"{1000 * once:.1f}", f"{1000 * every:.1f}", f"{every / once:.1f}×"


def every_small_network(model):
    data = files("topohub") / "data"
    names = [
        f"topohub:{group}/{entry.name.removesuffix('.json')}"
        for group in ("topozoo", "sndlib")
        for entry in (data / group).iterdir()
    ]
    options, times, solved = netrel.Options(), {}, 0
    for name in [*names, str(SHARED_DATA / "networks/zoo-gml/Kdl.gml")]:
        problem = Problem.of(netrel.read(name), options).in_model(model)
        start = time.perf_counter()
        solved += exact.estimate(problem, options).method == "exact"
        times[name.rsplit("/")[-1]] = 1000 * (time.perf_counter() - start)
    slowest, median = max(times, key=times.get), sorted(times.values())[len(times) // 2]
    return model, f"{solved} of {len(times)}", f"{median:.2f}", f"{times[slowest]:.0f} ({slowest})"


def wide_network(file, model, method):
    """Run in a process of its own, so that the peak memory is this case's alone."""
    network = netrel.read(SHARED_DATA / "networks" / file)
    perfect = {"link": {"node_availability": 1}, "node": {"link_availability": 1}, "combined": {}}[model]
    budget = {"time_budget": 120, "memory_budget": 4096} if method == "exact" else {}
    netrel.reliability(nx.petersen_graph())
    start = time.perf_counter()
    try:
        result = netrel.reliability(network, method=method, **perfect, **budget)
        width = (result.unreliability_high - result.unreliability_low) / result.unreliability
        outcome = result.method, f"{result.unreliability:.12f}", f"{width:.1e}"
    except netrel.TooLargeError:
        outcome = "refused", "", ""
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return network.name, model, method, *outcome, f"{time.perf_counter() - start:.2f}", f"{megabytes:.0f}"


def main():
    quick = "--quick" in sys.argv
    peers = PEER_GRAPHS[:2] if quick else PEER_GRAPHS
    cases = [(file, model, "auto") for file in WIDE_FILES for model in MODELS]
    cases += [(file, model, "exact") for file in WIDE_FILES[:2] for model in MODELS]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        print_table(
            "Wide networks at the default availabilities",
            ["Network", "Model", "Asked", "Got", "Unreliability", "Interval ÷ value", "Seconds", "Peak MB"],
            (pool.submit(wide_network, *case).result() for case in cases[: 1 if quick else None]),
        )
    print_table(
        f"Exact link reliability at {AVAILABILITY}",
        ["Network", "Graphillion, ms", "netrel, ms", "Speed-up"],
        map(beside_graphillion, peers),
    )
    print_table(
        "Importance of every node and link, combined model",
        ["Network", "Reliability, ms", "All importances, ms", "Ratio"],
        (importance_cost(name, nx.Graph(peer_links(name))) for name in peers[:4]),
    )
    print_table(
        "Topology Zoo and SNDlib networks in topohub, and Kdl",
        ["Model", "Solved exactly", "Median, ms", "Slowest, ms"],
        map(every_small_network, MODELS[: 1 if quick else None]),
    )


if __name__ == "__main__":
    main()
