"""Reliability at other availabilities than the network's own, and the papers' formulas for it."""

from netrel.curves.description import describe
from netrel.measures.study import Findings, Study


def measure(study: Study) -> Findings:
    study.runner.report("Reliability curves")
    curves, notices = describe(study.problem, study.options, study.runner)
    return Findings({"curves": curves}, notices=notices)
