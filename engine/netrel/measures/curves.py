"""Reliability at other availabilities than the network's own, and the papers' formulas for it."""

from netrel.curves.description import describe
from netrel.measures.study import Findings, Study
from netrel.results.notices import notice


def findings(study: Study) -> Findings:
    study.runner.report("Reliability curves")
    curves, left_out = describe(study.problem, study.options, study.runner)
    return Findings(
        {"curves": curves}, notices=tuple(notice("curves-left-out", "routine", words) for words in left_out)
    )
