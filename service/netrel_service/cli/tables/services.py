"""Which services miss their target, and which are down the longest."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netrel.results.analysis import Summary
from netrel.results.estimate import MINUTES_PER_YEAR, scaled
from netrel.results.what_if import Headline
from netrel.wording import amount, counted, listing
from netrel_service.cli.tables.phrases import measure_error, percent, with_error
from netrel_service.cli.terminal import print_table

Row = Mapping[str, Any]
_MOST_LINKS = 3


def service_figures(figures: Summary | Headline) -> Iterator[tuple[str, str, str]]:
    """Each with its name, its value, and its method and error."""
    if not (totals := figures.service_totals) or not (lost := figures.traffic_not_served):
        return
    if totals.with_target_count:
        missed = f"{totals.missed_count:,} of {totals.with_target_count:,}"
        yield "Services that miss their target", missed, lost.method
    if share := figures.served_share:
        minutes = scaled(lost, MINUTES_PER_YEAR / totals.traffic)
        yield "Traffic served", percent(share.value, 4), measure_error(share)
        yield (
            "Minutes a year down, for the average unit of traffic",
            amount(minutes.value),
            measure_error(minutes),
        )
    yield "Traffic not served on average, in its own unit", f"{lost.value:.4g}", measure_error(lost)


def print_services(summary: Summary, rows: Sequence[Row], names: Mapping[str, str], top: int) -> None:
    print_table(counted(len(rows), "service"), ["", "Expected", "Method and error"], service_figures(summary))
    if not top:
        return

    def describe(row: Row) -> list[str]:
        error = (row["unavailabilityHigh"] - row["unavailability"]) * MINUTES_PER_YEAR
        target = ""
        if row["targetAvailability"] is not None:
            verdict = {True: "met", False: "missed", None: "within the error"}[row["meetsTarget"]]
            target = f"{percent(row['targetAvailability'], 4)}: {verdict}"
        links = row["dependsOn"] or []
        return [
            row["id"],
            f"{names[row['source']]} – {names[row['target']]}",
            row["protection"],
            amount(row["traffic"]),
            percent(1 - row["unavailability"], 4),
            with_error(row["downtimeMinutesPerYear"], error),
            target,
            listing(links[:_MOST_LINKS], len(links)) if links else "",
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
