"""What programs may rely on. The names in Neo4j are pinned in tests/integration."""

import re
from importlib import import_module

import pytest

from tests.manual import PAGES
from tests.surface.listing import PARTS, PUBLIC_MODULES, pinned


@pytest.mark.parametrize("part", PARTS)
def test_the_surface_is_as_pinned(part):
    present = set(PARTS[part]())
    assert sorted(pinned(part) - present) == [], "Programs rely on these. Keep them working."
    assert sorted(present - pinned(part)) == [], "If these are meant to last, run `python -m tests.surface`."


@pytest.mark.parametrize("module", PUBLIC_MODULES)
def test_the_manual_names_every_export(module):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`+([^`]+)`+", manual))))
    assert sorted(set(import_module(module).__all__) - words) == []
