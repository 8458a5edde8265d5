"""Small feeders whose figures can be worked out by hand, from their files to the command line."""

import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import netrel
from netrel import InputError
from netrel.network.devices import Devices
from netrel_service.cli.main import application
from tests.supply.test_devices import QUICK

CASES = Path(__file__).parent / "cases"


def near(expected):
    """The sums by hand leave out faults that overlap."""
    return pytest.approx(expected, rel=3e-3, abs=1e-12)


def feeder_files(switches):
    return [CASES / "remote-switch" / name for name in ("lines.csv", "nodes.csv", f"{switches}.switches.csv")]


def hours_at_a(network):
    return next(row for row in netrel.analyze(network, **QUICK).nodes if row["id"] == "A")[
        "hoursWithoutSupplyPerYear"
    ]


def run(*words):
    result = CliRunner().invoke(application(words[0]), list(map(str, words)), env={"COLUMNS": "160"})
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize(("switches", "hours"), [("manual", 0.4 + 2.1 * 1), ("remote", 0.4 + 2.1 * 0.02)])
def test_a_quick_switch_serves_all_the_faults_behind_it(switches, hours):
    assert hours_at_a(netrel.read(feeder_files(switches))) == near(hours)


def test_a_device_is_quick_by_the_switching_time_that_is_given():
    found = json.loads(
        run("analyze", *feeder_files("manual"), "--switching-hours", 3, "--no-curves", "--json")
    )
    assert found["nodes"][1]["hoursWithoutSupplyPerYear"] == near(0.4 + 2.1 * 1)


@pytest.mark.parametrize(
    ("options", "saifi", "maifi"),
    [
        ({"switching_hours": 0.0167}, 0.2, 0.9),
        ({"switching_hours": 0}, 0.2, 0.9),
        ({}, 1.1, 0),
        ({"switching_hours": 0, "momentary_minutes": 0}, 1.1, 0),
    ],
)
def test_short_interruptions_count_in_maifi(options, saifi, maifi):
    network = netrel.read(sorted((CASES / "saifi-momentary").iterdir()))
    outages = netrel.analyze(network, **options, **QUICK).outages
    assert (outages.saifi.value, outages.maifi.value) == near((saifi, maifi))
    assert outages.saidi_hours.value == near(1 + 0.9 * options.get("switching_hours", 1))


def test_a_pandapower_line_is_live_from_its_closed_end():
    folder = CASES / "pandapower-half-open-line"
    for files in (folder / "net.json", sorted(folder.glob("*.csv"))):
        outages = netrel.analyze(netrel.read(files), outages_per_km_year=0.1, repair_hours=5, **QUICK).outages
        assert (outages.saifi.value, outages.saidi_hours.value) == near((0.6, 1.0))


def test_a_what_if_adds_and_removes_remote_control():
    manual, remote = (netrel.read(feeder_files(name)) for name in ("manual", "remote"))
    for network, change, hours in (
        (manual, "addRemote", 2.1 / 6),
        (remote, "removeRemote", 2.1),
        (remote, "removeDevice", 2.1 * 4),
    ):
        saidi = netrel.what_if(network, {change: ["L2@A"]}).after.outages.saidi_hours.value
        assert saidi == near((1000 * (0.4 + hours) + 10 * 8.8) / 1010)
    # Where there is no device, a remote switch is added: A no longer waits for the crew after L4's faults.
    saidi = netrel.what_if(manual, {"addRemote": ["L4@C"]}).after.outages.saidi_hours.value
    assert saidi == near((1000 * (0.4 + 1.1 + 1 / 6) + 10 * 8.8) / 1010)


def test_a_recloser_makes_temporary_faults_momentary():
    links = {"availability": [1, 1], "temporaryPerYear": [1, 3], "breakerAt": ["s", "a"]}
    network = netrel.Network("sab", [(0, 1), (1, 2)], ["L1", "L2"], {"isSource": [1, 0, 0]}, links)
    found = netrel.what_if(network, {"addRecloser": ["L2@a"]}, node_availability=1)
    figures = [(one.saifi.value, one.maifi.value) for one in (found.before.outages, found.after.outages)]
    assert figures == [near((2.5, 0)), near((1, 1.5))]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [({"addRemote": ["L2@A"]}, "already has one"), ({"removeRemote": ["L1@SUB"]}, "has no remote device")],
)
def test_edits_that_do_not_fit_are_refused(change, complaint):
    with pytest.raises(InputError, match=complaint):
        netrel.what_if(netrel.read(feeder_files("remote")), change)


def test_the_terminal_tells_a_fault_step_by_step():
    lines = run("what-if", *feeder_files("remote"), "--fault", "L3").partition("Step by step")[2].splitlines()
    trip, remote, repair = (" ".join(line.split()) for line in lines if " min " in line or " h " in line)
    assert "breaker Trip L1 at SUB. 1,010" in trip
    assert "1.2 min remote control Open L2 at A. A. Customers: 1,000 10" in remote
    assert "4 h repair" in repair


def test_the_terminal_lists_the_areas():
    text = " ".join(run("analyze", *feeder_files("remote"), "--areas", "feeder", "--no-curves").split())
    assert "L1 1,010 0.12" in text.partition("Areas")[2]


def test_cineldi_has_temporary_faults_in_its_own_units(shared_data):
    network = netrel.read(sorted((shared_data / "outages" / "cineldi").glob("*.csv")))
    assert np.nanmin(network.link_numbers("temporaryPerYear")) >= 0
    assert network.link_numbers("temporaryPerYear")[0] == pytest.approx(0.00109377897728)
    assert Devices.of(network).is_open.sum() == 3
