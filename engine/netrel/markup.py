"""Tables and lists as HTML, for notebooks. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape


def html_table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], footnote: str = "") -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    lines = line("th", headings) + "".join(line("td", row) for row in rows)
    return f"<p><b>{escape(title)}</b></p><table>{lines}</table><p>{escape(footnote)}</p>" if rows else ""


def html_list(lines: Iterable[str], folded_under: str = "") -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    if items and folded_under:
        return f"<details><summary>{escape(folded_under)}</summary><ul>{items}</ul></details>"
    return items and f"<ul>{items}</ul>"
