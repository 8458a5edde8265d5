"""The answer to the planner's question in words, for the terminal, the workbook and notebooks."""

from collections.abc import Iterator, Mapping
from typing import Any

from netrel.results.analysis import NetworkFacts, Summary
from netrel.results.estimate import MINUTES_PER_YEAR, Measure, Question, scaled
from netrel.results.phrases import estimate_error, measure_error, method_and_error, percentage, share_percent
from netrel.results.services import ServiceTotals
from netrel.results.what_if import Headline
from netrel.wording import amount, counted

Worded = tuple[str, str, str]
"""Its name, its value, and its method and error."""


def summary_in(analysis: Mapping[str, Any]) -> Summary:
    """From the JSON of an analysis, which may have rows and a status too."""
    fields = {field.alias for field in Summary.model_fields.values()}
    return Summary.model_validate({name: value for name, value in analysis.items() if name in fields})


def headline_in_words(figures: Summary | Headline, question: Question) -> list[Worded]:
    facts, totals = figures.network, figures.service_totals
    if question == "services" and totals:
        rows, points = services_in_words(figures), sum(single_points_by_kind(totals).values())
    elif question == "supply" and figures.demand_not_supplied:
        rows = supply_in_words(figures)
        points = (facts.supply_bridge_count or 0) + (facts.supply_cut_node_count or 0)
    else:
        rows, points = _connectivity_in_words(figures), facts.bridge_count + facts.cut_node_count
    return [*rows, ("Single points of failure", f"{points:,}", "exact")]


def single_points_by_kind(totals: ServiceTotals) -> dict[str, int]:
    """By noun. Links are always given, and the other kinds if there are any."""
    others = {"node": totals.single_point_node_count, "risk group": totals.single_point_risk_group_count}
    return {"link": totals.single_point_count} | {noun: count for noun, count in others.items() if count}


def defaults_taken(facts: NetworkFacts) -> dict[str, str]:
    """A sentence for links and one for nodes, if any of them lack failure data."""
    return {
        noun: f"No failure data for {counted(count, noun)}: taken as {100 * availability:.12g}% available"
        for noun, count, availability in (
            ("link", facts.default_link_count, facts.default_link_availability),
            ("node", facts.default_node_count, facts.default_node_availability),
        )
        if count
    }


def _connectivity_in_words(figures: Summary | Headline) -> Iterator[Worded]:
    combined = figures.combined
    low, high = (end * MINUTES_PER_YEAR for end in (combined.unreliability_low, combined.unreliability_high))
    how = estimate_error(combined)
    yield "Reliability", percentage(combined), how if how == "exact" else f"unreliability {how}"
    down = amount(figures.downtime_minutes_per_year)
    yield "Minutes a year down", down, method_and_error(combined.method, low, high)
    if share := figures.connected_share:
        yield "Nodes connected, on average", share_percent(share), measure_error(share)


def supply_in_words(figures: Summary | Headline) -> Iterator[Worded]:
    def row(name: str, measure: Measure) -> Worded:
        value = f"{measure.value:,.0f}" if measure.value >= 1000 else f"{measure.value:.4g}"
        is_noise = measure.high - measure.low > 2 * measure.value
        return name, f"under {measure.high:.2g}" if is_noise else value, measure_error(measure)

    if share := figures.supplied_share:
        yield "Demand supplied", share_percent(share), measure_error(share)
    if outages := figures.outages:
        if outages.saifi:
            yield row("Interruptions a year for each customer (SAIFI)", outages.saifi)
        yield row("Hours a year without supply for each customer (SAIDI)", outages.saidi_hours)
        if outages.caidi_hours:
            yield row("Hours for each interruption (CAIDI)", outages.caidi_hours)
        yield (
            "Share of the time with supply (ASAI)",
            share_percent(outages.asai),
            measure_error(outages.asai),
        )
        yield row("Demand × hours not supplied a year (MWh, if in MW)", outages.energy_not_supplied)
    if figures.demand_not_supplied:
        yield row("Demand not supplied on average, in its own unit", figures.demand_not_supplied)


def services_in_words(figures: Summary | Headline) -> Iterator[Worded]:
    if not (totals := figures.service_totals) or not (lost := figures.traffic_not_served):
        return
    if totals.with_target_count:
        missed = f"{totals.missed_count:,} of {totals.with_target_count:,}"
        yield "Services that miss their target", missed, lost.method
    if share := figures.served_share:
        minutes = scaled(lost, MINUTES_PER_YEAR / totals.traffic)
        yield "Traffic served", share_percent(share), measure_error(share)
        yield (
            "Minutes a year down, for the average unit of traffic",
            amount(minutes.value),
            measure_error(minutes),
        )
    yield "Traffic not served on average, in its own unit", f"{lost.value:.4g}", measure_error(lost)
