"""What to build, and gain against spend."""

from collections.abc import Iterable, Mapping, Sequence

from netrel.questions.answer import objective_named
from netrel.results.estimate import MINUTES_PER_YEAR
from netrel.results.phrases import method_and_error, with_error
from netrel.results.plan import Plan, Recommendation, SpendCurve, Step, SwitchRecommendation
from netrel.results.summary import Summary
from netrel.wording import amount
from netrel_service.cli.terminal import console, print_table

Row = Mapping[str, object]
"""Cells by their headings."""


def print_plan(summary: Summary, names: Mapping[str, str]) -> None:
    """`names` are the nodes', by id. Links and switches have tables of their own."""
    if summary.plan and summary.recommendations:
        _print_links(summary.recommendations, summary.plan, names)
    _print_steps("Switches to add", summary.switches, map(_switch_row, summary.switches))
    _print_steps("Further steps", summary.further_steps, map(_step_row, summary.further_steps))


def _print_steps(
    title: str, steps: Sequence[Step | Recommendation | SwitchRecommendation], rows: Iterable[Row]
) -> None:
    if steps:
        _print_rows(title, list(rows))
        console.print("".join(f"{step.rank}. {step.reason}\n" for step in steps))


def _print_links(links: Sequence[Recommendation], plan: Plan, names: Mapping[str, str]) -> None:
    # Where reliability is nearly 0 so is every gain, and the factor is what tells links apart.
    has_factor = all(link.unreliability_after > 0.99 and link.reliability_factor for link in links)
    objective = objective_named(plan.objective)
    _print_steps(
        f"Links to add, to cut the {objective.time}",
        links,
        (_link_row(link, names, has_factor) for link in links),
    )
    curves = {
        "optimized": plan.optimized,
        "lowest-degree": plan.lowest_degree,
        "highest-degree": plan.highest_degree,
        "random": plan.random,
    }
    _print_rows(
        f"Gain against spend ({objective.share} now {plan.unreliability_before:.4g})",
        [
            _strategy_row(name + (" (shown above)" if name == plan.strategy else ""), curve)
            for name, curve in curves.items()
            if curve and curve.link_counts
        ],
    )


def _switch_row(switch: SwitchRecommendation) -> Row:
    saved = switch.customer_hours_saved
    error = max(switch.customer_hours_saved_high - saved, saved - switch.customer_hours_saved_low)
    return {
        "Rank": switch.rank,
        "On link": f"{switch.link} ({switch.link_name})",
        "At": switch.node_name,
        "Customer-hours\nsaved a year": with_error(saved, error),
        "Method": switch.method,
        "Cost": _amount(switch.cost),
    }


def _step_row(step: Step) -> Row:
    return {
        "Rank": step.rank,
        "Step": step.description,
        "Minutes a\nyear saved": amount(step.gain * MINUTES_PER_YEAR),
        "Method": step.method,
        "Cost": _amount(step.cost),
    }


def _fitting(link: Recommendation) -> str | None:
    parts = ["tie" if link.normally_open else "", f"{link.device} at each end" if link.device else ""]
    return ", ".join(filter(None, parts)) or None


def _link_row(link: Recommendation, names: Mapping[str, str], has_factor: bool) -> Row:
    about = "about " if link.reliability_factor_method == "approximation" else ""
    return {
        "Rank": link.rank,
        "Link": f"{names[link.source]} – {names[link.target]}",
        "Devices": _fitting(link),
        "Gain": _gain(link.gain, link.gain_low, link.gain_high),
        "Method": method_and_error(link.method, link.gain_low, link.gain_high),
        f"{objective_named(link.objective).share.capitalize()}\nafter": f"{link.unreliability_after:.4g}",
        "Minutes a\nyear saved": amount(link.minutes_saved_per_year),
        "Reliability": f"{about}× {link.reliability_factor:.5g}" if has_factor else None,
        "km": _amount(link.length_km),
        "Cost": _amount(link.cost),
    }


def _strategy_row(name: str, curve: SpendCurve) -> Row:
    """The curve's last point, which is the strategy's whole plan."""
    gain = curve.gains[-1]
    length, cost = (totals[-1] if totals else None for totals in (curve.lengths_km, curve.costs))
    return {
        "Strategy": name,
        "Links": curve.link_counts[-1],
        "Gain": _gain(gain, curve.gains_low[-1], curve.gains_high[-1]),
        "Method": method_and_error(curve.method, curve.gains_low[-1], curve.gains_high[-1]),
        "km": _amount(length),
        "Gain per km": f"{gain / length:.3g}" if length else None,
        "Cost": _amount(cost),
        "Gain per cost": f"{gain / cost:.3g}" if cost else None,
    }


def _print_rows(title: str, rows: Sequence[Row]) -> None:
    """Leaves out the columns that are empty."""
    headings = [heading for heading in rows[0] if any(row[heading] is not None for row in rows)]
    print_table(title, headings, ([row[heading] for heading in headings] for row in rows))


def _gain(value: float, low: float, high: float) -> str:
    """One that cannot be told from 0 is no answer."""
    return f"under {high:.2g}" if low <= 0 < high else f"{value:.4g}"


def _amount(value: float | None) -> str | None:
    return None if value is None else amount(value)
