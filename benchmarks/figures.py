"""Redraws the papers' main comparisons: the degree formulas beside the true curves."""

import argparse
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import netrel
from benchmarks.measuring import SHARED_DATA, print_table
from netrel import approximations
from netrel.curves import Curve, reliability_curve

FORMULAS = {
    "link": {
        "stochastic": approximations.link_stochastic,
        "first order": approximations.link_first_order,
        "second order": approximations.link_second_order,
        "chains": approximations.link_chains,
        "bridge product": approximations.link_bridge_product,
    },
    "node": {
        "stochastic": approximations.node_stochastic,
        "arithmetic": approximations.node_arithmetic,
        "geometric": approximations.node_geometric,
    },
}
DASHES = ("-", "--", "-.", (0, (5, 1)), ":")
PAPERS_NETWORKS = {
    "Dfn": "zoo-gml/Dfn.gml",
    "IEEE 118-bus grid": "matpower/case118.m",
    "Singapore metro": "other-gml-graphml/sg_metro_network_202406.graphml",
    "US airlines 1997": "mtx/USAir97.mtx",
}
TOPOHUB_NETWORKS = ("topozoo/Dfn", "topozoo/Geant2012", "sndlib/germany50", "sndlib/ta2")
PLANNERS_AVAILABILITY = 0.99


def networks(quick: bool) -> dict[str, netrel.Network]:
    """Without the reference data, the real networks come from topohub."""
    n = 40 if quick else 500
    side, radius = round(n**0.5), (2.6 * np.log(n) / (np.pi * n)) ** 0.5
    graphs = {
        "Erdős–Rényi": nx.gnp_random_graph(n, 2 * np.log(n) / n, seed=1),
        "Barabási–Albert": nx.barabasi_albert_graph(n, 3, seed=0),
        "Square lattice": nx.grid_2d_graph(side, side),
        "Random geometric": nx.random_geometric_graph(n, radius, seed=1),
    }
    found = {name: netrel.Network.from_networkx(graph) for name, graph in graphs.items()}
    if SHARED_DATA.is_dir() and not quick:
        paths = {name: SHARED_DATA / "networks" / path for name, path in PAPERS_NETWORKS.items()}
        return found | {name: netrel.read(path, repeated_links="merge") for name, path in paths.items()}
    return found | {name: netrel.read(f"topohub:{name}") for name in TOPOHUB_NETWORKS}


def draw(axes: Axes, network: netrel.Network, curve: Curve) -> list[str]:
    """One panel. Returns each formula's largest error, and its share of the true unreliability at 0.99."""
    start = curve.availability_needed(0.002).value
    grid = np.linspace(max(0.05, start - 0.4 * (1 - start)), 1, 120)
    truth, true_unreliability = curve.at(grid).reliability, curve.at(PLANNERS_AVAILABILITY).unreliability[0]
    axes.plot(grid, truth, color="0.75", linewidth=5, label="true curve")
    cells = []
    for (label, formula), dashes in zip(FORMULAS[curve.model].items(), DASHES, strict=False):
        approximation = formula(network)
        values = approximation.reliability(grid)
        axes.plot(grid, values, linestyle=dashes, linewidth=1.2, label=label)
        share = approximation.unreliability(PLANNERS_AVAILABILITY) / true_unreliability
        cells.append(
            f"{np.abs(values - truth).max():.2f}" + (f" ({share:.0%})" if curve.method == "exact" else "")
        )
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("docs/images"), help="the folder to write to")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, only to see that it runs")
    arguments = parser.parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)
    chosen = networks(arguments.quick)
    for model, formulas in FORMULAS.items():
        figure = Figure(figsize=(11, 5.6), layout="constrained")
        rows = []
        for axes, (name, network) in zip(
            figure.subplots(2, 4, sharey=True).flat, chosen.items(), strict=True
        ):
            curve = reliability_curve(
                network, model, time_budget=1, curve_passes=200 if arguments.quick else 40_000
            )
            rows.append([name, curve.method, *draw(axes, network, curve)])
            size = f"{network.node_count} nodes, {network.link_count} links"
            axes.set_title(f"{name}\n{size}; {curve.method}", fontsize=9)
            axes.tick_params(labelsize=8)
        figure.supxlabel(f"Availability of every {model}")
        figure.supylabel(f"{model.capitalize()} reliability")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
        figure.savefig(arguments.output / f"{model}-approximations.png", dpi=85)
        print_table(
            f"{model.capitalize()} formulas: largest error (share of the true unreliability at 0.99)",
            ["Network", "True curve", *formulas],
            rows,
        )
    print(f"\nThe figures are in {arguments.output}.")


if __name__ == "__main__":
    main()
