"""Every protection against the listing of states, and the default routes against all routes."""

import itertools

import networkx as nx
import numpy as np
import pytest

import netrel
from netrel import InputError, Network, Options
from netrel.problem import Problem
from tests.supply.listing import Listing, supply_problem

QUICK = {"add_links": 0, "curves": False}


def example(seed, downs=(0.0, 0.002, 0.03, 0.1, 0.35, 1.0)):
    """A multigraph with risk groups, and every pair of its nodes under every protection."""
    problem, random = supply_problem(seed, downs, links=8), np.random.default_rng(seed)
    members = problem.group_links.tolist()
    network = Network(
        list("abcde"[: problem.node_count]),
        problem.link_ends,
        node_properties={"unavailability": problem.node_down},
        link_properties={
            "unavailability": problem.link_down,
            "lengthKm": random.integers(0, 9, problem.link_count),
        }
        | {"riskGroups": [[g for at, g in members if at == link] for link in range(problem.link_count)]},
    )
    services = [
        {"source": source, "target": target, "protection": protection, "traffic": random.integers(5)}
        for source, target in itertools.combinations(random.permutation(network.node_ids), 2)
        for protection in ("rerouted", "none", "1+1")
    ]
    groups = {str(group): 1 - problem.group_down[group] for _, group in members}
    return network, {"services": services, "risk_groups": groups}


def outcomes(network, given, rows):
    """The listing, and in each state whether each service is down."""
    listing = Listing(Problem.of(network, Options.of(**given)))

    def is_down(row):
        if row["protection"] == "rerouted":
            start = np.array(network.node_ids) == row["source"]
            return ~listing.reached(start[:, None])[network.find_node(row["target"])]
        routes = [row[name] for name in ("routeLinks", "backupRouteLinks") if row[name]]
        works = [listing.link_up[list(map(int, route))].all(axis=0) for route in routes]
        return ~np.any([np.zeros(listing.up.shape[1], bool), *works], axis=0)

    return listing, np.array(list(map(is_down, rows)))


@pytest.mark.parametrize("seed", [seed for seed in range(70) if supply_problem(seed).node_count > 1])
def test_against_the_listing_of_states(seed):
    network, given = example(seed)
    found = netrel.analyze(network, **given, **QUICK)
    rows = list(found.services)
    listing, down = outcomes(network, given, rows)
    expected, traffic = listing.mean(down), np.array([row["traffic"] for row in rows])
    assert [row["unavailability"] for row in rows] == pytest.approx(expected, rel=1e-10, abs=1e-14)
    assert {row["method"] for row in rows} == {"exact"}
    lost = traffic @ expected
    assert found.traffic_not_served.value == pytest.approx(lost)
    removed = [lost - listing.mean(traffic @ down, at, 0) for at in range(len(listing.up))]
    elements = [*found.nodes, *found.links, *(group.to_dict() for group in found.risk_groups)]
    shares = [row["serviceCriticality"] for row in elements]
    assert shares == pytest.approx(np.array(removed) / (lost or 1), abs=1e-10)

    certain = Listing(listing.problem.with_down(np.floor(listing.problem.down)))
    for row, outcome in zip(rows, down, strict=True):
        fatal = [
            str(at)
            for at in range(network.link_count)
            if certain.mean(outcome, network.node_count + at, 1) > certain.mean(outcome)
        ]
        assert (row["dependsOn"] or []) == fatal


def test_sampled_intervals_hold():
    held = []
    for seed in (seed for seed in range(40) if supply_problem(seed).node_count > 2):
        network, given = example(seed, downs=(0.0, 0.1, 0.2, 0.35))
        truth = netrel.analyze(network, **given, **QUICK)
        found = netrel.analyze(network, method="sampled", samples=2000, seed=seed, **given, **QUICK)
        low, high = (found.services.columns[f"unavailability{end}"] for end in ("Low", "High"))
        exact = truth.services.columns["unavailability"]
        held += [*((low - 1e-12 <= exact) & (exact <= high + 1e-12))[::3]]
        lost = found.traffic_not_served
        held.append(lost.low - 1e-12 <= truth.traffic_not_served.value <= lost.high + 1e-12)
    assert np.mean(held) >= 0.95


def test_default_routes_are_the_shortest_that_share_least():
    shared = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        ends = [random.choice(7, 2, replace=False) for _ in range(10)]
        lengths = random.integers(0, 20, len(ends))
        network = Network(list("abcdefg"), ends, link_properties={"lengthKm": lengths})
        graph = network.to_networkx()
        services = [{"source": "a", "target": "g", "protection": kind} for kind in ("none", "1+1")]
        alone, protected = netrel.analyze(network, services=services, **QUICK).services
        paths = [
            {part for step in path for part in step} for path in nx.all_simple_edge_paths(graph, "a", "g")
        ]
        if not paths:
            assert (alone["unavailability"], protected["route"]) == (1, None)
            continue

        def length(path, lengths=lengths):
            return sum(lengths[int(part)] for part in path if part.isdigit())

        def rank(one, other, length=length):
            return len(one & other), length(one) + length(other)

        assert length(alone["routeLinks"]) == min(map(length, paths))
        chosen = [{*protected[name], *protected[f"{name}Links"]} for name in ("route", "backupRoute")]
        assert all(route in paths for route in chosen)
        assert rank(*chosen) == min(rank(one, other) for one in paths for other in paths)
        assert length(chosen[0]) <= length(chosen[1])
        shared += protected["shared"] is not None
    assert shared > 10


def three_ways():
    """From s to t by a, b or c, the last the longest. The first two leave s in one duct."""
    graph = nx.Graph()
    for middle, km in (("a", 1), ("b", 2), ("c", 5)):
        graph.add_edge("s", middle, id=f"s{middle}", lengthKm=km, riskGroups="duct" if km < 5 else None)
        graph.add_edge(middle, "t", id=f"{middle}t", lengthKm=km)
    return graph


def protected(**row):
    given = {"risk_groups": {"duct": 0.999}, "node_availability": 1}
    found = netrel.analyze(
        three_ways(), services=[{"source": "s", "target": "t", "protection": "1+1", **row}], **given, **QUICK
    )
    return next(iter(found.services)), " ".join(found.warnings)


def test_the_default_backup_keeps_out_of_the_routes_duct():
    row, warnings = protected()
    assert (row["route"], row["backupRoute"], row["shared"]) == (list("sat"), list("sct"), None)
    assert "share" not in warnings
    assert protected(route="s;b;t")[0]["backupRoute"] == list("sct")


def test_what_a_shared_duct_costs_is_said():
    row, warnings = protected(
        id="leased", route="s > a > t", backupRoute=["sb", "bt"], targetAvailability="99.99%"
    )
    both = (1 - 0.999**2) ** 2
    assert row["unavailability"] == pytest.approx(0.001 + 0.999 * both)
    assert row["sharedDowntimeMinutesPerYear"] == pytest.approx(525_600 * (row["unavailability"] - both))
    assert (row["shared"], row["meetsTarget"]) == (["risk group duct"], False)
    assert "costs leased most: 526 of its 528 minutes a year, through risk group duct" in warnings


@pytest.mark.parametrize("route", ["s-b-t", "t;b;s", "b", "sb,bt", "bt sb", ["s", "b", "t"], "s – b – t"])
def test_the_ways_to_write_a_route(route):
    assert protected(route=route)[0]["routeLinks"] == ["sb", "bt"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"target": "x"}, "Row 1 of the services, service s – x: The network has no node"),
        ({"target": "s"}, "same node"),
        ({"id": "one", "route": "s;a;b;t"}, "service 'one': its route is no path. No link joins a and b"),
        ({"backupRoute": ["sa", "bt"]}, "its backup route is no path. Its links do not lead"),
        ({"route": "s;q;t"}, "no node with the id or name 'q'"),
        ({"protection": "2+2"}, "Row 1 of the services: protection is '2\\+2'"),
        ({"traffic": -1}, "Row 1 of the services: traffic"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(InputError, match=message):
        protected(**row)


def test_targets_ids_and_what_is_not_used():
    services = ["0:1", "0:1:3", {"source": 0, "target": 2, "route": [0, 1, 2], "targetAvailability": 0.998}]
    found = netrel.analyze(
        nx.path_graph(3), services=services, target_availability=0.999, node_availability=1, **QUICK
    )
    assert [(row["id"], row["meetsTarget"]) for row in found.services] == [
        ("0–1", True),
        ("0–1#2", True),
        ("0–2", True),
    ]
    assert found.question == "services"
    assert any("Routes are not used for 1 service" in text for text in found.warnings)
    assert found.to_dict()["services"][1]["traffic"] == 3
    with pytest.raises(InputError, match="2 services have this id"):
        netrel.analyze(nx.path_graph(2), services=[{"id": 1, "source": 0, "target": 1}] * 2)
    assert "are not used" in netrel.analyze(nx.path_graph(2), protection="1+1", **QUICK).warnings[0]


def test_all_pairs_agree_with_one_run_each():
    network = netrel.read("topohub:sndlib/polska")
    rows = list(netrel.analyze(network, services="all-pairs", **QUICK).services)
    assert len(rows) == 66
    for row in rows:
        alone = netrel.reliability(network, terminals=[row["source"], row["target"]])
        assert row["unavailability"] == pytest.approx(alone.unreliability, rel=1e-10)
