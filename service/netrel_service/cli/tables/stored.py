"""The list of stored networks, their changes, and one network's history."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from netrel.results.estimate import MINUTES_PER_YEAR, Estimate
from netrel.results.phrases import moment, nines, percent, percentage
from netrel.wording import amount
from netrel_service.cli.terminal import console, print_table

if TYPE_CHECKING:
    from netrel_service.client import ChangeEntry, HistoryEntry, NetworkState

_FIGURES = ("Reliability, or\nshare delivered", "Nines", "Minutes a\nyear lost")


def print_networks(networks: Sequence["NetworkState"]) -> None:
    def figures(state: "NetworkState") -> list[str]:
        if state.downtime_minutes_per_year is None:
            return []
        if state.question == "supply" and (share := state.supplied_share_value) is not None:
            return ["supply", *_delivered(share), str(state.supplied_share_method)]
        if state.question == "services" and (share := state.served_share_value) is not None:
            return ["services", *_delivered(share), str(state.served_share_method)]
        estimate = Estimate(**state.model_dump(by_alias=False, include=set(Estimate.model_fields)))
        return ["connectivity", *_connected(estimate), estimate.method]

    print_table(
        "Networks",
        ("Name", "Status", "Nodes", "Links", "Question", *_FIGURES, "Method"),
        (
            [state.name, state.status, state.node_count, state.link_count, *figures(state)]
            for state in networks
        ),
    )
    for state in networks:
        if state.error:
            console.print(f"{state.name}: {state.error}")
        elif state.is_overdue:
            console.print(f"{state.name}: its check for changes is overdue. `netrel status` says why.")


def print_changes(changes: Sequence["ChangeEntry"]) -> None:
    print_table(
        "Changes",
        ("Id", "Network", "Made", "Kind", "What it did", "State"),
        (
            (
                change.id,
                change.network + " (deleted)" * change.is_network_deleted,
                moment(change.made_at),
                change.action,
                change.description,
                "undone" if change.undone_at else "in force",
            )
            for change in changes
        ),
    )
    console.print("`netrel undo NAME --change ID` takes one back, and with --redo makes it again.")


def print_history(name: str, history: Sequence["HistoryEntry"]) -> None:
    def figures(entry: "HistoryEntry") -> list[str]:
        if share := {"supply": entry.supplied_share, "services": entry.served_share}.get(entry.question):
            return [entry.question, *_delivered(share.value), share.method]
        return ["connectivity", *_connected(entry.combined), entry.combined.method]

    print_table(
        f"History of {name}",
        ("Revision", "Finished", "Question", *_FIGURES, "Method", "What changed"),
        (
            (
                entry.revision,
                moment(entry.finished_at),
                *figures(entry),
                "; ".join(entry.changes) or entry.reason,
            )
            for entry in history
        ),
    )


def _connected(estimate: Estimate) -> list[str]:
    down = estimate.unreliability
    return [percentage(estimate), nines(down), amount(down * MINUTES_PER_YEAR)]


def _delivered(share: float) -> list[str]:
    return [percent(share, 4), nines(1 - share), amount((1 - share) * MINUTES_PER_YEAR)]
