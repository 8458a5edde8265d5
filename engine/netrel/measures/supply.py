"""With sources: how likely each node is to be supplied, and how much of the demand is."""

from netrel import methods
from netrel.errors import TooLargeError
from netrel.measures.study import Findings, Study
from netrel.results.estimate import Measure


def measure(study: Study) -> Findings:
    problem = study.problem
    if problem.sources is None or problem.demand is None:
        return Findings()
    study.runner.report("Supply to each node")
    try:
        supply = methods.supply(problem, study.options, study.runner)
    except TooLargeError as error:
        return Findings(notices=(f"Supply availability is left out. {error}",))
    lost = supply.demand_not_supplied
    return Findings(
        {"demand_not_supplied": lost, "supplied_share": _supplied_share(lost, float(problem.demand.sum()))},
        nodes={"supplyAvailability": 1 - supply.unsupplied, "supplyAvailabilityError": supply.errors},
    )


def _supplied_share(lost: Measure, total: float) -> Measure | None:
    if not total:
        return None
    value, low, high = (max(0.0, 1 - amount / total) for amount in (lost.value, lost.high, lost.low))
    return Measure(value=value, low=low, high=high, method=lost.method)
