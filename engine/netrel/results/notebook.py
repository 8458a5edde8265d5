"""What a notebook shows of a network and of an analysis."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from netrel.network import Network
from netrel.results.analysis import Analysis
from netrel.results.headline import defaults_taken, headline_in_words
from netrel.results.phrases import share_with_error
from netrel.results.ranking import blame, worst_first
from netrel.wording import amount, counted

_MOST_ROWS = 5
_LOST = {"connectivity": "downtime", "supply": "lost supply", "services": "lost traffic"}


def network_html(network: Network) -> str:
    sources = int(np.count_nonzero(network.node_properties.get("isSource", ())))
    facts = [
        ("Nodes", f"{network.node_count:,}", ", ".join(network.node_properties)),
        ("Links", f"{network.link_count:,}", ", ".join(network.link_properties)),
        *[("Sources", f"{sources:,}", "")] * bool(sources),
    ]
    return _table(network.name or "Network", ("", "Count", "Properties"), facts) + _notes(network.notices)


def analysis_html(analysis: Analysis) -> str:
    facts = analysis.network
    size = f"{counted(facts.node_count, 'node')} and {counted(facts.link_count, 'link')}"
    plan = [
        (f"{link.source_name} – {link.target_name}", amount(link.minutes_saved_per_year), link.method)
        for link in analysis.recommendations[:_MOST_ROWS]
    ]
    return "".join(
        [
            f"<p><b>{escape(analysis.headline_notice)}</b></p>" if analysis.headline_notice else "",
            _table(
                size, ("", "Expected", "Method and error"), headline_in_words(analysis, analysis.question)
            ),
            _notes([*(f"{text}." for text in defaults_taken(facts).values()), *analysis.warnings]),
            _table("Weak points", ("", f"Share of the {_LOST[analysis.question]}"), _weak_points(analysis)),
            _table("Links to add", ("", "Minutes a year saved", "Method"), plan),
        ]
    )


def _weak_points(analysis: Analysis) -> list[tuple[str, str]]:
    nodes, links = analysis.nodes.columns, analysis.links.columns
    names = dict(zip(nodes["id"], nodes["name"], strict=True))
    shares, errors = np.hstack([blame(analysis, table) for table in (analysis.nodes, analysis.links)])

    def name(at: int) -> str:
        if (link := at - len(analysis.nodes)) < 0:
            return f"Node {nodes['name'][at]}"
        return f"Link {names[links['source'][link]]} – {names[links['target'][link]]}"

    worst = worst_first(shares)[:_MOST_ROWS].tolist()
    return [(name(at), share_with_error(shares[at], errors[at])) for at in worst if shares[at] > 0]


def _table(caption: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    lines = line("th", headings) + "".join(line("td", row) for row in rows)
    return f"<p><b>{escape(caption)}</b></p><table>{lines}</table>" if rows else ""


def _notes(notes: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return items and f"<ul>{items}</ul>"
