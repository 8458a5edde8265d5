"""The switches and the links to add."""

from netrel.measures.study import Findings, Study
from netrel.planning.planner import recommend
from netrel.planning.switches import recommend_switches


def measure(study: Study) -> Findings:
    network, problem, options, runner = study.network, study.problem, study.options, study.runner
    switches, about_switches = recommend_switches(network, problem, options, runner)
    if options.budget is not None:
        left = max(options.budget - sum(switch.cost or 0 for switch in switches), 0)
        options = options.model_copy(update={"budget": left})
    runner.report("Links to add")
    links, plan, notices = recommend(network, problem, options, runner)
    ranked = tuple(switch.model_copy(update={"rank": len(links) + switch.rank}) for switch in switches)
    figures = {"recommendations": links, "plan": plan, "switches": ranked}
    return Findings(figures, notices=(*notices, *about_switches))
