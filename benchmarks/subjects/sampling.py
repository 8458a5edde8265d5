"""Sampling: speed beside rustworkx, rare failures, and how often the interval holds."""

import math
from functools import cache, partial
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import brentq

import netrel
from benchmarks import rustworkx_loop
from benchmarks.measuring import fastest
from benchmarks.networks import DFN, scale_free, shared_or_topohub
from benchmarks.processes import on_every_core
from benchmarks.table import Table, Target
from netrel import Network, Options
from netrel.exact import solver
from netrel.problem import MODELS, Model, Problem
from netrel.runner import Runner
from netrel.sampling.unreliability import crude_estimate, estimate

CLIQUES = "two 20-cliques, three links"
LEVELS = (1e-3, 1e-6, 1e-9, 1e-12, 1e-15)


class Case(NamedTuple):
    name: str
    model: Model
    level: float
    """The problem's unreliability, roughly."""
    problem: Problem
    truth: float


def speed(quick: bool) -> Table:
    networks = [
        shared_or_topohub("Dfn", DFN, "topozoo/Dfn"),
        ("Barabási–Albert, 1,000 nodes", scale_free(3000)),
    ]
    scale, rows = 0.002 if quick else 1, []
    for name, network in networks:
        loops, samples = (math.ceil(scale * draws / network.link_count) for draws in (4e6, 3e9))
        theirs = 1 / rustworkx_loop.seconds_per_sample(network, loops)
        problem = uniform(network, "link", 1 - rustworkx_loop.LINK_AVAILABILITY)
        ours = samples / fastest(partial(crude_estimate, problem, Options(samples=samples), Runner(1)))[0]
        target = Target("150×", ours / theirs >= 150)
        rows.append((name, f"{theirs:,.0f}", f"{ours:,.0f}", f"{ours / theirs:.0f}×", target))
    return Table(("Network", "rustworkx, samples/s", "netrel, samples/s", "Ratio", "Target"), rows)


def rare_failures(quick: bool) -> Table:
    rows = []
    for name, cases in rare_cases(quick).items():
        measured = []
        for case in cases:
            seconds, result = fastest(partial(estimate, case.problem, Options(), Runner()), repeats=1)
            half_width = (result.unreliability_high - result.unreliability_low) / case.truth / 2
            measured.append((abs(result.unreliability / case.truth - 1), half_width, result.samples, seconds))
        error, half_width, samples, seconds = map(max, zip(*measured, strict=True))
        target = Target("2%, 10 s", error <= 0.02 and seconds < 10)
        rows.append((name, f"{error:.2%}", f"±{half_width:.2%}", f"{samples:,}", f"{seconds:.2f}", target))
    return Table(("Network", "True error", "Interval", "Samples", "Seconds", "Target"), rows)


def coverage(quick: bool) -> Table:
    seeds, by_name = 5 if quick else 200, rare_cases(quick)
    cases = [case for each in by_name.values() for case in each if case.level in (LEVELS[0], LEVELS[-1])]
    held = {name: {model: [] for model in MODELS} for name in by_name}
    for case, count in zip(cases, on_every_core(partial(intervals_that_hold, seeds), cases), strict=True):
        held[case.name][case.model].append(count)
    least, rows = seeds * 9 // 10, []
    for name, by_model in held.items():
        target = Target(f"{least} of {seeds}", min(map(min, by_model.values())) >= least)
        rows.append((name, *(", ".join(map(str, counts)) for counts in by_model.values()), target))
    return Table(("Network", *map(str.capitalize, MODELS), "Target"), rows)


def intervals_that_hold(seeds: int, case: Case) -> int:
    results = (estimate(case.problem, Options(seed=seed), Runner(1)) for seed in range(seeds))
    return sum(each.unreliability_low <= case.truth <= each.unreliability_high for each in results)


@cache
def rare_cases(quick: bool) -> dict[str, list[Case]]:
    cliques = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(20))
    cliques.add_edges_from((node, 20 + node) for node in range(3))
    networks = {
        "dodecahedron": Network.from_networkx(nx.dodecahedral_graph()),
        "germany50": netrel.read("topohub:sndlib/germany50"),
        "12×12 grid": Network.from_networkx(nx.grid_2d_graph(4 if quick else 12, 12)),
        CLIQUES: Network.from_networkx(cliques),
    }
    levels = LEVELS[-1:] if quick else LEVELS
    return {
        name: [case_at(name, network, model, level) for model in MODELS for level in levels]
        for name, network in networks.items()
    }


def case_at(name: str, network: Network, model: Model, level: float) -> Case:
    def excess(log_down: float) -> float:
        rough = estimate(uniform(network, model, 10**log_down), Options(samples=20_000), Runner(1))
        return math.log(rough.unreliability / level)

    problem = uniform(network, model, 10 ** brentq(excess, -10, -0.7, xtol=1e-3))
    if name == CLIQUES:
        return Case(name, model, level, problem, cliques_unreliability(problem))
    reference = solver.estimate(problem, Options(time_budget=30))
    assert reference.unreliability_high < (1 + 1e-5) * reference.unreliability_low, (name, model, level)
    return Case(name, model, level, problem, reference.unreliability)


def uniform(network: Network, model: Model, down: float) -> Problem:
    """In the combined model, nodes fail a tenth as often as links."""
    node_down = np.full(network.node_count, down / 10 if model == "combined" else down)
    return Problem(network.link_ends, np.full(network.link_count, down), node_down).in_model(model)


def cliques_unreliability(problem: Problem) -> float:
    """All three links between the cliques are lost, with an end or by themselves.

    The exact method cannot do 20-cliques. Any other failure takes 19 elements, and adds less than
    a billionth to this at unreliabilities up to 1e-3.
    """
    link, node = problem.link_down[0], problem.node_down[0]
    return float((-np.expm1(np.log1p(-link) + 2 * np.log1p(-node))) ** 3)


TABLES = (speed, rare_failures, coverage)
PEERS = ("rustworkx",)
