"""The command, and that an analysis uses the file that it writes."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import netrel
from netrel.fitting import fit
from netrel.problem.availability import own_link_unavailability, own_node_unavailability

MAINS, BREAKS = (Path(__file__).parent / "samples" / name for name in ("mains.csv", "breaks.csv"))


def run(*words):
    command = [sys.executable, "-m", "netrel_service", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True)


def down(faults_a_year, hours):
    return faults_a_year * hours / (8760 + faults_a_year * hours)


def two_faults_each(*names):
    return [{"asset": name, "date": year, "duration": "5 h"} for name in names for year in (2011, 2020)]


def test_analyze_uses_the_written_rates(tmp_path):
    network, log, rates = (tmp_path / name for name in ("network.csv", "log.csv", "rates.csv"))
    network.write_text("id,from,to,lengthM,availability\nP,a,b,2000,0.9\nQ,b,c,,0.9\n")
    log.write_text("asset,date,duration\nP,2011,4\nP,2015,6\nQ,2020,5\n")
    fitted = run("fit", network, log, "--output", rates)
    assert "3 faults on 2 assets, 2011 to 2020" in fitted.stdout
    assert "replace its own availability" in fitted.stdout
    result = run("analyze", network, rates, "--node-availability", "1", "--add-links", "0", "--json")
    expected = (1 - down(0.2, 5)) * (1 - down(0.1, 5))
    assert json.loads(result.stdout)["combined"]["reliability"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("network", "names"),
    [
        ("id,from,to,km\nP,a,b,2\nQ,b,c,2", "PQ"),
        ("id,from,to,km\nP,a,b,2\nQ,b,c,0", "PQ"),
        ("id,from,to\nP,a,b\nQ,b,c", "PQ"),
        ("id,from,to,km\n1,1,2,2\n2,2,3,2", "12"),
        ("id,from,to,km,tag\nP,a,b,2,x\nQ,b,c,2,y", "xy"),
        ("assetId,from,to,km\nP,a,b,2\nQ,b,c,2", "PQ"),
        *(
            (f"id,from,to,km,repairHours,{name}\nP,a,b,2,1,0.5\nQ,b,c,2,1,", "PQ")
            for name in ("outagesPerKmYear", "outagesPerYear", "mtbfHours", "availability", "unavailability")
        ),
    ],
)
def test_the_rates_reach_every_link(tmp_path, network, names):
    (path := tmp_path / "network.csv").write_text(network)
    fit(path, two_faults_each(*names)).write(tmp_path / "rates.csv")
    both = netrel.read(path, tmp_path / "rates.csv")
    assert own_link_unavailability(both, netrel.Options()) == pytest.approx([down(0.2, 5)] * 2)


@pytest.mark.parametrize("key", ["id", "assetId"])
def test_a_line_that_reading_cuts_is_one_asset(tmp_path, key):
    path = tmp_path / "lines.csv"
    path.write_text(
        f'{key},wkt\nT,"LINESTRING (7 50, 7.01 50, 7.02 50)"\nS,"LINESTRING (7.01 50, 7.01 50.01)"\n'
    )
    rates = fit(path, two_faults_each("T", "S"))
    assert [(row["id"], row["loggedFaults"]) for row in rates] == [("T", 2), ("S", 2)]
    rates.write(tmp_path / "rates.csv")
    assert any("--columns 'linkId=assetId'" in notice for notice in rates.report.notices) == (key != "id")
    both = netrel.read(path, tmp_path / "rates.csv", columns={} if key == "id" else {"linkId": key})
    assert both.link_count == 3
    assert both.link_numbers("outagesPerKmYear") @ both.link_numbers("lengthKm") == pytest.approx(0.4)


def test_numbered_links_that_were_cut_are_never_listed_by_their_ends(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text(
        'wkt,size\n"LINESTRING (7 50, 7.01 50, 7.02 50)",1\n"LINESTRING (7.01 50, 7.01 50.01)",1\n'
    )
    assert ["source" in row for row in fit(path, two_faults_each("0"))] == [False] * 3


def test_a_log_of_nodes(tmp_path):
    (path := tmp_path / "network.csv").write_text("id,from,to\nP,a,b\n")
    fit(netrel.read(path), two_faults_each("a", "b")).write(tmp_path / "rates.csv")
    both = netrel.read(path, tmp_path / "rates.csv")
    assert own_node_unavailability(both, netrel.Options()) == pytest.approx([down(0.2, 5)] * 2)


def test_an_availability_that_cannot_be_replaced_is_pointed_out(tmp_path):
    (path := tmp_path / "network.csv").write_text("id,from,to,km,availability\nP,a,b,2,0.9\n")
    notices = fit(path, [{"asset": "P", "date": 2020}]).report.notices
    assert "an analysis will use that and not the fitted rate" in notices[0]


def test_json_is_the_librarys_result():
    printed = json.loads(
        run("fit", MAINS, BREAKS, "--by", "material", "--from", 2016, "--to", 2023, "--json").stdout
    )
    rates = fit(MAINS, BREAKS, by=["material"], first_year=2016, last_year=2023)
    assert printed == rates.report.to_dict() | {"rows": list(rates)}
    assert (len(rates), rates[1]["id"], printed["faults"]) == (7, "M2", 11)


def test_an_input_is_never_overwritten(tmp_path):
    (log := tmp_path / "log.csv").write_text(BREAKS.read_text())
    result = run("fit", MAINS, log, "--output", log)
    assert (result.returncode, log.read_text()) == (2, BREAKS.read_text())
