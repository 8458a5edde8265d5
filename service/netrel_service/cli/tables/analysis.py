"""An analysis as tables for a planner."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any

from netrel.network.naming import namesakes
from netrel.results.analysis import LargestComponent, NetworkFacts, Summary
from netrel.results.estimate import MINUTES_PER_YEAR, Measure
from netrel.wording import counted
from netrel_service.cli.tables.curves import print_curves
from netrel_service.cli.tables.phrases import estimate_error, method_and_error, minutes, nines, percentage
from netrel_service.cli.tables.plan import print_plan
from netrel_service.cli.terminal import console, print_table

Row = Mapping[str, Any]

RARELY_WHOLE = 0.5
"""Below this reliability, how much stays connected says more than whether everything does."""


def print_analysis(analysis: Mapping[str, Any], top: int = 10) -> None:
    """Takes the JSON of `netrel analyze --json` or `netrel show --json`."""
    fields = {field.alias for field in Summary.model_fields.values()}
    summary = Summary.model_validate({name: value for name, value in analysis.items() if name in fields})
    facts, warnings = summary.network, list(summary.warnings)
    if facts.component_count > 1 and warnings:
        console.print(warnings.pop(0), style="bold yellow")
    console.print(
        f"{counted(facts.node_count, 'node')} and {counted(facts.link_count, 'link')}. "
        "Single points of failure: "
        f"{counted(facts.bridge_count, 'bridge')} and {counted(facts.cut_node_count, 'cut node')}."
    )
    _print_defaults(facts)
    for warning in warnings:
        console.print(f"Note: {warning}", style="yellow")
    console.print()
    leads_with_shares = summary.combined.reliability < RARELY_WHOLE
    if leads_with_shares:
        _print_shares(summary)
    _print_reliability("Reliability", summary)
    if summary.largest_component:
        size = counted(summary.largest_component.node_count, "node")
        _print_reliability(f"Reliability of the largest component ({size})", summary.largest_component)
    if not leads_with_shares:
        _print_shares(summary)
    names = {node["id"]: node["name"] for node in analysis["nodes"]} | namesakes(analysis["nodes"])
    if top:
        _print_weak_points(
            summary, [*analysis["links"], *analysis["nodes"]], names, top, by_reach=leads_with_shares
        )
        _print_exposed_nodes(summary, analysis["nodes"], top)
    if summary.curves:
        print_curves(summary.curves)
    if summary.plan:
        print_plan(summary.recommendations, summary.plan, names)


def _print_defaults(facts: NetworkFacts) -> None:
    for noun, count, availability in (
        ("link", facts.default_link_count, facts.default_link_availability),
        ("node", facts.default_node_count, facts.default_node_availability),
    ):
        if count:
            console.print(
                f"No failure data for {counted(count, noun)}: "
                f"taken as {100 * availability:.12g}% available (--{noun}-availability)."
            )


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
                minutes(estimate.unreliability * MINUTES_PER_YEAR),
                f"{estimate.unreliability:.6g}",
                estimate_error(estimate),
            ]
            for name, estimate in models.items()
        ),
    )


def _print_shares(summary: Summary) -> None:
    def row(name: str, measure: Measure, form: str) -> list[str]:
        return [
            name,
            format(measure.value, form),
            method_and_error(measure.method, measure.low, measure.high),
        ]

    rows = [row("Nodes up and in the largest component", summary.connected_share, ".4%")]
    if summary.supplied_share:
        rows.append(row("Demand supplied", summary.supplied_share, ".4%"))
    if summary.demand_not_supplied:
        rows.append(row("Demand not supplied, in its own unit", summary.demand_not_supplied, ".4g"))
    print_table("On average", ["", "Expected", "Method and error"], rows)


def _print_weak_points(
    summary: Summary, elements: Sequence[Row], names: Mapping[str, str], top: int, by_reach: bool
) -> None:
    def weight(row: Row) -> tuple[float, ...]:
        criticality, reach = row.get("criticality") or 0, row["nodesCutOff"]
        return (
            ((1 - row["availability"]) * reach, criticality) if by_reach else (round(criticality, 4), reach)
        )

    def describe(row: Row) -> list[object]:
        if "isBridge" in row:
            kind, name = (
                "bridge" if row["isBridge"] else "link",
                f"{names[row['source']]} – {names[row['target']]}",
            )
        else:
            kind, name = "cut node" if row["isCutNode"] else "node", row["name"]
        share = importance = ""
        if row.get("importance") is not None:
            share = f"{row['criticality']:z.1%}"
            importance = _with_error(row["importance"], row["importanceError"])
        return [kind, name, row["id"], share, importance, row["nodesCutOff"]]

    print_table(
        "Weak points" + (f" ({summary.importance_method})" if summary.importance_method else ""),
        ["Kind", "Name", "Id", "Criticality (share\nof downtime)", "Importance", "Nodes\ncut off"],
        map(describe, heapq.nlargest(top, elements, key=weight)),
    )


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
            [node["name"], node["id"], minutes(risk * MINUTES_PER_YEAR), _with_error(risk, error)]
            for risk, error, node in heapq.nlargest(min(top, 5), risks, key=lambda entry: entry[0])
        ),
    )


def _with_error(value: float, error: float) -> str:
    return f"{value:.3g}" + (f" ± {error:.1g}" if error else "")
