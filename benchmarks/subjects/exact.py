"""The exact engine beside Graphillion, on every small real network, and on three wide ones."""

import os
import statistics
import subprocess
from functools import partial
from pathlib import Path

import networkx as nx

import netrel
from benchmarks.measuring import fastest, peak_megabytes
from benchmarks.networks import KDL, NET6, PEGASE, shared_file, topohub_networks
from benchmarks.processes import in_new_process
from benchmarks.table import Row, Table, Target
from netrel import Estimate, Network, Options
from netrel.exact import sensitivity, solver
from netrel.problem import MODELS, Problem
from tests.first_release import first_release

GRAPHS = ("sndlib-germany50", "power-case118", "power-case300", "zoo-Kdl", "grid-10x10", "grid-12x12")
WIDE_FILES = (NET6, PEGASE, "networks/matpower/case2746wop.m")
LINK_AVAILABILITY = 0.99
LEAST_SPEED_UPS = {"zoo-Kdl": 10, "grid-10x10": 4, "grid-12x12": 4}
NOISE = 1.1
"""Timings of a few milliseconds that are within this ratio count as equal."""
IN_FIRST_RELEASE = """
import ast, sys, timeit, netrel, networkx
links, options, repeats = ast.literal_eval(sys.stdin.read())
graph = networkx.Graph(links)
solve = lambda: netrel.reliability(graph, **options)
print(min(timeit.repeat(solve, "import gc; gc.enable()", number=1, repeat=repeats + 1)))
"""


def ordered_links(name: str) -> list[tuple[int, ...]]:
    lines = shared_file(f"peer-orders/{name}.edges").read_text().splitlines()
    return [tuple(map(int, line.split())) for line in lines]


def graphillion(quick: bool) -> Table:
    rows = [beside_graphillion(name, 1 if quick else 20) for name in GRAPHS[: 1 if quick else None]]
    headings = "Network", "Graphillion, ms", "netrel, ms", "Speed-up", "Target"
    return Table((*headings, "First release, ms", "Speed-up", "Target"), rows)


def beside_graphillion(name: str, repeats: int) -> Row:
    """Graphillion is handed a good link order. Our time includes finding one, from a networkx graph."""
    from graphillion import GraphSet

    links = ordered_links(name)
    graph = nx.Graph(sorted(links))

    def peer() -> float:
        GraphSet.set_universe(links, traversal="as-is")
        return GraphSet.reliability(dict.fromkeys(links, LINK_AVAILABILITY), list(graph))

    options = {"link_availability": LINK_AVAILABILITY, "node_availability": 1, "method": "exact"}
    solve = partial(netrel.reliability, graph, **options)
    (theirs, expected), (ours, result) = fastest(peer, repeats, 2), fastest(solve, repeats, 2)
    old = first_release_seconds(sorted(links), options, max(1, min(repeats, int(1 / ours))))
    ours, theirs = min(ours, fastest(solve, repeats, 2)[0]), min(theirs, fastest(peer, repeats, 2)[0])
    assert abs(result.reliability - expected) < 1e-9, (name, result.reliability, expected)
    least = LEAST_SPEED_UPS.get(name, 1)
    return (
        *(name, f"{1000 * theirs:.1f}", f"{1000 * ours:.1f}"),
        *(f"{theirs / ours:.1f}×", Target(f"{least}×", theirs / ours >= least)),
        *(f"{1000 * old:.1f}", f"{old / ours:.1f}×", Target("no loss", ours <= NOISE * old)),
    )


def first_release_seconds(links: list[tuple[int, ...]], options: dict[str, object], repeats: int) -> float:
    command = [first_release() / "python", "-P", "-W", "ignore", "-c", IN_FIRST_RELEASE]
    given, environment = repr((links, options, repeats)), os.environ | {"PYTHONPATH": ""}
    return float(subprocess.check_output(command, input=given, env=environment, text=True))


def importance(quick: bool) -> Table:
    # The larger grid has no exact answer within the default budgets once nodes fail too.
    rows = [importance_cost(name) for name in GRAPHS[: 1 if quick else -1]]
    return Table(
        ("Network", "Reliability, ms", "All importances, ms", "Ratio", "Target", "Over links only"), rows
    )


def importance_cost(name: str) -> Row:
    options = Options(method="exact", memory_budget=4096)
    problem = Problem.of(Network.from_networkx(nx.Graph(ordered_links(name))), options)
    once, _ = fastest(partial(solver.estimate, problem, options))
    links_only, _ = fastest(partial(solver.estimate, problem.in_model("link"), options))
    every, _ = fastest(partial(sensitivity.importance, problem, options))
    ratios = f"{every / once:.1f}×", Target("5×", every / once <= 5), f"{every / links_only:.1f}×"
    return name, f"{1000 * once:.1f}", f"{1000 * every:.1f}", *ratios


def real_networks(quick: bool) -> Table:
    networks = topohub_networks(("topozoo", "sndlib"), quick) | {"Kdl": netrel.read(shared_file(KDL))}
    options, rows = Options(), []
    for model in MODELS:
        times, solved = {}, 0
        for name, network in networks.items():
            problem = Problem.of(network, options).in_model(model)
            times[name], result = fastest(partial(solver.estimate, problem, options), repeats=1)
            solved += result.method == "exact"
        slowest = max(times, key=times.get)
        rows.append(
            (
                model,
                f"{solved} of {len(times)}",
                f"{1000 * statistics.median(times.values()):.2f}",
                f"{1000 * times[slowest]:.0f} ({slowest})",
                Target("all, each in 1 s", solved == len(times) and times[slowest] < 1),
            )
        )
    return Table(("Model", "Solved exactly", "Median, ms", "Slowest, ms", "Target"), rows)


def wide_networks(quick: bool) -> Table:
    rows = []
    for path in map(shared_file, WIDE_FILES[: 1 if quick else None]):
        times, results, megabytes = in_new_process(in_every_model, path)
        width = max(
            (each.unreliability_high - each.unreliability_low) / each.unreliability for each in results
        )
        is_guaranteed = all(each.method != "sampled" for each in results)
        rows.append(
            (
                path.stem,
                ", ".join(each.method for each in results),
                f"{width:.1e}" if width else "0",
                ", ".join(f"{seconds:.2f}" for seconds in times),
                f"{megabytes:,.0f}",
                Target(
                    "1e-6, 10 s, 2 GB",
                    is_guaranteed and width < 1e-6 and max(times) < 10 and megabytes < 2000,
                ),
            )
        )
    return Table(("Network", "Methods", "Widest interval ÷ value", "Seconds", "Peak MB", "Target"), rows)


def in_every_model(path: Path) -> tuple[tuple[float, ...], tuple[Estimate, ...], float]:
    """The seconds and the result in the link, node and combined models, and the peak megabytes."""
    network = netrel.read(path)
    # The second run has the kernels loaded.
    runs = [
        fastest(partial(netrel.reliability, network, **perfect), repeats=2)
        for perfect in ({"node_availability": 1}, {"link_availability": 1}, {})
    ]
    times, results = zip(*runs, strict=True)
    return times, results, peak_megabytes()


TABLES = (graphillion, importance, real_networks, wide_networks)
PEERS = ("graphillion", "topohub")
