"""Tables of services as planners keep them, and the demands that come with a network."""

import json

import networkx as nx
import openpyxl
import pytest
from typer.testing import CliRunner

import netrel
from netrel import InputError
from netrel.formats.service_table import read_services
from netrel_service.cli.main import application
from tests.manual import ROOT

RING = nx.cycle_graph("abcd")
QUICK = {"add_links": 0, "curves": False}
FIELDS = ("id", "source", "target", "traffic", "protection", "targetAvailability", "route")
EXPECTED = [("s1", "a", "c", 2.5, "1+1", 0.9999, list("abc")), ("s2", "b", "d", 1, "rerouted", None, None)]


def read(path):
    found = netrel.analyze(RING, services=path, **QUICK)
    return [tuple(row[field] for field in FIELDS) for row in found.services]


@pytest.mark.parametrize(
    "text",
    [
        "id,source,target,traffic,protection,targetAvailability,route\ns1,a,c,2.5,1+1,0.9999,a;b;c\ns2,b,d,,,,\n",
        "Circuit;From;To;Bandwidth (Gbps);Protection;SLA (%);Working path\r\n"
        "s1;a;c;2,5;Protected;99,99;a > b > c\r\ns2;b;d;1;Restoration;;\r\n",
        "Our circuits\n\nService ID,A end,Z end,Traffic,Resilience,Target,Via,Customer\n"
        "s1,a,c,2.5,1 + 1,99.99%,b,Mill\ns2,b,d,1,,,,Dairy\n",
    ],
)
def test_everyday_tables(tmp_path, caplog, text):
    (tmp_path / "circuits.csv").write_text(text, "utf-8-sig")
    assert read(tmp_path / "circuits.csv") == EXPECTED
    assert ("columns not used: 'Customer'" in caplog.text) == ("Customer" in text)


def test_a_sheet_beside_the_network(tmp_path):
    book = openpyxl.Workbook()
    for row in [("source", "target"), *RING.edges]:
        book.active.append(row)
    sheet = book.create_sheet("Services")
    for row in [FIELDS, (*EXPECTED[0][:-1], "a;b;c"), EXPECTED[1]]:
        sheet.append(row)
    book.save(tmp_path / "ring.xlsx")
    assert read(str(tmp_path / "ring.xlsx")) == EXPECTED


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,x,1,", "bad.csv, line 3, service a – x: The network has no node"),
        ("a,c,1,a;c", "bad.csv, line 3, service a – c: its route is no path. No link joins a and c"),
        ("a,c,many,", "bad.csv, line 3: traffic 'many' is no number"),
        ("a,c,-1,", "bad.csv, line 3: traffic is -1"),
    ],
)
def test_an_error_names_the_line(tmp_path, row, message):
    (tmp_path / "bad.csv").write_text(f"source,target,traffic,route\na,b,1,\n{row}\n")
    with pytest.raises(InputError, match=message):
        read(tmp_path / "bad.csv")


def test_options_take_no_path(tmp_path):
    with pytest.raises(InputError, match="all-pairs or demands"):
        netrel.Options.of(services=str(tmp_path))
    with pytest.raises(InputError, match="no demands of its own"):
        netrel.analyze(RING, services="demands")


@pytest.mark.parametrize(
    ("name", "expected"), [("polska", 3.456e-7), ("nobel-germany", 1.092e-6), ("germany50", 3.086e-7)]
)
def test_the_demands_of_sndlib(name, expected):
    network = netrel.read(f"topohub:sndlib/{name}")
    found = netrel.analyze(network, services="demands", node_availability=1, **QUICK)
    share = found.traffic_not_served.value / found.service_totals.traffic
    assert float(f"{share:.3e}") == expected
    protected = netrel.analyze(network, services="demands", protection="1+1", node_availability=1, **QUICK)
    assert protected.traffic_not_served.value > 8 * found.traffic_not_served.value


def test_the_command_and_the_export(tmp_path):
    def run(command, *words):
        given = [
            "topohub:sndlib/polska",
            "--services",
            "Gdansk:Krakow:10,Szczecin:Rzeszow",
            "--protection",
            "none",
        ]
        result = CliRunner().invoke(
            application(command), [command, *given, "--target-availability", "99.6%", *words]
        )
        assert result.exit_code == 0, result.output
        return result.stdout

    shown = run("analyze", "--no-curves")
    assert shown.index("1 of 2") < shown.index("Szczecin–Rzeszow") < shown.index("Gdansk–Krakow")
    assert "Links to add, to cut the time that the average unit of traffic is not served" in shown
    assert "These now meet their target: Szczecin–Rzeszow" in run("what-if", "--add-link", "Szczecin:Rzeszow")
    rows = json.loads(run("analyze", "--json"))["services"]
    run("export", "--output", str(tmp_path / "polska.xlsx"))
    header, *exported = openpyxl.load_workbook(tmp_path / "polska.xlsx")["Services"].values
    column = header.index("netrelUnavailability")
    assert [row[column] for row in exported] == [row["unavailability"] for row in rows]
    assert netrel.read(tmp_path / "polska.xlsx").link_count == 18


@pytest.mark.parametrize(
    ("sample", "demand"), [("ring.txt", ("Köln", "Worms", 195)), ("ring.xml", ("B", "E", 1))]
)
def test_an_sndlib_file_brings_its_demands(sample, demand):
    network = netrel.read(ROOT / "tests/formats/samples" / sample)
    (row,) = netrel.analyze(network, services="demands", **QUICK).services
    assert (row["source"], row["target"], row["traffic"]) == network.demands[0] == demand


def test_a_target_may_be_a_percentage_without_its_sign(tmp_path, caplog):
    (tmp_path / "sold.csv").write_text("from,to,SLA\na,b,99.95\na,c,0.999\n")
    assert [row.target_availability for row in read_services(str(tmp_path / "sold.csv"))] == [0.9995, 0.999]
    assert "taken as percentages" in caplog.text


def test_circuits_given_as_part_of_the_network_are_pointed_out(tmp_path):
    (tmp_path / "sold.csv").write_text("from,to,SLA\na,b,99.95%\n")
    assert any("--services" in notice for notice in netrel.read(tmp_path / "sold.csv").notices)
