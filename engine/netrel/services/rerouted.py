"""Services that any path will serve. One supply pass from a node gives its availability to all the others."""

import math
from dataclasses import replace

import numpy as np

from netrel import methods
from netrel.arrays import Integers
from netrel.errors import TooLargeError
from netrel.exact.solver import order_of_joins
from netrel.options import Options
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.problem.services import REROUTED, ServiceProblem
from netrel.problem.supply import SupplyProblem
from netrel.results.estimate import METHODS
from netrel.runner import Arrays, Piece, Runner, divisible
from netrel.services.figures import ServiceFigures

_PASSES_A_PIECE = 25
"""They share one order of joins. The number is fixed, so that no result depends on who does the work."""
_BUDGETS_IN_ALL, _LEAST_SHARE = 6, 1 / 20
"""The passes share this many time budgets, but each gets at least this share of one."""


def starts_of(problem: ServiceProblem) -> Integers:
    """The end that each rerouted service is seen from, or −1. Busy nodes come first, to save passes."""
    services = problem.services
    wanted = (services.protection == REROUTED) & (services.pairs[:, 0] >= 0)
    uses = np.bincount(services.pairs[wanted].ravel(), minlength=problem.node_count)
    one, other = np.sort(services.pairs, axis=1).T
    return np.where(wanted, np.where(uses[one] >= uses[other], one, other), -1)


def add_rerouted(
    figures: ServiceFigures, problem: ServiceProblem, options: Options, runner: Runner, with_causes: bool
) -> None:
    services, starts = problem.services, starts_of(problem)
    if not len(sources := np.unique(starts[starts >= 0])):
        return
    share = min(1, max(_BUDGETS_IN_ALL / len(sources), _LEAST_SHARE)) if options.method != "exact" else 1
    own = options.model_dump(mode="json", include=set(MethodOptions.model_fields))
    common = {"options": own | {"timeBudget": share * options.time_budget}, "causes": with_causes}
    pieces = [
        common | {"sources": part.tolist()}
        for part in np.array_split(sources, math.ceil(len(sources) / _PASSES_A_PIECE))
    ]
    shared = replace(Problem(**problem.failures), faults=None).arrays() | {
        "starts": starts,
        "others": services.pairs.sum(axis=1) - starts,
        "loads": services.traffic,
    }
    at_once = 2 * runner.threads
    for first in range(0, len(pieces), at_once):
        if with_causes:
            runner.report("Availability of each service", first / len(pieces))
        for found in runner.map(solve_sources, shared, pieces[first : first + at_once]):
            at = found["services"]
            figures.unavailability[at], figures.errors[at], figures.methods[at] = found["figures"]
            figures.lost_error[:] += found["lost_error"]
            figures.blame[:] += found["blame"]


@divisible
def solve_sources(shared: Arrays, piece: Piece) -> Arrays:
    arrays = dict(shared)
    starts, others, traffic = map(arrays.pop, ("starts", "others", "loads"))
    problem, options, runner = Problem.from_arrays(arrays), Options.of(**piece["options"]), Runner(1)
    nodes, order = np.arange(problem.node_count), None
    if options.method != "sampled":
        try:
            order = order_of_joins(replace(problem, terminals=nodes == 0), options, recording=True)
        except TooLargeError:
            if options.method != "auto":
                raise
            options = options.model_copy(update={"method": "sampled"})
    chosen = np.flatnonzero(np.isin(starts, piece["sources"]))
    figures, blame, lost_error = np.empty((3, len(chosen))), np.zeros((2, len(problem.down))), 0.0
    for source in piece["sources"]:
        own = starts[chosen] == source
        ends = others[chosen[own]]
        demand = np.bincount(ends, traffic[chosen[own]], len(nodes)).astype(np.float64)
        fed = SupplyProblem(**problem.failures, sources=nodes == source, demand=demand)
        supply = None
        if piece["causes"]:
            causes = methods.supply_causes(fed, options, runner, problem.down == 1, order)
            blame += problem.down * [causes.importance, causes.importance_errors]
            supply = causes.supply
        supply = supply or methods.supply(fed, options, runner, order)
        lost = supply.demand_not_supplied
        figures[:2, own], figures[2, own] = (
            (supply.unsupplied[ends], supply.errors[ends]),
            METHODS.index(lost.method),
        )
        lost_error += max(lost.high - lost.value, lost.value - lost.low)
    return {"services": chosen, "figures": figures, "blame": blame, "lost_error": np.array([lost_error])}
