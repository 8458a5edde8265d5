"""A network before and after a change."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from netrel.network.naming import distinct_name, pair_name
from netrel.results import phrases
from netrel.results.headline import services_in_words, supply_in_words
from netrel.results.what_if import Device, Fault, Headline, WhatIf
from netrel.wording import amount, listing
from netrel_service.cli.terminal import console, print_table

if TYPE_CHECKING:
    from netrel.network import Network

_MOST_LISTED = 10


def print_what_if(result: WhatIf, changed: "Network", only_faults: bool = False) -> None:
    link_ends = dict(zip(changed.link_ids, changed.link_ends, strict=True))
    for warning in result.warnings:
        console.print(f"Note: {warning}")
    for fault in result.faults:
        _print_fault(fault, changed)
    if only_faults and result.faults:
        return
    is_supply = result.question == "supply"
    before, after = (dict(_figures(side, is_supply)) for side in (result.before, result.after))
    print_table("What if", ["", "Before", "After"], [(name, before.get(name), after[name]) for name in after])
    console.print(result.verdict)
    for heading, when in (("New", "new"), ("No longer", "former")):
        links, nodes = (
            getattr(result, f"{when}_{'supply_' * is_supply}{kind}") for kind in ("bridges", "cut_nodes")
        )
        names = [" – ".join(map(changed.node_name, link_ends[link])) for link in links[:_MOST_LISTED]]
        names += [changed.node_name(changed.find_node(node)) for node in nodes[:_MOST_LISTED]]
        if more := len(links) + len(nodes) - len(names):
            names.append(f"{more:,} more")
        if names:
            console.print(f"{heading} single points of failure: {', '.join(names)}.")


def _print_fault(fault: Fault, network: "Network") -> None:
    def name(node: str) -> str:
        return distinct_name(network, network.find_node(node))

    def link(key: str) -> str:
        return f"{key} ({pair_name(network, network.link_ends[network.link_ids.index(key)])})"

    def devices(some: Sequence[Device]) -> str:
        return ", ".join(f"{device.link} at {name(device.node)}" for device in some)

    def off(nodes: Sequence[str], customers: float) -> str:
        names = listing(list(map(name, nodes[:_MOST_LISTED])), len(nodes)) if nodes else ""
        return names and f"{names}. Customers: {amount(customers)}"

    rows = {
        "Trips": devices(fault.tripped),
        "Open": devices(fault.devices_to_open),
        "Close": ", ".join(map(link, fault.ties_to_close)),
        "Off until switching": off(fault.off_until_switching, fault.customers_until_switching),
        "Off until the repair": off(fault.off_until_repair, fault.customers_until_repair),
    }
    place = f"on link {link(fault.id)}" if fault.kind == "link" else f"at {name(fault.id)}"
    print_table(
        "",
        [f"A fault {place}", f"Segment {fault.segment}"],
        [(key, text or "none") for key, text in rows.items()],
    )


def _figures(headline: Headline, is_supply: bool) -> Iterator[tuple[str, str]]:
    facts = headline.network
    supply = [(name, f"{value} ({how})") for name, value, how in supply_in_words(headline)]
    if totals := headline.service_totals:
        yield from ((name, f"{value} ({how})") for name, value, how in services_in_words(headline))
        yield "Links whose loss takes a service down", f"{totals.single_point_count:,}"
        yield "Nodes on the way whose loss does", f"{totals.single_point_node_count or 0:,}"
        yield "Risk groups whose loss does", f"{totals.single_point_risk_group_count or 0:,}"
        yield from supply
    elif is_supply:
        yield from supply
        yield "Links whose loss cuts off demand", f"{facts.supply_bridge_count:,}"
        yield "Nodes whose loss cuts off others", f"{facts.supply_cut_node_count:,}"
    else:
        for name, estimate in (
            ("Reliability", headline.combined),
            ("Link reliability", headline.link),
            ("Node reliability", headline.node),
        ):
            how = phrases.estimate_error(estimate)
            yield name, f"{phrases.percentage(estimate)} (unreliability {estimate.unreliability:.4g}, {how})"
        yield "Minutes a year down", amount(headline.downtime_minutes_per_year)
        if share := headline.connected_share:
            yield (
                "Share of nodes connected",
                f"{phrases.share_percent(share)} ({phrases.measure_error(share)})",
            )
        yield from supply
        yield "Bridges", f"{facts.bridge_count:,}"
        yield "Cut nodes", f"{facts.cut_node_count:,}"
    yield "Nodes", f"{facts.node_count:,}"
    yield "Links", f"{facts.link_count:,}"
    yield "Components", f"{facts.component_count:,}"
