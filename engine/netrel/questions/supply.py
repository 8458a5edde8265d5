"""Who goes without supply, how often, for how long, and because of what?"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.errors import TooLargeError
from netrel.measures.study import Findings, Study, by_element, share_of
from netrel.network import Network
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.availability import has_failure_data, links_have_rates
from netrel.problem.supply import SupplyProblem, demand_and_customers, sources_of
from netrel.questions.answer import answer_to
from netrel.questions.loss import Loss
from netrel.questions.question import Question, Side, Stakes, Verdict
from netrel.questions.single_points import Points, turned
from netrel.results.elements import Causes, Supply
from netrel.results.estimate import (
    MINUTES_PER_YEAR,
    Measure,
    around,
    difference,
    scaled,
    share_left,
    without_rounding,
)
from netrel.results.notices import Notice, notice
from netrel.runner import Runner
from netrel.supply.indices import customer_indices
from netrel.supply.model import SupplyModel
from netrel.units import HOURS_PER_YEAR
from netrel.wording import counted


@dataclass(frozen=True, eq=False)
class SupplyQuestion(Question):
    name = "supply"
    needs = "sources. Name them with --sources, or set isSource."
    problem_type: ClassVar[type[Problem]] = SupplyProblem
    follows_from_cuts = True

    problem: SupplyProblem
    customers: Floats
    assumed: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, study: Study) -> "SupplyQuestion | None":
        if study.sources is None:
            return None
        demand, customers, assumed = demand_and_customers(study.network, study.sources)
        if study.original and np.nan_to_num(study.original.node_numbers("demand")).any():
            # Removing the last node with demand must not make every other node count as 1.
            demand = np.nan_to_num(study.network.node_numbers("demand"))
        return cls(
            SupplyProblem(**study.problem.failures, sources=study.sources, demand=demand), customers, assumed
        )

    @classmethod
    def assuming(cls, network: Network, options: Options) -> Options:
        """Beside real rates, a made-up availability for each node would be most of the answer."""
        leads = _asks_supply(options) and not options.services and sources_of(network, options) is not None
        if not (leads and links_have_rates(network, options)):
            return options
        unset = {"node_availability", "link_availability"} - options.model_fields_set
        return options.model_copy(update=dict.fromkeys(unset, 1.0))

    @cached_property
    def model(self) -> SupplyModel:
        return SupplyModel(self.problem)

    @cached_property
    def cut_off(self) -> list[Floats]:
        """The demand, and the customers, that each element alone cuts off."""
        return self.model.cut_off(self.problem.demand, self.customers)

    @property
    def single_points(self) -> Points:
        """Those whose loss alone cuts off the demand of another."""
        nodes, links, _ = self.problem.by_kind(self.cut_off[0])
        return nodes > self.problem.demand, links > 0

    def may_lead(self, options: Options) -> bool:
        return _asks_supply(options)

    def findings(self, study: Study) -> Findings:
        options, runner, causes = study.options, study.runner, None
        runner.report("Supply to each node")
        nodes, links = (int(kind.sum()) for kind in self.single_points)
        found = Findings(
            facts={"supply_bridge_count": links, "supply_cut_node_count": nodes}, notices=self.assumed
        )
        found |= by_element(
            self.problem, dict(zip(("demandCutOff", "customersCutOff"), self.cut_off, strict=True))
        )
        try:
            causes = self.model.causes(options, runner)
        except TooLargeError as error:
            words = f"Supply importance and interruptions are left out. {error}"
            found |= Findings(notices=(notice("causes-left-out", "possible", words),))
        try:
            supply = (causes and causes.supply) or self.model.supply(options, runner)
        except TooLargeError as error:
            words = f"Supply availability is left out. {error}"
            return found | Findings(notices=(notice("supply-left-out", "decisive", words),))
        blame = self._blame(study, supply, causes) if causes else Findings()
        return self._losses(supply, causes) | blame | found

    def _losses(self, supply: Supply, causes: Causes | None) -> Findings:
        lost, total = supply.demand_not_supplied, float(self.problem.demand.sum())
        figures = {
            "lost_share": Loss.share(lost, total).measure,
            "demand_not_supplied": lost,
            "supplied_share": share_left(lost, total),
            "outages": customer_indices(self.customers, supply, causes),
        }
        columns = {
            "demand": self.problem.demand,
            "customers": self.customers,
            "supplyAvailability": 1 - supply.unsupplied,
            "supplyAvailabilityError": supply.errors,
            "hoursWithoutSupplyPerYear": HOURS_PER_YEAR * supply.unsupplied,
            "hoursWithoutSupplyPerYearError": HOURS_PER_YEAR * supply.errors,
        }
        return Findings(figures, columns)

    def _blame(self, study: Study, supply: Supply, causes: Causes) -> Findings:
        criticality = share_of(self.model.blame(causes), supply.demand_not_supplied.value)
        columns = {
            "supplyImportance": causes.importance,
            "supplyImportanceError": causes.importance_errors,
            "supplyCriticality": criticality,
        }
        counts = {
            "interruptionsPerYear": causes.interruptions,
            "interruptionsPerYearError": causes.interruption_errors,
        }
        if causes.momentary is not None:
            counts["momentaryPerYear"], counts["momentaryPerYearError"] = causes.momentary
        return by_element(self.problem, columns) | Findings(
            {"supply_importance_method": causes.method},
            counts,
            notices=_blame_on_defaults(study, criticality),
        )

    def when_disconnected(self, study: Study) -> str:
        component = study.weak.component
        dry = int(np.count_nonzero(~np.isin(component, component[self.problem.sources])))
        supply = f"No source reaches {counted(dry, 'node')}" if dry else "Each has a source"
        return f"{supply}. The supply figures cover them all."

    def verdict(self, later: Self, before: Side, after: Side) -> Verdict:
        """Like for like: a node that is removed takes its demand along, which is no gain."""
        found = Findings(
            turned(before.study, after.study, self.single_points, later.single_points, "supply_")
        )
        if not all("demand_not_supplied" in side.found.figures for side in (before, after)):
            return Verdict(found=found)
        common = set(before.study.network.node_ids) & set(after.study.network.node_ids)
        stays, stayed = (
            np.array([node in common for node in side.study.network.node_ids]) for side in (before, after)
        )
        gain = difference(self._lost_at(stays, before.found), later._lost_at(stayed, after.found))
        total, removed = (float(self.problem.demand[nodes].sum()) for nodes in (stays, ~stays))
        saved = without_rounding(gain, before.found.figures["demand_not_supplied"])
        effect = answer_to(self.name).effect(scaled(saved, MINUTES_PER_YEAR / (total or 1)))
        opening = "The change"
        if removed:
            opening += f" drops {100 * removed / (total + removed):.3g}% of the demand. For the rest, it"
        return Verdict(f"{opening} {effect}.", gain, found | Findings({"supply_gain": gain}))

    def _lost_at(self, nodes: Flags, found: Findings) -> Measure:
        lost: Measure = found.figures["demand_not_supplied"]
        if nodes.all():
            return lost
        weights = self.problem.demand * nodes
        hours, errors = (found.nodes[f"hoursWithoutSupplyPerYear{part}"] for part in ("", "Error"))
        return scaled(around(weights @ hours, weights @ errors, lost.method), 1 / HOURS_PER_YEAR)

    def aimed_at(self, objective: str) -> Self:
        return (
            replace(self, problem=replace(self.problem, demand=self.customers))
            if objective == "customers"
            else self
        )

    def solve(self, options: Options, runner: Runner) -> Loss:
        return Loss.share(
            self.model.supply(options, runner).demand_not_supplied, float(self.problem.demand.sum())
        )

    def stakes(self) -> Stakes:
        return Stakes(self.problem, self.problem.demand, self.problem.sources)


def _asks_supply(options: Options) -> bool:
    return options.terminals is None and not options.further_conditions


def _blame_on_defaults(study: Study, criticality: Floats) -> tuple[Notice, ...]:
    """A few elements without data, such as transformers or pumps, can outweigh all that have some."""
    nodes, links = has_failure_data(study.network, study.options)
    lacks_data = ~np.concatenate([nodes, links])
    shares = np.nan_to_num(criticality[: len(lacks_data)])
    if not links.any() or shares[lacks_data].sum() <= shares.sum() / 2:
        return ()
    words = (
        "Most of the lost supply is put down to elements that have no failure data and took the default "
        "availability."
    )
    remedy = "Give them their own or {failureClasses}, or set {linkAvailability} and {nodeAvailability}."
    return (notice("defaults-dominate", "decisive", words, remedy),)
