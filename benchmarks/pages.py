"""Writing into the pages under docs/, between <!-- bench NAME --> and <!-- /bench -->."""

import re
from collections.abc import Mapping
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
BLOCK = re.compile(r"^<!-- bench (\S+) -->\n(?:(?!<!-- bench ).*\n)*?<!-- /bench -->$", re.MULTILINE)


def marked_names(docs: Path) -> list[str]:
    return [name for page in docs.glob("*.md") for name in BLOCK.findall(page.read_text(encoding="utf-8"))]


def write_blocks(docs: Path, texts: Mapping[str, str]) -> None:
    """Replace the blocks of these names, in whichever pages hold them."""
    if missing := sorted(texts.keys() - marked_names(docs)):
        raise LookupError(
            f"No page in {docs} has a place for {missing[0]}. "
            f"Add the lines <!-- bench {missing[0]} --> and <!-- /bench --> to one."
        )

    def replaced(block: re.Match[str]) -> str:
        name = block[1]
        return f"<!-- bench {name} -->\n\n{texts[name]}\n\n<!-- /bench -->" if name in texts else block[0]

    for page in docs.glob("*.md"):
        before = page.read_text(encoding="utf-8")
        if (after := BLOCK.sub(replaced, before)) != before:
            page.write_text(after, encoding="utf-8")
