"""Attached graphs that are not modelled the way netrel would have."""

import pytest

import netrel
from netrel import Options
from netrel_schema.results.cookbook import cookbook
from netrel_schema.results.ready_queries import queries_to_run
from netrel_service.client import Filter, Scope
from tests.integration.rings import QUICK, P, path_reliability

SITES = Scope(node_labels=("Site",), link_types=("TO",))


@pytest.fixture
def create(stack, name):
    yield stack.cypher
    stack.cypher("MATCH (n:Site|Plant|Span) DETACH DELETE n")


def test_a_link_in_both_directions_counts_once(stack, name, create, tmp_path):
    create(
        "CREATE (a:Site {id: 'a'})-[:TO]->(b:Site {id: 'b'})-[:TO]->(c:Site {id: 'c'}), "
        "(c)-[:TO {availability: 0.5}]->(b)-[:TO]->(a)"
    )
    (tmp_path / "rows.csv").write_text("source,target,availability\na,b,\nb,c,\nc,b,0.5\nb,a,\n")
    as_file = netrel.analyze(netrel.read(tmp_path / "rows.csv"), **QUICK.given())
    stack.client.attach(name, SITES, QUICK)
    network = stack.current(name)
    assert network["linkReliability"] == as_file.link.reliability == pytest.approx(P * 0.5)
    assert any("reverse listings folded" in warning for warning in network["warnings"])
    words = "--node-label", "Site", "--link-type", "TO", "--repeated-links", "keep", "--wait"
    assert stack.json("attach", name, *words)["network"]["linkCount"] == 4


def test_links_as_nodes_and_ids_within_labels(stack, name, create):
    create(
        """
        CREATE (p:Plant {id: 1, isSource: true}), (a:Site {id: 1}), (b:Site {id: 2}),
               (p)-[:TO]->(:Span {id: 'x', availability: 0.9, breakerAt: 'from'})-[:TO]->(a),
               (a)<-[:TO]-(:Span {id: 'y', switchAt: [2]})-[:TO]->(b), (:Span {id: 'loose'})-[:TO]->(b)
        """
    )
    words = ["--node-label", "Site", "--node-label", "Plant", "--link-type", "TO", "--link-label", "Span"]
    assert "--id-with-label" in stack.netrel("attach", name, *words, "--wait", code=2).stderr
    options = "--id-with-label", "--link-availability", P, "--repair-hours", 4, "--wait"
    shown = stack.json("attach", name, *words, *options)
    assert shown["link"]["reliability"] == pytest.approx(0.9 * P)
    assert [(link["breakerAt"], link["switchAt"]) for link in shown["links"]] == [
        (["Plant:1"], None),
        (None, ["Site:2"]),
    ]
    assert any("'loose'" in warning for warning in shown["warnings"])
    queries = queries_to_run(stack.network(name))
    rows = {title: stack.cypher(queries[title], network=name) for title in cookbook()}
    assert [row["id"] for row in rows["bridges"]] == ["x", "y"]
    assert [row["id"] for row in rows["cut-nodes"]] == ["Site:1"]
    assert {"x", "y"} <= {row["id"] for row in rows["faults"]}
    stack.client.delete(name)
    assert stack.value("MATCH (s:Span) RETURN count(s.netrelRevision)") == 0


def test_cartesian_points_and_durations(stack, name, create):
    create(
        "CREATE (:Site {id: 1, at: point({x: 0, y: 0})})-[:TO {mtbfHours: duration('P3DT18H'), "
        "mend: duration('PT600M')}]->(:Site {id: 2, at: point({x: 3, y: 4})})"
    )
    scope = SITES.model_copy(update={"location_property": "at", "link_properties": {"repairHours": "mend"}})
    stack.client.attach(name, scope, QUICK)
    assert stack.current(name)["linkReliability"] == pytest.approx(90 / (90 + 10))
    assert list(stack.client.load(name)[0].node_numbers("y")) == [0, 4]


def test_values_that_a_filter_cannot_compare_are_reported(stack, name, create):
    create("CREATE (a:Site {id: 1})-[:TO {kv: 380}]->(b:Site {id: 2}), (a)-[:TO {kv: '380'}]->(b)")
    stack.client.attach(name, SITES.model_copy(update={"link_filters": (Filter.parse("kv >= 220"),)}), QUICK)
    network = stack.current(name)
    assert network["linkReliability"] == path_reliability(1)
    assert any(
        "cannot compare 220 with the values of 1 link, such as '380'" in w for w in network["warnings"]
    )


def test_recommendations_without_relationships(stack, name, create):
    create("CREATE (:Site {id: 1})-[:TO]->(:Site {id: 2})-[:TO]->(:Site {id: 3})")
    hops = "MATCH path = shortestPath((:Site {id: 1})-[*]-(:Site {id: 3})) RETURN length(path)"
    stack.client.attach(name, SITES, Options(add_links=1))
    stack.current(name)
    assert stack.value(hops) == 1
    stack.netrel(
        "attach", name, "--node-label", "Site", "--link-type", "TO", "--no-recommended-links", "--wait"
    )
    assert stack.value(hops) == 2
    (row,) = stack.json("cypher", "links-to-add", "--network", name)
    assert {row["source"], row["target"]} == {"1", "3"}
