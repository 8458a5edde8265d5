"""An analysis in words, as the page draws it. No script words a headline or asks what the question is."""

from typing import Any

import numpy as np
from pydantic.alias_generators import to_camel

from netrel.network.properties import plain_values
from netrel.questions import QUESTIONS
from netrel.questions.answer import Answer, ElementFigure, Row, answer_to, objective_named
from netrel.questions.briefing import Briefing, notices_in


def briefing_json(briefing: Briefing) -> dict[str, Any]:
    summary = briefing.summary

    def headline(answer: Answer, worded: tuple[str, list[Row]]) -> dict[str, Any]:
        rows = [{to_camel(name): cell for name, cell in row._asdict().items()} for row in worded[1]]
        return {"title": worded[0], "query": answer.query, "rows": rows}

    def figure(one: ElementFigure) -> dict[str, Any]:
        """Its lists run over the nodes, the links and then the risk groups."""
        values, errors = briefing.values(one)
        words = {"label": one.label, "unit": one.unit, "meaning": one.meaning, "key": one.key}
        errors = np.nan_to_num(errors)
        return words | {"values": plain_values(values), "errors": errors.tolist() if errors.any() else []}

    return {
        "headlines": list(map(headline, briefing.answers, briefing.headlines)),
        "notices": [notice.to_dict() for notice in notices_in(summary)],
        "figures": list(map(figure, (*briefing.causes, *briefing.exposures))),
        "reach": briefing.answer.reach,
        "marksBridges": not briefing.answer.point_prefix,
        "objective": summary.plan and objective_named(summary.plan.objective).time,
        "furtherSteps": [step.to_dict() for step in summary.further_steps],
        "states": {name: answer_to(name).state for name in QUESTIONS},
    }
