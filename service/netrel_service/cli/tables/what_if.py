"""A network before and after a change."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from netrel.results.estimate import Measure
from netrel.results.what_if import Headline, WhatIf
from netrel_service.cli.tables import phrases
from netrel_service.cli.terminal import console, print_table

if TYPE_CHECKING:
    from netrel.network import Network

_MOST_LISTED = 10


def print_what_if(result: WhatIf, changed: "Network") -> None:
    link_ends = dict(zip(changed.link_ids, changed.link_ends, strict=True))
    for warning in result.warnings:
        console.print(f"Note: {warning}")
    before, after = dict(_figures(result.before)), dict(_figures(result.after))
    print_table("What if", ["", "Before", "After"], [(name, before.get(name), after[name]) for name in after])
    console.print(_verdict(result))
    for heading, links, nodes in (
        ("New single points of failure", result.new_bridges, result.new_cut_nodes),
        ("No longer single points of failure", result.former_bridges, result.former_cut_nodes),
    ):
        names = [" – ".join(map(changed.node_name, link_ends[link])) for link in links[:_MOST_LISTED]]
        names += [changed.node_name(changed.find_node(node)) for node in nodes[:_MOST_LISTED]]
        if more := len(links) + len(nodes) - len(names):
            names.append(f"{more:,} more")
        if names:
            console.print(f"{heading}: {', '.join(names)}.")


def _figures(headline: Headline) -> Iterator[tuple[str, str]]:
    for name, estimate in (
        ("Reliability", headline.combined),
        ("Link reliability", headline.link),
        ("Node reliability", headline.node),
    ):
        how = phrases.estimate_error(estimate)
        yield name, f"{phrases.percentage(estimate)} (unreliability {estimate.unreliability:.4g}, {how})"
    yield "Minutes a year down", phrases.minutes(headline.downtime_minutes_per_year)
    if headline.connected_share:
        yield "Share of nodes connected", _with_error(headline.connected_share)
    if headline.demand_not_supplied:
        yield "Demand not supplied", _with_error(headline.demand_not_supplied)
    yield "Nodes", f"{headline.network.node_count:,}"
    yield "Links", f"{headline.network.link_count:,}"
    yield "Components", f"{headline.network.component_count:,}"
    yield "Bridges", f"{headline.network.bridge_count:,}"
    yield "Cut nodes", f"{headline.network.cut_node_count:,}"


def _with_error(measure: Measure) -> str:
    return f"{measure.value:.6g} ({phrases.method_and_error(measure.method, measure.low, measure.high)})"


def _verdict(result: WhatIf) -> str:
    minutes = result.minutes_saved_per_year
    effect = (
        f"{'saves' if minutes >= 0 else 'adds'} {phrases.minutes(abs(minutes))} minutes of downtime a year"
    )
    return f"The change {effect}: a gain of {_with_error(result.gain)}."
