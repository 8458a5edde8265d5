"""Who goes without supply, how often and for how long."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any

from netrel.results.analysis import Summary
from netrel.results.headline import supply_in_words
from netrel.results.phrases import with_error
from netrel.wording import amount
from netrel_service.cli.terminal import print_table


def print_supply(summary: Summary) -> None:
    title = f"Supply to {amount(summary.outages.customer_count)} customers" if summary.outages else "Supply"
    print_table(title, ["", "Expected", "Method and error"], supply_in_words(summary))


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
