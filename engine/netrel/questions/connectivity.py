"""Are the nodes that are up, or the terminals, all connected?"""

import math
from dataclasses import dataclass, replace
from typing import Self, cast

import numpy as np

from netrel import methods
from netrel.arrays import Flags
from netrel.errors import TooLargeError
from netrel.measures.frequency import repair_notices
from netrel.measures.study import Findings, Study, by_element, share_of
from netrel.network.naming import some_names
from netrel.options import Options
from netrel.problem import Model
from netrel.questions.answer import answer_to
from netrel.questions.loss import Loss
from netrel.questions.question import Question, Side, Stakes, Verdict
from netrel.questions.single_points import turned
from netrel.results.estimate import MINUTES_PER_YEAR, Estimate, Measure, scaled, unreliability_of, weakest
from netrel.results.notices import notice
from netrel.results.summary import LargestComponent
from netrel.runner import Runner


@dataclass(frozen=True, eq=False)
class ConnectivityQuestion(Question):
    name = "connectivity"
    follows_from_cuts = True

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls(study.problem)

    def findings(self, study: Study) -> Findings:
        lost = unreliability_of(study.estimates["combined"])
        figures = {"lost_share": lost, "downtime_minutes_per_year": lost.value * MINUTES_PER_YEAR}
        return Findings(
            study.estimates | figures, notices=repair_notices(study.problem, study.sources is not None)
        )

    def details(self, study: Study) -> Findings:
        """A disconnected network fails whatever any one element does, so it is judged by its largest part."""
        problem, judged, found = self.problem, study, Findings()
        nodes = np.ones(problem.node_count, np.bool_)
        if study.weak.component_count > 1 and problem.terminals is None:
            nodes = study.weak.component == 0
            judged = replace(study, problem=problem.part(nodes))
            largest = LargestComponent(
                node_count=judged.problem.node_count, link_count=judged.problem.link_count, **judged.estimates
            )
            found = Findings({"largest_component": largest})
        unreliability = judged.estimates["combined"].unreliability

        study.runner.report("Importance of each node and link")
        try:
            importance = methods.importance(judged.problem, study.options, study.runner)
        except TooLargeError as error:
            words = f"Importance and criticality are left out. {error}"
            return found | Findings(notices=(notice("importance-left-out", "possible", words),))

        values, errors = np.zeros((2, len(problem.down)))
        inside = problem.elements_of(nodes)
        values[inside], errors[inside] = importance.values, importance.errors
        criticality = share_of(problem.down * values, unreliability)
        columns = {"importance": values, "importanceError": errors, "criticality": criticality}
        return found | Findings({"importance_method": importance.method}) | by_element(problem, columns)

    def when_disconnected(self, study: Study) -> str:
        if (terminals := self.problem.terminals) is None:
            return "Importance and criticality are those of the largest component."
        if len(np.unique(study.weak.component[terminals])) > 1:
            return "The terminals are in different components, so they are never connected."
        return "The terminals are all in one component."

    def verdict(self, later: Self, before: Side, after: Side) -> Verdict:
        """An outage is never presented as a saving."""
        old, new = before.study, after.study
        gain = _gain(old.estimates["combined"], new.estimates["combined"])
        was, now = ((study.weak.is_cut_node, study.weak.is_bridge) for study in (old, new))
        fields = {"gain": gain, "minutes_saved_per_year": gain.value * MINUTES_PER_YEAR}
        found = Findings(fields | turned(old, new, was, now))
        words = f"The change {answer_to(self.name).effect(scaled(gain, MINUTES_PER_YEAR))}."
        down_after = dict(zip(new.network.node_ids, new.problem.node_down.tolist(), strict=True))
        is_lost = old.problem.node_down < [down_after.get(node, 1.0) for node in old.network.node_ids]
        if self.problem.terminals is not None or not is_lost.any() or gain.value <= 0:
            return Verdict(words, gain, found)

        if "connected_share" in before.found.figures:
            one, other = (
                scaled(side.found.figures["connected_share"], side.study.network.node_count)
                for side in (before, after)
            )
            words = (
                f"The number of nodes that are up and connected is {other.value:,.3f} on average, against "
                f"{one.value:,.3f} before ({other.method}, "
                f"within {max(other.high - other.low, one.high - one.low):.1g})."
            )
        rewarded = notice(
            "loss-raises-reliability",
            "possible",
            "Reliability asks only whether the nodes that are up are connected, so losing "
            f"{some_names(old.network, np.flatnonzero(is_lost))} can raise it. That is no gain.",
            "Go by the verdict, or name the nodes that matter with {terminals}.",
        )
        return Verdict(words, gain, found | Findings(notices=(rewarded,)))

    def loss_without(self, elements: Flags, study: Study) -> Measure:
        if np.array_equal(np.where(elements, 0.0, self.problem.down), self.problem.in_model("link").down):
            return unreliability_of(study.estimates["link"])
        return super().loss_without(elements, study)

    def aimed_at(self, objective: str) -> Self:
        return replace(self, problem=replace(self.problem, faults=None).in_model(cast(Model, objective)))

    def solve(self, options: Options, runner: Runner) -> Loss:
        found = methods.estimate(self.problem, options, runner)
        score = math.inf if found.log_reliability is None else -found.log_reliability
        return Loss(
            found.unreliability, found.unreliability_low, found.unreliability_high, found.method, score
        )

    def stakes(self) -> Stakes:
        required = self.problem.node_down < 1 if self.problem.terminals is None else self.problem.terminals
        return Stakes(self.problem, required.astype(np.float64), is_by_share=False)

    def unheeded(self, options: Options) -> tuple[str, ...]:
        return options.further_conditions


def _gain(before: Estimate, after: Estimate) -> Measure:
    value, method = before.unreliability - after.unreliability, weakest([before.method, after.method])
    if before.unreliability > 0.5:
        value = after.reliability - before.reliability
    if method == "exact":
        return Measure(value=value, low=value, high=value, method=method)
    low = min(value, before.unreliability_low - after.unreliability_high)
    high = max(value, before.unreliability_high - after.unreliability_low)
    return Measure(value=value, low=low, high=high, method=method)
