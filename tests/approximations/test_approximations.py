import math

import networkx as nx
import numpy as np
import pytest

from netrel import InputError, Network
from netrel import approximations as formulas
from netrel.curves import deletion_curve
from netrel.curves.description import FORMULAS
from netrel.polynomials import reliability_polynomial
from tests.small_graphs import connected_graphs, enumerated, with_pendant

GRID = np.linspace(0.05, 0.95, 19)


@pytest.mark.parametrize("p", [0.3, 0.9])
def test_each_formula_against_its_plain_form(p):
    graph = nx.lollipop_graph(5, 3)
    q, n, d = 1 - p, len(graph), dict(graph.degree)

    def phi(z):
        return sum(z**degree for degree in d.values()) / n

    first = math.prod(1 - q**degree for degree in d.values())
    expected = {
        formulas.link_stochastic: (1 - phi(q)) ** n,
        formulas.link_harmonic: (sum(1 / (1 - q**degree) for degree in d.values()) / n) ** -n,
        formulas.link_first_order: first,
        formulas.link_second_order: first * math.prod(1 - q ** (d[a] + d[b] - 2) * p for a, b in graph.edges),
        formulas.link_bridge_product: p**3 * (1 - q**4) ** 5,
        formulas.node_stochastic: (1 - phi(q)) ** (n * p),
        formulas.node_arithmetic: (1 - p * phi(q)) ** n,
        formulas.node_geometric: math.prod(1 - p * q**degree for degree in d.values()),
        formulas.node_binomial_sum: sum(
            math.comb(n, k) * (1 - phi(1 - k / n)) ** k * p**k * q ** (n - k) for k in range(1, n + 1)
        ),
    }
    for formula, value in expected.items():
        assert formula(graph).reliability(p) == pytest.approx(value, rel=1e-12), formula


def test_the_chain_formula():
    theta = nx.Graph()
    for route in ("ab", "acb", "adefb", "cgh", "gi"):
        nx.add_path(theta, route)
    p, q = 0.8, 0.2
    assert formulas.link_chains(theta).reliability(p) == pytest.approx(
        p**3 * (p**2 + 2 * p * q) * (p**4 + 4 * p**3 * q)
    )
    for graph in (with_pendant(nx.cycle_graph(6)), nx.balanced_tree(2, 2), nx.windmill_graph(2, 3)):
        for p in (0, 0.1, 0.9, 1 - 1e-9, 1):
            exact = enumerated(graph, "link").unreliability(p)
            assert formulas.link_chains(graph).unreliability(p) == pytest.approx(exact, rel=1e-9, abs=0)


def test_parallel_links_count_for_link_failures_only():
    single = nx.cycle_graph(5)
    double = nx.MultiGraph(list(single.edges) * 2)
    for formula in (formulas.link_first_order, formulas.link_second_order):
        assert formula(double).reliability(0.7) == pytest.approx(formula(single).reliability(1 - 0.3**2))
    assert formulas.node_geometric(double).reliability(0.7) == formulas.node_geometric(single).reliability(
        0.7
    )


def test_first_order_with_each_links_own_availability():
    graph = nx.Graph([(0, 1, {"availability": 0.5}), (1, 2, {"availability": 0.8}), (2, 0)])
    expected = (1 - 0.5 * 0.1) * (1 - 0.5 * 0.2) * (1 - 0.2 * 0.1)
    assert math.exp(formulas.first_order_log_reliability(graph, link_availability=0.9)) == pytest.approx(
        expected
    )
    with pytest.raises(InputError, match="terminals"):
        formulas.first_order_log_reliability(graph, terminals=[0, 1])


def test_the_upper_bounds_are_not_bounds():
    graphs = connected_graphs()
    assert len(graphs) == 141
    for network in map(Network.from_networkx, graphs):
        for model, p, lower, upper in (
            ("link", 1e-5, formulas.link_first_order, formulas.link_stochastic),
            ("node", 0.999, formulas.node_geometric, formulas.node_arithmetic),
        ):
            grid = [*GRID, p]
            below, above = lower(network).log_reliability(grid), upper(network).log_reliability(grid)
            exact = list(map(reliability_polynomial(network, model).log_reliability, grid))
            assert (below <= above + 1e-9).all()
            assert (above < exact).any()
    assert formulas.node_geometric(nx.complete_graph(5)).reliability(0.9) == pytest.approx(0.99955, abs=5e-6)


def test_a_million_nodes_neither_overflow_nor_underflow():
    n = 10**6
    ring = Network(range(n), np.column_stack([np.arange(n), np.roll(np.arange(n), 1)]), range(n))
    first_order = formulas.link_first_order(ring)
    assert first_order.log_reliability(0.5) == pytest.approx(n * math.log(0.75))
    assert first_order.unreliability(1 - 1e-13) == pytest.approx(1e-20, rel=1e-9, abs=0)
    assert first_order.mean_failures_to_disconnect() == pytest.approx(math.sqrt(math.pi * n) / 2, rel=1e-5)
    assert formulas.link_chains(ring).mean_failures_to_disconnect() == pytest.approx(2, rel=1e-6)
    # At this size the sum is its largest term, which Stirling's formula gives.
    up = np.linspace(0.89, 0.92, 3001)
    terms = up * np.log(0.9 * (1 - (1 - up) ** 2) / up) + (1 - up) * np.log(0.1 / (1 - up))
    assert formulas.node_binomial_sum(ring).log_reliability(0.9) == pytest.approx(n * terms.max(), abs=1)


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.empty_graph(3), nx.path_graph(2), nx.star_graph(3)])
def test_degenerate_networks_give_probabilities(graph):
    for formula in (*FORMULAS.values(), formulas.node_binomial_sum):
        values = formula(graph).reliability([0, 0.5, 1])
        assert ((values >= 0) & (values <= 1)).all(), formula


def test_critical_availability():
    assert formulas.critical_availability(nx.complete_graph(50), isolated_nodes=2) == pytest.approx(
        1 - (2 / 50) ** (1 / 49)
    )
    assert formulas.critical_availability(nx.empty_graph(3)) is None


def test_regular_graph_formulas_are_the_general_ones():
    graph = nx.random_regular_graph(4, 30, seed=0)
    for order, general in ((1, formulas.link_first_order), (2, formulas.link_second_order)):
        assert formulas.link_regular(30, 4, order=order).reliability(GRID) == pytest.approx(
            general(graph).reliability(GRID)
        )
        integral = formulas.link_regular(10**6, 4, order=order).mean_failures_to_disconnect()
        assert formulas.regular_mean_failures_to_disconnect(10**6, 4, order=order) == pytest.approx(
            integral, rel=1e-4
        )


@pytest.fixture(scope="module")
def erdos_renyi():
    graph = nx.fast_gnp_random_graph(1000, 0.03, seed=1)
    return {model: deletion_curve(graph, model, curve_passes=400) for model in ("link", "node")}


def test_erdos_renyi_formulas_follow_a_sampled_graph(erdos_renyi):
    for model, formula in (("link", formulas.link_erdos_renyi), ("node", formulas.node_erdos_renyi)):
        middle = erdos_renyi[model].availability_needed(0.5).value
        assert formula(1000, 0.03).availability_needed(0.5) == pytest.approx(middle, abs=0.02)
    width = erdos_renyi["node"].transition_width().value
    assert formulas.erdos_renyi_transition_width(1000, 0.03) == pytest.approx(width, rel=0.35)


def test_node_reliability_from_link_reliability(erdos_renyi):
    derived = formulas.node_from_link(erdos_renyi["link"]).reliability(GRID[4:])
    assert derived == pytest.approx(erdos_renyi["node"].at(GRID[4:]).reliability, abs=0.06)
    graph = nx.petersen_graph()
    from_formula = formulas.node_from_link(formulas.link_stochastic(graph))
    assert from_formula.reliability(GRID) == pytest.approx(formulas.node_stochastic(graph).reliability(GRID))
    with pytest.raises(InputError, match="link reliability"):
        formulas.node_from_link(erdos_renyi["node"])


def test_two_erdos_renyi_curves_meet_at_their_crossing():
    first, second = (2000, 0.01), (200, 0.06)
    p = formulas.erdos_renyi_crossing(first, second)
    assert p == pytest.approx(math.log(10) / 8)
    assert formulas.node_erdos_renyi(*first).reliability(p) == pytest.approx(
        formulas.node_erdos_renyi(*second).reliability(p)
    )
    assert formulas.erdos_renyi_crossing((2000, 0.003), second) is None


def test_random_geometric_formula():
    formula = formulas.node_random_geometric(200, 0.15)
    assert formula.reliability(0.5) == pytest.approx((1 - (1 - math.pi * 0.15**2) ** 99) ** 100)
    assert formula.reliability([0, 0.001]).tolist() == [0, 0]


@pytest.mark.parametrize("availability", [-0.1, 99, math.nan])
def test_an_availability_outside_0_to_1_is_refused(availability):
    with pytest.raises(InputError, match="between 0 and 1"):
        formulas.link_stochastic(nx.cycle_graph(4)).reliability(availability)
