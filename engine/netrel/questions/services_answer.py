"""How often the services are down, in words."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from types import MappingProxyType

import numpy as np

from netrel.arrays import Floats
from netrel.questions.answer import Answer, ElementFigure, Figures, Objective, Row, column
from netrel.results.elements import ResultTable, numbers_in
from netrel.results.estimate import MINUTES_PER_YEAR, Measure, scaled
from netrel.results.phrases import measure_error, share_percent
from netrel.results.summary import Summary
from netrel.wording import amount, counted, listing


class ServicesAnswer(Answer):
    title = "Services"
    unit = "minutes of downtime a year for the average unit of traffic"
    state = "without service"
    objectives = MappingProxyType(
        {
            "services": Objective(
                "share of traffic not served", "time that the average unit of traffic is not served"
            )
        }
    )
    sufferers = "services"
    query = "service-totals"

    def lost(self, figures: Figures) -> Measure | None:
        return figures.served_share and scaled(figures.served_share, -1, 1)

    def rows(self, figures: Figures) -> Iterator[Row]:
        totals, lost, share = figures.service_totals, figures.traffic_not_served, figures.served_share
        if not (totals and lost and share):
            return
        if totals.with_target_count:
            yield Row(
                "Services that miss their target",
                f"{totals.missed_count:,} of {totals.with_target_count:,}",
                lost.method,
            )
        minutes = scaled(lost, MINUTES_PER_YEAR / totals.traffic)
        yield Row(
            "Traffic served",
            share_percent(share),
            measure_error(share),
            f"Of {counted(totals.count, 'service')}",
        )
        yield Row(
            "Minutes a year down, for the average unit of traffic",
            amount(minutes.value),
            measure_error(minutes),
        )
        yield Row(
            "Traffic not served on average, in its own unit",
            f"{lost.value:.4g}",
            measure_error(lost),
            is_key=False,
        )
        others = {"node": totals.single_point_node_count, "risk group": totals.single_point_risk_group_count}
        points = {"link": totals.single_point_count} | {
            noun: count for noun, count in others.items() if count
        }
        kinds = listing([counted(count, noun) for noun, count in points.items()], len(points))
        yield Row("Single points of failure", f"{sum(points.values()):,}", "exact", kinds)

    def causes(self, summary: Summary, services: ResultTable) -> list[ElementFigure]:
        def taken_down(table: ResultTable) -> tuple[Floats, Floats]:
            kind = (
                "Nodes"
                if "isCutNode" in table.columns
                else ""
                if "isBridge" in table.columns
                else "RiskGroups"
            )
            if (lists := services.columns.get(f"dependsOn{kind}")) is None:
                return column("")(table)
            takes = Counter(chain.from_iterable(filter(None, lists)))
            return np.array([takes[key] for key in table.columns["id"]], np.float64), np.zeros(len(table))

        method = summary.traffic_not_served and summary.traffic_not_served.method
        share = f"The share of the traffic not served that goes away if the element never fails ({method})."
        alone = "How many services its loss alone takes down, apart from those that end at it (exact)."
        return [
            ElementFigure(
                "Share of lost traffic",
                column("serviceCriticality", "serviceCriticalityError"),
                "%",
                share,
                "serviceCriticality",
            ),
            ElementFigure("Services taken down", taken_down, meaning=alone, key="servicesTakenDown"),
        ]

    def time_lost(self, table: ResultTable) -> tuple[Floats, Floats]:
        down, low, high = (numbers_in(table, f"unavailability{end}") for end in ("", "Low", "High"))
        return down, np.maximum(high - down, down - low)
