"""The best graph among given candidates. Source: Yu, §2.1.2 and §4.1."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, groupby, pairwise
from typing import Any

from netrel.errors import InputError
from netrel.polynomials.polynomial import Polynomial, reliability_polynomial
from netrel.polynomials.roots import difference

# Off the middle, where two curves that only touch are apt to do so.
PROBE = Fraction(1_000_003, 2_000_003)


@dataclass(frozen=True)
class BestRange:
    """Between these two availabilities, no candidate is more reliable than these."""

    low: float
    high: float
    candidates: tuple[int, ...]
    """Positions among the candidates. There are several if they share one polynomial."""


def most_reliable(candidates: Iterable[Any], model: str = "link", **options: Any) -> list[BestRange]:
    """Which of these networks (or polynomials) is best at each availability, exactly.

    A single range means that its candidates are uniformly most reliable.

    >>> import networkx as nx
    >>> most_reliable([nx.path_graph(5), nx.star_graph(4)], "node")
    [BestRange(low=0.0, high=1.0, candidates=(1,))]
    """
    polynomials = [
        candidate
        if isinstance(candidate, Polynomial)
        else reliability_polynomial(candidate, model, **options)
        for candidate in candidates
    ]
    if not polynomials:
        raise InputError("There are no candidates to choose from.")
    if len({polynomial.model for polynomial in polynomials}) > 1:
        raise InputError(
            "The candidates mix link and node reliability. Give polynomials of one model, and name it."
        )
    contenders: list[Polynomial] = []
    for polynomial in polynomials:
        if not any(_dominates(other, polynomial) for other in contenders):
            contenders = [*(other for other in contenders if not _dominates(polynomial, other)), polynomial]
    borders = sorted({0.0, 1.0}.union(*(a.crossings(b) for a, b in combinations(contenders, 2))))

    def best(interval: tuple[float, float]) -> Polynomial:
        low, high = map(Fraction, interval)
        p = low + PROBE * (high - low)
        return max(contenders, key=lambda contender: contender.value(p, 1 - p))

    ranges = []
    for winner, group in groupby(pairwise(borders), best):
        intervals = list(group)
        equal = tuple(place for place, other in enumerate(polynomials) if _dominates(other, winner))
        ranges.append(BestRange(intervals[0][0], intervals[-1][1], equal))
    return ranges


def _dominates(first: Polynomial, second: Polynomial) -> bool:
    """No coefficient is smaller, so the curve is nowhere lower."""
    return min(difference(first.working_sets, second.working_sets)) >= 0
