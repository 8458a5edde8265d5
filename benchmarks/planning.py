"""How good the recommended links are, and how long they take.

python -m benchmarks.planning [quality] [length] [speed] [--quick]
"""

import argparse
import statistics
import sys
from collections.abc import Iterator
from functools import partial
from importlib.resources import files

import numpy as np

import netrel
from benchmarks.exhaustive_plans import least_unreliability
from benchmarks.measuring import SHARED_DATA, best_seconds, print_table
from netrel.network import Network
from netrel.options import Options
from netrel.planning import recommend
from netrel.problem import Problem
from netrel.results.plan import Plan
from netrel.runner import Runner

STRATEGIES = ("optimized", "lowest_degree", "highest_degree", "random")
MOST_NODES_FOR_EXHAUSTIVE = 15
ROUNDING = 1e-6
"""Relative difference that two bounded figures for one plan may show."""


def plan_for(network: Network, **given: object) -> Plan | None:
    options = Options.of(**given)
    return recommend(network, Problem.of(network, options), options, Runner())[1]


def real_networks(quick: bool) -> Iterator[tuple[str, Network]]:
    names = [
        f"{group}/{path.name.removesuffix('.json')}"
        for group in ("topozoo", "sndlib")
        for path in (files("topohub") / "data" / group).iterdir()
    ]
    for name in ("topozoo/Abilene", "sndlib/polska") if quick else sorted(names):
        yield name, netrel.read(f"topohub:{name}")


def quality(quick: bool) -> bool:
    """Three links at the default availabilities, against lowest-degree pairing and the optimum."""
    to_pairing, to_optimum, options = {}, {}, Options()
    for name, network in real_networks(quick):
        plan = plan_for(network)
        pairing = plan_for(network, strategy="lowest-degree")
        if pairing is None or not pairing.gain:
            continue
        gain = plan.gain if plan else 0.0
        to_pairing[name] = gain / pairing.gain
        if network.node_count <= MOST_NODES_FOR_EXHAUSTIVE:
            least = least_unreliability(Problem.of(network, options), options, 1 - options.link_availability)
            to_optimum[name] = gain / (pairing.unreliability_before - least)
    print_table(
        "Gain of 3 recommended links, over the gain of",
        ["", "Networks", "Least", "On", "Median", "Greatest"],
        [
            [label, len(ratios), f"{min(values):.5f}", min(ratios, key=ratios.get)]
            + [f"{figure(values):.5f}" for figure in (statistics.median, max)]
            for label, ratios in (
                ("lowest-degree pairing", to_pairing),
                ("the exhaustive optimum", to_optimum),
            )
            for values in [list(ratios.values())]
        ],
    )
    return min(to_pairing.values()) >= 1 - ROUNDING and min(to_optimum.values()) >= 0.99


def length(quick: bool) -> bool:
    """Every strategy may build a tenth of the network's present length."""
    plans = []
    for _, network in real_networks(quick):
        budget = 0.1 * np.nansum(network.link_numbers("lengthKm"))
        if budget and (plan := plan_for(network, budget=budget, cost_per_km=1)) and plan.length_km:
            plans.append(plan)
    rows = []
    for strategy in STRATEGIES:
        curves = [(getattr(plan, strategy), plan) for plan in plans]
        per_km = [curve.gains[-1] / curve.lengths_km[-1] for curve, _ in curves if any(curve.lengths_km)]
        shares = [max(curve.gains, default=0) / plan.unreliability_before for curve, plan in curves]
        rows.append([strategy, f"{statistics.median(per_km):.3g}", f"{statistics.mean(shares):.1%}"])
    headings = ["Strategy", "Median gain per km", "Mean share of unreliability removed"]
    print_table(f"A length budget of 10%, on {len(plans)} networks", headings, rows)
    return all(plan.gain >= max(plan.lowest_degree.gains, default=0) * (1 - ROUNDING) for plan in plans)


def street_grid(links: int) -> Network:
    """A square grid with a fifth of its links missing, but connected, as in a city's water mains."""
    side = round((links / 1.6) ** 0.5)
    node = np.arange(side * side).reshape(side, side)
    along = np.column_stack([node[:, :-1].ravel(), node[:, 1:].ravel()])
    across = np.column_stack([node[:-1].ravel(), node[1:].ravel()])
    is_kept = (np.random.default_rng(0).random(len(across)) < 0.6) | (across[:, 0] % side == side // 2)
    return Network(list(map(str, range(side * side))), np.concatenate([along, across[is_kept]]))


def speed(quick: bool) -> bool:
    cases = [("street grid", street_grid(200 if quick else 1_000_000), 300)]
    if not quick:
        found = {name: next((SHARED_DATA / "networks").rglob(name)) for name in ("Kdl.*", "Net6.*")}
        cases[:0] = [("Kdl", netrel.read(found["Kdl.*"]), 20), ("Net6", netrel.read(found["Net6.*"]), 60)]
    for method in ("auto", "sampled"):
        plan_for(street_grid(30), method=method)
    rows, holds = [], True
    for name, network, target in cases:
        ten, pairing = (
            best_seconds(partial(plan_for, network, add_links=10, strategy=strategy), repeats=1)
            for strategy in ("optimized", "lowest-degree")
        )
        rows.append([name, network.link_count, f"{ten:.2f}", target, f"{ten / pairing:.1f}"])
        holds &= ten < target
    headings = ["Network", "Links", "10 links, s", "Target, s", "Over lowest-degree pairing"]
    print_table("Time to recommend and evaluate links", headings, rows)
    return holds


def main() -> None:
    parts = {part.__name__: part for part in (quality, length, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    if missed := [name for name in arguments.parts or parts if not parts[name](arguments.quick)]:
        sys.exit(f"Target missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
