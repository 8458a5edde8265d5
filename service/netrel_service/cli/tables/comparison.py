"""Two networks side by side."""

from netrel.results.comparison import ComparedCurves, Comparison
from netrel.results.phrases import estimate_error, percent
from netrel_service.cli.tables.curves import availability_text, figure_rows, unreliability_text
from netrel_service.cli.terminal import console, print_table

COMPARED_AVAILABILITIES = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999)


def print_comparison(comparison: Comparison, first: str, second: str) -> None:
    for warning in comparison.warnings:
        console.print(f"Note: {warning}")
    rows = []
    for label, words, side in (("A", first, comparison.first), ("B", second, comparison.second)):
        own = side.combined
        rows.append(
            [label, words, side.node_count, side.link_count, f"{own.unreliability:.4g}", estimate_error(own)]
        )
    print_table(
        "At their own availabilities", ["", "Network", "Nodes", "Links", "Unreliability", "Method"], rows
    )
    for model, curves in (("link", comparison.link), ("node", comparison.node)):
        pair = [curves.first, curves.second]
        points = [
            [
                f"Unreliability at {percent(availability)}",
                *(unreliability_text(curve, comparison.availabilities.index(availability)) for curve in pair),
            ]
            for availability in COMPARED_AVAILABILITIES
        ]
        print_table(
            f"Only {model}s fail, all with the same availability",
            ["", f"A ({curves.first.method})", f"B ({curves.second.method})"],
            points + figure_rows(pair, comparison.target_reliability),
        )
        console.print(_verdict(curves) + "\n")


def _verdict(curves: ComparedCurves) -> str:
    if curves.better_near_one is None:
        return "The curves are the same." if curves.has_all_crossings else "The curves cannot be told apart."
    better = "A" if curves.better_near_one == "first" else "B"
    if not curves.crossings:
        where = "at every availability" if curves.has_all_crossings else "wherever they can be told apart"
        return f"{better} is more reliable {where}."
    places = ", ".join(availability_text(crossing, 4) for crossing in curves.crossings)
    last = "that" if len(curves.crossings) == 1 else "the last"
    return f"The curves cross at {places}. Above {last}, {better} is more reliable."
