"""`make bench` writes each table into its place in the pages."""

import pkgutil

import pytest

from benchmarks import pages, subjects
from benchmarks.running import SUBJECTS, block_names
from benchmarks.table import Table, Target

PAGE = """Before.
<!-- bench a.one -->
old
<!-- /bench -->
Between.
<!-- bench b.one -->
kept
<!-- /bench -->
"""


def test_only_the_named_block_is_replaced(tmp_path):
    (tmp_path / "page.md").write_text(PAGE)
    for text in ("first\n\nrun", r"second \1"):
        pages.write_blocks(tmp_path, {"a.one": text})
        assert (tmp_path / "page.md").read_text() == PAGE.replace("old", f"\n{text}\n")


@pytest.mark.parametrize("page", [PAGE.replace("a.one", "a.two"), PAGE.replace("<!-- /bench -->\n", "", 1)])
def test_a_missing_or_unclosed_block_changes_nothing(tmp_path, page):
    (tmp_path / "page.md").write_text(page)
    with pytest.raises(LookupError, match=r"<!-- bench a\.one -->"):
        pages.write_blocks(tmp_path, {"b.one": "new", "a.one": "new"})
    assert (tmp_path / "page.md").read_text() == page


def test_every_table_has_one_place_and_every_place_a_table():
    assert sorted(SUBJECTS) == [module.name for module in pkgutil.iter_modules(subjects.__path__)]
    expected = [name for subject in SUBJECTS for name in block_names(subject)]
    assert sorted(pages.marked_names(pages.DOCS)) == sorted(expected)


def test_a_miss_is_shown_and_fails_the_run_if_it_must_hold():
    table = Table(
        ("Seconds", "Target"), [(1, Target("2 s", True, must_hold=True)), (3, Target("2 s", False))]
    )
    assert table.markdown() == "| Seconds | Target |\n|---|---|\n| 1 | 2 s: met |\n| 3 | 2 s: **missed** |"
    assert table.markdown(with_targets=False) == "| Seconds |\n|---|\n| 1 |\n| 3 |"
    assert not table.fails_the_run
    assert Table(("Target",), [(Target("2 s", False, must_hold=True),)]).fails_the_run
