"""Where Σ a_k p^k q^(n−k) changes sign in (0, 1), found in integers so that no root is missed or invented.

With x = p/q the sum is q^n Σ a_k x^k, so Descartes' rule of signs limits the number of roots.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

RESOLUTION_BITS = 60


def sign_changes(coefficients: Sequence[int]) -> list[float]:
    """In rising order. A root at which the sum only touches zero is not among them."""
    found: list[Fraction] = []
    waiting = [(list(coefficients), Fraction(0), Fraction(1))]
    while waiting:
        local, start, width = waiting.pop()
        signs = [value > 0 for value in local if value]
        variations = sum(before != after for before, after in pairwise(signs))
        if variations == 1 or width.denominator >> RESOLUTION_BITS:
            if variations % 2:
                found.append(start + width * _bisect(local, signs[0]))
        elif variations:
            upper, half = _upper_half(local), width / 2
            multiplicity_at_middle = next(power for power, value in enumerate(upper) if value)
            if multiplicity_at_middle % 2:
                found.append(start + half)
            waiting += [(_upper_half(local[::-1])[::-1], start, half), (upper, start + half, half)]
    return sorted(map(float, found))


def derivative(coefficients: Sequence[int]) -> list[int]:
    """With respect to p, in the same form."""
    degree = len(coefficients) - 1
    return [(k + 1) * after - (degree - k) * at for k, (at, after) in enumerate(pairwise(coefficients))]


def elevated(coefficients: Sequence[int], degree: int) -> list[int]:
    """The same function as a sum of this degree, by multiplying with p + q."""
    result = list(coefficients)
    while len(result) <= degree:
        result = list(map(sum, pairwise([0, *result, 0])))
    return result


def difference(first: Sequence[int], second: Sequence[int]) -> list[int]:
    degree = max(len(first), len(second)) - 1
    return [a - b for a, b in zip(elevated(first, degree), elevated(second, degree), strict=True)]


def shifted(coefficients: Sequence[int]) -> list[int]:
    """The coefficients of f(x + 1), from those of f(x)."""
    rest, result = list(reversed(coefficients)), []
    while rest:
        rest = list(accumulate(rest))
        result.append(rest.pop())
    return result


def _upper_half(coefficients: list[int]) -> list[int]:
    """The sum over the upper half of its interval, stretched to (0, 1): x becomes 1 + 2x."""
    return [value << power for power, value in enumerate(shifted(coefficients))]


def _bisect(coefficients: list[int], starts_positive: bool) -> Fraction:
    whole = 1 << RESOLUTION_BITS
    low, high = 0, whole
    while high - low > 1:
        p = (low + high) // 2
        total, q_power = 0, 1
        for value in reversed(coefficients):
            total = total * p + value * q_power
            q_power *= whole - p
        if total == 0:
            return Fraction(p, whole)
        low, high = (p, high) if (total > 0) == starts_positive else (low, p)
    return Fraction(low, whole)
