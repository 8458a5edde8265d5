"""Failure classes on stored and attached networks."""

import pytest

import netrel
from netrel import Options
from tests.manual import ROOT

FILES = sorted((ROOT / "tests/formats/cases/lookup-table").iterdir())
QUICK = ("--add-links", 0, "--no-curves")


def by_link(stack, name, field):
    return {row["id"]: row[field] for row in stack.client.analysis(name)["links"]}


def test_a_table_among_the_files_is_stored_and_followed(stack, name):
    shown = stack.json("import", *FILES, "--name", name, *QUICK, "--wait")
    local = netrel.analyze(netrel.read(FILES), add_links=0, curves=False).to_dict()
    assert (shown["links"], shown["failureClasses"]) == (local["links"], local["failureClasses"])
    assert shown["defaultKinds"] == local["defaultKinds"]

    stack.cypher(
        "MATCH (:NetworkNode {network: $name})-[r:LINK {id: 'MAIN'}]->() SET r.material = 'PVC'", name=name
    )
    stack.current(name, 2)
    assert by_link(stack, name, "failureClass")["MAIN"] == "material = 'PVC' and size = 'large'"
    stack.netrel("copy", name, f"{name}-copy")
    stack.current(f"{name}-copy")
    assert by_link(stack, f"{name}-copy", "availability") == by_link(stack, name, "availability")

    stack.netrel("run", name, "--clear", "failure-classes", "--wait")
    assert set(by_link(stack, name, "dataOrigin").values()) == {"default"}
    stack.client.undo(name, change=stack.client.changes(name)[0].id)
    stack.current(name)
    assert set(by_link(stack, name, "dataOrigin").values()) == {"class"}


def test_an_attached_graph_has_its_types_as_kinds(stack, name, tmp_path):
    label = name.title().replace("-", "").replace("_", "")
    stack.cypher(
        f"CREATE (:{label} {{id: 'a', isSource: true}})-[:TRANSFORMER {{id: 'T'}}]->(:{label} {{id: 'b'}})"
        f"-[:CABLE {{id: 'C', lengthKm: 2, laid: date('1960-05-01')}}]->(:{label} {{id: 'c'}})"
    )
    (table := tmp_path / "classes.csv").write_text(
        "where,outagesPerYear,outagesPerKmYear,repairHours\n"
        "kind = transformer,0.02,,100\nlaid < 1970,,0.5,10\n,,0.1,10\n"
    )
    links = ("--link-type", "TRANSFORMER", "--link-type", "CABLE")
    stack.netrel("attach", name, "--node-label", label, *links, "--failure-classes", table, *QUICK, "--wait")
    assert by_link(stack, name, "availability") == pytest.approx({"T": 8760 / 8762, "C": 8760 / 8770})
    stack.cypher(f"MATCH (:{label})-[r:CABLE]->() SET r.laid = date('1999-01-01')")
    stack.current(name, 2)
    assert by_link(stack, name, "availability")["C"] == pytest.approx(8760 / 8762)


def test_classes_that_lack_a_repair_time_are_not_stored(stack, name):
    stack.client.store(name, netrel.read(FILES[1:]), Options(add_links=0, curves=False))
    with pytest.raises(netrel.InputError, match=r"'MAIN'.*no repair time"):
        stack.client.queue(name, Options.of(failure_classes=[{"material": "CI", "outagesPerYear": 1}]))


def test_rates_are_fitted_to_a_stored_network(stack, name):
    mains, breaks = (ROOT / "tests/fitting/samples" / one for one in ("mains.csv", "breaks.csv"))
    stack.client.store(name, netrel.read(mains), Options(add_links=0, curves=False))
    assert stack.json("fit", name, breaks, "--by", "material")["rows"] == netrel.fit(
        mains, breaks, "material"
    )
