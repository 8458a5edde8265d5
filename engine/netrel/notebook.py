"""What a notebook shows of an analysis."""

from netrel.markup import html_list, html_table
from netrel.questions.briefing import Briefing, notices_in
from netrel.results.elements import ResultTable
from netrel.results.estimate import MINUTES_PER_YEAR
from netrel.results.notices import WEIGHTS
from netrel.results.summary import Summary
from netrel.wording import amount, counted

_MOST_ROWS = 5


def analysis_html(summary: Summary, nodes: ResultTable, links: ResultTable, services: ResultTable) -> str:
    briefing, facts, notices = Briefing(summary, nodes, links, services), summary.network, notices_in(summary)
    size = f"{counted(facts.node_count, 'node')} and {counted(facts.link_count, 'link')}"
    plan = [(step.description, amount(step.gain * MINUTES_PER_YEAR), step.method) for step in summary.steps]
    decisive, possible, routine = (
        [one.for_python for one in notices if one.weight == weight] for weight in WEIGHTS
    )
    return "".join(
        [
            html_list(decisive),
            html_table(
                size, ("", "Expected", "Method and error", ""), [row[:4] for row in briefing.headlines[0][1]]
            ),
            html_list(possible),
            html_list(routine, folded_under=counted(len(routine), "routine note")),
            html_table(*briefing.weak_points(_MOST_ROWS)),
            html_table(*briefing.areas(_MOST_ROWS)),
            html_table("The plan", ("", "Minutes a year saved", "Method"), plan[:_MOST_ROWS]),
        ]
    )
