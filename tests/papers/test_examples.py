"""The examples in the docstrings and in the two pages about curves."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.mark.parametrize(
    "module",
    [
        "approximations.links",
        "connectivity.cuts",
        "curves.selection",
        "polynomials.candidates",
        "polynomials.polynomial",
    ],
)
def test_docstrings(module):
    failed, attempted = doctest.testmod(import_module(f"netrel.{module}"))
    assert attempted > failed == 0


@pytest.mark.parametrize("page", ["curves.md", "approximations.md"])
def test_pages(page):
    failed, attempted = doctest.testfile(str(DOCS / page), module_relative=False, encoding="utf-8")
    assert attempted > failed == 0
