"""Who goes without supply, how often and for how long."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netrel.results.analysis import Summary
from netrel.results.estimate import Measure
from netrel.results.what_if import Headline
from netrel.wording import amount
from netrel_service.cli.tables.phrases import measure_error, percent, with_error
from netrel_service.cli.terminal import print_table


def supply_figures(figures: Summary | Headline) -> Iterator[tuple[str, str, str]]:
    """Each with its name, its value, and its method and error."""

    def row(name: str, measure: Measure) -> tuple[str, str, str]:
        value = f"{measure.value:,.0f}" if measure.value >= 1000 else f"{measure.value:.4g}"
        is_noise = measure.high - measure.low > 2 * measure.value
        return name, f"under {measure.high:.2g}" if is_noise else value, measure_error(measure)

    if share := figures.supplied_share:
        yield "Demand supplied", percent(share.value, 4), measure_error(share)
    if outages := figures.outages:
        if outages.saifi:
            yield row("Interruptions a year for each customer (SAIFI)", outages.saifi)
        yield row("Hours a year without supply for each customer (SAIDI)", outages.saidi_hours)
        if outages.caidi_hours:
            yield row("Hours for each interruption (CAIDI)", outages.caidi_hours)
        yield (
            "Share of the time with supply (ASAI)",
            percent(outages.asai.value, 4),
            measure_error(outages.asai),
        )
        yield row("Demand × hours not supplied a year (MWh, if in MW)", outages.energy_not_supplied)
    if figures.demand_not_supplied:
        yield row("Demand not supplied on average, in its own unit", figures.demand_not_supplied)


def print_supply(summary: Summary) -> None:
    title = f"Supply to {amount(summary.outages.customer_count)} customers" if summary.outages else "Supply"
    print_table(title, ["", "Expected", "Method and error"], supply_figures(summary))


def print_worst_supplied(summary: Summary, nodes: Sequence[Mapping[str, Any]], top: int) -> None:
    assert summary.demand_not_supplied is not None
    served = [node for node in nodes if node["demand"] or node["customers"]]
    has_rates = any(node["interruptionsPerYear"] is not None for node in served)

    def describe(node: Mapping[str, Any]) -> list[str]:
        fields = ["hoursWithoutSupplyPerYear", *["interruptionsPerYear"] * has_rates]
        figures = [with_error(node[field], node[f"{field}Error"]) for field in fields]
        return [node["name"], node["id"], amount(node["customers"]), amount(node["demand"]), *figures]

    print_table(
        f"Longest without supply ({summary.demand_not_supplied.method})",
        ["Name", "Id", "Customers", "Demand", "Hours a year", *["Interruptions a year"] * has_rates],
        map(describe, heapq.nlargest(top, served, key=lambda node: node["hoursWithoutSupplyPerYear"])),
    )
