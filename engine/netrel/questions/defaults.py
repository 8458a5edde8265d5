"""How much of the answer rests on a default availability, and not on the planner's data."""

from dataclasses import replace

import numpy as np

from netrel.measures.study import Findings, Study
from netrel.problem.availability import has_failure_data
from netrel.questions.question import Question
from netrel.results.estimate import Measure, weakest

_REST = "lost_without_defaults"


def findings(question: Question, study: Study) -> Findings:
    """The loss that the planner's own data causes. `with_default_share` takes it from there."""
    problem = study.problem
    has_data = (*has_failure_data(study.network, study.options), np.ones(len(problem.group_down), np.bool_))
    if not (assumed := ~np.concatenate(has_data) & (problem.down > 0)).any():
        return Findings()
    if not problem.down[~assumed].any() and study.weak.component_count == 1:
        return Findings({_REST: Measure(value=0, low=0, high=0, method="exact")})
    study.runner.report("The share that defaults cause")
    return Findings({_REST: question.loss_without(assumed, study)})


def with_default_share(found: Findings) -> Findings:
    figures = dict(found.figures)
    rest, lost = figures.pop(_REST, None), figures.get("lost_share")
    if rest is not None and lost is not None and lost.value > 0:

        def share(part: float, whole: float) -> float:
            return max(0.0, 1 - part / whole) if whole > 0 else float(part == 0)

        figures["default_share"] = Measure(
            value=share(rest.value, lost.value),
            low=share(rest.high, lost.low),
            high=share(rest.low, lost.high),
            method=weakest([rest.method, lost.method]) if rest.high else "exact",
        )
    return replace(found, figures=figures)
