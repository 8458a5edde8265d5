"""How long recommended links take, and how good they are."""

import statistics
from functools import partial

import numpy as np

import netrel
from benchmarks.exhaustive_plans import least_unreliability
from benchmarks.measuring import fastest
from benchmarks.networks import KDL, NET6, shared_file, street_grid, topohub_networks
from benchmarks.processes import on_every_core
from benchmarks.table import Row, Table, Target
from netrel import Network, Options
from netrel.measures.study import Study
from netrel.planning.plan import recommend
from netrel.problem import Problem
from netrel.questions.asking import Asked
from netrel.results.plan import Plan
from netrel.runner import Runner

GROUPS = ("topozoo", "sndlib")
STRATEGIES = ("optimized", "lowest_degree", "highest_degree", "random")
MOST_NODES_FOR_EXHAUSTIVE = 15
ROUNDING = 1e-6
"""Relative difference that two bounded figures for one plan may show."""


def plan_for(network: Network, runner: Runner, **given: object) -> Plan | None:
    options = Options.of(**given)
    return recommend(Asked.of(Study.of(network, options, runner))).figures.get("plan")


def speed(quick: bool) -> Table:
    cases = [
        ("Kdl", netrel.read(shared_file(KDL)), 20),
        ("Net6", netrel.read(shared_file(NET6)), 60),
        ("street grid", street_grid(200 if quick else 1_000_000), 300),
    ]
    rows = []
    for name, network, limit in cases[-1:] if quick else cases:
        optimized, pairing = (
            fastest(partial(plan_for, network, Runner(), add_links=10, strategy=strategy), repeats=1)[0]
            for strategy in ("optimized", "lowest-degree")
        )
        target = Target(f"{limit} s", optimized < limit, must_hold=True)
        rows.append((name, f"{network.link_count:,}", f"{optimized:.1f}", f"{pairing:.1f}", target))
    return Table(("Network", "Links", "optimized, s", "lowest-degree, s", "Target"), rows)


def quality(quick: bool) -> Table:
    networks = topohub_networks(GROUPS, quick)
    to_pairing, to_optimum = zip(*on_every_core(gain_ratios, networks.values()), strict=True)

    def row(title: str, ratios: tuple[float | None, ...], least: float) -> Row:
        known = {name: ratio for name, ratio in zip(networks, ratios, strict=True) if ratio is not None}
        worst, values = min(known, key=known.get), known.values()
        target = Target(f"{least:.2g}", known[worst] >= least, must_hold=True)
        figures = f"{known[worst]:.5f} ({worst})", f"{statistics.median(values):.5f}", f"{max(values):.2f}"
        return title, len(known), *figures, target

    rows = [
        row("lowest-degree pairing", to_pairing, 1 - ROUNDING),
        row("the exhaustive optimum", to_optimum, 0.99),
    ]
    return Table(("Gain over that of", "Networks", "Least", "Median", "Greatest", "Target"), rows)


def gain_ratios(network: Network) -> tuple[float | None, float | None]:
    """The default plan's gain over that of lowest-degree pairing, and over the optimum's, where known."""
    pairing = plan_for(network, Runner(1), strategy="lowest-degree")
    if pairing is None or not pairing.gain:
        return None, None
    plan, options = plan_for(network, Runner(1)), Options()
    gain = plan.gain if plan else 0.0
    if network.node_count > MOST_NODES_FOR_EXHAUSTIVE:
        return gain / pairing.gain, None
    least = least_unreliability(Problem.of(network, options), options, 1 - options.link_availability)
    return gain / pairing.gain, gain / (pairing.unreliability_before - least)


def length_budget(quick: bool) -> Table:
    networks = topohub_networks(GROUPS, quick).values()
    plans = [plan for plan in on_every_core(plan_within_a_tenth, networks) if plan and plan.length_km]
    is_never_worse = all(
        plan.gain >= max(plan.lowest_degree.gains, default=0) * (1 - ROUNDING) for plan in plans
    )
    target, rows = Target("never below lowest-degree", is_never_worse, must_hold=True), []
    for strategy in STRATEGIES:
        curves = [(getattr(plan, strategy), plan) for plan in plans]
        per_km = [curve.gains[-1] / curve.lengths_km[-1] for curve, _ in curves if any(curve.lengths_km)]
        shares = [max(curve.gains, default=0) / plan.unreliability_before for curve, plan in curves]
        figures = f"{statistics.median(per_km):.3g}", f"{statistics.mean(shares):.1%}"
        rows.append(
            (strategy.replace("_", "-"), len(plans), *figures, target if strategy == "optimized" else "")
        )
    return Table(("Strategy", "Networks", "Median gain per km", "Mean unreliability removed", "Target"), rows)


def plan_within_a_tenth(network: Network) -> Plan | None:
    """Every strategy may build a tenth of the network's present length."""
    budget = 0.1 * np.nansum(network.link_numbers("lengthKm"))
    return plan_for(network, Runner(1), budget=budget, cost_per_km=1) if budget else None


TABLES = (speed, quality, length_budget)
PEERS = ("topohub",)
