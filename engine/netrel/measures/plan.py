"""The links to add."""

from netrel.measures.study import Findings, Study
from netrel.planning.planner import recommend


def measure(study: Study) -> Findings:
    study.runner.report("Links to add")
    links, plan, notices = recommend(study.network, study.problem, study.options, study.runner)
    return Findings({"recommendations": links, "plan": plan}, notices=notices)
