"""Which services miss their target, and which are down the longest."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any

from netrel.results.analysis import Summary
from netrel.results.estimate import MINUTES_PER_YEAR
from netrel.results.headline import services_in_words
from netrel.results.phrases import percent, with_error
from netrel.wording import amount, counted, listing
from netrel_service.cli.terminal import print_table

Row = Mapping[str, Any]
_MOST_POINTS = 3


def print_services(
    summary: Summary, rows: Sequence[Row], links: Sequence[Row], names: Mapping[str, str], top: int
) -> None:
    print_table(
        counted(len(rows), "service"), ["", "Expected", "Method and error"], services_in_words(summary)
    )
    if not top:
        return
    link_by_id = {link["id"]: link for link in links}

    def between(row: Row) -> str:
        return f"{names[row['source']]} – {names[row['target']]}"

    def describe(row: Row) -> list[str]:
        error = (row["unavailabilityHigh"] - row["unavailability"]) * MINUTES_PER_YEAR
        target = ""
        if row["targetAvailability"] is not None:
            verdict = {True: "met", False: "missed", None: "within the error"}[row["meetsTarget"]]
            target = f"{percent(row['targetAvailability'], 4)}: {verdict}"
        # An analysis that an earlier release stored has only the links.
        points = [
            *(f"risk group {name}" for name in row.get("dependsOnRiskGroups") or ()),
            *(between(link_by_id[link]) for link in row["dependsOn"] or ()),
            *(names[node] for node in row.get("dependsOnNodes") or ()),
        ]
        return [
            row["id"],
            between(row),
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
        map(
            describe,
            heapq.nlargest(top, rows, key=lambda row: (row["meetsTarget"] is False, row["unavailability"])),
        ),
    )
