"""Recommended links on the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic.alias_generators import to_camel

from netrel.record import Record
from netrel_service import phrases
from netrel_service.cli.terminal import console, print_table

OBJECTIVES = {
    "combined": "unreliability",
    "link": "link unreliability",
    "node": "node unreliability",
    "supply": "share of demand not supplied",
}
STRATEGIES = ("optimized", "lowest-degree", "highest-degree", "random")

Json = Mapping[str, Any]


def print_plan(recommendations: Sequence[Json | Record], plan: Json | Record | None) -> None:
    """Takes the records or their JSON. Prints nothing if there are no recommendations."""
    links = list(map(_json, recommendations))
    if not links:
        return
    # Where reliability is nearly 0 so is every gain, and the factor is what tells links apart.
    has_factor = all(link["unreliabilityAfter"] > 0.99 and link.get("reliabilityFactor") for link in links)
    _print_columns(
        "Links to add",
        {
            "Rank": [link["rank"] for link in links],
            "Link": [f"{link['sourceName']} – {link['targetName']}" for link in links],
            "Gain": [f"{link['gain']:.4g}" for link in links],
            "Method": [phrases.method_and_error(x["method"], x["gainLow"], x["gainHigh"]) for x in links],
            f"{OBJECTIVES[links[0]['objective']].capitalize()} after": [
                f"{link['unreliabilityAfter']:.4g}" for link in links
            ],
            "Minutes a year saved": [phrases.minutes(link["minutesSavedPerYear"]) for link in links],
            "Reliability": [_factor(link) if has_factor else None for link in links],
            "km": [_amount(link.get("lengthKm")) for link in links],
            "Cost": [_amount(link.get("cost")) for link in links],
        },
    )
    for link in links:
        console.print(f"  {link['rank']}. {link['reason']}")
    console.print()
    if plan is not None:
        _print_strategies(_json(plan))


def _print_strategies(plan: Json) -> None:
    curves = {name: plan.get(to_camel(name.replace("-", "_"))) or {} for name in STRATEGIES}
    # Each strategy's last point, which is its whole plan.
    ends = {
        name: {key: value if key == "method" else value[-1] for key, value in curve.items() if value}
        for name, curve in curves.items()
        if curve.get("linkCounts")
    }
    rows = ends.values()
    _print_columns(
        f"Gain against spend ({OBJECTIVES[plan['objective']]} now {plan['unreliabilityBefore']:.4g})",
        {
            "Strategy": [name + (" (shown above)" if name == plan["strategy"] else "") for name in ends],
            "Links": [row["linkCounts"] for row in rows],
            "Gain": [f"{row['gains']:.4g}" for row in rows],
            "Method": [phrases.method_and_error(x["method"], x["gainLows"], x["gainHighs"]) for x in rows],
            "km": [_amount(row.get("lengthsKm")) for row in rows],
            "Gain per km": [_ratio(row["gains"], row.get("lengthsKm")) for row in rows],
            "Cost": [_amount(row.get("costs")) for row in rows],
            "Gain per cost": [_ratio(row["gains"], row.get("costs")) for row in rows],
        },
    )


def _print_columns(title: str, columns: Mapping[str, Sequence[object]]) -> None:
    """Leaves out the columns that are empty."""
    shown = {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}
    print_table(title, list(shown), zip(*shown.values(), strict=True))


def _json(record: Json | Record) -> Json:
    return record.to_dict() if isinstance(record, Record) else record


def _amount(value: float | None) -> str | None:
    return None if value is None else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _ratio(gain: float, spend: float | None) -> str | None:
    return f"{gain / spend:.3g}" if spend else None


def _factor(link: Json) -> str:
    about = "about " if link["reliabilityFactorMethod"] == "approximation" else ""
    return f"{about}× {link['reliabilityFactor']:.5g}"
