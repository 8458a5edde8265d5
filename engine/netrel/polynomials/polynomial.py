"""Reliability polynomials with exact integer coefficients."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from netrel import exact
from netrel.errors import InputError, TooLargeError
from netrel.options import Options
from netrel.polynomials.exact_form import ExactForm, Number
from netrel.polynomials.roots import derivative, difference, shifted, sign_changes
from netrel.problem.topology import checked_model, curve_problem
from netrel.results.polynomial import PolynomialSummary


@dataclass(frozen=True)
class Polynomial(ExactForm):
    """A link or node reliability polynomial."""

    working_sets: tuple[int, ...]
    """Entry k is the number of working states with exactly k links, or nodes, up."""

    @property
    def element_count(self) -> int:
        return len(self.working_sets) - 1

    def value(self, p: Number, q: Number) -> Number:
        total, q_power = 0, 1
        for sets in reversed(self.working_sets):
            total = total * p + sets * q_power
            q_power *= q
        return total

    def coefficients(self, form: str) -> list[int]:
        """The coefficients for k = 0 … m in one of these forms, where m counts the links or the nodes.

        - "N" (for links) or "S" (for nodes): R = Σ N_k p^k q^(m−k)
        - "F": R = Σ F_k q^k p^(m−k)
        - "C": R = 1 − Σ C_k q^k p^(m−k)
        - "p" or "q": R = Σ r_k p^k, or Σ v_k q^k

        Sources: Brown, Kolokolnikov and Kooij, (2.5); Van Mieghem and Liu, (B.2) and (B.4).
        """
        by_up, by_down = list(self.working_sets), list(self.working_sets[::-1])
        match form:
            case "N" | "S":
                return by_up
            case "F":
                return by_down
            case "C":
                return [math.comb(self.element_count, k) - sets for k, sets in enumerate(by_down)]
            case "p" | "q":
                return _in_powers(by_up if form == "p" else by_down)
        raise InputError(f"There is no form {form!r}. Choose from N, S, F, C, p and q.")

    def average_reliability(self) -> Fraction:
        """∫ R dp. For links, ψ is m + 1 times this."""
        count = self.element_count
        shares = (Fraction(sets, math.comb(count, k)) for k, sets in enumerate(self.working_sets))
        return sum(shares, Fraction(0)) / (count + 1)

    def extrema(self) -> list[float]:
        """The availabilities in (0, 1) at which the curve turns. Only node curves have any."""
        return sign_changes(derivative(self.working_sets))

    def inflections(self) -> list[float]:
        """The availabilities in (0, 1) at which the curve changes between convex and concave."""
        return sign_changes(derivative(derivative(self.working_sets)))

    def fixed_points(self) -> list[float]:
        """Where the curve crosses R = p: the network is as reliable as one of its elements."""
        return sign_changes(difference(self.working_sets, (0, 1)))

    def crossings(self, other: "Polynomial") -> list[float]:
        """The availabilities in (0, 1) at which the more reliable of the two changes."""
        return sign_changes(difference(self.working_sets, other.working_sets))

    def summary(self) -> PolynomialSummary:
        """Every form and the curve's shape: what `netrel polynomial --json` prints."""
        is_link, area = self.model == "link", self.average_reliability()
        return PolynomialSummary(
            model=self.model,
            element_count=self.element_count,
            # Through Decimal, because str refuses integers of more than 4,300 digits.
            coefficients={
                form: tuple(str(Decimal(value)) for value in self.coefficients(form))
                for form in ("N" if is_link else "S", "F", "C", "p", "q")
            },
            average_reliability=float(area),
            mean_failures_to_disconnect=float((self.element_count + 1) * area) if is_link else None,
            extrema=tuple(self.extrema()),
            inflections=tuple(self.inflections()),
            fixed_points=tuple(self.fixed_points()),
        )


def reliability_polynomial(network: Any, model: str = "link", **options: Any) -> Polynomial:
    """The link or node reliability polynomial. Of the options, `terminals` and the budgets apply.

    Raises `TooLargeError` if it does not fit the budgets.

    >>> import networkx as nx
    >>> reliability_polynomial(nx.cycle_graph(4)).coefficients("p")
    [0, 0, 0, 4, -3]
    """
    chosen, kind = Options.of(**options), checked_model(model)
    if chosen.method not in ("auto", "exact"):
        raise InputError(f"A polynomial is always exact, so the method cannot be {chosen.method}.")
    try:
        return Polynomial(kind, tuple(exact.working_set_counts(curve_problem(network, chosen), kind, chosen)))
    except TooLargeError as error:
        raise TooLargeError(
            "The network is too large or too densely meshed for an exact polynomial in "
            f"{chosen.time_budget:g} s and {chosen.memory_budget} MB. Raise --time-budget and "
            "--memory-budget, or take the sampled curve and cut-set counts from an analysis."
        ) from error


def _in_powers(coefficients: list[int]) -> list[int]:
    """Σ a_k z^k (1 − z)^(m−k) multiplied out. With y = −1/z it is z^m Σ ±a_k (y + 1)^(m−k)."""
    signed = [(-1) ** k * value for k, value in enumerate(reversed(coefficients))]
    return [(-1) ** k * value for k, value in enumerate(shifted(signed))][::-1]
