"""One terminal has nothing to be connected to, which no figure may leave unsaid."""

import networkx as nx
import openpyxl
import pytest

import netrel
from netrel.network import as_network
from netrel_service.cli.tables.analysis import print_analysis

PATH = as_network(nx.path_graph("abc"))
QUICK = {"node_availability": 1, "curves": False, "add_links": 0}
SAID = "The only terminal is b"


def decisive(analysis):
    return [notice.text for notice in analysis.notes if notice.weight == "decisive"]


def test_every_surface_says_what_is_answered(capsys, tmp_path):
    analysis = netrel.analyze(PATH, terminals=["b", "b"], **QUICK)
    assert analysis.combined.reliability == 1
    (notice,) = decisive(analysis)
    assert notice.startswith(SAID)
    assert "second terminal" in notice
    assert notice in analysis.warnings
    assert analysis.headline_notice == notice

    print_analysis(analysis.to_dict())
    printed = capsys.readouterr().out
    assert printed.count(SAID) == 1
    assert printed.splitlines()[1].startswith(SAID)
    netrel.write(PATH, tmp_path / "a.xlsx", analysis)
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values)[1][1].startswith(SAID)
    assert SAID in analysis._repr_html_().split("<table>")[0]
    assert SAID in " ".join(netrel.what_if(PATH, {"addLink": ["a:c"]}, terminals=["b"]).warnings)
    with pytest.warns(UserWarning, match=SAID):
        netrel.reliability(PATH, terminals=["b"])


def test_with_sources_it_points_to_the_supply():
    (notice,) = decisive(netrel.analyze(PATH, terminals=["b"], sources=["a"], **QUICK))
    assert "supply" in notice


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"terminals": ["a", "b"]},
        {"terminals": ["b"], "min_component_size": 2},
        {"terminals": ["b"], "services": ["a:c"]},
    ],
)
def test_a_headline_that_means_something_has_no_notice(options):
    assert decisive(netrel.analyze(PATH, **options, **QUICK)) == []
