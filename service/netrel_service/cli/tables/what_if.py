"""A network before and after a change."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from netrel.network.naming import distinct_name, pair_name
from netrel.questions.answer import answer_to
from netrel.results.what_if import Device, Fault, FaultStage, WhatIf
from netrel.wording import amount, listing
from netrel_service.cli.tables.notices import print_notices, print_routine_notices
from netrel_service.cli.terminal import console, print_table

if TYPE_CHECKING:
    from netrel.network import Network

_MOST_LISTED = 10
_ACTORS = {"remote": "remote control"}


def print_what_if(result: WhatIf, changed: "Network", only_faults: bool = False) -> None:
    link_ends = dict(zip(changed.link_ids, changed.link_ends, strict=True))
    print_notices(result.notes)
    for fault in result.faults:
        _print_fault(fault, changed)
    if only_faults and result.faults:
        return
    facts = result.before.network, result.after.network
    rows = [
        (row.name, *(side and "{} ({})".format(*side) for side in (row.first, row.second)))
        for row in result.figures
    ]
    rows += [
        (f"{noun.title()}s", *(f"{getattr(one, f'{noun}_count'):,}" for one in facts))
        for noun in ("node", "link", "component")
    ]
    print_table("What if", ["", "Before", "After"], rows)
    console.print(result.verdict)
    prefix = answer_to(result.question).point_prefix
    for heading, when in (("New", "new"), ("No longer", "former")):
        links, nodes = (getattr(result, f"{when}_{prefix}{kind}") for kind in ("bridges", "cut_nodes"))
        names = [" – ".join(map(changed.node_name, link_ends[link])) for link in links[:_MOST_LISTED]]
        names += [changed.node_name(changed.find_node(node)) for node in nodes[:_MOST_LISTED]]
        if more := len(links) + len(nodes) - len(names):
            names.append(f"{more:,} more")
        if names:
            console.print(f"{heading} single points of failure: {', '.join(names)}.")
    print_routine_notices(result.notes)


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

    def done(stage: FaultStage) -> str:
        verb = "Trip" if stage.by == "breaker" else "Open"
        steps = {verb: devices(stage.opened), "Close": ", ".join(stage.ties_closed)}
        return " ".join(f"{step} {what}." for step, what in steps.items() if what)

    print_table(
        "Step by step",
        ["After", "By", "What is done", "Back", "Customers still off"],
        [
            (
                _time(stage.hours),
                _ACTORS.get(stage.by, stage.by),
                done(stage),
                off(stage.restored, stage.customers_restored),
                amount(stage.customers_still_off),
            )
            for stage in fault.stages
        ],
    )


def _time(hours: float | None) -> str:
    if hours is None:
        return "not known"
    return f"{hours:.3g} h" if hours >= 1 else f"{60 * hours:.3g} min"
