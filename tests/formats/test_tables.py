"""Tables as people save them."""

import csv
import io
import re
from datetime import timedelta

import openpyxl
import pytest

import netrel
from netrel import InputError
from tests.formats.comparing import essence, link_values, node_rows, noticed, pairs

CLEAN = "source,target,availability,length_km\nA,B,0.999,12.5\nB,C,0.995,1200\nC,A,0.9999,7\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)


@pytest.mark.parametrize(
    "text",
    [
        GERMAN,
        GERMAN.replace("1200", "1.200"),
        "sep=;\n" + GERMAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "  "),
        "# " + CLEAN.replace(",", " "),
        CLEAN.upper(),
        re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
        CLEAN.replace("1200", '"1,200"'),
        CLEAN.replace("12.5", "12500 m"),
        CLEAN.replace("0.999,", "99.9 %,"),
        CLEAN.replace("\n", ",,\n") + ",,,,,\n",
        "Links from A to C, 2024\nFrom:,January,To:,\n\n" + CLEAN,
        CLEAN + "# checked\nTotal,,,1219.5\n\nExported on Monday\n",
        CLEAN + ",,Total length,1219.5\n",
        CLEAN.replace("B,C", "#A,C,0.5,1\n# so, far, so, good\nB,C"),
        CLEAN.replace("B,C", f"{HEADER}\nB,C"),
        "From Bus,To Bus,Availability,Length\n,,-,km\n" + BODY,
        "From Bus No.,To Bus No.,availability,km\n" + BODY,
        "Sending end,Receiving end,availability,km\n" + BODY,
        "station1,station2,availability,Length (km)\n" + BODY,
        "bus0,bus1,availability,lengthKm\n" + BODY,
    ],
)
def test_everyday_variants_give_the_same_network(read_text, text):
    assert essence(read_text(text)) == essence(read_text(CLEAN))


def test_ids_stay_as_typed(read_text):
    network = read_text("from,to\n007,7\nNA,1.0\n1,nan\n#4,None\n")
    assert network.node_ids == ["007", "7", "NA", "1.0", "1", "nan", "#4", "None"]
    assert noticed(network, "'1.0' and '1'")


def test_own_columns_become_numbers_only_where_nothing_is_lost(read_text):
    network = read_text("from,to,kV,r,zip,lit,note\na,b,220,0.5,01067,TRUE,\nb,c,,2,10115,false,old\n")
    assert [link_values(network, name) for name in ("kV", "r", "zip", "lit", "note")] == [
        [220, None],
        [0.5, 2.0],
        ["01067", "10115"],
        [True, False],
        [None, "old"],
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("s u\nu v\nv t\n", ["su", "uv", "vt"]),
        ("source,A\nsource,sink\nA,sink\n", ["sourceA", "sourcesink", "Asink"]),
        ("New York,Boston\nBoston,New Haven\n", ["New YorkBoston", "BostonNew Haven"]),
        ('"New York" Boston\nBoston Salem # rail\n', ["New YorkBoston", "BostonSalem"]),
        ("# Links from one to another\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", ["12", "23"]),
        ("% Links from one to another\n1 2\n2 3\n", ["12", "23"]),
        ("1\t2\t0,5\n2 3 1,5\n", ["12", "23"]),
        ("a -> b\nb -> c\n", ["ab", "bc"]),
        pytest.param("# a long licence\n" * 300 + "a b\nb c\n", ["ab", "bc"], id="long preamble"),
        ("left right\n1 2\n2 3\n", ["12", "23"]),
        ("4 5\n0 1\n1 2\n2 3\n3 0\n0 2\n", ["01", "12", "23", "30", "02"]),
        ("1 2 5\n2 3 4\n3 1 2\n", ["12", "23", "31"]),
    ],
)
def test_edge_lists(read_text, text, expected):
    assert list(map("".join, pairs(read_text(text, "links.txt")))) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("left,right\nBonn,Mainz\nMainz,Trier\n", "line 1: cannot tell.*--columns.*--no-header"),
        ("a,b,availability\nA,B,0.9\nB,C,0.9\n", "line 1: cannot tell"),
        ("id,left,right\n1,A,B\n2,B,C\n", "cannot tell a link's ends.*--columns"),
        ("L1,A,B\nL2,B,C\nL3,C,A\n", "--columns source=column2|cannot tell"),
        ("1 2 3 4\n2 3\n3 4\n", "line 1: 4 values where most rows have 2"),
        ("from,to\na,b\n\nid,availability\na,0.9\n", "line 4: another table"),
        ("Dear colleague,\nplease find\nit\n", "line"),
        (CLEAN.replace("0.995", "0,995"), "line 3: 5 cells under 4 names"),
        (CLEAN.replace("B,C", "B,"), "line 3: a link needs a node at each end"),
        (CLEAN.replace("B,C", 'B,"C'), "line 3: a quote opens here"),
        (CLEAN.replace("length_km", "availability"), "two columns are named 'availability'"),
        ("from;to;mtbf_hours\nA;B;8.760\n", "line 2: .* two ways"),
        ('from,to,length_km\nA,B,"1,200"\n', "line 2: .* two ways. Say --decimal-mark"),
    ],
)
def test_what_cannot_be_told_is_refused_with_the_remedy(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


def test_options_settle_what_the_file_leaves_open(read_text):
    text = 'left,right,up,km\nBonn,Mainz,99.5,"1,200"\n'
    columns = {"source": "Left", "target": "right", "availability": "up"}
    network = read_text(text, columns=columns, units={"up": "%"}, decimal_mark="point")
    assert essence(network)[1] == [("0", {"Bonn", "Mainz"}, {"availability": 0.995, "lengthKm": 1200})]
    assert read_text("left,right\nBonn,Mainz\n", header=False).link_count == 2
    assert read_text("from,to\nŁódź,Kraków\n".encode("cp1250"), encoding="cp1250").node_ids == [
        "Łódź",
        "Kraków",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"source": "origin"}}, "No file has a column 'origin'"),
        ({"columns": {"uptime": "availability"}}, "there is no 'uptime'"),
        ({"units": {"length_km": "furlongs"}}, "'furlongs' is not a unit"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"input_format": "dot"}, "no input format 'dot'"),
    ],
)
def test_an_option_that_does_not_apply_is_never_ignored(read_text, options, message):
    with pytest.raises(InputError, match=message):
        read_text(CLEAN, **options)


def test_a_node_table_in_either_order(samples):
    files = [samples / "ring.csv", samples / "ring.nodes.csv"]
    network = netrel.read(files)
    assert essence(netrel.read(*reversed(files))) == essence(network)
    expected = {"name": "Cologne", "latitude": 50.94, "longitude": 6.96, "demand": 1200.5, "isSource": True}
    assert node_rows(network)["Köln"] == expected


def test_how_node_tables_meet_links(read_text):
    by_name = read_text(CLEAN, others={"sites.csv": "id,name,demand\n1,A,5\n2,B,6\n3,C,7\n"})
    assert node_rows(by_name)["C"]["demand"] == 7
    partial = read_text(CLEAN, others={"sites.csv": "id,availability\nA,0.9\nB,0.9\n"})
    assert noticed(partial, "line 3: links name nodes that are not listed")
    for nodes, message in (
        ("id\nA\nB\nc\n", "links.csv, line 3: there is no node 'C', but there is 'c'"),
        ("id,kV\n1,20\n2,20\n", "--columns nodeId=NAME"),
        ("id,kV\nA,20\nA,110\n", "sites.csv, line 3: node 'A' is already at line 2"),
        ("id,isSource\nA,perhaps\n", "sites.csv, line 2: .*Give true or false"),
    ):
        with pytest.raises(InputError, match=message):
            read_text(CLEAN, others={"sites.csv": nodes})


def test_generators_and_loads_give_sources_and_demand(read_text):
    others = {"generators.csv": "name,bus\ng1,A\ng2,A\n", "loads.csv": "name,bus,p_set\nl1,B,2.5\nl2,B,4\n"}
    assert node_rows(read_text(CLEAN, others=others)) == {
        "A": {"isSource": True},
        "B": {"isSource": False, "demand": 6.5},
        "C": {"isSource": False},
    }


def test_link_ids_are_unique_within_and_across_tables(read_text):
    network = read_text(
        "id,from,to\n1,a,b\n1,b,c\n,c,d\n", others={"transformers.csv": "id,from,to\n1,d,e\n"}
    )
    assert network.link_ids == ["1", "1#2", "2", "transformers:1"]


def workbook(change):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Remark"])
    book.active.append(["Grid study", "draft"])
    sheet = book.create_sheet("Lines")
    for row in (["Lines, 2024"], [], ["From", "To", "Availability (%)"], [7, "B", 0.999], ["B", 12.0, 99.5]):
        sheet.append(row)
    sheet["A4"].number_format, sheet["C4"].number_format = "000", "0.0%"
    change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_a_workbook_is_read_as_it_is_shown(read_text):
    network = read_text(workbook(lambda book: None), "grid.xlsx")
    assert pairs(network) == [("007", "B"), ("B", "12")]
    assert link_values(network, "availability") == [0.999, 0.995]
    assert noticed(network, "read 'Lines' as links. Left out: 'Sheet'")


def test_a_utility_keeps_lines_outages_and_substations_on_separate_sheets(read_text):
    def add_sheets(book):
        for title, rows in {
            "Outages": (
                ["From", "To", "Outages per year", "Repair time"],
                [12, "B", 0.5, timedelta(hours=26.5)],
            ),
            "Substations": (["Substation", "Peak load (MW)"], ["007", 1], ["B", 40], [12, 2]),
        }.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book["Lines"].delete_cols(3)

    network = read_text(workbook(add_sheets), "grid.xlsx")
    assert link_values(network, "repairHours") == [None, 26.5]
    assert node_rows(network)["B"]["demand"] == 40


@pytest.mark.parametrize(
    ("start", "advice"),
    [(b"\xd0\xcf\x11\xe0", "Save it as xlsx"), (b"\x06\x09<EPANET2>", "Export > Network")],
)
def test_another_programs_own_file_is_refused_with_the_way_to_convert_it(read_text, start, advice):
    with pytest.raises(InputError, match=advice):
        read_text(start + bytes(100))


def test_sheets_can_be_chosen(read_text):
    content = workbook(lambda book: book.copy_worksheet(book["Lines"]))
    assert read_text(content, "grid.xlsx").link_count == 4
    assert read_text(content, "grid.xlsx", sheets=["lines"]).link_count == 2
    with pytest.raises(InputError, match="no sheet 'Cables'"):
        read_text(content, "grid.xlsx", sheets=["Cables"])


def test_a_formula_that_was_never_calculated_is_not_taken_for_an_empty_cell(read_text):
    with pytest.raises(InputError, match="formula in cell C5 has no stored value"):
        read_text(workbook(lambda book: book["Lines"].cell(5, 3, "=1-0.005")), "grid.xlsx")


@pytest.mark.parametrize("last_note", ["plain", "two\nlines"])
def test_a_long_quoted_table_is_read_whole(tmp_path, last_note):
    """Long enough for several blocks, with the one irregular row in the last of them."""
    notes = [f'say "{row}", twice' for row in range(8000)] + [last_note]
    path = tmp_path / "long.csv"
    with path.open("w", newline="") as file:
        rows = ([f"Town, {row}", f"Town, {row + 1}", note] for row, note in enumerate(notes))
        csv.writer(file).writerows([["source", "target", "note"], *rows])
    network = netrel.read(path)
    assert list(network.link_properties["note"]) == notes
    assert list(network.node_ids) == [f"Town, {row}" for row in range(8002)]
    assert network.link_ends.tolist() == [[row, row + 1] for row in range(8001)]
