import pytest

from netrel.formats.columns.meanings import QUANTITIES
from netrel.formats.columns.names import ROLES, squashed
from netrel.formats.columns.roles import column_roles
from netrel.formats.preview import preview
from netrel.network.properties import DEVICE_INPUTS
from netrel.options.reading import ReadingOptions


def test_every_meaning_is_offered_with_units_that_it_takes():
    roles = column_roles()
    assert {role.name for role in roles} == {*ROLES, *QUANTITIES, *DEVICE_INPUTS}
    for role in roles:
        assert all(squashed(unit) in QUANTITIES[role.name].units for unit in role.units)


@pytest.mark.parametrize(
    ("text", "problem", "example"),
    [
        ("Anfang,Ende,Wert\na,b,5\n", "link's ends", ("Anfang", "a")),
        ("source,target,availability\na,b,150\n", "150", ("availability", "150")),
        ("source,target,Wert\na,b,\nb,c,5\n", None, ("Wert", "5")),
    ],
)
def test_the_columns_are_listed_whether_or_not_the_file_can_be_read(text, problem, example, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    found = preview([tmp_path / "a.csv"], ReadingOptions())
    assert set(found.columns["a.csv"]) == set(text.split()[0].split(","))
    assert example in found.columns["a.csv"].items()
    assert problem in found.problem if problem else found.inspection.link_count == 2
