"""An analysis as tables for a planner."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any

from netrel.network.naming import namesakes
from netrel.results.analysis import LargestComponent, Summary
from netrel.results.estimate import MINUTES_PER_YEAR
from netrel.results.headline import defaults_taken, single_points_by_kind, summary_in, supply_in_words
from netrel.results.phrases import (
    estimate_error,
    measure_error,
    nines,
    percentage,
    share_percent,
    with_error,
)
from netrel.wording import amount, counted, listing
from netrel_service.cli.tables.curves import print_curves
from netrel_service.cli.tables.plan import print_plan, print_switches
from netrel_service.cli.tables.services import print_services
from netrel_service.cli.tables.supply import print_supply, print_worst_supplied
from netrel_service.cli.tables.weak_points import (
    print_service_weak_points,
    print_supply_weak_points,
    print_weak_points,
)
from netrel_service.cli.terminal import console, print_table

Row = Mapping[str, Any]

RARELY_WHOLE = 0.5
"""Below this reliability, how much stays connected says more than whether everything does."""


def print_analysis(analysis: Mapping[str, Any], top: int = 10) -> None:
    """Takes the JSON of `netrel analyze --json` or `netrel show --json`."""
    summary = summary_in(analysis)
    nodes = analysis["nodes"]
    names = {node["id"]: node["name"] for node in nodes} | namesakes(nodes)
    elements = [*analysis.get("riskGroups", ()), *analysis["links"], *nodes]
    _print_opening(summary)
    if summary.question == "services":
        print_services(summary, analysis["services"], analysis["links"], names, top)
        if top:
            print_service_weak_points(summary, elements, names, top)
    if summary.question != "connectivity" and (summary.demand_not_supplied or summary.service_totals):
        if summary.demand_not_supplied:
            print_supply(summary)
        if top and summary.question == "supply":
            print_supply_weak_points(summary, elements, names, top)
            print_worst_supplied(summary, nodes, min(top, 5))
        _print_plan(summary, names)
        title, figures = "Whether all nodes are connected", summary.largest_component or summary
        title += " in the largest component" if summary.largest_component else ""
        needs = "supply does not need" if summary.question == "supply" else "the services do not need"
        _print_reliability(f"{title}, which {needs}", figures)
        _print_curves(summary)
        return
    leads_with_shares = summary.combined.reliability < RARELY_WHOLE
    if leads_with_shares:
        _print_shares(summary)
    _print_reliability("Reliability", summary)
    if summary.largest_component:
        size = counted(summary.largest_component.node_count, "node")
        _print_reliability(f"Reliability of the largest component ({size})", summary.largest_component)
    if not leads_with_shares:
        _print_shares(summary)
    if top:
        print_weak_points(summary, elements, names, top, by_reach=leads_with_shares)
        _print_exposed_nodes(summary, nodes, top)
    _print_curves(summary)
    _print_plan(summary, names)


def _print_opening(summary: Summary) -> None:
    facts, warnings = summary.network, [text for text in summary.warnings if text != summary.headline_notice]
    if facts.component_count > 1 and warnings:
        console.print(warnings.pop(0), style="bold yellow")
    points = f": {counted(facts.bridge_count, 'bridge')} and {counted(facts.cut_node_count, 'cut node')}"
    segments = f", in {counted(facts.segment_count, 'segment')}" if facts.segment_count else ""
    if summary.question == "supply":
        links, nodes = facts.supply_bridge_count or 0, facts.supply_cut_node_count or 0
        sources = counted(facts.source_count, "source")
        points = f" for the supply from {sources}: {counted(links, 'link')} and {counted(nodes, 'node')}"
    if totals := summary.service_totals:
        kinds = [counted(count, noun) for noun, count in single_points_by_kind(totals).items()]
        points = f" for the services: {listing(kinds, len(kinds))}"
    console.print(
        f"{counted(facts.node_count, 'node')} and {counted(facts.link_count, 'link')}{segments}. "
        f"Single points of failure{points}."
    )
    for noun, sentence in defaults_taken(facts).items():
        console.print(f"{sentence} (--{noun}-availability).")
    for warning in warnings:
        console.print(f"Note: {warning}", style="yellow")
    console.print()
    if summary.headline_notice:
        console.print(f"{summary.headline_notice}\n", style="bold yellow")


def _print_plan(summary: Summary, names: Mapping[str, str]) -> None:
    if summary.plan:
        print_plan(summary.recommendations, summary.plan, names)
    print_switches(summary.switches)


def _print_curves(summary: Summary) -> None:
    if summary.curves:
        print_curves(summary.curves)


def _print_reliability(title: str, figures: Summary | LargestComponent) -> None:
    models = {"Links and nodes": figures.combined, "Links only": figures.link, "Nodes only": figures.node}
    print_table(
        title,
        ["What fails", "Reliability", "Nines", "Minutes a\nyear down", "Unreliability", "Method\nand error"],
        (
            [
                name,
                percentage(estimate),
                nines(estimate.unreliability),
                amount(estimate.unreliability * MINUTES_PER_YEAR),
                f"{estimate.unreliability:.6g}",
                estimate_error(estimate),
            ]
            for name, estimate in models.items()
        ),
    )
    for name, estimate in models.items():
        if (rate := estimate.failures_per_year) and (name != "Links only" or estimate != figures.combined):
            error = (estimate.failures_per_year_high or rate) - rate
            each = f", for {amount(hours)} hours each" if (hours := estimate.mean_outage_hours) else ""
            method = estimate.failures_per_year_method
            console.print(f"{name}: {with_error(rate, error)} failures a year{each} ({method}).\n")


def _print_shares(summary: Summary) -> None:
    share = summary.connected_share
    connected = "Nodes up and in the largest component", share_percent(share), measure_error(share)
    print_table("On average", ["", "Expected", "Method and error"], [connected, *supply_in_words(summary)])


def _print_exposed_nodes(summary: Summary, nodes: Sequence[Row], top: int) -> None:
    if summary.demand_not_supplied:
        title, method = "Nodes most often without supply", summary.demand_not_supplied.method
        risks = [(1 - node["supplyAvailability"], node["supplyAvailabilityError"], node) for node in nodes]
    else:
        title, method = "Nodes most often cut off", summary.connected_share.method
        risks = [(node["isolationProbability"], node["isolationProbabilityError"], node) for node in nodes]
    print_table(
        f"{title} ({method})",
        ["Name", "Id", "Minutes a year", "Probability"],
        (
            [
                node["name"],
                node["id"],
                *(with_error(risk * unit, error * unit) for unit in (MINUTES_PER_YEAR, 1)),
            ]
            for risk, error, node in heapq.nlargest(min(top, 5), risks, key=lambda entry: entry[0])
        ),
    )
