"""Exact formulas for families of graphs, and for graphs built from others. n always counts all the nodes.

Sources: Liu, Kooij and Van Mieghem (LKV), appendix A; Yu, §2.6 and §3; Van Mieghem and Liu (VL), §2.3.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from netrel.errors import InputError
from netrel.polynomials.exact_form import ExactForm, Number
from netrel.polynomials.polynomial import Polynomial
from netrel.problem.topology import checked_model

__all__ = [
    "ClosedForm",
    "complete",
    "complete_bipartite",
    "complete_with_pendant",
    "crown",
    "cycle",
    "cycle_with_pendant",
    "disjoint_union",
    "join",
    "lexicographic_product",
    "path",
    "star",
    "star_with_pendant",
    "tree",
]

Formula = Callable[[Number, Number], Number]


@dataclass(frozen=True)
class ClosedForm(ExactForm):
    """A formula that can be evaluated at any size, or multiplied out if it is small."""

    _element_count: int
    _formula: Formula = field(repr=False)

    @property
    def element_count(self) -> int:
        return self._element_count

    def value(self, p: Number, q: Number) -> Number:
        return self._formula(p, q)

    def to_polynomial(self) -> Polynomial:
        """The formula multiplied out."""
        # R / q^m is Σ N_k x^k at x = p/q. With x above every N_k, they are its digits in base x.
        bits = self.element_count + 1
        x = 1 << bits
        digits = int(self.value(Fraction(x, x + 1), Fraction(1, x + 1)) * (x + 1) ** self.element_count)
        return Polynomial(
            self.model, tuple((digits >> bits * k) & (x - 1) for k in range(self.element_count + 1))
        )


def tree(n: int, model: str = "link") -> ClosedForm:
    """Any tree: p^(n−1) for links (VL D.1). For nodes the shape matters, so there is no one formula."""
    return _family(n, 1, n - 1, model, link=lambda p, q: p ** (n - 1))


def path(n: int, model: str = "link") -> ClosedForm:
    """For nodes, Σ (n − k + 1) p^k q^(n−k) over k ≥ 1 (LKV 53, without the empty set)."""
    return _family(n, 1, n - 1, model, tree(n, "link").value, lambda p, q: _runs(n, p, q))


def star(n: int, model: str = "link") -> ClosedForm:
    """LKV 54."""
    return _family(n, 1, n - 1, model, tree(n, "link").value, lambda p, q: p + (n - 1) * p * q ** (n - 1))


def cycle(n: int, model: str = "link") -> ClosedForm:
    """VL §2.3.3; LKV 52."""
    return _family(
        n,
        3,
        n,
        model,
        link=lambda p, q: p**n + n * p ** (n - 1) * q,
        node=lambda p, q: n * _geometric_sum(n, p, q) - (n - 1) * p**n,
    )


def complete(n: int, model: str = "link") -> ClosedForm:
    """LKV 50 for nodes. For links it is a recursion of n² steps, so keep n in the hundreds."""

    def link(p: Number, q: Number) -> Number:
        # Without the first node, the second lies in a component of k. No term is negative.
        connected = [0, 1]
        for size in range(2, n + 1):
            terms = (
                math.comb(size - 2, k - 1)
                * (connected[k] * (1 - q**k))
                * (connected[size - k] * q ** (k * (size - k - 1)))
                for k in range(1, size)
            )
            connected.append(sum(terms))
        return connected[n]

    return _family(n, 1, n * (n - 1) // 2, model, link, node=lambda p, q: 1 - q**n)


def complete_bipartite(n1: int, n2: int, model: str) -> ClosedForm:
    """With sides of n1 and n2 nodes, for nodes only (Yu 2.27)."""
    n = n1 + n2
    _at_least(min(n1, n2), 1)
    return _family(n, 2, n1 * n2, model, node=lambda p, q: (1 - q**n1) * (1 - q**n2) + n * p * q ** (n - 1))


def crown(n: int, model: str = "link") -> ClosedForm:
    """Two linked hubs, and n − 2 nodes that are each linked to both (VL §2.3.2)."""
    return _family(
        n,
        3,
        2 * n - 3,
        model,
        link=lambda p, q: p ** (n - 2) * ((1 + q) ** (n - 2) - (2 * q) ** (n - 2) * q),
        node=lambda p, q: 1 - q**2 + (n - 2) * p * q ** (n - 1),
    )


def complete_with_pendant(n: int, model: str = "link") -> ClosedForm:
    """K_{n−1} and a leaf (LKV 51)."""
    return _with_pendant(complete, n, 2, model, lambda p, q: p)


def star_with_pendant(n: int, model: str = "link") -> ClosedForm:
    """A star of n − 1 nodes, with one more hanging on a leaf (LKV 55)."""
    return _with_pendant(star, n, 3, model, lambda p, q: p**2 + p * q ** (n - 2))


def cycle_with_pendant(n: int, model: str = "link") -> ClosedForm:
    """C_{n−1} and a leaf (Yu 2.25). Of the arcs of k < n − 1 nodes, k hold the node that the leaf is on."""

    def with_anchor(p: Number, q: Number) -> Number:
        return n * _geometric_sum(n - 1, p, q) - _runs(n - 1, p, q) - (n - 2) * p ** (n - 1)

    return _with_pendant(cycle, n, 4, model, with_anchor)


def disjoint_union(first: Polynomial | ClosedForm, second: Polynomial | ClosedForm) -> ClosedForm:
    """Node reliability of two graphs side by side (Yu 2.28)."""
    g, h = _node_counts(first, second)
    return ClosedForm("node", g + h, lambda p, q: first.value(p, q) * q**h + second.value(p, q) * q**g)


def join(first: Polynomial | ClosedForm, second: Polynomial | ClosedForm) -> ClosedForm:
    """Node reliability when every node of one graph is linked to every node of the other (Yu 2.29)."""
    g, h = _node_counts(first, second)
    apart = disjoint_union(first, second)
    return ClosedForm("node", g + h, lambda p, q: (1 - q**g) * (1 - q**h) + apart.value(p, q))


def lexicographic_product(outer: Polynomial | ClosedForm, inner: Polynomial | ClosedForm) -> ClosedForm:
    """Node reliability of G[H], in which a copy of H stands for each node of G.

    Yu's Theorem 3.1 holds only for a complete H. A copy with any node up is held together by a
    neighbouring copy, so H's own connectedness matters only when one copy is left.
    """
    g, h = _node_counts(outer, inner)

    def formula(p: Number, q: Number) -> Number:
        a = 1 - q**h
        return outer.value(a, q**h) - g * q ** (h * (g - 1)) * (a - inner.value(p, q))

    return ClosedForm("node", g * h, formula)


def _family(
    n: int, smallest: int, links: int, model: str, link: Formula | None = None, node: Formula | None = None
) -> ClosedForm:
    _at_least(n, smallest)
    kind = checked_model(model)
    size, formula = (links, link) if kind == "link" else (n, node)
    if formula is None:
        raise InputError(f"This family has no closed form for {kind} failures. Use reliability_polynomial.")
    return ClosedForm(kind, size, formula)


def _with_pendant(
    family: Callable[[int, str], ClosedForm], n: int, smallest: int, model: str, with_anchor: Formula
) -> ClosedForm:
    """`with_anchor` is the chance that the rest is connected and the node that the leaf hangs on is up."""
    _at_least(n, smallest)
    rest = family(n - 1, model)
    return _family(
        n,
        smallest,
        rest.element_count + 1,
        model,
        link=lambda p, q: p * rest.value(p, q),
        node=lambda p, q: q * rest.value(p, q) + p * with_anchor(p, q) + p * q ** (n - 1),
    )


def _geometric_sum(n: int, p: Number, q: Number) -> Number:
    """Σ p^k q^(n−k) for k = 1 … n. The quotient is 0/0 at p = ½."""
    return n * p**n if p == q else p * (p**n - q**n) / (p - q)


def _runs(n: int, p: Number, q: Number) -> Number:
    """Σ (n − k + 1) p^k q^(n−k) for k = 1 … n. The quotient is 0/0 at p = ½."""
    if p == q:
        return n * (n + 1) // 2 * p**n
    return (n * p * q ** (n + 1) - (n + 1) * p**2 * q**n + p ** (n + 2)) / (p - q) ** 2


def _at_least(n: int, smallest: int) -> None:
    if not isinstance(n, int) or n < smallest:
        raise InputError(f"The number of nodes must be an int of at least {smallest}, not {n!r}.")


def _node_counts(first: ExactForm, second: ExactForm) -> tuple[int, int]:
    if not all(isinstance(form, ExactForm) and form.model == "node" for form in (first, second)):
        raise InputError(
            "Graph operations take the node reliability of each part: a polynomial or closed form."
        )
    return first.element_count, second.element_count
