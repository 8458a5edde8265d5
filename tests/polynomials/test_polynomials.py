import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netrel import InputError
from netrel.polynomials import (
    BestRange,
    Polynomial,
    closed_forms,
    connected_set_bound,
    connected_set_counts,
    estimated_f_coefficients,
    log_spanning_tree_count,
    most_reliable,
    reliability_polynomial,
    spanning_tree_count,
)
from netrel.polynomials.roots import sign_changes
from tests.small_graphs import connected_graphs, crown, enumerated, random_multigraph, with_pendant

FAMILIES = {
    closed_forms.path: (1, nx.path_graph),
    closed_forms.star: (1, lambda n: nx.star_graph(n - 1)),
    closed_forms.cycle: (3, nx.cycle_graph),
    closed_forms.complete: (1, nx.complete_graph),
    closed_forms.crown: (3, crown),
    closed_forms.complete_with_pendant: (2, lambda n: with_pendant(nx.complete_graph(n - 1))),
    closed_forms.star_with_pendant: (3, lambda n: with_pendant(nx.star_graph(n - 2), 1)),
    closed_forms.cycle_with_pendant: (4, lambda n: with_pendant(nx.cycle_graph(n - 1))),
}


def assert_same(form, expected):
    assert form.to_polynomial() == expected
    for p in (0, 1e-9, 0.3, 0.5, 0.999999, 1):
        exact = expected.value(Fraction(str(p)), 1 - Fraction(str(p)))
        assert form.reliability(p) == pytest.approx(float(exact), rel=1e-14, abs=0)
        assert form.unreliability(p) == pytest.approx(float(1 - exact), rel=1e-14, abs=0)


@pytest.mark.parametrize("model", ["link", "node"])
@pytest.mark.parametrize("family", FAMILIES)
def test_families_match_enumeration(family, model):
    smallest, build = FAMILIES[family]
    for n in range(smallest, 6 if model == "link" else 9):
        assert_same(family(n, model), enumerated(build(n), model))
    with pytest.raises(InputError, match="at least"):
        family(smallest - 1, model)


def test_families_with_one_model():
    assert_same(closed_forms.tree(7, "link"), enumerated(nx.balanced_tree(2, 2), "link"))
    for sides in ((1, 1), (2, 5), (4, 4)):
        expected = enumerated(nx.complete_bipartite_graph(*sides), "node")
        assert_same(closed_forms.complete_bipartite(*sides, "node"), expected)
    with pytest.raises(InputError, match="no closed form"):
        closed_forms.tree(7, "node")


@pytest.mark.parametrize("seed", range(8))
def test_graph_operations_match_enumeration(seed):
    g, h = nx.gnp_random_graph(1 + seed % 4, 0.6, seed), nx.gnp_random_graph(3 - seed % 3, 0.6, seed + 50)
    parts = enumerated(g, "node"), enumerated(h, "node")
    assert_same(closed_forms.disjoint_union(*parts), enumerated(nx.disjoint_union(g, h), "node"))
    assert_same(closed_forms.join(*parts), enumerated(nx.full_join(g, h, rename=("g", "h")), "node"))
    assert_same(
        closed_forms.lexicographic_product(*parts), enumerated(nx.lexicographic_product(g, h), "node")
    )


def test_the_thesis_lexicographic_formula_is_wrong():
    half, outer, inner = Fraction(1, 2), closed_forms.cycle(4, "node"), closed_forms.path(3, "node")
    assert closed_forms.lexicographic_product(outer, inner).value(half, half) == Fraction(3993, 4096)
    assert outer.value(inner.value(half, half), 1 - inner.value(half, half)) == Fraction(237, 256)


def test_a_million_nodes_neither_overflow_nor_underflow():
    n = 10**6
    assert closed_forms.tree(n, "link").log_reliability(0.5) == pytest.approx((n - 1) * math.log(0.5))
    assert closed_forms.cycle(n, "node").log_reliability(0.5) == pytest.approx(
        math.log(n * (n - 1) + 1) - n * math.log(2), rel=1e-12
    )
    assert closed_forms.crown(n, "link").unreliability(1 - 1e-12) == pytest.approx(1e-18, rel=1e-4, abs=0)


@pytest.mark.parametrize("model", ["link", "node"])
@pytest.mark.parametrize("terminals", [None, (0, 1)])
def test_polynomials_match_enumeration(model, terminals):
    for seed in range(15):
        graph = random_multigraph(seed)
        assert reliability_polynomial(graph, model, terminals=terminals) == enumerated(
            graph, model, terminals
        )


@given(st.lists(st.integers(0, 50), min_size=1, max_size=9), st.fractions(0, 1, max_denominator=50))
def test_all_forms_are_one_function(counts, p):
    polynomial, q, m = Polynomial("link", tuple(counts)), 1 - p, len(counts) - 1

    def total(form, term):
        return sum(value * term(k) for k, value in enumerate(polynomial.coefficients(form)))

    assert {
        total("N", lambda k: p**k * q ** (m - k)),
        total("F", lambda k: q**k * p ** (m - k)),
        1 - total("C", lambda k: q**k * p ** (m - k)),
        total("p", lambda k: p**k),
        total("q", lambda k: q**k),
    } == {polynomial.value(p, q)}
    assert polynomial.average_reliability() == total("p", lambda k: Fraction(1, k + 1))


@given(st.lists(st.fractions(0, 1, max_denominator=16), max_size=8))
def test_sign_changes_are_the_roots_of_odd_multiplicity(roots):
    coefficients = np.array([1], dtype=object)
    for root in roots:
        factor = np.array([-root.numerator, root.denominator - root.numerator], dtype=object)
        coefficients = np.convolve(coefficients, factor)
    expected = sorted(float(root) for root in set(roots) - {0, 1} if roots.count(root) % 2)
    assert sign_changes(coefficients.tolist()) == pytest.approx(expected, abs=1e-15)


def test_single_coefficients_and_the_degree_bound():
    tight = 0
    for graph in connected_graphs(1, 6):
        exact = enumerated(graph, "node").working_sets
        known = connected_set_counts(graph)
        assert known == {k: exact[k] for k in (1, 2, 3, len(graph) - 1, len(graph)) if 0 < k <= len(graph)}
        for size in range(2, len(graph) + 1):
            assert exact[size] <= connected_set_bound(graph, size)
            tight += exact[size] == connected_set_bound(graph, size) < math.comb(len(graph), size)
    assert tight > 100


def test_spanning_trees():
    for seed in range(30):
        graph = random_multigraph(seed, links=8)
        count = [*enumerated(graph, "link").working_sets, *[0] * 6][len(graph) - 1]
        assert spanning_tree_count(graph) == count
        assert math.exp(log_spanning_tree_count(graph)) == pytest.approx(count)
    assert spanning_tree_count(nx.complete_graph(30)) == 30**28


def test_estimated_f_coefficients_expand_the_stochastic_formula():
    graph = nx.lollipop_graph(4, 3)
    n, m = len(graph), graph.number_of_edges()
    base = np.array([1] + [Fraction(-count, n) for count in nx.degree_histogram(graph)[1:]])
    powers = np.array([1], dtype=object)
    for _ in range(n):
        powers = np.convolve(powers, base)
    estimated = Polynomial("link", tuple(estimated_f_coefficients(graph, m)[::-1]))
    assert estimated.coefficients("q") == powers[: m + 1].tolist()
    assert estimated_f_coefficients(nx.petersen_graph(), 3) == [1, 15, 105, 445]


def test_best_among_candidates():
    ring, tailed = nx.cycle_graph(5), with_pendant(nx.cycle_graph(4))
    twin = closed_forms.cycle_with_pendant(5, "node").to_polynomial()
    assert most_reliable([ring, tailed, nx.path_graph(5), twin], "node") == [
        BestRange(0, 0.5, (1, 3)),
        BestRange(0.5, 1, (0,)),
    ]
    assert most_reliable([tailed, ring], "link") == [BestRange(0, 1, (1,))]
    with pytest.raises(InputError, match="mix link and node"):
        most_reliable([ring, twin])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sampled"}, "always exact"),
        ({"min_survivors": 2}, "min survivors"),
        ({"model": "x"}, "link"),
    ],
)
def test_what_a_polynomial_cannot_honour_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        reliability_polynomial(nx.cycle_graph(4), **options)
