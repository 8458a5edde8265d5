"""A reliability polynomial, written out."""

from netrel.results.polynomial import PolynomialSummary
from netrel_service.cli.terminal import console

FORMS = {
    "N": "R = Σ N_k p^k q^(m−k)",
    "S": "R = Σ S_k p^k q^(m−k)",
    "F": "R = Σ F_k q^k p^(m−k)",
    "C": "R = 1 − Σ C_k q^k p^(m−k)",
    "p": "R = Σ r_k p^k",
    "q": "R = Σ v_k q^k",
}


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
