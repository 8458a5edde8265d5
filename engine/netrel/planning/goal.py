"""What new links are meant to improve, and how it is measured."""

import math
from dataclasses import replace
from typing import NamedTuple

from netrel import methods
from netrel.errors import InputError, TooLargeError
from netrel.options import Options
from netrel.options.plan import Objective
from netrel.problem import Problem
from netrel.results.estimate import Measure, Method, weakest
from netrel.runner import Runner
from netrel.services.availability import service_figures
from netrel.supply.model import supply_model

_ROUNDING = 1e-14


class Figure(NamedTuple):
    """An unreliability, a share of the demand or traffic that is lost, or a difference of two."""

    value: float
    low: float
    high: float
    method: Method
    loss: float = math.nan
    """Rises with the value, but keeps its digits where that is nearly 1: −log(reliability), if it applies."""

    def minus(self, other: "Figure") -> "Figure":
        """For a difference that cannot be negative, as adding a link never does harm."""
        value = self.value - other.value
        if other.value > 0.5 and self.loss > self.value and math.isfinite(other.loss):
            value = -math.exp(-other.loss) * math.expm1(min(0.0, other.loss - self.loss))
        elif value < _ROUNDING * self.value:
            value = 0.0
        value, method = max(value, 0.0), weakest([self.method, other.method])
        if method == "exact":
            return Figure(value, value, value, method)
        return Figure(
            value, min(value, max(self.low - other.high, 0.0)), max(value, self.high - other.low), method
        )


def choose_objective(problem: Problem, options: Options) -> Objective:
    if options.objective == "supply" and problem.sources is None:
        raise InputError("The supply objective needs sources. Name them with --sources, or set isSource.")
    if options.objective == "services" and problem.services is None:
        raise InputError("The services objective needs services. Give them with --services.")
    if options.objective != "auto":
        return options.objective
    question = problem.question(options)
    return "combined" if question == "connectivity" else question


def plain_problem(problem: Problem, objective: Objective) -> Problem:
    """All that the choice of links goes by. It has sources, or services, only if they are the objective."""
    plain = replace(
        problem, link_capacity=None, services=problem.services if objective == "services" else None
    )
    if objective == "supply":
        return replace(plain, terminals=None)
    plain = replace(plain, sources=None, demand=None, customers=None, faults=None, device_flags=None)
    return replace(plain, terminals=None) if objective == "services" else plain.in_model(objective)


def measure(problem: Problem, options: Options, runner: Runner) -> Figure:
    """Of a `plain_problem`."""
    try:
        return _measure(problem, options, runner)
    except TooLargeError:
        # A new link can put the method asked for out of reach, which must not fail the whole analysis.
        return _measure(problem, options.model_copy(update={"method": "auto"}), runner)


def _measure(problem: Problem, options: Options, runner: Runner) -> Figure:
    if problem.services is not None:
        lost = service_figures(problem, options, runner, with_causes=False).traffic_not_served
        return _share(lost, float(problem.services.traffic.sum()))
    if problem.demand is not None:
        lost = supply_model(problem).supply(options, runner).demand_not_supplied
        return _share(lost, float(problem.demand.sum()))
    found = methods.estimate(problem, options, runner)
    loss = math.inf if found.log_reliability is None else -found.log_reliability
    return Figure(found.unreliability, found.unreliability_low, found.unreliability_high, found.method, loss)


def _share(lost: Measure, total: float) -> Figure:
    value, low, high = (amount / (total or 1) for amount in (lost.value, lost.low, lost.high))
    return Figure(value, low, high, lost.method, value)
