import json

import networkx as nx
import pytest
from typer.testing import CliRunner

import netrel
from netrel import InputError, Network, what_if
from netrel.network.editing import apply_changes
from netrel.options.changes import Changes
from netrel_service.cli.main import application
from netrel_service.cli.tables.plan import print_plan

LINKS_ONLY = {"link_availability": 0.9, "node_availability": 1}


def test_closing_a_ring():
    graph = nx.path_graph("ABC")
    result = what_if(graph, {"addLink": ["A:C"]}, **LINKS_ONLY)
    assert result.before.combined.reliability == pytest.approx(0.81)
    assert result.after.combined.reliability == pytest.approx(0.972)
    assert result.gain.value == pytest.approx(0.162)
    assert (result.former_bridges, result.former_cut_nodes, result.new_bridges) == (("0", "1"), ("B",), ())
    assert graph.number_of_edges() == 2


def test_harm_is_a_negative_gain():
    result = what_if(nx.cycle_graph("ABCD"), {"removeNode": ["A"], "setLink": {"C:B": "50%"}}, **LINKS_ONLY)
    assert result.after.combined.reliability == pytest.approx(0.45)
    assert result.minutes_saved_per_year < 0
    assert result.new_cut_nodes == ("C",)
    assert "it has 2 components" in what_if(nx.path_graph(3), {"removeLink": ["0:1"]}).warnings[0]


def test_sources_come_and_go():
    changes = {"removeNode": ["A"], "addNode": [{"id": "E", "isSource": True}], "addLink": ["E:B"]}
    result = what_if(nx.path_graph("ABCD"), changes, sources=["A", "D"], **LINKS_ONLY)
    assert result.after.demand_not_supplied.value == pytest.approx(2 * 0.1 * 0.19)
    with pytest.raises(InputError, match="every source"):
        what_if(nx.path_graph("AB"), {"removeNode": ["A"]}, sources=["A"])
    with pytest.raises(InputError, match="terminal cannot be removed"):
        what_if(nx.path_graph("ABC"), {"removeNode": ["A"]}, terminals=["A", "C"])


def test_what_remains_keeps_its_ids_and_properties():
    network = Network(
        ["a:1", "b", "c"],
        [(0, 1), (1, 2), (0, 2)],
        ["new-1", "x", "y"],
        {"latitude": [0, 0, 0], "longitude": [0, 1, 2]},
        {"owner": ["us", "them", None]},
    )
    changes = Changes.of(
        removeLink=["a:1:b"], addNode=["d:0.5"], addLink=["b:c", "c:d:0.9"], setNode={"b": 1}
    )
    changed = apply_changes(network, Changes.of(**json.loads(json.dumps(changes.to_dict()))))
    assert changed.link_ids == ["x", "y", "new-2", "new-3"]
    assert changed.link_properties["owner"] == ["them", None, None, None]
    nan = float("nan")
    assert changed.link_numbers("lengthKm") == pytest.approx([nan, nan, 111.195, nan], rel=1e-5, nan_ok=True)
    assert changed.node_numbers("availability") == pytest.approx([nan, 1, nan, 0.5], nan_ok=True)
    assert "availability" not in network.node_properties


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "Name a change"),
        (["A:C"], "must be a dictionary"),
        ({"addLink": ["A:A"]}, "to itself"),
        ({"addLink": ["A:Z"]}, "no node"),
        ({"addLink": ["A:C:1.5"]}, "availability"),
        ({"addNode": ["A"]}, "already a node"),
        ({"removeLink": ["A:C"]}, "No link joins A and C"),
        ({"removeLink": ["A:B"]}, "2 links join A and B. Give the id of one: 0, 1"),
        ({"setLink": {"7": 0.5}}, "no link with the id '7'"),
    ],
)
def test_bad_changes(changes, message):
    with pytest.raises(InputError, match=message):
        what_if(nx.MultiGraph([("A", "B"), ("A", "B"), ("B", "C")]), changes)


def test_the_command(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("source,target\nA,B\nB,C\n")
    words = [
        "what-if",
        str(path),
        "--add-link",
        "A:C",
        "--link-availability",
        "0.9",
        "--node-availability",
        "1",
    ]
    shown = CliRunner().invoke(application("what-if"), words).stdout
    assert "saves 85,147 minutes" in shown
    assert "No longer single points of failure: A – B, B – C, B." in shown
    result = json.loads(CliRunner().invoke(application("what-if"), [*words, "--json"]).stdout)
    assert result["after"]["link"]["reliability"] == pytest.approx(0.972)


def test_the_plan_on_the_terminal(capsys):
    analysis = netrel.analyze(nx.path_graph("ABCD"), add_links=1, fixed_cost=250)
    links = analysis.recommendations
    print_plan(analysis, {name: name for name in "ABCD"})
    shown = capsys.readouterr().out
    for expected in ("A – D", links[0].reason, "exact", "250", "lowest-degree", "Gain per cost"):
        assert expected in shown
