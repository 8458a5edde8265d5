"""The examples that need no server. Those that do are run in tests/integration."""

import doctest
import re
from importlib import import_module

import pytest

from netrel_service.cli.main import COMMANDS, FILES, application
from tests.manual import PAGES, ROOT, blocks, commands

WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT / "engine").with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "engine").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
FILE_COMMANDS = [
    words
    for page in PAGES
    for words in commands(page)
    if COMMANDS[words[0]][1] == FILES and any(word.startswith(("topohub:", "tests/")) for word in words)
]


@pytest.fixture
def in_a_checkout(tmp_path, monkeypatch):
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstrings(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert attempted > failed == 0


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples(page, in_a_checkout):
    for block in blocks(page, "python"):
        if "netrel_service" in block:
            continue
        if block.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, None)
            assert doctest.DocTestRunner().run(example).failed == 0
        else:
            exec(block, {})


@pytest.mark.parametrize("words", FILE_COMMANDS, ids=" ".join)
def test_commands(words, in_a_checkout, capsys):
    assert not application(words[0])(words, standalone_mode=False)
    assert any(capsys.readouterr())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
