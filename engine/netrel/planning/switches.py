"""Where new switches or isolation valves save the most customer-hours.

A switch helps by splitting a segment, so that a fault on one side leaves the other its supply. One pass
scores every end that would split one. The best are tried for single faults, and the best of those in full.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from netrel.arrays import Array, Floats
from netrel.measures.study import Findings
from netrel.network.naming import distinct_name, pair_name
from netrel.options.changes import Changes, LinkEnd
from netrel.planning.action import BUDGET_SLACK, Action
from netrel.questions.switched_supply import SwitchedSupply
from netrel.results.notices import Notice, notice
from netrel.results.plan import Step, SwitchRecommendation
from netrel.structure.depth_first import depth_first_forest
from netrel.units import HOURS_PER_YEAR
from netrel.wording import amount

End = tuple[int, int]
"""A link, and 0 or 1 for one of its ends."""
Ends = tuple[End, ...]

_NOTHING = 1e-9


class SwitchAction(Action[End]):
    kind = "switch"

    @property
    def objective(self) -> str:
        return "customers"

    @cached_property
    def _obstacle(self) -> Notice | None:
        study = self.asked.study
        if study.sources is None:
            words = "No switch is recommended: that needs sources."
            return notice("no-switches", "possible", words, "Name them with {sources}.")
        if study.devices is None or not (study.devices.breaker | study.devices.switch).any():
            words = (
                "No switch is recommended: with no breaker or switch in the data, every element counts as "
                "isolated by itself already."
            )
            return notice("no-switches", "possible", words, "Give the devices that there are.")
        return None

    @property
    def limit(self) -> int:
        wanted, budget, cost = self.options.add_switches, self.options.budget, self.options.switch_cost
        if not wanted or self._obstacle:
            return 0
        return min(wanted, int(budget * BUDGET_SLACK / cost)) if budget is not None and cost else wanted

    def built(self, chosen: Ends) -> SwitchedSupply:
        question = cast(SwitchedSupply, self.question)
        return replace(question, problem=question.problem.with_switches(chosen))

    def candidates(self, chosen: Ends) -> Sequence[End]:
        """By the time that one side is down, times the customers who would keep supply on the other."""
        question = self.built(chosen)
        problem, segments = question.problem, question.model.segments
        nodes, segment = problem.node_count, segments.of_part
        is_bound, tails = problem.devices.segment_bounds.ravel(), problem.link_ends.ravel()
        # Here the links are vertices too, after the nodes, and each end joins two vertices.
        joined = np.column_stack([tails, nodes + np.arange(len(tails)) // 2])
        near, far = np.concatenate([joined[is_bound], joined[is_bound, ::-1]]).T
        first, last = segments.ties_closed.ranges(np.ones(segments.graph.node_count, np.int64))
        is_behind = (first[segment[near]] <= first[segment[far]]) & (
            first[segment[far]] <= last[segment[near]]
        )

        feeds = np.bincount(near[~is_behind], minlength=len(segment)).astype(np.float64)
        feeds[:nodes] += problem.sources
        held = segments.ties_closed.cut_off(segments.of_nodes(problem.demand))[0]
        served = np.bincount(
            near, held[segment[far]] * is_behind * (segment[near] != segment[far]), len(segment)
        )
        served = served + np.append(problem.demand, np.zeros(problem.link_count))

        free = np.flatnonzero(~is_bound)
        forest = depth_first_forest(len(segment), joined[free])
        tops = np.flatnonzero(forest.hangs_on_link)

        def sides(values: Array) -> Floats:
            below = forest.subtree_sums(values)
            return np.array([below[tops], below[forest.root[tops]] - below[tops]])

        score = (sides(problem.down[: len(segment)])[::-1] * sides(served) * (sides(feeds) > 0)).sum(axis=0)
        best = np.argsort(-score, kind="stable")[: self.tried]
        return [divmod(end, 2) for end in free[forest.parent_link[tops[best[score[best] > 0]]]].tolist()]

    def estimates(self, chosen: Ends, candidates: Sequence[End]) -> Floats:
        """The customer-hours saved a year, if no two faults overlapped."""
        now = self._single_fault_hours(chosen)
        saved = np.array([now - self._single_fault_hours((*chosen, end)) for end in candidates])
        return np.where(saved > _NOTHING * now, saved, 0)

    def _single_fault_hours(self, chosen: Ends) -> float:
        question = self.built(chosen)
        problem, model = question.problem, question.model
        return float(
            HOURS_PER_YEAR * problem.down @ model.cut_off(problem.demand)[0] + model.switching.caused.sum()
        )

    def cost(self, candidate: End) -> float | None:
        return self.options.switch_cost

    def changes(self, candidate: End) -> Changes:
        network = self.network
        node = str(network.node_ids[network.link_ends[candidate]])
        return Changes(add_switch=(LinkEnd(link=network.link_ids[candidate[0]], node=node),))

    def _names(self, end: End) -> tuple[str, str]:
        ends = self.network.link_ends
        return pair_name(self.network, ends[end[0]]), distinct_name(self.network, ends[end])

    def description(self, candidate: End) -> str:
        return "A switch on {}, at {}".format(*self._names(candidate))

    def reason(self, chosen: Ends, candidate: End, estimate: float) -> str:
        sides = [self.network.node_count + candidate[0], self.network.link_ends[candidate]]
        before, after = (self.built(ends).cut_off[0][sides] for ends in (chosen, (*chosen, candidate)))
        spared = int(np.argmax(before - after))
        return (
            f"After a fault on the {('link', 'node')[spared]}'s side of it, the customers who wait for the "
            f"repair fall from {amount(before[0])} to {amount(after[spared])}. Counting single faults "
            f"only, it saves {amount(estimate)} customer-hours a year."
        )

    def report(self, chosen: Ends, steps: Sequence[Step]) -> Findings:
        return Findings(
            {"switches": tuple(map(self._row, chosen, steps))}, notices=tuple(self._notices(len(steps)))
        )

    def _row(self, end: End, step: Step) -> SwitchRecommendation:
        in_hours, (link, node) = HOURS_PER_YEAR * float(self.built(()).customers.sum()), self._names(end)
        return SwitchRecommendation(
            **step.model_dump(include={"rank", "method", "cost", "reason"}),
            **step.changes["addSwitch"][0],
            link_name=link,
            node_name=node,
            customer_hours_saved=step.gain * in_hours,
            customer_hours_saved_low=step.gain_low * in_hours,
            customer_hours_saved_high=step.gain_high * in_hours,
        )

    def _notices(self, count: int) -> Iterator[Notice]:
        if not (wanted := self.options.add_switches):
            if self.options.switch_cost is not None:
                words = "The cost of a switch is not used, since none was asked for."
                yield notice("switch-cost-unused", "possible", words, "Ask with {addSwitches}.")
        elif self._obstacle:
            yield self._obstacle
        elif count < wanted:
            why = (
                "the budget pays for no more"
                if count == self.limit
                else "no other single one would save anything"
            )
            yield notice(
                "fewer-switches", "possible", f"Switches recommended: {count} of {wanted}, since {why}."
            )
