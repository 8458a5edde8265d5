"""An analysis as tables for a planner."""

from collections.abc import Mapping
from typing import Any

from netrel.questions.answer import Row
from netrel.questions.briefing import Briefing, Table, notices_in
from netrel.results.analysis import Analysis
from netrel.results.elements import ResultTable
from netrel.results.summary import summary_in
from netrel.wording import counted
from netrel_service.cli.tables.curves import print_curves
from netrel_service.cli.tables.notices import print_notices, print_routine_notices
from netrel_service.cli.tables.plan import print_plan
from netrel_service.cli.tables.services import print_worst_services
from netrel_service.cli.terminal import console, print_table

_MOST_EXPOSED = 5


def print_analysis(analysis: Analysis | Mapping[str, Any], top: int = 10) -> None:
    """Takes an analysis, or the JSON of `netrel show --json`."""
    if not isinstance(analysis, Analysis):
        tables = {name: _as_columns(analysis.get(name, ())) for name in ("nodes", "links", "services")}
        analysis = Analysis.model_validate(dict(summary_in(analysis)) | tables)
    briefing = Briefing(analysis, analysis.nodes, analysis.links, analysis.services)
    facts, notices = analysis.network, notices_in(analysis)
    segments = f", in {counted(facts.segment_count, 'segment')}" if facts.segment_count else ""
    console.print(f"{counted(facts.node_count, 'node')} and {counted(facts.link_count, 'link')}{segments}.")
    print_notices(notices)
    console.print()
    leading, *others = briefing.headlines
    _print_headline(*leading)
    if top:
        print_worst_services(analysis, briefing.names, top)
        _print(briefing.areas(top))
        _print(briefing.weak_points(top))
        _print(briefing.most_exposed(min(top, _MOST_EXPOSED)))
    print_plan(analysis, briefing.names)
    for headline in others:
        _print_headline(*headline)
    if analysis.curves:
        print_curves(analysis.curves)
    print_routine_notices(notices)


def _as_columns(rows: list[dict[str, Any]]) -> ResultTable:
    return ResultTable({name: [row[name] for row in rows] for name in (rows[0] if rows else ["id"])})


def _print_headline(title: str, rows: list[Row]) -> None:
    cells = [(f"{row.name}\n  {row.detail}".rstrip(), row.value, row.how) for row in rows]
    print_table(title, ["", "Expected", "Method and error"], cells)


def _print(table: Table) -> None:
    if table.rows:
        print_table(table.title, table.headings, table.rows)
    if table.rows and table.footnote:
        console.print(f"{table.footnote}\n", style="dim")
