"""Which services miss their target, and which are down the longest."""

from collections.abc import Mapping
from typing import Any

from netrel.results.analysis import Analysis
from netrel.results.elements import worst_services
from netrel.results.estimate import MINUTES_PER_YEAR
from netrel.results.phrases import percent, with_error
from netrel.wording import amount, listing
from netrel_service.cli.terminal import print_table

Row = Mapping[str, Any]
_MOST_POINTS = 3


def print_worst_services(analysis: Analysis, names: Mapping[str, str], top: int) -> None:
    if not len(analysis.services):
        return
    links = analysis.links.columns
    ends = dict(zip(links["id"], zip(links["source"], links["target"], strict=True), strict=True))

    def between(source: str, target: str) -> str:
        return f"{names[source]} – {names[target]}"

    def describe(row: Row) -> list[str]:
        error = (row["unavailabilityHigh"] - row["unavailability"]) * MINUTES_PER_YEAR
        target = ""
        if row["targetAvailability"] is not None:
            verdict = {True: "met", False: "missed", None: "within the error"}[row["meetsTarget"]]
            target = f"{percent(row['targetAvailability'], 4)}: {verdict}"
        # An analysis that an earlier release stored has only the links.
        points = [
            *(f"risk group {name}" for name in row.get("dependsOnRiskGroups") or ()),
            *(between(*ends[link]) for link in row["dependsOn"] or ()),
            *(names[node] for node in row.get("dependsOnNodes") or ()),
        ]
        return [
            row["id"],
            between(row["source"], row["target"]),
            row["protection"],
            amount(row["traffic"]),
            percent(1 - row["unavailability"], 4),
            with_error(row["downtimeMinutesPerYear"], error),
            target,
            listing(points[:_MOST_POINTS], len(points)) if points else "",
        ]

    print_table(
        "Worst services",
        [
            "Id",
            "Between",
            "Protection",
            "Traffic",
            "Availability",
            "Minutes a\nyear down",
            "Target",
            "Down if one\nof these fails",
        ],
        map(describe, worst_services(analysis.services, top)),
    )
