"""With sources: who goes without supply, how often, for how long, and because of what."""

import numpy as np

from netrel.arrays import Floats
from netrel.errors import TooLargeError
from netrel.measures.importance import share
from netrel.measures.study import Findings, Study, by_element
from netrel.problem.availability import has_failure_data
from netrel.results.elements import Causes, Supply
from netrel.results.estimate import share_left
from netrel.supply.indices import customer_indices
from netrel.units import HOURS_PER_YEAR


def measure(study: Study) -> Findings:
    problem, options, runner = study.problem, study.options, study.runner
    if problem.sources is None:
        return Findings()
    runner.report("Supply to each node")
    found = by_element(problem, dict(zip(("demandCutOff", "customersCutOff"), study.cut_off, strict=True)))
    found |= Findings(notices=problem.assumed.supply_notices)
    causes = None
    try:
        causes = study.supply.causes(options, runner)
    except TooLargeError as error:
        found |= Findings(notices=(f"Supply importance and interruptions are left out. {error}",))
    try:
        supply = (causes and causes.supply) or study.supply.supply(options, runner)
    except TooLargeError as error:
        return found | Findings(notices=(f"Supply availability is left out. {error}",))
    return found | _losses(study, supply, causes) | (_causes(study, supply, causes) if causes else Findings())


def _losses(study: Study, supply: Supply, causes: Causes | None) -> Findings:
    assert study.problem.customers is not None
    assert study.problem.demand is not None
    lost = supply.demand_not_supplied
    figures = {
        "demand_not_supplied": lost,
        "supplied_share": share_left(lost, float(np.sum(study.problem.demand))),
        "outages": customer_indices(study.problem.customers, supply, causes),
    }
    columns = {
        "demand": study.problem.demand,
        "customers": study.problem.customers,
        "supplyAvailability": 1 - supply.unsupplied,
        "supplyAvailabilityError": supply.errors,
        "hoursWithoutSupplyPerYear": HOURS_PER_YEAR * supply.unsupplied,
        "hoursWithoutSupplyPerYearError": HOURS_PER_YEAR * supply.errors,
    }
    return Findings(figures, columns)


def _causes(study: Study, supply: Supply, causes: Causes) -> Findings:
    columns = {
        "supplyImportance": causes.importance,
        "supplyImportanceError": causes.importance_errors,
        "supplyCriticality": share(study.supply.blame(causes), supply.demand_not_supplied.value),
    }
    guessed = Findings(notices=_blame_on_defaults(study, columns["supplyCriticality"]))
    return (
        by_element(study.problem, columns)
        | guessed
        | Findings(
            {"supply_importance_method": causes.method},
            {
                "interruptionsPerYear": causes.interruptions,
                "interruptionsPerYearError": causes.interruption_errors,
            },
        )
    )


def _blame_on_defaults(study: Study, criticality: Floats) -> tuple[str, ...]:
    """A few elements without data, such as transformers or pumps, can outweigh all that have some."""
    nodes, links = has_failure_data(study.network, study.options)
    lacks_data = ~np.concatenate([links, nodes])
    shares = np.nan_to_num(criticality[: len(lacks_data)])
    if not links.any() or shares[lacks_data].sum() <= shares.sum() / 2:
        return ()
    return (
        "Most of the lost supply is put down to elements that have no failure data and took the default "
        "availability. Give them their own, or set --link-availability and --node-availability.",
    )
