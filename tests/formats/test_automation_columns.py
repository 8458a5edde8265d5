"""The everyday names for remote control, reclosers, open ends and temporary faults."""

import numpy as np
import pytest

import netrel
from netrel import InputError
from netrel.network.devices import Devices

LINES = "id,from,to\nL1,S,A\nL2,A,B\nL3,B,S\n"


@pytest.fixture
def read(tmp_path):
    def read(lines, switches=None, **options):
        (tmp_path / "lines.csv").write_text(lines)
        if switches:
            (tmp_path / "switches.csv").write_text(switches)
        return netrel.read(sorted(tmp_path.glob("*.csv")), **options)

    return read


def ends(network, name):
    return network.link_properties.get(name, [None] * network.link_count)


@pytest.mark.parametrize("name", ["SCADA", "Remote", "Motorised", "motorized", "Remote controlled"])
def test_a_yes_is_about_the_devices_of_its_link(read, name):
    network = read(f"from,to,Switch,Breaker,{name}\nS,A,,S,no\nA,B,B,,yes\nB,S,,,yes\n")
    assert ends(network, "remoteAt") == [None, ["B"], None]
    assert any("no device in this table: 1 (line 4)" in notice for notice in network.notices)


def test_the_remote_end_of_a_cable_is_no_device(read):
    assert Devices.of(read("from,to,remote\nS,A,A\nA,B,B\n")) is None


def test_kinds_and_columns_that_say_what_a_device_can_do(read):
    network = read("from,to,Device,Recloser\nS,A,fuse,\nA,B,motorised switch,\nB,C,Recloser,\nC,D,,D\n")
    assert ends(network, "recloserAt") == [None, None, ["B"], ["D"]]
    assert ends(network, "breakerAt") == [["S"], None, ["B"], ["D"]]
    assert ends(network, "remoteAt") == [None, ["A"], None, None]


def test_an_open_end_makes_a_tie_unless_it_is_said_to_be_closed(read):
    network = read("from,to,switchAt,Open at,normallyOpen\nS,A,both,A,\nA,B,both,A,no\nB,S,both,,yes\n")
    assert Devices.of(network).is_open.tolist() == [[False, True], [False, False], [True, True]]


@pytest.mark.parametrize(
    ("name", "held", "value"),
    [
        ("Temporary faults per year", "temporaryPerYear", 2),
        ("Transient rate (1/yr)", "temporaryPerYear", 2),
        ("lambda_temp (1/km/yr)", "temporaryPerKmYear", 2),
        ("Temporary failure rate (/100km/yr)", "temporaryPerKmYear", 0.02),
        ("Remote switching time (min)", "remoteHours", 2 / 60),
    ],
)
def test_numbers(read, name, held, value):
    network = read(f"from,to,{name}\nS,A,2\n")
    assert network.link_numbers(held) == pytest.approx([value])
    assert network.link_properties.keys() == {name, held}


def test_temporary_faults_that_cannot_be_used(read):
    assert any(
        "temporary faults are left out" in one for one in read("from,to,Transient rate\nS,A,2\n").notices
    )
    assert (
        "temporaryPerYear"
        not in read("from,to,temporaryPerYear\nS,A,2\n", failure_data=False).link_properties
    )
    with pytest.raises(InputError, match=r"lines.csv, line 3.*not negative"):
        read("from,to,Temporary faults per year\nS,A,2\nA,B,-1\n")


def test_a_table_of_devices(read):
    network = read(
        LINES,
        "line,node,type,SCADA,state,switching time (min)\nL1,S,recloser,,closed,\nL2,A,switch,yes,closed,90\n"
        "L3,B,switch,no,open,30\nL3,S,switch,,closed,3\n",
    )
    assert ends(network, "recloserAt") == [["S"], None, None]
    assert ends(network, "remoteAt") == [None, ["A"], ["S"]]
    assert ends(network, "openAt") == [None, None, ["B"]]
    assert network.link_numbers("remoteHours") == pytest.approx([np.nan, 1.5, 0.05], nan_ok=True)
    assert network.link_numbers("switchingHours") == pytest.approx([np.nan, np.nan, 0.5], nan_ok=True)


def test_a_quick_device_need_not_be_remote(read):
    switches = "line,node,type,switching time (h)\nL2,A,switch,0.5\n"
    assert ends(read(LINES, switches), "remoteAt")[1] == ["A"]
    for options in ({"columns": {"remoteAt": "none"}}, {"remote_below_hours": 0.25}):
        network = read(LINES, switches, **options)
        assert (ends(network, "remoteAt")[1], network.link_numbers("switchingHours")[1]) == (None, 0.5)


def test_a_cell_that_says_neither_yes_nor_no(read):
    with pytest.raises(InputError, match=r"switches.csv, line 2.*'planned'. Give yes or no"):
        read(LINES, "line,node,type,Remote\nL2,A,switch,planned\n")


@pytest.mark.parametrize("name", ["out.xlsx", "out.graphml", "out.json"])
def test_an_export_reads_back_the_same(read, tmp_path, name):
    network = read("from,to,Switch,Recloser,SCADA,Open at\nS,A,,S,no,\nA,B,B,,yes,\nB,S,both,,no,B\n")
    netrel.write(network, tmp_path / name)
    assert np.array_equal(Devices.of(netrel.read(tmp_path / name)), Devices.of(network))
