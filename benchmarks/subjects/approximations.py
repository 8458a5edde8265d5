"""The papers' main comparisons: the degree formulas beside the true curves, as tables and images."""

import io
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from benchmarks.networks import DFN, shared_or_topohub
from benchmarks.table import Table
from netrel import Network, approximations
from netrel.curves.curve import Curve
from netrel.curves.selection import reliability_curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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
PAPERS_NETWORKS = (
    ("Dfn", DFN, "topozoo/Dfn"),
    ("IEEE 118-bus grid", "networks/matpower/case118.m", "topozoo/Geant2012"),
    ("Singapore metro", "networks/other-gml-graphml/sg_metro_network_202406.graphml", "sndlib/germany50"),
    ("US airlines 1997", "networks/mtx/USAir97.mtx", "sndlib/ta2"),
)
"""The name, the file, and what stands in from topohub."""
PLANNERS_AVAILABILITY = 0.99


def link_formulas(quick: bool) -> Table:
    return comparison("link", quick)


def node_formulas(quick: bool) -> Table:
    return comparison("node", quick)


def comparison(model: str, quick: bool) -> Table:
    from matplotlib.figure import Figure

    figure, rows = Figure(figsize=(11, 5.6), layout="constrained"), []
    effort = (
        {"time_budget": 0.05, "curve_passes": 200} if quick else {"time_budget": 1, "curve_passes": 40_000}
    )
    panels = figure.subplots(2, 4, sharey=True).flat
    for axes, (name, network) in zip(panels, networks(40 if quick else 500).items(), strict=True):
        curve = reliability_curve(network, model, **effort)
        rows.append([name, *draw(axes, network, curve)])
        size = f"{network.node_count} nodes, {network.link_count} links"
        axes.set_title(f"{name}\n{size}; {curve.method}", fontsize=9)
        axes.tick_params(labelsize=8)
    figure.supxlabel(f"Availability of every {model}")
    figure.supylabel(f"{model.capitalize()} reliability")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=85)
    images = {f"{model}-approximations.png": image.getvalue()}
    return Table(("Network", "True curve", *FORMULAS[model]), rows, images)


def networks(n: int) -> dict[str, Network]:
    side, radius = round(n**0.5), (2.6 * np.log(n) / (np.pi * n)) ** 0.5
    graphs = {
        "Erdős–Rényi": nx.gnp_random_graph(n, 2 * np.log(n) / n, seed=1),
        "Barabási–Albert": nx.barabasi_albert_graph(n, 3, seed=0),
        "Square lattice": nx.grid_2d_graph(side, side),
        "Random geometric": nx.random_geometric_graph(n, radius, seed=1),
    }
    generated = {name: Network.from_networkx(graph) for name, graph in graphs.items()}
    return generated | dict(shared_or_topohub(*entry) for entry in PAPERS_NETWORKS)


def draw(axes: "Axes", network: Network, curve: Curve) -> list[str]:
    """One panel. Returns its cells: how sure the true curve is, then how far off each formula is."""
    start = curve.availability_needed(0.002).value
    grid = np.linspace(max(0.05, start - 0.4 * (1 - start)), 1, 120)
    truth, true_unreliability = curve.at(grid), curve.at(PLANNERS_AVAILABILITY).unreliability[0]
    axes.plot(grid, truth.reliability, color="0.75", linewidth=5, label="true curve")
    is_exact = curve.method == "exact"
    half_width = (truth.unreliability_high - truth.unreliability_low).max() / 2
    cells = [curve.method if is_exact else f"{curve.method}, ±{half_width:.3f}"]
    for (label, formula), dashes in zip(FORMULAS[curve.model].items(), DASHES, strict=False):
        approximation = formula(network)
        values = approximation.reliability(grid)
        axes.plot(grid, values, linestyle=dashes, linewidth=1.2, label=label)
        cells.append(f"{np.abs(values - truth.reliability).max():.2f}")
        if is_exact:
            cells[-1] += f" ({approximation.unreliability(PLANNERS_AVAILABILITY) / true_unreliability:.0%})"
    return cells


TABLES = (link_formulas, node_formulas)
PEERS = ("networkx",)
