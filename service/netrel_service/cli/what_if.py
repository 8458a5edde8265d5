"""`netrel what-if`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from netrel.options import Options
from netrel.options.availability import AvailabilityOptions
from netrel.options.changes import Changes
from netrel.options.condition import ConditionOptions
from netrel.options.method import MethodOptions
from netrel.options.plan import NewLinkOptions
from netrel.options.reading import ReadingOptions
from netrel.results.estimate import Measure
from netrel.results.what_if import Snapshot, WhatIf
from netrel_service import phrases
from netrel_service.cli.flags import JsonFlag, with_flags
from netrel_service.cli.sources import load
from netrel_service.cli.terminal import console, print_json, print_table, showing_progress

_MOST_LISTED = 10


class WhatIfOptions(NewLinkOptions, MethodOptions, ConditionOptions, AvailabilityOptions):
    """The options of an analysis that bear on the headline figures."""


@with_flags
def what_if(
    words: Annotated[
        list[str], typer.Argument(metavar="FILE... | NAME", help="Files, or the name of a stored network.")
    ],
    changes: Changes,
    options: WhatIfOptions,
    reading: ReadingOptions,
    as_json: JsonFlag = False,
) -> None:
    """Show the figures before and after a change. The file or stored network stays as it is."""
    from netrel import planning

    network, settings = load(words, reading, Options.of(**options.model_dump(exclude_unset=True)))
    with showing_progress() as runner:
        result = planning.what_if(network, changes, runner=runner, **dict(settings))
    if as_json:
        print_json(result.to_dict())
        return

    changed = planning.apply_changes(network, changes)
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


def _figures(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    for name, estimate in (
        ("Reliability", snapshot.combined),
        ("Link reliability", snapshot.link),
        ("Node reliability", snapshot.node),
    ):
        how = phrases.method_and_error(
            estimate.method, estimate.unreliability_low, estimate.unreliability_high
        )
        yield name, f"{phrases.percentage(estimate)} (unreliability {estimate.unreliability:.4g}, {how})"
    yield "Minutes a year down", phrases.minutes(snapshot.downtime_minutes_per_year)
    if snapshot.connected_share:
        yield "Share of nodes connected", _with_error(snapshot.connected_share)
    if snapshot.demand_not_supplied:
        yield "Demand not supplied", _with_error(snapshot.demand_not_supplied)
    yield "Nodes", f"{snapshot.node_count:,}"
    yield "Links", f"{snapshot.link_count:,}"
    yield "Separate parts", f"{snapshot.component_count:,}"
    yield "Bridges", f"{snapshot.bridge_count:,}"
    yield "Cut nodes", f"{snapshot.cut_node_count:,}"


def _with_error(measure: Measure) -> str:
    return f"{measure.value:.6g} ({phrases.method_and_error(measure.method, measure.low, measure.high)})"


def _verdict(result: WhatIf) -> str:
    minutes = result.minutes_saved_per_year
    effect = (
        f"{'saves' if minutes >= 0 else 'adds'} {phrases.minutes(abs(minutes))} minutes of downtime a year"
    )
    return f"The change {effect}: a gain of {_with_error(result.gain)}."
