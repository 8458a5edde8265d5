"""The list of stored networks, and one network's history."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from netrel.results.estimate import Estimate
from netrel_service.cli.tables.phrases import minutes, moment, nines, percentage
from netrel_service.cli.terminal import console, print_table

if TYPE_CHECKING:
    from netrel_service.client import HistoryEntry, NetworkState


def print_networks(networks: Sequence["NetworkState"]) -> None:
    def figures(state: "NetworkState") -> list[str]:
        if state.downtime_minutes_per_year is None:
            return []
        estimate = Estimate(**state.model_dump(by_alias=False, include=set(Estimate.model_fields)))
        downtime = minutes(state.downtime_minutes_per_year)
        return [percentage(estimate), nines(estimate.unreliability), downtime, estimate.method]

    print_table(
        "Networks",
        ("Name", "Status", "Nodes", "Links", "Reliability", "Nines", "Minutes a\nyear down", "Method"),
        (
            [state.name, state.status, state.node_count, state.link_count, *figures(state)]
            for state in networks
        ),
    )
    for state in networks:
        if state.error:
            console.print(f"{state.name}: {state.error}")


def print_history(name: str, history: Sequence["HistoryEntry"]) -> None:
    print_table(
        f"History of {name}",
        ("Revision", "Finished", "Reliability", "Minutes a\nyear down", "Method", "What changed"),
        (
            (
                entry.revision,
                moment(entry.finished_at),
                percentage(entry.combined),
                minutes(entry.downtime_minutes_per_year),
                entry.combined.method,
                "; ".join(entry.changes) or entry.reason,
            )
            for entry in history
        ),
    )
