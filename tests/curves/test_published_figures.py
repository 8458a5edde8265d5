"""The figures that the papers print, or that were recomputed independently where they only estimate."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import approximations
from netrel.curves import deletion_curve, reliability_curve
from netrel.polynomials import closed_forms, most_reliable, reliability_polynomial
from tests.small_graphs import connected_graphs, crown, with_pendant


@pytest.fixture
def simple_network(shared_data):
    return lambda name: netrel.read(shared_data / "networks" / name, repeated_links="merge")


def test_psi_of_dfn(simple_network):
    dfn = simple_network("zoo-gml/Dfn.gml")
    assert (dfn.node_count, dfn.link_count) == (58, 87)
    assert reliability_curve(dfn).mean_failures_to_disconnect().value == pytest.approx(
        6.8961873644, abs=1e-10
    )
    sampled = deletion_curve(dfn).mean_failures_to_disconnect()
    assert sampled.low < 6.8961873644 < sampled.high < sampled.low + 0.2


def test_the_crown_graph():
    assert reliability_polynomial(crown(50)) == closed_forms.crown(50, "link").to_polynomial()
    curve = reliability_curve(crown(50))
    assert curve.mean_failures_to_disconnect().value == pytest.approx(12.4388677728, abs=1e-10)
    assert 1 - curve.availability_needed(0.99).value == pytest.approx(0.0144692805, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("matpower/case118.m", "13.02", "11.056"),
        ("mtx/USAir97.mtx", "37.04", "36.882"),
        ("mtx/ia-email-EU.mtx", "2.140", "2.139"),
    ],
)
def test_psi_to_first_and_second_order(simple_network, name, first, second):
    network = simple_network(name)
    for formula, printed in (
        (approximations.link_first_order, first),
        (approximations.link_second_order, second),
    ):
        last_digit = 10.0 ** -len(printed.partition(".")[2])
        assert formula(network).mean_failures_to_disconnect() == pytest.approx(float(printed), abs=last_digit)


def test_exact_psi_of_case118(simple_network):
    psi = reliability_curve(simple_network("matpower/case118.m")).mean_failures_to_disconnect()
    assert (psi.method, psi.value) == ("exact", pytest.approx(10.8277463753, abs=1e-10))


@pytest.mark.parametrize(("n", "crossing"), [(5, 0.5), (6, 0.707107), (7, 0.783894), (10, 0.872260)])
def test_where_a_cycle_overtakes_a_cycle_with_a_pendant(n, crossing):
    cycle = reliability_polynomial(nx.cycle_graph(n), "node")
    tailed = reliability_polynomial(with_pendant(nx.cycle_graph(n - 1)), "node")
    assert cycle.crossings(tailed) == pytest.approx([crossing], abs=5e-7)


def test_a_path_joined_to_a_star():
    counts = [0, 9, 27, 76, 123, 126, 84, 36, 9, 1]
    formula = closed_forms.join(closed_forms.path(5, "node"), closed_forms.star(4, "node"))
    graph = nx.full_join(nx.path_graph(5), nx.star_graph(3), rename=("p", "s"))
    assert formula.to_polynomial().coefficients("S") == counts
    assert reliability_polynomial(graph, "node").coefficients("S") == counts


@pytest.mark.parametrize(
    ("terminals", "expected"),
    [
        (None, [2.2869164061396e-2, 2.0030011839338e-8, 2.0000030000012e-17]),
        ((0, 15), [2.8796012533933e-3, 2.0060180892154e-9, 2.000006000018e-18]),
    ],
)
def test_the_dodecahedron(terminals, expected):
    graph, availabilities = nx.dodecahedral_graph(), [0.9, 0.999, 0.999999]
    assert nx.shortest_path_length(graph, 0, 15) == nx.diameter(graph)
    expected = pytest.approx(expected, rel=1e-12, abs=0)
    assert reliability_curve(graph, terminals=terminals).at(availabilities).unreliability == expected
    assert (
        list(map(reliability_polynomial(graph, terminals=terminals).unreliability, availabilities))
        == expected
    )


def test_the_shapes_of_all_graphs_with_7_nodes_and_10_links():
    """Yu, Table 4.2, and §2.3 for the best of them."""
    graphs = [graph for graph in connected_graphs(7, 7) if graph.number_of_edges() == 10]
    polynomials = [reliability_polynomial(graph, "node") for graph in graphs]
    assert Counter(len(polynomial.inflections()) for polynomial in polynomials) == {1: 54, 2: 78}
    assert Counter(len(polynomial.extrema()) for polynomial in polynomials) == {0: 30, 2: 102}
    assert Counter(len(polynomial.fixed_points()) for polynomial in polynomials) == {0: 88, 1: 44}
    # The table has 1,994 pairs that cross. Evaluating on a dense grid finds 1,843, as the exact roots do.
    odds = np.exp(np.linspace(-5, 5, 500))
    values = [np.polynomial.polynomial.polyval(odds, polynomial.working_sets) for polynomial in polynomials]
    on_grid = [int((a > b).any() and (a < b).any()) for a, b in combinations(values, 2)]
    assert [len(a.crossings(b)) for a, b in combinations(polynomials, 2)] == on_grid
    assert sum(on_grid) == 1843
    (everywhere,) = most_reliable(polynomials)
    (best,) = everywhere.candidates
    assert nx.is_isomorphic(graphs[best], nx.complete_bipartite_graph(2, 5))


@pytest.mark.parametrize(
    ("degree", "first", "second", "q99"),
    [(3, 28.856, 25.71, 0.046), (4, 57.32, 54.41, 0.100), (10, 300.13, 296.32, 0.3983)],
)
def test_regular_graphs_of_100_nodes(degree, first, second, q99):
    """Brown, Kolokolnikov and Kooij, Table III."""
    assert approximations.regular_mean_failures_to_disconnect(100, degree, order=1) == pytest.approx(
        first, abs=0.01
    )
    assert approximations.regular_mean_failures_to_disconnect(100, degree, order=2) == pytest.approx(
        second, abs=0.01
    )
    assert 1 - approximations.link_regular(100, degree, order=1).availability_needed(0.99) == pytest.approx(
        q99, abs=1e-3
    )
