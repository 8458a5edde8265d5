import networkx as nx
import pytest

import netrel


def one_link(node_properties=None, **properties):
    columns = {name: [value] for name, value in properties.items()}
    return netrel.Network(["a", "b"], [(0, 1)], ["ab"], node_properties or {}, columns)


@pytest.mark.parametrize(
    ("properties", "options", "expected"),
    [
        ({}, {}, 0.001),
        ({"availability": "99.5 %"}, {}, 0.005),
        ({"availability": 0.999999999}, {}, 1e-9),
        ({"unavailability": 1e-20}, {}, 1e-20),
        ({"mtbfHours": 990, "repairHours": 10}, {}, 0.01),
        ({"outagesPerYear": 2, "repairHours": 20}, {}, 40 / 8800),
        ({"lengthKm": 100}, {"outages_per_km_year": 0.02, "repair_hours": 20}, 40 / 8800),
        ({"lengthKm": 100}, {}, 0.001),
        ({"availability": 0.9, "outagesPerYear": 2}, {}, 0.1),
    ],
)
def test_availability_comes_from_the_best_data_given(properties, options, expected):
    result = netrel.reliability(one_link(**properties), node_availability=1, **options)
    assert result.unreliability == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize("value", ["high", 7, -0.1, True, [0.9]])
def test_a_bad_availability_names_its_link(value):
    with pytest.raises(netrel.InputError, match=r"Link 'ab' \(a – b\) has availability .* Give a fraction"):
        one_link(availability=value)


def test_a_failure_rate_without_a_repair_time_is_not_ignored():
    with pytest.raises(netrel.InputError, match="no repair time"):
        netrel.reliability(one_link(outagesPerYear=2))


def test_nodes_are_found_by_id_before_name_and_never_by_an_ambiguous_name():
    assert one_link({"name": ["b", "Paris"]}).find_node("b") == 1
    assert one_link({"name": ["Lyon", "Paris"]}).find_node("Paris") == 1
    with pytest.raises(netrel.InputError, match="2 nodes are named 'Paris'"):
        one_link({"name": ["Paris", "Paris"]}).find_node("Paris")


def test_networkx_graphs_keep_their_keys_attributes_and_parallel_links():
    graph = nx.MultiGraph([((0, 0), 1, {"owner": "A"}), ((0, 0), 1, {"availability": 0.5}), (1, 1, {})])
    network = netrel.Network.from_networkx(graph)
    assert network.notices == ("Self-loops left out: 1.",)
    assert list(network.to_networkx().edges(data=True)) == list(graph.edges(data=True))[:2]
