from collections import Counter

import networkx as nx
import pytest

from netrel import InputError, Options
from netrel.formats.candidate_table import expand_candidates, read_candidates

STRATEGIES = ["optimized", "lowest-degree", "highest-degree", "random"]
DEGREE_KM = 111.195


def along_the_equator(count=7):
    graph = nx.path_graph(count)
    for node in graph:
        graph.nodes[node].update(latitude=0, longitude=node)
    return graph


def test_lengths_and_costs(planned):
    (link,), plan, _ = planned(along_the_equator(), add_links=1, cost_per_km=2, fixed_cost=100)
    assert link.length_km == plan.length_km == pytest.approx(6 * DEGREE_KM, rel=1e-5)
    assert link.cost == plan.cost == pytest.approx(100 + 2 * link.length_km)


def test_planar_coordinates_need_their_unit(planned):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: {"x": 0, "y": 0}, 1: {"x": 3000, "y": 0}, 2: {"x": 3000, "y": 4000}})
    assert planned(graph).links[0].length_km is None
    assert planned(graph, coordinate_unit="m").links[0].length_km == pytest.approx(5)
    links, _, warnings = planned(graph, max_length_km=10)
    assert not links
    assert "--coordinate-unit" in warnings[0]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_keeps_to_the_constraints(planned, strategy):
    given = {"max_length_km": 350, "forbidden_pairs": ["0:3", (6, 3)], "max_new_links_per_node": 1}
    result = planned(along_the_equator(), strategy=strategy, budget=700, cost_per_km=1, **given)
    assert len(result.links) >= 2
    assert all(2 <= abs(int(link.source) - int(link.target)) <= 3 for link in result.links)
    assert not any(pair in ({"0", "3"}, {"3", "6"}) for pair in result.pairs)
    assert max(Counter(end for pair in result.pairs for end in pair).values()) == 1
    assert result.plan.cost <= 700


def test_a_budget_lifts_the_limit_of_three_links(planned):
    assert len(planned(nx.star_graph(12), budget=0.5, fixed_cost=0.1).links) == 5
    assert len(planned(nx.star_graph(12), budget=0.5, fixed_cost=0.1, add_links=2).links) == 2
    with pytest.raises(InputError, match="A budget needs costs"):
        Options.of(budget=10)


def test_one_dear_link_can_beat_a_bargain(planned):
    result = planned(nx.path_graph(12), budget=10, candidates=["0:2:1", "0:11:10"])
    assert result.pairs == [{"0", "11"}]


def test_missing_coordinates_are_reported_and_never_zero(planned):
    graph = along_the_equator()
    graph.nodes[6].clear()
    free = planned(graph, add_links=1, cost_per_km=1)
    assert (free.pairs, free.links[0].length_km, free.links[0].cost) == ([{"0", "6"}], None, None)
    assert "no coordinates: 6" in free.warnings[0]
    limited = planned(graph, add_links=1, max_length_km=10_000)
    assert limited.pairs == [{"0", "5"}]
    assert "without coordinates: 6" in limited.warnings[0]


def test_the_shortest_of_equal_links_wins(planned):
    graph = nx.star_graph(4)
    for node, longitude in enumerate([0, 10, 20, 21, 40]):
        graph.nodes[node].update(latitude=0, longitude=longitude)
    assert planned(graph, add_links=1).pairs == [{"2", "3"}]


def test_availability_of_new_links(planned):
    graph = along_the_equator()
    assert planned(graph, new_link_availability="95%").links[0].availability == 0.95
    link = planned(graph, add_links=1, outages_per_km_year=0.001, repair_hours=10).links[0]
    assert link.availability == pytest.approx(8760 / (8760 + 0.01 * link.length_km))


def test_doubling(planned):
    assert not planned(nx.path_graph(2)).links
    assert len(planned(nx.path_graph(2), allow_parallel=True, add_links=2).links) == 2
    assert len(planned(nx.path_graph(2), candidates=["0:1"]).links) == 1
    assert not planned(nx.path_graph(2), candidates=["0:1"], allow_parallel=False).links


def test_a_table_of_candidates(planned, tmp_path):
    path = tmp_path / "routes.csv"
    path.write_text("From;To;Cost;Availability;Status\nA;D;30;0.5;proposed\nA;D;40;0.99;proposed\nA;C;5;;\n")
    rows = read_candidates(path)
    assert expand_candidates([str(path), "B:D:1"]) == [*rows, "B:D:1"]
    assert Options.of(**Options.of(candidates=rows).to_dict()).candidates == rows
    (link,), _, _ = planned(nx.path_graph("ABCD"), candidates=rows, add_links=1)
    assert (link.source, link.target, link.cost, link.availability) == ("A", "D", 40, 0.99)

    path.write_text("source,target,cost\nA,D,dear\n")
    with pytest.raises(InputError, match=r"routes\.csv, candidate A – D: cost is 'dear'"):
        read_candidates(path)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"candidates": ["A:Z"]}, "candidate A – Z.*no node"),
        ({"candidates": ["A:A"]}, "one node twice"),
        ({"forbidden_pairs": ["A"]}, "write it as SOURCE:TARGET"),
    ],
)
def test_bad_pairs(planned, given, message):
    with pytest.raises(InputError, match=message):
        planned(nx.path_graph("ABCD"), **given)
