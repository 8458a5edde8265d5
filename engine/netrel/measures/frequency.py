"""How often a network stops working: each element's faults a year, times the chance that it is decisive."""

import math

import numpy as np

from netrel import methods
from netrel.errors import TooLargeError
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.estimate import Estimate, around
from netrel.results.notices import Notice, notice
from netrel.runner import Runner
from netrel.units import HOURS_PER_YEAR
from netrel.wording import counted, listing


def with_frequency(problem: Problem, options: Options, runner: Runner) -> Estimate:
    """The reliability, with failures a year where they are known.

    The formula holds only if a repair never does harm. Without terminals, a repaired node can be cut off.
    """
    estimate, faults = methods.estimate(problem, options, runner), problem.known_faults
    if faults is None or (problem.terminals is None and problem.by_kind(faults)[0].any()):
        return estimate
    frequency, failing = around(0.0, 0.0, "exact"), faults > 0
    if failing.any():
        try:
            found = methods.importance(problem, options, runner, wanted=failing)
        except TooLargeError:
            return estimate
        value, error = (float(faults[failing] @ each[failing]) for each in (found.values, found.errors))
        if np.isnan(value):
            return estimate
        frequency = around(max(value, 0.0), error, found.method)
    hours = HOURS_PER_YEAR * estimate.unreliability / frequency.value if frequency.low else math.inf
    return estimate.model_copy(
        update={
            "failures_per_year": frequency.value,
            "failures_per_year_low": frequency.low,
            "failures_per_year_high": frequency.high,
            "failures_per_year_method": frequency.method,
            "mean_outage_hours": hours if math.isfinite(hours) else None,
        }
    )


def repair_notices(problem: Problem, has_sources: bool) -> tuple[Notice, ...]:
    """A bare topology has no failure data at all, and its reader expects no frequencies."""
    if problem.faults is None or problem.known_faults is not None:
        return ()
    if not has_sources and problem.terminals is None and not (problem.faults > 0).any():
        return ()
    nodes, links, groups = (int(kind.sum()) for kind in problem.by_kind(np.isnan(problem.faults)))
    counts = {"link": links, "node": nodes, "risk group": groups}
    lacking = [counted(count, noun) for noun, count in counts.items() if count]
    words = (
        f"No repair time for {listing(lacking, len(lacking))}, so the frequencies that need one are left out."
    )
    return (
        notice("no-repair-times", "possible", words, "Give repairHours, or one for all with {repairHours}."),
    )
