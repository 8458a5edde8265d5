"""Tables that add data to the nodes and links of another file."""

import pytest

import netrel
from netrel import InputError, Options
from netrel.problem.availability import own_link_unavailability
from tests.formats.comparing import essence, link_values, node_rows, noticed, pairs

GML = """graph [
  node [ id 0 label "Bonn" ] node [ id 1 label "Mainz" ] node [ id 2 label "Trier" ]
  node [ id 3 label "Exchange" ] node [ id 4 label "Exchange" ]
  edge [ source 0 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 3 ] edge [ source 0 target 4 ]
]"""


@pytest.fixture
def beside(samples, tmp_path):
    """Reads a table, and then a sample. The links in service of ring.m are 1–2, 2–3, 3–4, 4–1, 1–4, 3–50."""

    def read(sample, text, **options):
        (tmp_path / "rates.csv").write_text(text)
        return netrel.read(tmp_path / "rates.csv", samples / sample, **options)

    return read


def test_rates_go_to_the_branches_with_their_ends(beside):
    text = "From Bus,To Bus,FOR %\n2,1,1\n1,4,2\n1,4,3\n2,4,4\n3,50,5\n7,8,6\n"
    network = beside("ring.m", text)
    assert (network.name, network.node_count, network.link_ids) == ("ring", 5, list("123456"))
    assert link_values(network, "unavailability") == [0.01, None, None, 0.02, 0.03, 0.05]
    assert noticed(network, "rows that match no link left out: 1 (line 7)")
    assert noticed(network, "links that it has no row for: 2")
    assert link_values(beside("ring.m", text, include_out_of_service=True), "unavailability")[6] == 0.04
    assert beside("ring.m", text, repeated_links="keep").link_count == 12


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,FOR %\n1,4,2\n", [0.02, 0.02]),
        ("id,from,to,FOR %\n5,1,4,2\n4,1,4,3\n", [0.03, 0.02]),
        ("Branch,FOR %\n5,2\n", [None, 0.02]),
    ],
)
def test_parallel_circuits(beside, text, expected):
    assert link_values(beside("ring.m", text), "unavailability")[3:5] == expected


def test_a_circuit_out_of_service_takes_a_row_only_if_all_have_one(read_text):
    lines = "from,to,status\na,b,planned\na,b,\na,b,\n"
    for rates in ("a,b,1\na,b,2\na,b,3\n", "a,b,2\na,b,3\n"):
        network = read_text(lines, others={"rates.csv": "from,to,FOR %\n" + rates})
        assert link_values(network, "unavailability") == [0.02, 0.03]


def test_break_rates_by_pipe_use_the_lengths_of_the_model(beside):
    text = "Pipe ID,Breaks per km per year,Repair time (h),Status\n1,0.2,8,\n2,0.2,8,abandoned\n"
    network = beside("ring.inp", text)
    assert network.link_ids == list("13456")
    assert own_link_unavailability(network, Options())[0] == pytest.approx(2.4 / 8762.4)


def test_an_id_column_that_fits_nodes_and_links_must_be_named(beside):
    text = "ID,availability\n1,0.9\n2,0.8\n"
    with pytest.raises(InputError, match=r"fit both.*'nodeId=ID' or 'linkId=ID'"):
        beside("ring.m", text)
    assert link_values(beside("ring.m", text, columns={"linkId": "ID"}), "availability")[:2] == [0.9, 0.8]
    by_bus = beside("ring.m", text.replace("ID", "Bus"))
    assert node_rows(by_bus)["2"]["availability"] == 0.8
    assert essence(beside("ring.m", text, columns={"nodeId": "ID"})) == essence(by_bus)
    assert link_values(beside("ring.m", "ID,availability\n6,0.9\n"), "availability")[5] == 0.9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,FOR %\n1,2,1\n2,1,2\n", "line 3: its link already has a row, at line 2"),
        ("Branch,FOR %\nL1,1\n", "such as 'L1', those of the links, such as '1'"),
        ("Substation,FOR %\nNorth,0.2\n", "lists 'North', but the links join nodes such as '1'"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(beside, text, message):
    with pytest.raises(InputError, match=message):
        beside("ring.m", text)


def test_tables_may_call_nodes_by_name(read_text):
    tables = {"spans.csv": "from,to,km\nMainz,Bonn,130\n", "sites.csv": "site,availability\nTrier,0.9\n"}
    network = read_text(GML, "core.gml", tables)
    assert (network.node_count, link_values(network, "lengthKm")) == (5, [130, None, None, None])
    assert node_rows(network)["2"]["availability"] == 0.9
    with pytest.raises(InputError, match="line 2: several nodes are named 'Exchange'"):
        read_text(GML, "core.gml", {"spans.csv": "from,to,km\nBonn,Exchange,1\n"})


def test_tables_of_other_links_still_add_them(read_text):
    assert ("0", "2") in pairs(read_text(GML, "core.gml", {"new.csv": "from,to\nBonn,Trier\n"}))
    twice = read_text("from,to,FOR %\na,b,1\n", others={"cables.csv": "from,to,FOR %\nb,a,2\n"})
    assert link_values(twice, "unavailability") == [0.01, 0.02]
    assert noticed(twice, "cables.csv mostly joins the same nodes as links.csv")
