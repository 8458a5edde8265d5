"""The supply figures of a problem with sources, with devices or without."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from netrel import methods
from netrel.arrays import Floats
from netrel.options import Options
from netrel.problem.supply import SupplyProblem, SwitchedProblem
from netrel.results.elements import Causes, Supply
from netrel.results.estimate import scaled, weakest
from netrel.runner import Runner
from netrel.supply.dependence import Dependence
from netrel.supply.regions import Regions
from netrel.supply.switching import Switching
from netrel.units import HOURS_PER_YEAR


def momentary_limit(options: Options) -> float:
    """In hours, with room for rounding. It is negative if not even an interruption of no length is one."""
    return options.momentary_minutes / 60 * (1 + 1e-9) or -1.0


class SupplyModel:
    """Without devices, a fault takes out one element and supply reroutes at once."""

    def __init__(self, problem: SupplyProblem) -> None:
        self.problem = problem

    def supply(self, options: Options, runner: Runner) -> Supply:
        return methods.supply(self.problem, options, runner)

    def causes(self, options: Options, runner: Runner) -> Causes:
        """An interruption that waits for a repair is momentary if that repair is so short."""
        faults, down = self.problem.known_faults, self.problem.down
        if faults is None:
            return self._causes(self.problem.faults, options, runner)
        is_brief = (faults > 0) & (HOURS_PER_YEAR * down <= momentary_limit(options) * faults)
        found = self._causes(faults * ~is_brief, options, runner)
        if not is_brief.any():
            return replace(found, momentary=np.zeros((2, self.problem.node_count)))
        brief = self._causes(faults * is_brief, options, runner)
        return replace(
            found,
            momentary=np.array([brief.interruptions, brief.interruption_errors]),
            method=weakest([found.method, brief.method]),
        )

    def _causes(self, faults: Floats | None, options: Options, runner: Runner) -> Causes:
        return methods.supply_causes(replace(self.problem, faults=faults), options, runner)

    def blame(self, causes: Causes) -> Floats:
        """The demand not supplied that goes away if each element never fails."""
        return self.problem.down * causes.importance

    def cut_off(self, *weights: Floats) -> list[Floats]:
        """For each weighting of the nodes, what is lost while each element alone is being repaired."""
        return Dependence(self.problem, self.problem.sources).cut_off(*weights)


class SegmentModel(SupplyModel):
    """With devices: repair on the graph of segments with all ties closed, plus switching."""

    problem: SwitchedProblem

    def __init__(self, problem: SwitchedProblem) -> None:
        super().__init__(problem)
        self.segments = Regions.segments(problem)

    @cached_property
    def switching(self) -> Switching:
        return Switching(self.problem, self.segments)

    def supply(self, options: Options, runner: Runner) -> Supply:
        return self._with_switching(methods.supply(self.segments.problem, options, runner))

    def causes(self, options: Options, runner: Runner) -> Causes:
        found = super().causes(options, runner)
        if found.momentary is None:
            return found
        lasting, brief = self.switching.interruptions(momentary_limit(options))
        momentary = np.array([found.momentary[0] + brief, found.momentary[1]])
        return replace(found, interruptions=found.interruptions + lasting, momentary=momentary)

    def _causes(self, faults: Floats | None, options: Options, runner: Runner) -> Causes:
        segments = self.segments
        graph = replace(segments.problem, faults=segments.faults(faults))
        wanted = np.ones(len(graph.down), np.bool_)
        wanted[graph.node_count : graph.first_group] = False
        found = methods.supply_causes(graph, options, runner, wanted)
        return Causes(
            found.importance[segments.element] * segments.rest_up,
            found.importance_errors[segments.element] * segments.rest_up,
            found.interruptions[segments.of_node],
            found.interruption_errors[segments.of_node],
            found.method,
            found.supply and self._with_switching(found.supply),
        )

    def blame(self, causes: Causes) -> Floats:
        return super().blame(causes) + self.switching.caused / HOURS_PER_YEAR

    def cut_off(self, *weights: Floats) -> list[Floats]:
        on_graph = SupplyModel(self.segments.problem).cut_off(*map(self.segments.of_nodes, weights))
        return [lost[self.segments.element] for lost in on_graph]

    def _with_switching(self, repair: Supply) -> Supply:
        unsupplied, errors = repair.unsupplied[self.segments.of_node], repair.errors[self.segments.of_node]
        more = np.minimum(self.switching.hours / HOURS_PER_YEAR, 1 - unsupplied)
        lost, added = repair.demand_not_supplied, float(more @ self.problem.demand)
        return Supply(unsupplied + more, errors, scaled(lost, 1, added))
