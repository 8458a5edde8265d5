"""The nodes, links and risk groups that matter most."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any

from netrel.results.analysis import Summary
from netrel.results.phrases import share_with_error, with_error
from netrel.wording import amount, counted
from netrel_service.cli.terminal import print_table

Row = Mapping[str, Any]


def print_supply_weak_points(
    summary: Summary, elements: Sequence[Row], names: Mapping[str, str], top: int
) -> None:
    lost = summary.demand_not_supplied.value if summary.demand_not_supplied else 0
    off = "off until repair" if summary.network.segment_count else "cut off"

    def weight(row: Row) -> tuple[float, float]:
        return round(row["supplyCriticality"] or 0, 9), row["demandCutOff"]

    def describe(row: Row) -> list[object]:
        share = _share(row, "supplyCriticality", "supplyImportanceError", lost)
        return [*_identity(row, names), share, amount(row["demandCutOff"]), amount(row["customersCutOff"])]

    print_table(
        _title("Weak points for supply", summary.supply_importance_method),
        ["Kind", "Name", "Id", "Share of the\nlost supply", f"Demand\n{off}", f"Customers\n{off}"],
        map(describe, heapq.nlargest(top, (row for row in elements if any(weight(row))), key=weight)),
    )


def print_service_weak_points(
    summary: Summary, elements: Sequence[Row], names: Mapping[str, str], top: int
) -> None:
    assert summary.traffic_not_served is not None
    blamed = (row for row in elements if row["serviceCriticality"])
    print_table(
        _title("Weak points for the services", summary.traffic_not_served.method),
        ["Kind", "Name", "Id", "Share of the traffic not served"],
        (
            [
                *_identity(row, names),
                share_with_error(row["serviceCriticality"], row["serviceCriticalityError"]),
            ]
            for row in heapq.nlargest(top, blamed, key=lambda row: row["serviceCriticality"])
        ),
    )


def print_weak_points(
    summary: Summary, elements: Sequence[Row], names: Mapping[str, str], top: int, by_reach: bool
) -> None:
    unreliability = (summary.largest_component or summary).combined.unreliability

    def weight(row: Row) -> tuple[float, ...]:
        criticality, reach = row.get("criticality") or 0, row.get("nodesCutOff", 0)
        return (
            ((1 - row["availability"]) * reach, criticality) if by_reach else (round(criticality, 4), reach)
        )

    def describe(row: Row) -> list[object]:
        kind, name, identifier = _identity(row, names)
        kind = "bridge" if row.get("isBridge") else "cut node" if row.get("isCutNode") else kind
        importance = (
            "" if row.get("importance") is None else with_error(row["importance"], row["importanceError"])
        )
        share = _share(row, "criticality", "importanceError", unreliability)
        return [kind, name, identifier, share, importance, row.get("nodesCutOff")]

    print_table(
        _title("Weak points", summary.importance_method),
        ["Kind", "Name", "Id", "Criticality (share\nof downtime)", "Importance", "Nodes\ncut off"],
        map(describe, heapq.nlargest(top, elements, key=weight)),
    )


def _title(title: str, method: str | None) -> str:
    return f"{title} ({method})" if method else title


def _identity(row: Row, names: Mapping[str, str]) -> tuple[str, str, str]:
    if "linkCount" in row:
        return "risk group", f"{row['name']} ({counted(row['linkCount'], 'link')})", ""
    if "source" in row:
        return "link", f"{names[row['source']]} – {names[row['target']]}", row["id"]
    return "node", row["name"], row["id"]


def _share(row: Row, field: str, error_field: str, whole: float) -> str:
    if row.get(field) is None:
        return ""
    return share_with_error(row[field], (1 - row["availability"]) * row[error_field] / whole if whole else 0)
