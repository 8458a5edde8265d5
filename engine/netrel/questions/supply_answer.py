"""Who goes without supply, in words."""

from collections.abc import Iterator
from types import MappingProxyType

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.questions.answer import Answer, ElementFigure, Figures, Objective, Row, blame, column
from netrel.results.elements import ResultTable, given_in, numbers_in
from netrel.results.estimate import Measure, scaled
from netrel.results.phrases import measure_error, share_percent
from netrel.results.summary import Summary
from netrel.wording import amount, counted


class SupplyAnswer(Answer):
    title = "Supply"
    unit = "minutes a year without supply for the average unit of demand"
    state = "without supply"
    objectives = MappingProxyType(
        {
            "supply": Objective(
                "share of demand not supplied", "time that the average unit of demand is without supply"
            ),
            "customers": Objective(
                "share of customers not supplied", "time that the average customer is without supply"
            ),
        }
    )
    reach = "customersCutOff", "customer"
    point_prefix = "supply_"
    query = "supply"

    def lost(self, figures: Figures) -> Measure | None:
        return figures.supplied_share and scaled(figures.supplied_share, -1, 1)

    def rows(self, figures: Figures) -> Iterator[Row]:
        facts = figures.network
        if share := figures.supplied_share:
            sources = f"From {counted(facts.source_count, 'source')}"
            yield Row("Demand supplied", share_percent(share), measure_error(share), sources)
        if outages := figures.outages:
            mean = f"Mean of {amount(outages.customer_count)} customers"
            yield _row("Hours a year without supply (SAIDI)", outages.saidi_hours, mean)
            if outages.saifi:
                yield _row("Interruptions a year (SAIFI)", outages.saifi, mean)
            if outages.maifi and outages.maifi.high:
                yield _row("Momentary interruptions a year (MAIFI)", outages.maifi, mean)
            if outages.caidi_hours:
                yield _row("Hours for each interruption (CAIDI)", outages.caidi_hours)
            asai = outages.asai
            yield Row(
                "Share of the time with supply (ASAI)", share_percent(asai), measure_error(asai), is_key=False
            )
            yield _row("Demand × hours not supplied a year (MWh, if in MW)", outages.energy_not_supplied)
        if figures.demand_not_supplied:
            yield _row("Demand not supplied on average, in its own unit", figures.demand_not_supplied)
        links, nodes = facts.supply_bridge_count or 0, facts.supply_cut_node_count or 0
        points = f"{counted(links, 'link')} and {counted(nodes, 'node')}"
        yield Row("Single points of failure", f"{links + nodes:,}", "exact", points)

    def causes(self, summary: Summary, services: ResultTable) -> list[ElementFigure]:
        lost = summary.demand_not_supplied.value if summary.demand_not_supplied else 0
        off = "off until repair" if summary.network.segment_count else "cut off"
        return [
            ElementFigure(
                "Share of lost supply",
                blame("supplyCriticality", "supplyImportanceError", lost),
                "%",
                "The share of the demand not supplied that goes away if the element never fails "
                f"({summary.supply_importance_method}).",
                "supplyCriticality",
            ),
            ElementFigure(
                f"Demand {off}",
                column("demandCutOff"),
                meaning="The demand that is lost while this element alone is being repaired (exact).",
                key="demandCutOff",
            ),
            ElementFigure(f"Customers {off}", column("customersCutOff")),
        ]

    def exposures(self, summary: Summary) -> list[ElementFigure]:
        def of_nodes(
            label: str, field: str, unit: str = "", meaning: str = "", is_served: bool = True
        ) -> ElementFigure:
            def of(table: ResultTable) -> tuple[Floats, Floats]:
                values, errors = column(field, f"{field}Error")(table)
                return np.where(_is_served(table) == is_served, values, np.nan), errors

            return ElementFigure(label, of, unit, meaning, field, in_tables=is_served)

        method = summary.demand_not_supplied and summary.demand_not_supplied.method
        hours = f"Hours a year that a node with customers or demand is without supply ({method})."
        often = (
            f"How often a node with customers or demand loses supply ({summary.supply_importance_method})."
        )
        time = "Without supply", "hoursWithoutSupplyPerYear", "hours a year"
        rate = "Interruptions", "interruptionsPerYear", "a year"
        brief = f"How often such a node loses supply only for a moment ({summary.supply_importance_method})."
        has_brief = bool(summary.outages and summary.outages.maifi and summary.outages.maifi.high)
        return [
            of_nodes(*time, hours),
            of_nodes(*rate, often),
            *[of_nodes("Momentary interruptions", "momentaryPerYear", "a year", brief)] * has_brief,
            of_nodes("Customers", "customers"),
            of_nodes("Demand", "demand"),
            # A mere junction has these too, but is not ranked by them.
            *(of_nodes(*figure, is_served=False) for figure in (time, rate)),
        ]

    def time_lost(self, table: ResultTable) -> tuple[Floats, Floats]:
        down = np.where(_is_served(table), 1 - given_in(table, "supplyAvailability"), np.nan)
        return down, numbers_in(table, "supplyAvailabilityError")


def _is_served(table: ResultTable) -> Flags:
    return numbers_in(table, "demand") + numbers_in(table, "customers") > 0


def _row(name: str, measure: Measure, detail: str = "") -> Row:
    value = f"{measure.value:,.0f}" if measure.value >= 1000 else f"{measure.value:.4g}"
    is_noise = measure.high - measure.low > 2 * measure.value
    return Row(
        name, f"under {measure.high:.2g}" if is_noise else value, measure_error(measure), detail, bool(detail)
    )
