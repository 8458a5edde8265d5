"""Tables that put devices on the links of another file."""

import openpyxl
import pytest

import netrel
from netrel import InputError
from tests.formats.comparing import devices, link_values, node_rows, noticed

LINES = "id,from,to,Outages per year,MTTR (h)\nL1,A,B,0.1,4\nL2,B,C,0.1,4\nL3,C,D,0.1,4\nL4,D,A,0.1,4\n"


@pytest.fixture
def beside(read_text):
    def read(text, name="table.csv", lines=LINES, **options):
        network = read_text(lines, others={name: text}, **options)
        assert (network.node_count, network.link_count) == (4, 4)
        return network

    return read


@pytest.mark.parametrize(
    "text",
    [
        ",link,node\n0,L1,B\n1,L2,B\n2,L2,C\n",
        "Junction,Pipe\nB,L1\nB,L2\nC,L2\n",
        "id,Line ID,Bus\nS1,L1,B\nS2,L2,B\nS3,L2,C\n",
        "Switch,Branch,End\nS1,L1,to\nS2,L2,both\n",
        "pipe,node,valve\nL1,B,yes\nL2,B,yes\nL2,C,yes\nL3,C,no\n",
    ],
)
def test_a_link_and_a_node_make_a_switch(beside, text):
    network = beside(text)
    assert devices(network) == {"L1": ([], ["B"], False), "L2": ([], ["B", "C"], False)}
    assert noticed(network, "is read as a table of devices")


def test_columns_of_other_names_can_be_chosen(beside):
    network = beside("Leitung,Knoten\nL1,B\nL2,B\n", columns={"linkId": "Leitung", "nodeId": "Knoten"})
    assert devices(network) == {"L1": ([], ["B"], False), "L2": ([], ["B"], False)}


def test_type_state_and_time(beside):
    network = beside(
        "name,line,bus,type,normally open,Switching time (min),make\n"
        "a,L1,A,Circuit breaker,no,,ABB\nb,L2,B,Fuse,,15,\nc,L2,C,Load-break switch,no,30,\n"
        "d,L3,D,RMU,yes,6,\n"
    )
    assert devices(network) == {
        "L1": (["A"], [], False),
        "L2": (["B"], ["C"], False),
        "L3": ([], ["D"], True),
    }
    assert link_values(network, "remoteHours") == [None, 0.5, pytest.approx(0.1), None]
    assert noticed(network, "devices of type 'RMU' are taken as switches")
    assert noticed(network, "columns left out: 'name', 'make'")


def test_an_open_switch_and_a_closed_valve_are_ties(beside):
    text = "link,node,status\nL1,A,open\nL2,B,closed\nL3,C,proposed\n"
    assert devices(beside(text, "switches.csv")) == {"L1": ([], ["A"], True), "L2": ([], ["B"], False)}
    assert devices(beside(text, "valves.csv")) == {"L1": ([], ["A"], False), "L2": ([], ["B"], True)}
    with pytest.raises(InputError, match=r"line 2: 'status' is 'ajar'. Give open or closed"):
        beside(text.replace("open", "ajar"), "valves.csv")


def test_tables_add_to_each_other_and_to_the_links_own(read_text):
    others = {"fuses.csv": "link,node\nL1,B\n", "switches.csv": "link,node\nL1,A\nL2,C\n"}
    network = read_text("id,from,to,CB,N/O\nL1,A,B,A,\nL2,B,C,,yes\n", others=others)
    assert devices(network) == {"L1": (["A", "B"], ["A"], False), "L2": ([], ["C"], True)}


def test_rows_that_do_not_fit(beside):
    with pytest.raises(InputError, match=r"table.csv, line 3: 'node' is 'A', .* link 'L2'. Give 'B', 'C'"):
        beside("link,node\nL1,A\nL2,A\n")
    with pytest.raises(InputError, match="links such as '7', but the links have ids such as 'L1'"):
        beside("link,node\n7,A\n")
    assert noticed(beside("link,node\nL1,A\nL9,A\n"), "devices that match no link left out: 1 (line 3)")


def test_two_ends_put_the_device_at_the_first(beside):
    network = beside("f_bus;t_bus;breaker;closed\nA;B;True;True\nA;B;False;True\nD;C;False;False\n")
    assert devices(network) == {"L1": (["A"], ["A"], False), "L3": ([], ["D"], True)}
    network = beside("from,to,type,at\nA,B,fuse,B\nC,B,isolator,from\n")
    assert devices(network) == {"L1": (["B"], [], False), "L2": ([], ["C"], False)}


@pytest.mark.parametrize(
    "text",
    [
        "from,to,fuse\nB,A,from\nC,B,no\nD,C,to\n",
        "from,to,breaker\nB,A,yes\nC,B,no\nC,D,yes\n",
        "Line,Fuse\nL1,to\nL3,C\n",
        "id,Recloser\nL1,B\nL3,from\n",
    ],
)
@pytest.mark.parametrize("lines", [LINES, "id,from,to\nL1,A,B\nL2,B,C\nL3,C,D\nL4,D,A\n"])
def test_a_row_for_each_link_is_read_by_its_own_ends(beside, text, lines):
    assert devices(beside(text, lines=lines)) == {"L1": (["B"], [], False), "L3": (["C"], [], False)}


@pytest.mark.parametrize("more", ["demand\nB,L1,1\nC,L2,2\n", "owner\nB,L1,x\nC,L2,y\n"])
def test_nodes_that_name_their_line_stay_nodes(beside, more):
    network = beside("bus,line," + more)
    assert (devices(network), node_rows(network)["C"]["line"]) == ({}, "L2")


def test_a_sheet_of_devices(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {
        "Pipes": [("id", "from", "to"), (1, 10, 20), (2, 20, 30)],
        "Valves": [("pipe", "node"), (1, 20), (2, 20)],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "town.xlsx")
    assert link_values(netrel.read(tmp_path / "town.xlsx"), "switchAt") == [["20"], ["20"]]
