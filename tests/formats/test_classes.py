"""Failure data by class of asset, the kinds that readers give, and demand that follows a pattern."""

import json
import operator
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netrel
from netrel import InputError, Network, Options
from netrel.problem.asset_classes import asset_classes
from netrel.problem.availability import own_link_unavailability
from tests.formats.comparing import link_values, noticed, workbook_of, zip_of

CASES = Path(__file__).parent / "cases"
MAINS = "id,source,target,Material,diameter,lengthKm\nP1,A,B,CI,150,2\nP2,B,C,ci,300,1\nP3,C,A,PVC,150,4\n"
BY_MATERIAL = "material,Breaks per km per year,Repair time (h)\nCI,0.4,10\nPVC,0.01,5\n"


def down(faults, hours):
    return faults * hours / (8760 + faults * hours)


def downs(network, **options):
    analysis = netrel.analyze(network, add_links=0, curves=False, **options)
    return [1 - row["availability"] for row in analysis.links]


def test_a_table_among_the_files_is_recognised():
    network = netrel.read(sorted((CASES / "lookup-table").iterdir()))
    analysis = netrel.analyze(network, add_links=0).with_columns(network, "material", "lengthKm")
    main, riser = analysis.links
    assert [1 - main["availability"], 1 - riser["availability"]] == pytest.approx(
        [down(0.15 * 10, 16), down(0.03 * 0.02, 16)]
    )
    assert (main["material"], main["lengthKm"], main["dataOrigin"]) == ("CI", 10, "class")
    assert main["failureClass"] == "material = 'CI' and size = 'large'"
    assert [(one.count, one.length_km) for one in analysis.failure_classes if one.count] == [
        (1, 10),
        (1, 0.02),
    ]
    with pytest.raises(InputError, match="no property 'colour'"):
        analysis.with_columns(network, "colour")


@pytest.mark.parametrize(
    "table",
    [
        BY_MATERIAL,
        "Rates of 2024\n\nMaterial;Breaks per 100 km per year;MTTR (min)\nCI;40,0;600\nPVC;1,0;300\n",
        "name,where,outagesPerKmYear,repairHours\niron,material = 'CI',0.4,10\nrest,,0.01,5\n",
        "material,vendor,outagesPerKmYear,repairHours,Notes\nCI,X,0.4,10,old\n,Y,0.01,5,\n",
        "material,diameter,outagesPerKmYear,repairHours\nCI,<200,0.4,10\nCI,200-400,0.4,10\nother,any,0.01,5\n",
    ],
)
def test_everyday_tables_give_the_same(read_text, tmp_path, table):
    expected = pytest.approx([down(0.8, 10), down(0.4, 10), down(0.04, 5)])
    assert downs(read_text(MAINS, others={"rates.csv": table})) == expected
    if "vendor" not in table:
        assert downs(read_text(MAINS), failure_classes=tmp_path / "rates.csv") == expected


def test_a_sheet_or_a_file_in_an_archive_is_recognised(read_text, tmp_path):
    rows = {
        name: [line.split(",") for line in text.splitlines()]
        for name, text in (("Mains", MAINS), ("Rates", BY_MATERIAL))
    }
    expected = downs(read_text(MAINS, others={"rates.csv": BY_MATERIAL}))
    assert downs(read_text(workbook_of(**rows), "water.xlsx")) == expected
    assert downs(read_text(MAINS), failure_classes=tmp_path / "water.xlsx") == expected
    assert downs(read_text(zip_of({"links.csv": MAINS, "rates.csv": BY_MATERIAL}), "water.zip")) == expected


def test_own_data_then_classes_then_options_then_the_default():
    network = Network(
        list("abcde"),
        [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)],
        link_properties={
            "kind": ["line", "line", "line", "transformer", "switch"],
            "material": ["CI", "CI", "DI", "CI", None],
            "lengthKm": [1, 1, 1, 1, 1],
            "outagesPerYear": [3, None, None, None, None],
        },
    )
    classes = [
        {"where": "material = 'CI'", "outagesPerKmYear": 2, "repairHours": 20},
        {"type": "Trafo", "mtbfHours": 900, "repairHours": 100},
    ]
    analysis = netrel.analyze(network, failure_classes=classes, outages_per_km_year=1, repair_hours=4)
    assert [1 - row["availability"] for row in analysis.links] == pytest.approx(
        [down(3, 20), down(2, 20), down(1, 4), 0.1, 0.001]
    )
    assert [row["dataOrigin"] for row in analysis.links] == ["own", "class", "options", "class", "default"]


@given(st.integers(0, 10_000))
def test_each_link_takes_the_first_row_that_matches(seed):
    random, count = np.random.default_rng(seed), 30
    columns = {"size": random.integers(1, 6, count).tolist(), "age": random.integers(1, 6, count).tolist()}
    network = Network(range(count + 1), [(at, at + 1) for at in range(count)], link_properties=columns)
    signs = {"<": operator.lt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
    rules = [
        [(name, random.choice(list(signs)), random.integers(1, 6)) for name in columns] for _ in range(4)
    ]
    classes = [
        {"where": " and ".join("{} {} {}".format(*test) for test in rule), "unavailability": (at + 1) / 100}
        for at, rule in enumerate(rules)
    ]

    def first(link):
        matches = [
            all(signs[sign](columns[name][link], bound) for name, sign, bound in rule) for rule in rules
        ]
        return (matches.index(True) + 1) / 100 if any(matches) else np.nan

    found = own_link_unavailability(network, Options.of(failure_classes=classes))
    np.testing.assert_allclose(found, list(map(first, range(count))))


def test_nodes_have_classes_too(samples, tmp_path):
    (table := tmp_path / "rates.csv").write_text("Type,Outages per year,Repair time (h)\nReservoir,0.1,48\n")
    nodes = netrel.analyze(netrel.read(samples / "ring.inp", table), add_links=0).nodes
    (reservoir,) = (row for row in nodes if row["dataOrigin"] == "class")
    assert 1 - reservoir["availability"] == pytest.approx(down(0.1, 48))


def test_a_class_that_matches_nothing_is_reported(read_text):
    classes = [{"materiel": "CI", "availability": 0.9}, {"material": "AC", "availability": 0.9}]
    notes = netrel.analyze(read_text(MAINS), failure_classes=classes).notes
    unknown, empty = (one for one in notes if one.code == "class-unused")
    assert (unknown.weight, "'materiel'" in unknown.words, "'AC'" in empty.words) == ("decisive", True, True)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (BY_MATERIAL.replace("0.01", "O.01"), r"rates\.csv, line 3: .*'O.01'"),
        ("where,availability\nmaterial CI,0.9\n", r"rates\.csv, line 2: .*not a filter"),
        ("material,availability\nCI,0.9\nPVC,\n", r"rates\.csv, line 3: .*no failure data"),
        ("colour,availability\nred,0.9\nblue,0.8\n", "no node or link has 'colour'"),
    ],
)
def test_a_bad_table_is_refused(read_text, table, message):
    with pytest.raises(InputError, match=message):
        read_text(MAINS, others={"rates.csv": table})


def test_the_classes_that_a_network_has(read_text):
    options = Options.of(failure_classes=[{"material": "CI", "availability": 0.9}])
    classes = asset_classes(read_text(MAINS), options, "diameter")
    assert [(one.where, one.count, one.length_km, one.default_count) for one in classes.found] == [
        ("diameter = 150", 2, 6, 1),
        ("diameter = 300", 1, 1, 0),
    ]
    assert [(one.count, one.length_km) for one in classes.in_force] == [(2, 3)]


def test_readers_give_kinds(read_text):
    assert set(link_values(netrel.read(CASES / "pandapower-json"), "kind")) == {
        "line",
        "switch",
        "transformer",
    }
    two = read_text("source,target\nA,B\n", "lines.csv", {"transformers.csv": "source,target\nB,C\n"})
    assert link_values(two, "kind") == [None, "transformer"]
    typed = read_text("source,target,Type\nA,B,Pump\nB,C,PIPE\n")
    assert link_values(typed, "kind") == ["pump", "pipe"]


def demands(network):
    return dict(zip(network.node_ids, np.nan_to_num(network.node_numbers("demand")).tolist(), strict=True))


def test_demand_is_the_mean_of_its_pattern(read_text):
    text = (CASES / "epanet-pattern-carries-demand/net.inp").read_text()
    assert demands(read_text(text, "a.inp")) == {"houses": 100, "works": 900, "R": 0}
    assert demands(read_text(text, "a.inp", demand_patterns=False))["works"] == 1
    usual = text.replace("[OPTIONS]", "1 1 2\n1 6\n[DEMANDS]\nworks 2 shift\nworks 5\n[OPTIONS]")
    assert demands(read_text(usual, "a.inp")) == {"houses": 300, "works": 1815, "R": 0}
    assert demands(read_text(usual.replace("Units", "Pattern shift\nUnits"), "a.inp"))["houses"] == 90_000
    assert noticed(read_text(text.replace("1 shift", "1 night"), "a.inp"), "no pattern 'night'")


def test_wntr_has_patterns_too(samples, read_text):
    model = json.loads((samples / "ring.wntr.json").read_text())
    node = next(node for node in model["nodes"] if node["node_type"] == "Junction")
    node["demand_timeseries_list"] = [{"base_val": 2, "pattern_name": "shift"}]
    model["patterns"] = [{"name": "shift", "multipliers": [1, 4]}]
    assert (
        demands(read_text(json.dumps(model), "a.json"))[node["name"]]
        == 2 * 2.5 * model["options"]["hydraulic"]["demand_multiplier"]
    )


def test_the_largest_consumer_of_net3(shared_data):
    demand = demands(netrel.read(shared_data / "networks/epanet/Net3.inp"))
    assert round(demand["203"] / sum(demand.values()), 2) == 0.41


@pytest.mark.parametrize(("old", "new", "line"), [("", "", 7), ("42O,0.9", "420,O.9", 7)])
def test_a_mistyped_count_or_demand_is_refused(samples, read_text, old, new, line):
    nodes = (CASES / "mistyped-customers/feeder.nodes.csv").read_text().replace(old, new)
    with pytest.raises(InputError, match=rf"nodes\.csv, line {line}: '(Customers|Demand \(MW\))' is"):
        read_text((samples / "feeder.csv").read_text(), others={"nodes.csv": nodes})
