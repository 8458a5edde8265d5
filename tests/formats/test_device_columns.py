"""Breakers, switches, ties, switching times and customers in a file's own columns."""

import json

import pytest

import netrel
from netrel import InputError
from tests.formats.comparing import devices, link_values, node_rows, noticed


def chain(heading, *cells, nodes="ABCD"):
    rows = [f"{nodes[link]},{nodes[link + 1]},{cell}" for link, cell in enumerate(cells)]
    return "\n".join([f"from,to,{heading}", *rows])


@pytest.mark.parametrize("name", ["Fuse", "RECLOSERS", "CB", "Circuit breaker at", "breakerAt", "has_fuse"])
def test_names_of_breakers(read_text, name):
    assert devices(read_text(chain(name, "B", ""))) == {"0": (["B"], [], False)}


@pytest.mark.parametrize("name", ["Disconnector", "sectionalizer", "Isolator", "Switches", "Isolation valve"])
def test_names_of_switches(read_text, name):
    assert devices(read_text(chain(name, "B", ""))) == {"0": ([], ["B"], False)}


@pytest.mark.parametrize("name", ["N/O", "N.O.", "NO", "Normally open", "Tie", "is_tie", "normallyOpen"])
def test_names_of_ties(read_text, name):
    assert devices(read_text(chain(name, "no", "Yes", ""))) == {"1": ([], [], True)}


@pytest.mark.parametrize("name", ["valve", "switchAt"])
@pytest.mark.parametrize(
    ("cell", "ends"),
    [
        ("from", "A"),
        ("To", "B"),
        ("both ends", "AB"),
        ("B;A", "AB"),
        ("A and B", "AB"),
        ("A/B", "AB"),
        ("['B']", "B"),
        ("receiving end", "B"),
    ],
)
def test_ways_to_name_an_end(read_text, name, cell, ends):
    assert link_values(read_text(chain(name, cell, "-", "none")), "switchAt") == [list(ends), None, None]


def test_columns_merge_and_stay_beside_the_property(read_text):
    network = read_text(chain("Fuse,Recloser,breakerAt", "A,B,", ",to,B"))
    assert link_values(network, "breakerAt") == [["A", "B"], ["B", "C"]]
    assert link_values(network, "Fuse") == ["A", None]
    assert noticed(network, "read 'Fuse' as breakerAt, 'Recloser' as breakerAt")


def test_a_column_for_each_end(read_text):
    network = read_text(chain("From breaker,Switch (to end),Switch at from", "yes,x,0", "no,,1"))
    assert devices(network) == {"0": (["A"], ["B"], False), "1": ([], ["B"], False)}
    assert not noticed(network, "does not say at which end")


def test_cells_that_name_the_kind(read_text):
    network = read_text(chain("From device,To device", "Fuse,", "recloser,Disconnector", "none,tie"))
    assert devices(network) == {"0": (["A"], [], False), "1": (["B"], ["C"], False), "2": ([], [], True)}


def test_a_tie_may_name_its_open_end_or_stand_in_a_status(read_text):
    assert devices(read_text(chain("Open point", "", "C"))) == {"1": ([], ["C"], True)}
    assert devices(read_text(chain("Status", "in service", "Normally open"))) == {"1": ([], [], True)}


def test_yes_alone_is_the_first_end_and_says_so(read_text):
    network = read_text(chain("Fuse", "no", "yes"))
    assert devices(network) == {"1": (["B"], [], False)}
    assert noticed(network, "taken to be at the end listed first: 1")


def test_ones_and_zeros_among_numbered_nodes(read_text):
    def fuses(*cells, name="fuse"):
        return link_values(read_text(chain(name, *cells, nodes="0123")), "breakerAt")

    assert fuses("0", "0", "1") == [None, None, ["2"]]
    assert fuses("1", "", "3.0") == [["1"], None, ["3"]]
    assert fuses("0", "1", "", name="breakerAt") == [["0"], ["1"], None]
    with pytest.raises(InputError, match="line 4: 'breakerAt' is '1'"):
        fuses("0", "", "1", name="breakerAt")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("switch", ["Cisco 9300", "Juniper EX", ""]),
        ("switch", ["A", "B", "core-7"]),
        ("valve", ["AVK", "Hawle", "AVK"]),
        ("Fuse", ["63 A", "100 A", "no"]),
        ("From switch", ["A", "B", "C"]),
        ("tie", ["weak", "strong", "weak"]),
        ("tie", ["yes", "yes", "yes"]),
        ("Breaker make", ["ABB", "ABB", "ABB"]),
    ],
)
def test_a_column_that_only_shares_a_name_is_carried_along(read_text, name, cells):
    network = read_text(chain(name, *cells))
    assert list(network.link_properties) == [name]
    assert link_values(network, name) == [cell or None for cell in cells]
    assert noticed(network, repr(name))


def test_row_numbers_and_protection_schemes_are_no_devices(read_text):
    network = read_text(chain("No.,protection,device", "0,1+1,router", "1,none,router"))
    assert (devices(network), network.notices) == ({}, ())


@pytest.mark.parametrize(
    ("name", "cells", "options"),
    [
        ("switchAt", ["", "", "A"], {}),
        ("Trenner", ["", "", "A"], {"columns": {"switchAt": "Trenner"}}),
        ("Disconnector", ["A", "B", "Z"], {}),
        ("Fuse", ["", "", "A"], {}),
        ("switch,breaker", ["A,", "B,", "A,C"], {}),
    ],
)
def test_a_device_off_its_link_is_an_error(read_text, name, cells, options):
    with pytest.raises(InputError, match=r"links.csv, line 4: .* no end of its link. Give 'C', 'D', from"):
        read_text(chain(name, *cells), **options)


def test_a_column_can_be_declined(read_text):
    network = read_text(chain("valve,switchAt", "A,x", "B,y", "A,z"), columns={"switchAt": "none"})
    assert list(network.link_properties) == ["valve", "file_switchAt"]


def test_folded_and_merged_listings_keep_every_device(read_text):
    text = "from,to,fuse,switch,tie\nA,B,from,,\nB,A,from,to,\nB,C,,,\nC,B,,from,yes\n"
    assert devices(read_text(text)) == {"0": (["A", "B"], ["A"], False), "1": ([], ["C"], True)}
    merged = read_text(text, repeated_links="merge")
    assert devices(merged) == {"0": (["A", "B"], ["A"], False), "1": ([], ["C"], False)}
    assert noticed(merged, "differ on whether a link is normally open")


def test_other_formats_name_ends_by_number_list_or_label(read_text):
    nodes = [{"id": 1, "name": "Mill"}, {"id": 2}, {"id": 3}]
    links = [
        {"source": 2, "target": 1, "fuse": "Mill", "switchAt": [1, 2]},
        {"source": 2, "target": 3, "fuse": 3, "normally_open": True},
    ]
    network = read_text(json.dumps({"nodes": nodes, "links": links}), "grid.json")
    assert devices(network) == {"0": (["1"], ["1", "2"], False), "1": (["3"], [], True)}


@pytest.mark.parametrize(
    ("name", "cell", "options"),
    [
        ("Sectioning time (min)", "30", {}),
        ("switching_time", "0.5", {"failure_data": False}),
        ("Isolation time", "30 min", {}),
        ("t_sw", "1800", {"columns": {"switchingHours": "t_sw"}, "units": {"t_sw": "s"}}),
    ],
)
def test_switching_times(read_text, name, cell, options):
    assert link_values(read_text(chain(name, cell), **options), "switchingHours") == [0.5]


def test_a_switching_time_of_another_kind_is_carried_along(read_text):
    network = read_text(chain("Switching time", "50 ms", "fast"))
    assert list(network.link_properties) == ["Switching time"]
    assert noticed(network, "not used as switchingHours")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("id,customers\nA,12\nB,\n", [12, None]),
        ('id,Number of customers\nA,"1,234"\nB,5\n', [1234, 5]),
        ("id;No. of customers\nA;1.234\nB;5\n", [1234, 5]),
        ("id,Meters\nA,7\nB,0\n", [7, 0]),
        ("id,Meters\nA,7.5\nB,0\n", [None, None]),
        ("id,customers\nA,Acme\nB,Bolt Ltd\n", ["Acme", "Bolt Ltd"]),
    ],
)
def test_customers(read_text, table, expected):
    rows = node_rows(read_text("from,to\nA,B\n", others={"nodes.csv": table}))
    assert [row.get("customers") for row in rows.values()] == expected


def test_devices_on_nodes_are_reported(read_text):
    network = read_text("from,to\nA,B\n", others={"nodes.csv": "id,fuse\nA,yes\nB,no\n"})
    assert noticed(network, "not used as devices, since this lists nodes: 'fuse'")


STATUS = "from,to,status\nA,B,active\nB,C,active\nC,A,out of service\nC,D,proposed\n"


def test_links_out_of_service_become_ties_unless_they_are_not_built(read_text):
    network = read_text(STATUS, out_of_service_as_ties=True)
    assert (network.link_count, devices(network)) == (3, {"2": ([], [], True)})
    network = read_text(STATUS, out_of_service_as_ties=True, include_out_of_service=True)
    assert (network.link_count, devices(network)) == (4, {"2": ([], [], True)})


def test_ties_are_suggested_only_for_a_radial_network_with_spare_links(read_text, samples):
    flag = "--out-of-service-as-ties"
    assert noticed(read_text(STATUS), flag)
    assert not noticed(read_text(STATUS, out_of_service_as_ties=True), flag)
    assert not noticed(read_text(STATUS.replace("out of service", "planned")), flag)
    assert not noticed(netrel.read(samples / "ring.m"), flag)


def test_isolation_valves(samples):
    network = netrel.read(samples / "ring.inp", isolation_valves=["prv"], out_of_service_as_ties=True)
    assert devices(network) == {"6": ([], ["3"], False), "7": ([], [], True)}
    with pytest.raises(InputError, match="'GATE' is no type"):
        netrel.read(samples / "ring.inp", isolation_valves=["gate"])


def test_options_that_apply_to_nothing_say_so(samples):
    network = netrel.read(samples / "ring.inp", isolation_valves=["TCV"])
    assert noticed(
        network, "TCV changes nothing: no file has such an EPANET valve. The types present are PRV"
    )
    network = netrel.read(samples / "ring.csv", isolation_valves=["TCV"], out_of_service_as_ties=True)
    assert noticed(network, "--isolation-valves TCV changes nothing")
    assert noticed(network, "--out-of-service-as-ties changes nothing")
