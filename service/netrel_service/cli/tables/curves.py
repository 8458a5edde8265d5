"""What the reliability curves say about a network."""

from netrel.results.curves import Connectivity, Curves, ModelCurve
from netrel.results.estimate import Measure
from netrel.results.phrases import percent
from netrel.wording import counted
from netrel_service.cli.terminal import console, print_table

FORMULA_NAMES = {
    "link_stochastic": "stochastic",
    "link_first_order": "first order",
    "link_second_order": "second order",
    "link_chains": "chains",
    "node_stochastic": "stochastic",
    "node_geometric": "geometric",
}
"""The approximations worth a planner's glance. The JSON has them all."""
VAGUE = 10
"""Where the ends of an interval are further apart than this ratio, only a limit is shown."""


def print_curves(curves: Curves) -> None:
    """The short block in the output of an analysis."""
    models = {name: curve for name in ("link", "node") if (curve := getattr(curves, name))}
    if models:
        scope = ", in the largest component" if curves.largest_component_only else ""
        print_table(
            f"If all links, or all nodes, had the same availability{scope}",
            ["", *(f"Only {name}s fail ({curve.method})" for name, curve in models.items())],
            figure_rows(list(models.values()), curves.target_reliability),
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
                f"With {name}s at {percent(availability)}, "
                f"unreliability is {unreliability_text(curve, index)}. Approximations: {formulas}."
            )
    if curves.connectivity and (sentence := _weakest_cuts(curves.connectivity)):
        console.print(sentence)
    console.print()


def figure_rows(curves: list[ModelCurve], target: float) -> list[list[str]]:
    rows = [
        [
            f"Availability needed for {percent(target)} reliability",
            *(availability_text(curve.availability_needed) for curve in curves),
        ],
        ["Critical availability", *(availability_text(curve.critical_availability) for curve in curves)],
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
            ("link", connectivity.link_connectivity, connectivity.minimum_link_cuts),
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


def _with_interval(method: str, value: str, low: str, high: str) -> str:
    return value if method == "exact" else f"{value} (95%: {low} to {high})"


def availability_text(measure: Measure | None, least_decimals: int = 2) -> str:
    if measure is None:
        return "never reached"
    if 1 - measure.low > VAGUE * (1 - measure.high):
        word, limit = ("at most", measure.high) if measure.high < 1 else ("at least", measure.low)
        return f"{word} {percent(limit, least_decimals)} (95%)"
    ends = (measure.value, measure.low, measure.high)
    return _with_interval(measure.method, *(percent(end, least_decimals) for end in ends))


def _number(measure: Measure | None) -> str:
    if measure is None:
        return ""
    return _with_interval(measure.method, *(f"{x:.4g}" for x in (measure.value, measure.low, measure.high)))


def unreliability_text(curve: ModelCurve, index: int) -> str:
    if curve.unreliabilities_high[index] > VAGUE * curve.unreliabilities_low[index]:
        return f"below {curve.unreliabilities_high[index]:.3g} (95%)"
    series = (curve.unreliabilities, curve.unreliabilities_low, curve.unreliabilities_high)
    return _with_interval(curve.method, *(f"{values[index]:.3g}" for values in series))
