"""What a plan achieves, link by link."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from netrel.planning.links.choices import Links
from netrel.planning.links.common_samples import Sampler
from netrel.questions.loss import Loss
from netrel.results.estimate import weakest
from netrel.results.plan import SpendCurve

# Once less than this share of the unreliability is left, subtracting gains is the poorer estimate of it.
_SUBTRACTING_LIMIT = 0.7


class Outcome(NamedTuple):
    """One link of a plan, given those before it."""

    gain: Loss
    after: Loss
    total_gain: Loss


def prefixes(plan: Links) -> list[Links]:
    return [plan[:count] for count in range(1, len(plan) + 1)]


def by_difference(before: Loss, afters: Sequence[Loss]) -> list[Outcome]:
    return [
        Outcome(last.minus(after), after, before.minus(after)) for last, after in pairwise([before, *afters])
    ]


def by_sampling(
    before: Loss, plan: Links, sampler: Sampler, solve: Callable[[Links], Loss], floor: float
) -> list[Outcome]:
    """Each gain is sampled by itself: it may be far smaller than the error of the unreliability.

    `floor` is a lower limit of the unreliability that the whole plan leaves.
    """
    outcomes: list[Outcome] = []
    last, total = before, Loss(0.0, 0.0, 0.0, "sampled")
    for links in prefixes(plan):
        (gain,) = sampler.gains(links[:-1], [links[-1:]])
        gain = capped(gain, last.high - floor)
        total = Loss(total.value + gain.value, total.low + gain.low, total.high + gain.high, "sampled")
        total = capped(total, before.high - floor)
        after = before.minus(total)
        after = after._replace(low=min(after.value, max(after.low, floor)))
        if after.value < _SUBTRACTING_LIMIT * before.value:
            after = solve(links)
        outcomes.append(Outcome(gain, after, total))
        last = after
    return outcomes


def capped(gain: Loss, most: float) -> Loss:
    """The gain, knowing that it is at most `most`. A limit that the samples contradict is not applied."""
    return gain._replace(high=most) if gain.value <= most < gain.high else gain


def spend_curve(plan: Links, gains: Mapping[int, Loss]) -> SpendCurve:
    """`gains` holds the gain of the plan's first so many links."""
    lengths, costs = (
        tuple(sums) for sums in zip(*map(totals, [(), *(plan[:n] for n in gains)]), strict=True)
    )
    return SpendCurve(
        link_counts=tuple(gains),
        gains=tuple(gain.value for gain in gains.values()),
        gains_low=tuple(gain.low for gain in gains.values()),
        gains_high=tuple(gain.high for gain in gains.values()),
        method=weakest(gain.method for gain in gains.values()),
        lengths_km=None if None in lengths else lengths[1:],
        costs=None if None in costs else costs[1:],
    )


def totals(plan: Links) -> tuple[float | None, float | None]:
    """Length and cost, each None if that of any link is unknown."""

    def total(values: list[float | None]) -> float | None:
        return None if None in values else math.fsum(value or 0.0 for value in values)

    return total([link.length_km for link in plan]), total([link.cost for link in plan])
