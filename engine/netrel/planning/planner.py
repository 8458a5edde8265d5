"""From a network and the planner's options to recommended links."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from netrel.network import Network
from netrel.options import Options
from netrel.options.method import MethodOptions
from netrel.options.plan import Strategy
from netrel.planning import outcomes
from netrel.planning.baselines import BASELINES, pair_by_degree
from netrel.planning.choices import Choices, Links, built
from netrel.planning.common_samples import Sampler
from netrel.planning.effort import Effort
from netrel.planning.goal import Figure, choose_objective, measure, plain_problem
from netrel.planning.outcomes import Step
from netrel.planning.reasons import reasons
from netrel.planning.search import Search
from netrel.planning.shortlist import Scout
from netrel.planning.solving import Solver
from netrel.problem import Problem
from netrel.problem.availability import complement
from netrel.results.estimate import MINUTES_PER_YEAR, weakest
from netrel.results.plan import Plan, Recommendation, SpendCurve
from netrel.runner import Runner
from netrel.services.availability import pass_count
from netrel.wording import counted, in_words

# The greatest logarithm whose power still fits in a float.
_LARGEST_LOG = 700
# With more points than this, the other strategies' curves are sampled at their ends only.
_MOST_SAMPLED_POINTS = 60
# A figure of many services takes many passes, so the search gets up to this many time budgets.
_MOST_BUDGETS = 8


def recommend(
    network: Network, problem: Problem, options: Options, runner: Runner
) -> tuple[tuple[Recommendation, ...], Plan | None, tuple[str, ...]]:
    """The links to add in order of rank, the plan as a whole (None without links), and warnings."""
    if not options.link_limit:
        return (), None, ()
    runner.report("Choosing new links")
    planner = _Planner(network, problem, options, runner)
    plans = planner.plans()
    links = plans[options.strategy]
    warnings = tuple(planner.warnings(links))
    if not links:
        return (), None, warnings
    runner.report("Evaluating the plan")
    steps = planner.steps(links)
    return tuple(planner.recommendations(links, steps)), planner.summary(plans, steps), warnings


class _Planner:
    def __init__(self, network: Network, problem: Problem, options: Options, runner: Runner) -> None:
        self._network, self._options, self._runner = network, options, runner
        self._fitted: dict[str, Any] = {}
        if problem.device_flags is not None:
            breaker, switch, is_open = problem.device_flags[:, -1, 0].tolist()
            device = "breaker" if breaker else "switch" if switch else None
            self._fitted = {"device": device, "normally_open": is_open}
        self._choices = Choices(network, problem, options)
        self._objective = objective = choose_objective(problem, options)
        self._plain = plain = plain_problem(problem, objective)
        passes = 1 if plain.services is None else pass_count(plain)
        size, time_budget = problem.node_count + problem.link_count, options.time_budget
        self._effort = effort = Effort(size, time_budget * min(passes, _MOST_BUDGETS))
        self._scout = Scout(plain, self._choices, effort, options)

        budget = {} if options.method == "exact" else {"time_budget": effort.per_figure}
        plain_options = Options.of(
            **{name: getattr(options, name) for name in MethodOptions.model_fields} | budget
        )
        before = measure(plain, plain_options, runner)
        self._baselines = {name: pair_by_degree(name, plain, self._choices, options) for name in BASELINES}
        self._judge: Solver | Sampler
        is_slow = before.method == "sampled" or (effort.is_too_large_to_solve and options.method == "auto")
        if is_slow and plain.services is None:
            self._judge = Sampler(plain, self._scout.islands, effort, options.seed, runner)
        else:
            # The network grows harder with each link, so the cost is that of one with half a plan built.
            rival = self._baselines["lowest-degree"]
            seconds = effort.per_solution(built(plain, rival[: (len(rival) + 1) // 2]), plain_options)
            self._judge = Solver(plain, before, plain_options, runner, passes * seconds)

        self._measured, self._measuring_options, self._before = plain, plain_options, before
        self._is_share = objective in ("supply", "services")
        self._unheeded = () if self._is_share else options.further_conditions
        if self._unheeded:
            self._measured = replace(plain, link_capacity=problem.link_capacity)
            self._measuring_options = options.model_copy(update=budget)
            self._before = self._measure(())

    def _measure(self, links: Links) -> Figure:
        return measure(built(self._measured, links), self._measuring_options, self._runner)

    def plans(self) -> dict[Strategy, Links]:
        if self._options.strategy != "optimized":
            return self._baselines
        judge, rival = self._judge, self._baselines["lowest-degree"]
        quick = judge.hurried(self._effort) if isinstance(judge, Solver) else judge
        search = Search(self._scout, quick, self._choices, self._effort, self._options, self._runner)
        plan = search.run(rival)
        if quick is not judge and judge.best((), [plan, rival], np.ones(2)) == 1:
            plan = search.ranked(rival)
        return self._baselines | {"optimized": plan}

    def steps(self, links: Links) -> list[Step]:
        if self._unheeded:
            return outcomes.steps_by_difference(self._before, [*map(self._measure, outcomes.prefixes(links))])
        if isinstance(self._judge, Solver):
            return outcomes.steps_by_difference(self._before, self._judge.figures(outcomes.prefixes(links)))
        floor = 0.0 if self._effort.is_too_large_to_solve else self._measure(links).low
        return outcomes.steps_by_sampling(self._before, links, self._judge, self._measure, floor)

    def _rival_gains(self, plans: list[Links]) -> dict[Links, Figure]:
        """The gains of these plans and, where that is cheap, of their first links."""
        judge, before = self._judge, self._before
        whole = [plan for plan in dict.fromkeys(plans) if plan]
        every = list(dict.fromkeys(prefix for plan in whole for prefix in outcomes.prefixes(plan)))
        if self._unheeded:
            return {plan: before.minus(self._measure(plan)) for plan in whole}
        if isinstance(judge, Solver):
            wanted = every if 10 * judge.seconds_each < self._effort.per_link else whole
            return dict(zip(wanted, map(before.minus, judge.figures(wanted)), strict=True))
        wanted = every if len(every) <= _MOST_SAMPLED_POINTS else whole
        gains = judge.gains((), wanted) if wanted else []
        return {plan: outcomes.capped(gain, before.high) for plan, gain in zip(wanted, gains, strict=True)}

    def recommendations(self, links: Links, steps: list[Step]) -> Iterator[Recommendation]:
        network, last = self._network, self._before
        explained = reasons(network, self._plain, self._objective, self._scout, links)
        for index, (link, (gain, after, _), reason) in enumerate(zip(links, steps, explained, strict=True)):
            yield Recommendation(
                rank=index + 1,
                source=str(network.node_ids[link.source]),
                target=str(network.node_ids[link.target]),
                source_name=network.node_name(link.source),
                target_name=network.node_name(link.target),
                objective=self._objective,
                gain=gain.value,
                gain_low=gain.low,
                gain_high=gain.high,
                unreliability_after=after.value,
                unreliability_after_low=after.low,
                unreliability_after_high=after.high,
                method=weakest([gain.method, after.method]),
                minutes_saved_per_year=gain.value * MINUTES_PER_YEAR,
                availability=float(complement(link.own_down)),
                length_km=link.length_km,
                cost=link.cost,
                bridges_removed=reason.bridges_removed,
                cut_nodes_removed=reason.cut_nodes_removed,
                reason=reason.text,
                **self._fitted,
                **self._factor(links[: index + 1], last, after, gain),
            )
            last = after

    def _factor(self, links: Links, last: Figure, after: Figure, gain: Figure) -> dict[str, Any]:
        """The fields that say what the last link multiplies the reliability by, if that is known."""
        if self._is_share or self._unheeded:
            return {}
        method: str = gain.method
        logarithm = last.loss - after.loss
        if method == "sampled":
            if len(self._scout.parts(links[:-1]).stranded):
                return {}
            method, logarithm = "approximation", self._scout.promise(links[:-1], links[-1])
        if not abs(logarithm) < _LARGEST_LOG:
            return {}
        return {"reliability_factor": math.exp(max(logarithm, 0.0)), "reliability_factor_method": method}

    def summary(self, plans: dict[Strategy, Links], steps: list[Step]) -> Plan:
        strategy = self._options.strategy
        known = self._rival_gains([plan for name, plan in plans.items() if name != strategy])
        known |= zip(outcomes.prefixes(plans[strategy]), (step.total_gain for step in steps), strict=True)

        def curve(plan: Links) -> SpendCurve:
            points = {len(links): known[links] for links in outcomes.prefixes(plan) if links in known}
            return outcomes.spend_curve(plan, points)

        (length, cost), (_, after, gain) = outcomes.totals(plans[strategy]), steps[-1]
        return Plan(
            strategy=strategy,
            objective=self._objective,
            unreliability_before=self._before.value,
            unreliability_after=after.value,
            gain=gain.value,
            gain_low=gain.low,
            gain_high=gain.high,
            method=weakest([gain.method, after.method]),
            minutes_saved_per_year=gain.value * MINUTES_PER_YEAR,
            length_km=length,
            cost=cost,
            budget=self._options.budget,
            **{name.replace("-", "_"): curve(plan) for name, plan in plans.items()},
        )

    def warnings(self, links: Links) -> Iterator[str]:
        options = self._options
        yield from self._choices.warnings(links)
        if self._unheeded and links:
            yield (
                f"The choice of new links cannot honour {in_words(self._unheeded)}, and goes by "
                "plain connectivity. The figures given for them do honour it."
            )
        if stranded := len(self._scout.parts(links).stranded):
            yield (
                f"The plan leaves {counted(stranded, 'part')} of the network cut off. Joining up takes "
                f"{counted(stranded, 'more link')} within the constraints."
            )
        elif options.budget is not None and options.add_links is None and len(links) == options.link_limit:
            yield f"The plan stops at {len(links)} links. Give --add-links to spend more of the budget."
        elif len(links) < (options.add_links or 0) or not links:
            found = f"Only {counted(len(links), 'new link')}" if links else "No new link"
            yield f"{found} could be found that the constraints allow and that would gain anything."
