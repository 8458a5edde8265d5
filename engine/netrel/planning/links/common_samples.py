"""Comparing plans on the same random states, where solving for each is out of reach.

A new link matters only in the rare states that cut off an island at one of its ends. So samples come in
pairs: one plain, and one in which such an island is cut off on purpose. Weighting both by the mixture's
density keeps every mean unbiased, whatever islands were missed.
"""

import math
from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np
from scipy.special import stdtrit

from netrel.arrays import Floats
from netrel.planning.effort import Effort
from netrel.planning.links.choices import Links, built, canonical
from netrel.planning.links.islands import NEVER, Islands
from netrel.problem import Problem
from netrel.questions.loss import Loss
from netrel.questions.question import Question
from netrel.runner import Runner
from netrel.sampling.batches import parallel_lanes
from netrel.sampling.draws import Forcing
from netrel.sampling.gains import sum_gains
from netrel.sampling.layout import Layout

_MOST_FORCED = 256
_SECONDS_PER_PIECE = 0.2
# How often luck alone may unseat the first plan, which is the one that the islands favour.
_FALSE_ALARMS = 0.02
# −log(0.025): what N samples never showed has a probability below this over N.
_UNSEEN = 3.69


class Sampler:
    """Sampled gains of plans. `spent` is the modelled time that they have taken, in seconds."""

    def __init__(
        self,
        question: Question,
        islands: Callable[[Links], Islands],
        effort: Effort,
        seed: int,
        runner: Runner,
    ) -> None:
        self._question, self._islands, self._effort, self._runner = question, islands, effort, runner
        self._random = np.random.default_rng([seed, 1])
        self.spent = 0.0

    def best(self, base: Links, additions: Sequence[Links], prices: Floats) -> int:
        """The first addition to `base`, unless the samples show that another gains more for its price."""
        if len(additions) == 1:
            return 0
        mean, square, product = self._moments(base, additions) / [prices, prices**2, prices * prices[0]]
        lead = mean - mean[0]
        variance = np.maximum(square - 2 * product + square[0] - lead**2, 0) / (self._effort.sample_pairs - 1)
        convincing = stdtrit(self._effort.sample_pairs - 1, 1 - _FALSE_ALARMS / (len(additions) - 1))
        is_better = lead > convincing * np.sqrt(variance) + 1e-9 * mean[0]
        return int(np.argmax(np.where(is_better, lead, 0)))

    def gains(self, base: Links, additions: Sequence[Links]) -> list[Loss]:
        """From fresh samples, so that a plan's luck in being chosen does not flatter it."""
        pairs = self._effort.sample_pairs
        mean, square, _ = self._moments(base, additions)
        error = stdtrit(pairs - 1, 0.975) * np.sqrt(np.maximum(square - mean**2, 0) / (pairs - 1))
        # A tie, for one, turns hours of repair into hours of switching.
        beyond = [built(self._question, base + links).loss_beyond_cuts() for links in ((), *additions)]
        mean -= np.subtract(beyond[1:], beyond[0])
        return [
            Loss(
                max(value, 0.0),
                max(value - spread, 0.0),
                max(value + spread, 0.0) + _UNSEEN / pairs,
                "sampled",
            )
            for value, spread in zip(mean.tolist(), error.tolist(), strict=True)
        ]

    def _moments(self, base: Links, additions: Sequence[Links]) -> Floats:
        """For each addition, the mean of its gain, of the square, and of the product with the first's."""
        problem, worth, sources, _, place = built(self._question, canonical(base)).cut_stakes()
        place = np.arange(problem.node_count) if place is None else place
        # A link has the same luck in every addition. One that is built twice over counts as two.
        numbered = [[(link, links[:at].count(link)) for at, link in enumerate(links)] for links in additions]
        new = list(dict.fromkeys(chain(*numbered)))
        ends, down = place[np.array([link.ends for link, _ in new])], np.array([link.down for link, _ in new])
        forcing = _forcing(problem, self._islands(base), tuple(dict.fromkeys(chain(*additions))), len(new))
        layout = Layout.of(problem.with_links(ends, down), sources)
        places, nodes = layout.places, problem.node_count
        shared = layout._asdict() | forcing._asdict()
        shared |= {
            "neighbour": places[forcing.neighbour],
            "crossing": places[forcing.crossing],
            "new_links": places[problem.first_group :][: len(new)] - nodes,
            "is_chosen": np.array([[link in links for link in new] for links in map(set, numbered)]),
        }
        if sources is not None:
            shared |= {
                "sources": sources[layout.node_order],
                "worth": worth[layout.node_order] / (worth.sum() or 1),
            }

        samples, seconds_each = 2 * self._effort.sample_pairs, self._effort.per_sample
        batch = min(parallel_lanes(layout), samples)
        step = batch * math.ceil(_SECONDS_PER_PIECE / seconds_each / batch)
        common = {"seed": int(self._random.integers(2**53)), "stream": 0, "batch": batch}
        pieces = [common | {"start": at, "stop": min(at + step, samples)} for at in range(0, samples, step)]
        self.spent += samples * seconds_each
        sums: Floats = np.sum([part["sums"] for part in self._runner.map(sum_gains, shared, pieces)], axis=0)
        return sums / self._effort.sample_pairs


def _forcing(problem: Problem, islands: Islands, links: Links, added: int) -> Forcing:
    """The heaviest islands that the links leave. Each link has the same share of the samples.

    Elements are numbered as they will be once so many links have been `added`.
    """
    shares: dict[int, float] = {}
    for link in links:
        left, helped = islands.left_by(link.source, link.target, max(4, _MOST_FORCED // len(links)))
        # Weights are only a guide, so every island gets some samples.
        for island, share in zip(
            left.tolist(), helped / helped.sum() + 0.25 / max(len(left), 1), strict=True
        ):
            shares[island] = shares.get(island, 0.0) + share

    # A risk group is put down as a neighbour is, one with no links to the island.
    first_group = problem.first_group
    boundaries = [
        islands.neighbours(island) if (group := islands.group_of(island)) is None else [first_group + group]
        for island in shares
    ]
    neighbours = np.concatenate([np.zeros(0, dtype=np.int64), *boundaries])
    is_marked = np.zeros(len(problem.down), dtype=np.bool_)
    is_marked[neighbours] = True
    nearby = np.flatnonzero(is_marked[problem.link_ends].any(axis=1))
    ends, crossings = problem.link_ends[nearby], []
    is_marked[neighbours] = False
    for island, boundary in zip(shares, boundaries, strict=True):
        is_marked[islands.own_nodes(island)] = True
        leaving = nearby[is_marked[ends[:, 0]] != is_marked[ends[:, 1]]]
        is_marked[islands.own_nodes(island)] = False
        crossings += [leaving[(problem.link_ends[leaving] == node).any(axis=1)] for node in boundary]
    is_group = neighbours >= first_group
    node_down = problem.down[neighbours]
    all_down = np.array([problem.link_down[crossing].prod() for crossing in crossings], dtype=np.float64)
    all_down[is_group] = 0
    # Links that fail only with their groups cannot be put down by themselves.
    links_share = (1 - node_down) * all_down / np.maximum(node_down + (1 - node_down) * all_down, NEVER)
    # A neighbour is lost in both ways now and then: a link may mend only the far rarer one.
    return Forcing(
        np.array(list(shares.values()), dtype=np.float64) / (sum(shares.values()) or 1),
        np.cumsum([0, *map(len, boundaries)]),
        neighbours + added * is_group,
        np.where((node_down > 0) & (links_share > 0), 0.9 - 0.8 * links_share, 1.0 * (node_down > 0)),
        all_down,
        np.cumsum([0, *map(len, crossings)]),
        problem.node_count + np.concatenate([np.zeros(0, dtype=np.int64), *crossings]),
    )
