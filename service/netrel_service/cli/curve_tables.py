"""Curves, comparisons and polynomials as text for the terminal."""

import math

from netrel.results.comparison import ComparedCurves, Comparison
from netrel.results.curves import Connectivity, Curves, ModelCurve
from netrel.results.estimate import Measure
from netrel.results.polynomial import PolynomialSummary
from netrel.wording import counted
from netrel_service.cli.terminal import console, print_table
from netrel_service.phrases import method_and_error

FORMS = {
    "N": "R = Σ N_k p^k q^(m−k)",
    "S": "R = Σ S_k p^k q^(m−k)",
    "F": "R = Σ F_k q^k p^(m−k)",
    "C": "R = 1 − Σ C_k q^k p^(m−k)",
    "p": "R = Σ r_k p^k",
    "q": "R = Σ v_k q^k",
}
COMPARED_AVAILABILITIES = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999)

FORMULA_NAMES = {
    "link_stochastic": "stochastic",
    "link_first_order": "first order",
    "link_second_order": "second order",
    "link_chains": "chains",
    "node_stochastic": "stochastic",
    "node_geometric": "geometric",
}
"""The approximations worth a planner's glance. The JSON has them all."""


def print_comparison(comparison: Comparison, first: str, second: str) -> None:
    for warning in comparison.warnings:
        console.print(f"Warning: {warning}")
    rows = []
    for label, words, side in (("A", first, comparison.first), ("B", second, comparison.second)):
        own = side.combined
        method = method_and_error(own.method, own.unreliability_low, own.unreliability_high)
        rows.append([label, words, side.node_count, side.link_count, f"{own.unreliability:.4g}", method])
    print_table(
        "At their own availabilities", ["", "Network", "Nodes", "Links", "Unreliability", "Method"], rows
    )
    for model, curves in (("link", comparison.link), ("node", comparison.node)):
        pair = [curves.first, curves.second]
        points = [
            [
                f"Unreliability at {_percent(availability)}",
                *(_unreliability(curve, comparison.availabilities.index(availability)) for curve in pair),
            ]
            for availability in COMPARED_AVAILABILITIES
        ]
        print_table(
            f"Only {model}s fail, all with the same availability",
            ["", f"A ({curves.first.method})", f"B ({curves.second.method})"],
            points + _figure_rows(pair, comparison.target_reliability),
        )
        console.print(_verdict(curves) + "\n")


def _verdict(curves: ComparedCurves) -> str:
    if curves.better_near_one is None:
        return "The curves are the same." if curves.has_all_crossings else "The curves cannot be told apart."
    better = "A" if curves.better_near_one == "first" else "B"
    if not curves.crossings:
        where = "at every availability" if curves.has_all_crossings else "wherever they can be told apart"
        return f"{better} is more reliable {where}."
    places = ", ".join(_availability(crossing, 4) for crossing in curves.crossings)
    last = "that" if len(curves.crossings) == 1 else "the last"
    return f"The curves cross at {places}. Above {last}, {better} is more reliable."


def print_polynomial(summary: PolynomialSummary, form: str) -> None:
    console.print(f"{FORMS[form]}, where each of the m = {summary.element_count} {summary.model}s is up")
    console.print("with probability p = 1 − q. Exact; coefficients that are 0 are left out.\n")
    width = len(str(summary.element_count))
    for k, value in enumerate(summary.coefficients[form]):
        if value != "0":
            # Not a table, which would fold a long number over several lines.
            print(f"{k:>{width}}  {value}")
    console.print(f"\nAverage reliability: {summary.average_reliability:.12g}")
    if summary.mean_failures_to_disconnect is not None:
        console.print(f"Mean failures to disconnect (ψ): {summary.mean_failures_to_disconnect:.12g}")
    for label, places in (
        ("Extrema", summary.extrema),
        ("Inflections", summary.inflections),
        ("Fixed points", summary.fixed_points),
    ):
        console.print(f"{label}: {', '.join(f'p = {place:.9g}' for place in places) or 'none'}")


def print_curves(curves: Curves) -> None:
    """The short block in the output of an analysis."""
    models = {name: curve for name in ("link", "node") if (curve := getattr(curves, name))}
    if models:
        scope = ", in the largest component" if curves.largest_component_only else ""
        print_table(
            f"If all links, or all nodes, had the same availability{scope}",
            ["", *(f"Only {name}s fail ({curve.method})" for name, curve in models.items())],
            _figure_rows(list(models.values()), curves.target_reliability),
        )
    for name, curve in models.items():
        if curves.approximations:
            availability = getattr(curves, f"{name}_availability")
            index = curves.availabilities.index(availability)
            formulas = ", ".join(
                f"{label} {getattr(curves.approximations, field).unreliabilities[index]:.3g}"
                for field, label in FORMULA_NAMES.items()
                if field.startswith(name)
            )
            console.print(
                f"With {name}s at {_percent(availability)}, unreliability is {_unreliability(curve, index)}. "
                f"Approximations: {formulas}."
            )
    if curves.connectivity and (sentence := _weakest_cuts(curves.connectivity)):
        console.print(sentence)


def _figure_rows(curves: list[ModelCurve], target: float) -> list[list[str]]:
    rows = [
        [
            f"Availability needed for {_percent(target)} reliability",
            *(_availability(curve.availability_needed) for curve in curves),
        ],
        ["Critical availability", *(_availability(curve.critical_availability) for curve in curves)],
        ["Average reliability", *(_number(curve.average_reliability) for curve in curves)],
    ]
    if any(curve.mean_failures_to_disconnect for curve in curves):
        psi = (_number(curve.mean_failures_to_disconnect) for curve in curves)
        rows.append(["Mean failures to disconnect (ψ)", *psi])
    return rows


def _weakest_cuts(connectivity: Connectivity) -> str:
    cuts = [
        counted(size, noun) + ("" if count is None else f" ({counted(count, 'way')})")
        for noun, size, count in (
            ("link", connectivity.edge_connectivity, connectivity.minimum_link_cuts),
            ("node", connectivity.node_connectivity, connectivity.minimum_node_cuts),
        )
        if size and count != 0
    ]
    algebraic = connectivity.algebraic_connectivity
    sentences = [
        f"Fewest failures that disconnect it: {' or '.join(cuts)}." if cuts else "",
        f"Algebraic connectivity: {algebraic:.4g}." if algebraic else "",
    ]
    return " ".join(filter(None, sentences))


def _percent(probability: float, least_decimals: int = 2) -> str:
    """With three digits of what is missing from 100%."""
    decimals = max(least_decimals, math.ceil(-math.log10(1 - probability))) if probability < 1 else 1
    return f"{100 * probability:.{decimals}f}".rstrip("0").rstrip(".") + "%"


def _with_interval(method: str, value: str, low: str, high: str) -> str:
    return value if method == "exact" else f"{value} (95%: {low} to {high})"


def _availability(measure: Measure | None, least_decimals: int = 2) -> str:
    if measure is None:
        return "never reached"
    ends = (measure.value, measure.low, measure.high)
    return _with_interval(measure.method, *(_percent(end, least_decimals) for end in ends))


def _number(measure: Measure | None) -> str:
    if measure is None:
        return ""
    return _with_interval(measure.method, *(f"{x:.4g}" for x in (measure.value, measure.low, measure.high)))


def _unreliability(curve: ModelCurve, index: int) -> str:
    if curve.unreliabilities[index] == 0 < curve.unreliabilities_high[index]:
        return f"below {curve.unreliabilities_high[index]:.3g} (95%)"
    series = (curve.unreliabilities, curve.unreliabilities_low, curve.unreliabilities_high)
    return _with_interval(curve.method, *(f"{values[index]:.3g}" for values in series))
