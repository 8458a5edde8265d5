"""Choosing links greedily by their true gain, then improving the plan by swaps."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from netrel.options import Options
from netrel.planning.effort import Effort
from netrel.planning.links.choices import Choices, Links, Offer
from netrel.planning.links.common_samples import Sampler
from netrel.planning.links.shortlist import Shortlist
from netrel.planning.links.solving import Solver
from netrel.runner import Runner

# The most links that are evaluated for one place in the plan.
_WIDEST = 12
_MOST_RESTARTS = 8
# Samples rarely tell close rivals apart, so a link yields to one that promises this much more.
_CLEARLY_MORE = 1.02
# Promises are approximate, so a link may promise this share less than another and be as good.
_PROMISE_SLACK = 0.01


class Search:
    """Links come from the shortlist, and the judge compares them. Thrifty is by gain for the cost."""

    def __init__(
        self,
        shortlist: Shortlist,
        judge: Solver | Sampler,
        choices: Choices,
        effort: Effort,
        options: Options,
        runner: Runner,
    ) -> None:
        self._shortlist, self._judge, self._choices = shortlist, judge, choices
        self._effort, self._options, self._runner = effort, options, runner
        self._width = _WIDEST
        if isinstance(judge, Solver):
            self._width = max(1, min(_WIDEST, int(effort.per_link / judge.seconds_each / 5)))

    def run(self, rival: Links) -> Links:
        """The best plan found, in the order in which to build it. It is no worse than `rival`."""
        has_budget = self._options.budget is not None
        # Gain for the money can fill a budget with trifles, and sheer gain can spend it on one link.
        starts = [self._filled((), is_thrifty=True)] if has_budget else []
        starts.append(self._filled(()))
        starts += [rival] if rival else []
        starts.insert(0, starts.pop(self._best((), starts)))
        allowance = self._effort.per_link * max(map(len, starts)) * (2 if has_budget else 1)
        plans = list(dict.fromkeys(self._improved(start, allowance) for start in starts))
        best = plans[0] if len(plans) == 1 or plans == starts else plans[self._best((), plans)]
        for turn in range(_MOST_RESTARTS if isinstance(self._judge, Solver) and len(best) > 1 else 0):
            if self._is_within(0.8 * allowance):
                plans = [best, self._improved(self._shaken(best, turn), allowance)]
                best = plans[self._best((), plans)]
        return self.ranked(self._shortened(self._pruned(best), rival))

    def _shaken(self, plan: Links, turn: int) -> Links:
        """The plan with two links dropped and a runner-up put in, to get away from a local optimum."""
        at = turn % len(plan)
        rest = (plan[at:] + plan[:at])[2:]
        others = [link for link in self._shortlist.links(rest, 4 * _WIDEST) if link not in plan]
        if not others:
            return plan
        runner_up = others[np.random.default_rng([self._options.seed, turn]).integers(len(others))]
        return self._filled((*rest, runner_up))

    def _is_within(self, allowance: float) -> bool:
        return self._judge.spent + self._shortlist.spent < allowance

    def _best(self, base: Links, additions: Sequence[Links]) -> int:
        return self._judge.best(base, additions, np.ones(len(additions)))

    def _best_link(self, base: Links, links: Sequence[Offer], *, is_thrifty: bool = False) -> Offer:
        prices = self._shortlist.price(np.array([link.cost or 0.0 for link in links]), is_thrifty)
        return links[self._judge.best(base, [(link,) for link in links], prices)]

    def _filled(self, plan: Links, *, is_thrifty: bool = False) -> Links:
        """The plan with links added greedily, until no more are allowed or would gain anything."""
        while len(plan) < self._options.link_limit:
            self._runner.report("Choosing new links", len(plan) / self._options.link_limit)
            if not (links := self._shortlist.links(plan, self._width, is_thrifty=is_thrifty)):
                break
            plan += (self._best_link(plan, links, is_thrifty=is_thrifty),)
        return plan

    def _improved(self, plan: Links, allowance: float) -> Links:
        """Swap each link for a better one in turn, until none has one or the allowance is spent."""
        settled = turn = 0
        while settled < len(plan) and self._is_within(allowance):
            self._runner.report("Improving the plan")
            at = turn % len(plan)
            better = self._replacement(plan[:at] + plan[at + 1 :], plan[at])
            turn, settled = turn + 1, settled + 1
            if better != plan[at]:
                plan, settled = self._filled((*plan[:at], better, *plan[at + 1 :]), is_thrifty=True), 1
            if settled >= len(plan) and (rewired := self._rewired(plan, allowance)) != plan:
                plan, settled = self._filled(rewired, is_thrifty=True), 0
        return plan

    def _replacement(self, rest: Links, link: Offer) -> Offer:
        rivals = [rival for rival in self._shortlist.links(rest, self._width) if rival != link]
        links = [link, *rivals]
        if rivals and isinstance(self._judge, Sampler) and not len(self._shortlist.parts(rest).stranded):
            promised, offered = (self._shortlist.promise(rest, one) for one in links[:2])
            if offered > _CLEARLY_MORE * promised:
                links[:2] = links[1], links[0]
        return self._best_link(rest, links)

    def _rewired(self, plan: Links, allowance: float) -> Links:
        """Two links may have the right four ends, wrongly paired, which no single swap mends."""
        for first, second in combinations(range(len(plan)), 2):
            if not self._is_within(allowance):
                break
            rest = tuple(link for at, link in enumerate(plan) if at not in (first, second))
            pairs = [(plan[first], plan[second]), *self._other_pairings(rest, plan[first], plan[second])]
            if best := self._best(rest, pairs):
                return rest + pairs[best]
        return plan

    def _other_pairings(self, rest: Links, first: Offer, second: Offer) -> Iterator[Links]:
        for near, far in (second.ends, second.ends[::-1]):
            one = self._choices.offers(first.source, rest, np.array([near]))
            if not len(one):
                continue
            other = self._choices.offers(first.target, (*rest, one[0]), np.array([far]))
            if len(other):
                yield one[0], other[0]

    def _pruned(self, plan: Links) -> Links:
        """Without the links that turn out to gain nothing."""
        if (
            isinstance(self._judge, Solver)
            and self._width > 2
            and not len(self._shortlist.parts(plan).stranded)
        ):
            for at in reversed(range(len(plan))):
                rest = plan[:at] + plan[at + 1 :]
                if not len(self._shortlist.parts(rest).stranded) and self._judge.is_useless(rest, plan):
                    plan = rest
        return plan

    def _shortened(self, plan: Links, rival: Links) -> Links:
        """The shortest plan found that is nearly as good as this one, and no worse than `rival`.

        Without this, a link across the whole country wins over one to the next town by a hair.
        """
        judge, tolerance = self._judge, self._options.gain_tolerance
        if not (tolerance and isinstance(judge, Solver) and self._width > 2 and 0 < _length(plan) < math.inf):
            return plan
        before, best, rivals = (loss.score for loss in judge.losses([(), plan, rival]))
        ceiling = min(best + tolerance * min(best, before - best), rivals)
        if not math.isfinite(ceiling):
            return plan
        for _ in range(2 * len(plan)):
            self._runner.report("Shortening the plan")
            shorter = sorted(
                (one for one in self._variations(plan, rival) if _length(one) < _length(plan)), key=_length
            )
            found = (one for one in shorter[: 2 * self._width] if judge.losses([one])[0].score <= ceiling)
            if (better := next(found, None)) is None:
                break
            plan = better
        return plan

    def _variations(self, plan: Links, rival: Links) -> Iterator[Links]:
        """Plans that promise about as much: one link replaced, or two paired the other way."""
        yield rival
        for at, link in enumerate(plan):
            rest = plan[:at] + plan[at + 1 :]
            least = (1 - _PROMISE_SLACK - self._options.gain_tolerance) * self._shortlist.promise(rest, link)
            for other in self._shortlist.links(rest, 4 * _WIDEST):
                if self._shortlist.promise(rest, other) >= least:
                    yield (*rest, other)
        for first, second in combinations(range(min(len(plan), _WIDEST)), 2):
            rest = tuple(link for at, link in enumerate(plan) if at not in (first, second))
            yield from (rest + pair for pair in self._other_pairings(rest, plan[first], plan[second]))

    def ranked(self, plan: Links) -> Links:
        """Links that join parts first, then each time the one that gains most (for its cost, on a budget)."""
        ranked: Links = ()
        left, is_thrifty = list(plan), self._options.budget is not None
        while len(left) > 1:
            self._runner.report("Ranking new links", len(ranked) / len(plan))
            link = next(filter(self._shortlist.parts(ranked).are_joined_by, left), None)
            if link is None:
                prices = self._shortlist.price(np.array([link.cost or 0.0 for link in left]), is_thrifty)
                order = np.argsort(
                    [-self._shortlist.promise(ranked, link) for link in left] / prices, kind="stable"
                )
                width = min(self._width, 4) if isinstance(self._judge, Solver) else 1
                link = self._best_link(ranked, [left[at] for at in order[:width]], is_thrifty=is_thrifty)
            ranked += (link,)
            left.remove(link)
        return ranked + tuple(left)


def _length(plan: Links) -> float:
    return sum(math.inf if link.length_km is None else link.length_km for link in plan)
