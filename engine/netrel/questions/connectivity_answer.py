"""Whether the network is connected, in words."""

from collections.abc import Iterator
from functools import partial
from types import MappingProxyType

import numpy as np

from netrel.arrays import Floats
from netrel.questions.answer import Answer, ElementFigure, Figures, Objective, Row, blame, column
from netrel.results.elements import ResultTable, given_in, numbers_in
from netrel.results.estimate import MINUTES_PER_YEAR, Estimate, Measure, scaled, unreliability_of
from netrel.results.phrases import estimate_error, measure_error, nines, percentage, share_percent, with_error
from netrel.results.summary import Summary
from netrel.wording import amount, counted

RARELY_WHOLE = 0.5
"""Below this reliability, how much stays connected says more than whether everything does."""


class ConnectivityAnswer(Answer):
    title = "Whether all nodes are connected"
    unit = "minutes of downtime a year"
    state = "down or cut off"
    objectives = MappingProxyType(
        {
            "combined": Objective("unreliability", "downtime"),
            "link": Objective("link unreliability", "downtime from link failures"),
            "node": Objective("node unreliability", "downtime from node failures"),
        }
    )
    query = "reliability"

    def lost(self, figures: Figures) -> Measure:
        return unreliability_of(figures.combined)

    def rows(self, figures: Figures) -> Iterator[Row]:
        combined, facts, share = figures.combined, figures.network, figures.connected_share
        rows = [_reliability("Reliability", combined), _downtime("Minutes a year down", combined)]
        if share:
            lost = f"{amount((1 - share.value) * MINUTES_PER_YEAR)} minutes a year {self.state}"
            average = Row("Nodes connected, on average", share_percent(share), measure_error(share), lost)
            rows.insert(0 if combined.reliability < RARELY_WHOLE else 2, average)
        yield from rows
        if isinstance(figures, Summary) and (largest := figures.largest_component):
            name = f"Reliability of the largest component ({counted(largest.node_count, 'node')})"
            yield _reliability(name, largest.combined)
        for kind, estimate in (("links", figures.link), ("nodes", figures.node)):
            row = _downtime(f"Minutes a year down, if only {kind} fail", estimate)
            detail = filter(None, (f"Reliability {percentage(estimate)}", row.detail))
            yield row._replace(detail="; ".join(detail), is_key=False)
        points = f"{counted(facts.bridge_count, 'bridge')} and {counted(facts.cut_node_count, 'cut node')}"
        yield Row(
            "Single points of failure", f"{facts.bridge_count + facts.cut_node_count:,}", "exact", points
        )

    def rows_aside(self, summary: Summary) -> Iterator[Row]:
        """Separate feeders, say, are never connected to each other, and that is no downtime."""
        if not (largest := summary.largest_component):
            return self.rows(summary)
        name = f"of the largest component ({counted(largest.node_count, 'node')})"
        return iter(
            [
                _reliability(f"Reliability {name}", largest.combined),
                _downtime(f"Minutes a year down, {name}", largest.combined),
            ]
        )

    def causes(self, summary: Summary, services: ResultTable) -> list[ElementFigure]:
        whole, method = (summary.largest_component or summary).combined, summary.importance_method

        def impact(table: ResultTable) -> tuple[Floats, Floats]:
            reach, errors = column("nodesCutOff", scale=MINUTES_PER_YEAR)(table)
            return (1 - given_in(table, "availability")) * reach, errors

        def while_down(table: ResultTable) -> tuple[Floats, Floats]:
            """Reliability is linear in one availability, so the importance gives its value at 0."""
            lost = unreliability_of(whole)
            change, errors = np.array(column("importance", "importanceError")(table)) * given_in(
                table, "availability"
            )
            return np.clip(whole.reliability - change, 0, 1), errors + max(
                lost.high - lost.value, lost.value - lost.low
            )

        downtime = ElementFigure(
            "Share of downtime",
            blame("criticality", "importanceError", whole.unreliability),
            "%",
            f"The share of the downtime that goes away if the element never fails ({method}).",
            "criticality",
        )
        meaning = (
            "Minutes a year that the element is down, times the nodes that its loss alone cuts off (exact)."
        )
        reach = ElementFigure("Impact of loss", impact, "node-minutes a year", meaning, "impact")
        others = [
            ElementFigure("Importance", column("importance", "importanceError")),
            ElementFigure("Nodes cut off", column("nodesCutOff")),
        ]
        if summary.combined.reliability < RARELY_WHOLE:
            return [reach, downtime, *others]
        alone = ElementFigure("Reliability while it is down", while_down, f"% ({method})", in_tables=False)
        return [downtime, reach._replace(in_tables=False), *others, alone]

    def exposures(self, summary: Summary) -> list[ElementFigure]:
        state, whole = "cut off", summary.connected_share
        if summary.demand_not_supplied:
            state, whole = "without supply", summary.demand_not_supplied

        def chance(table: ResultTable, scale: float = 1) -> tuple[Floats, Floats]:
            if not summary.demand_not_supplied:
                return column("isolationProbability", "isolationProbabilityError", scale)(table)
            supplied, errors = column("supplyAvailability", "supplyAvailabilityError")(table)
            return scale * (1 - supplied), scale * errors

        meaning = f"Minutes a year that the node is {state} ({whole.method})."
        minutes = partial(chance, scale=MINUTES_PER_YEAR)
        return [
            ElementFigure(f"Time {state}", minutes, "minutes a year", meaning, "minutesCutOff"),
            ElementFigure("Probability of that", chance),
        ]

    def time_lost(self, table: ResultTable) -> tuple[Floats, Floats]:
        down = numbers_in(table, "isolationProbability") + 1 - numbers_in(table, "availability")
        return down, numbers_in(table, "isolationProbabilityError")


def _reliability(name: str, estimate: Estimate) -> Row:
    how = estimate_error(estimate)
    detail = f"{nines(estimate.unreliability)} nines; unreliability {estimate.unreliability:.6g}"
    return Row(name, percentage(estimate), how if how == "exact" else f"unreliability {how}", detail)


def _downtime(name: str, estimate: Estimate) -> Row:
    minutes, detail = scaled(unreliability_of(estimate), MINUTES_PER_YEAR), ""
    if rate := estimate.failures_per_year:
        each = f", for {amount(hours)} hours each" if (hours := estimate.mean_outage_hours) else ""
        often = with_error(rate, (estimate.failures_per_year_high or rate) - rate)
        detail = f"{often} failures a year{each} ({estimate.failures_per_year_method})"
    return Row(name, amount(minutes.value), measure_error(minutes), detail)
