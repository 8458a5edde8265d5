"""Graphs that are the planner's own, and subgraphs."""

import pytest

from netrel import InputError, Options
from netrel.options.changes import Changes
from netrel_service.client import Filter, Scope
from tests.integration.rings import QUICK, P, path_reliability, ring, ring_reliability

GRID = ("Sub Station", "Odd`Label")
CREATE = """
CREATE (a:`Sub Station` {`asset no`: 1, region: 'north', kind: 'plant',
                         at: point({latitude: 50, longitude: 8})}),
       (b:`Sub Station` {`asset no`: 2, region: 'north', load: 3, at: point({latitude: 51, longitude: 8})}),
       (c:`Odd``Label` {`asset no`: 3, region: 'north', load: 1, built: date('1999-01-02'),
                        availability: 1.0}),
       (d:`Sub Station` {`asset no`: 4, region: 'south'}),
       (a)-[:`FEEDS``TO` {voltage: 380, `up time`: 0.9}]->(b), (b)-[:`FEEDS``TO` {voltage: 220}]->(c),
       (c)-[:`FEEDS``TO` {voltage: 110}]->(a), (c)-[:`FEEDS``TO` {voltage: 380}]->(d), (a)-[:OWNS]->(d)
"""
THEIRS = "MATCH (n:`Sub Station`|`Odd``Label`)"


def everything(stack, without="\0"):
    """Every property and relationship of the planner's graph, less the properties with this prefix."""
    nodes = stack.cypher(f"{THEIRS} RETURN elementId(n) AS key, labels(n) AS kind, properties(n) AS own")
    links = stack.cypher(
        f"{THEIRS}-[r]->() RETURN elementId(r) AS key, type(r) AS kind, properties(r) AS own"
    )
    return {
        row["key"]: (
            row["kind"],
            {key: value for key, value in row["own"].items() if not key.startswith(without)},
        )
        for row in nodes + links
        if row["kind"] != "RECOMMENDED_LINK" or without == "\0"
    }


@pytest.fixture
def grid(stack):
    stack.cypher(CREATE)
    yield Scope(node_labels=GRID, link_types=("FEEDS`TO",), id_property="asset no")
    stack.cypher(f"{THEIRS} DETACH DELETE n")


def test_own_graph(stack, name, grid):
    before = everything(stack)
    flags = {
        "--link-type": "FEEDS`TO",
        "--id-property": "asset no",
        "--node-filter": "region = 'north'",
        "--link-filter": "voltage >= 220",
        "--source-filter": "kind = plant",
        "--link-property": "availability=up time",
        "--node-property": "demand=load",
        "--location-property": "at",
        "--link-availability": P,
        "--node-availability": 1,
    }
    words = [word for pair in [*flags.items(), *(("--node-label", label) for label in GRID)] for word in pair]
    shown = stack.json("attach", name, *words, "--wait")
    assert shown["link"]["reliability"] == pytest.approx(0.9 * P)
    assert shown["demandNotSupplied"]["value"] == pytest.approx(3 * 0.1 + 1 * (1 - 0.9 * P))
    assert list(stack.client.load(name)[0].node_numbers("latitude")[:2]) == [50, 51]
    assert stack.value(f"{THEIRS} RETURN count(n.netrelCriticality)") == 3
    assert stack.value(f"{THEIRS}-[r]->() RETURN count(r.netrelIsBridge)") == 2
    assert everything(stack, without="netrel") == before
    assert stack.json("cypher", "cut-nodes", "--network", name) == [
        {"id": 2, "name": None, "nodesCutOff": 1, "isCurrent": True}
    ]
    assert (
        f"Did you mean {name!r}" in stack.netrel("cypher", "bridges", "--network", name + "x", code=2).stderr
    )
    for change in (
        lambda: stack.client.accept(name, [1]),
        lambda: stack.client.edit(name, Changes(remove_node=("1",))),
    ):
        with pytest.raises(InputError, match="changes no attached graph"):
            change()

    # A node that leaves the network loses its results, and so does its link.
    stack.cypher("MATCH (n:`Odd``Label`) SET n.region = 'east'")
    assert stack.current(name, 2)["linkReliability"] == pytest.approx(0.9)
    assert stack.value(f"{THEIRS} RETURN count(n.netrelCriticality)") == 2
    assert stack.value(f"{THEIRS}-[r]->() RETURN count(r.netrelIsBridge)") == 1

    stack.client.delete(name)
    stack.cypher("MATCH (n:`Odd``Label`) SET n.region = 'north'")
    assert everything(stack) == before


def test_prefixes_do_not_collide(stack, name, grid):
    def part(region):
        return grid.model_copy(update={"node_filters": (Filter(property="region", value=region),)})

    assert stack.client.attach(f"{name}-north", part("north"), QUICK).prefix == "netrel"
    assert stack.client.attach(f"{name}-south", part("south"), QUICK).prefix == "netrel"
    with pytest.raises(InputError, match="same nodes"):
        stack.client.attach(name, grid, QUICK, prefix="netrel")
    stack.cypher(f"{THEIRS} SET n.ownImportance = 'high'")
    with pytest.raises(InputError, match="ownImportance"):
        stack.client.attach(name, grid, QUICK, prefix="own")
    prefix = stack.client.attach(name, grid, QUICK).prefix
    for each in (name, f"{name}-north", f"{name}-south"):
        stack.current(each)
    stack.client.delete(f"{name}-south")
    counts = f"{THEIRS} RETURN [count(n.netrelRevision), count(n.{prefix}Revision), count(n.ownImportance)]"
    assert stack.value(counts) == [3, 4, 4]


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"node_labels": ("Substation",)}, "label 'Substation'"),
        ({"node_labels": GRID[1:]}, "No FEEDS`TO relationship joins two"),
        ({"id_property": "id"}, "property 'id'. They have: asset no, .* --id-property"),
        ({"link_filters": (Filter.parse("volts > 1"),)}, "property 'volts'. They have: up time, voltage"),
        ({"source_filters": (Filter.parse("type = plant"),)}, "property 'type'"),
        ({"link_properties": {"availability": "uptime"}}, "property 'uptime'"),
        ({"node_filters": (Filter.parse('region = "north\' OR true //"'),)}, "No node passes"),
    ],
)
def test_mistyped_definition(stack, grid, wrong, said):
    with pytest.raises(InputError, match=said):
        stack.client.attach("mistyped", grid.model_copy(update=wrong))
    assert "mistyped" not in [state.name for state in stack.client.networks()]


def test_own_graph_may_use_netrels_labels(stack, name):
    stack.cypher(
        "CREATE (:Network:Theirs {name: $name, id: 1})-[:PEERS]->(:Network:Theirs {name: $name, id: 2}), "
        "(:NetworkNode:Theirs {network: $name + '-nodes', id: 'a'})",
        name=name,
    )
    try:
        for taken in (name, f"{name}-nodes"):
            with pytest.raises(InputError, match="that netrel did not make"):
                stack.client.store(taken, ring(3))
        stack.client.attach(f"{name}-peers", Scope(node_labels=("Network",), link_types=("PEERS",)), QUICK)
        assert stack.current(f"{name}-peers")["linkReliability"] == path_reliability(1)
        stack.client.delete(f"{name}-peers")
        assert stack.value("MATCH (n:Theirs) RETURN count(n)") == 3
    finally:
        stack.cypher("MATCH (n:Theirs) DETACH DELETE n")


def test_backslashes_in_names(stack, grid):
    name = "a\\u0060 b\\"
    stack.cypher(f"{THEIRS} SET n += $own", own={name: 1})
    only = grid.model_copy(update={"node_filters": (Filter(property=name, value=1),)})
    assert (
        stack.value(f"MATCH (n) WHERE {only.node_condition('n')} RETURN count(n)", **only.parameters()) == 4
    )


def test_repeated_id_is_named(stack, name, grid):
    stack.client.attach(name, grid.model_copy(update={"id_property": "region"}))
    assert "3 nodes have region 'north'" in stack.settled(name)["error"]


def test_subgraph(stack, name):
    stack.client.store(name, ring(6), QUICK)
    part = Scope(within=name, node_filters=(Filter.parse("id in ['0', '1', '2', '3']"),))
    prefix = stack.client.attach(f"{name}-part", part, Options(link_availability=P, add_links=1)).prefix
    assert stack.current(f"{name}-part")["linkReliability"] == path_reliability(3)
    assert stack.current(name)["linkReliability"] == ring_reliability(6)
    bridges = "MATCH (:NetworkNode {network: $name})-[r:LINK {id: '0'}]->() "
    bridges += f"RETURN [r.netrelIsBridge, r.{prefix}IsBridge]"
    assert stack.value(bridges, name=name) == [False, True]
    assert not stack.client.load(name)[0].link_properties

    stack.client.accept(f"{name}-part", [1])
    assert stack.current(f"{name}-part", 2)["linkReliability"] == ring_reliability(4)
    assert stack.current(name, 2)["linkCount"] == 7
    with pytest.raises(InputError, match="subgraphs"):
        stack.client.delete(name)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("voltage>=220", ("voltage", ">=", 220)),
        ("in service = true", ("in service", "=", True)),
        ("built in region != 'a = b'", ("built in region", "<>", "a = b")),
        ("code = '007'", ("code", "=", "007")),
        ("`a<b` IN [1.5, 'x, y', z]", ("a<b", "in", (1.5, "x, y", "z"))),
    ],
)
def test_filter_syntax(text, parts):
    assert tuple(dict(Filter.parse(text)).values()) == parts


@pytest.mark.parametrize("text", ["north", "a = 1 AND b = 2", "a = 'x' or b = 'y'"])
def test_not_a_filter(text):
    with pytest.raises(InputError, match="filter"):
        Filter.parse(text)
