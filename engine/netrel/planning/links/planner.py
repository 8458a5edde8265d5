"""The plan of links for one question, beside those of the baselines, with what each achieves."""

from functools import cached_property

import numpy as np

from netrel.options import Options
from netrel.options.method import MethodOptions
from netrel.options.plan import Strategy
from netrel.planning.effort import Effort
from netrel.planning.links.baselines import BASELINES, pair_by_degree
from netrel.planning.links.choices import Choices, Links, built
from netrel.planning.links.common_samples import Sampler
from netrel.planning.links.outcomes import (
    Outcome,
    by_difference,
    by_sampling,
    capped,
    prefixes,
    spend_curve,
    totals,
)
from netrel.planning.links.search import Search
from netrel.planning.links.shortlist import Shortlist
from netrel.planning.links.solving import Solver
from netrel.questions.loss import Loss
from netrel.questions.question import Question
from netrel.results.estimate import MINUTES_PER_YEAR, weakest
from netrel.results.plan import Plan, SpendCurve
from netrel.runner import Runner

# With more points than this, the other strategies' curves are sampled at their ends only.
_MOST_SAMPLED_POINTS = 60
# A loss that takes many passes, as that of many services does, gets up to this many time budgets.
_MOST_BUDGETS = 8


class Planner:
    def __init__(self, question: Question, choices: Choices, options: Options, runner: Runner) -> None:
        self._question, self.choices, self._options, self._runner = question, choices, options, runner
        problem, passes = question.problem, question.pass_count()
        self._effort = effort = Effort(problem.first_group, options.time_budget * min(passes, _MOST_BUDGETS))
        self.shortlist = Shortlist(question, choices, effort, options)

        budget = effort.figure_options(options)
        plain_options = Options.of(
            **{name: getattr(options, name) for name in MethodOptions.model_fields} | budget
        )
        before = question.loss(plain_options, runner)
        self._baselines = {name: pair_by_degree(name, problem, choices, options) for name in BASELINES}
        self._judge: Solver | Sampler
        is_slow = before.method == "sampled" or (effort.is_too_large_to_solve and options.method == "auto")
        if is_slow and question.follows_from_cuts:
            self._judge = Sampler(question, self.shortlist.islands, effort, options.seed, runner)
        else:
            # The network grows harder with each link, so the cost is that of one with half a plan built.
            rival = self._baselines["lowest-degree"]
            seconds = effort.per_solution(built(problem, rival[: (len(rival) + 1) // 2]), plain_options)
            self._judge = Solver(question, before, plain_options, runner, passes * seconds)

        self.unheeded = question.unheeded(options)
        self._solving_options = options.model_copy(update=budget) if self.unheeded else plain_options
        self.before = self._loss(()) if self.unheeded else before

    def _loss(self, links: Links) -> Loss:
        return built(self._question, links).loss(self._solving_options, self._runner)

    @cached_property
    def _plans(self) -> dict[Strategy, Links]:
        if self._options.strategy != "optimized":
            return self._baselines
        judge, rival = self._judge, self._baselines["lowest-degree"]
        quick = judge.hurried(self._effort) if isinstance(judge, Solver) else judge
        search = Search(self.shortlist, quick, self.choices, self._effort, self._options, self._runner)
        plan = search.run(rival)
        if quick is not judge and judge.best((), [plan, rival], np.ones(2)) == 1:
            plan = search.ranked(rival)
        return self._baselines | {"optimized": plan}

    @property
    def links(self) -> Links:
        return self._plans[self._options.strategy]

    @cached_property
    def outcomes(self) -> list[Outcome]:
        if not (links := self.links):
            return []
        self._runner.report("Evaluating the plan")
        if self.unheeded:
            return by_difference(self.before, [*map(self._loss, prefixes(links))])
        if isinstance(self._judge, Solver):
            return by_difference(self.before, self._judge.losses(prefixes(links)))
        floor = 0.0 if self._effort.is_too_large_to_solve else self._loss(links).low
        return by_sampling(self.before, links, self._judge, self._loss, floor)

    def _rival_gains(self, plans: list[Links]) -> dict[Links, Loss]:
        """The gains of these plans and, where that is cheap, of their first links."""
        judge, before = self._judge, self.before
        whole = [plan for plan in dict.fromkeys(plans) if plan]
        every = list(dict.fromkeys(prefix for plan in whole for prefix in prefixes(plan)))
        if self.unheeded:
            return {plan: before.minus(self._loss(plan)) for plan in whole}
        if isinstance(judge, Solver):
            wanted = every if 10 * judge.seconds_each < self._effort.per_link else whole
            return dict(zip(wanted, map(before.minus, judge.losses(wanted)), strict=True))
        wanted = every if len(every) <= _MOST_SAMPLED_POINTS else whole
        gains = judge.gains((), wanted) if wanted else []
        return {plan: capped(gain, before.high) for plan, gain in zip(wanted, gains, strict=True)}

    def summary(self, objective: str) -> Plan:
        strategy = self._options.strategy
        known = self._rival_gains([plan for name, plan in self._plans.items() if name != strategy])
        known |= zip(prefixes(self.links), (outcome.total_gain for outcome in self.outcomes), strict=True)

        def curve(plan: Links) -> SpendCurve:
            return spend_curve(plan, {len(links): known[links] for links in prefixes(plan) if links in known})

        (length, cost), (_, after, gain) = totals(self.links), self.outcomes[-1]
        return Plan(
            strategy=strategy,
            objective=objective,
            unreliability_before=self.before.value,
            unreliability_after=after.value,
            gain=gain.value,
            gain_low=gain.low,
            gain_high=gain.high,
            method=weakest([gain.method, after.method]),
            minutes_saved_per_year=gain.value * MINUTES_PER_YEAR,
            length_km=length,
            cost=cost,
            budget=self._options.budget,
            **{name.replace("-", "_"): curve(plan) for name, plan in self._plans.items()},
        )
