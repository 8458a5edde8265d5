"""The few links, out of all pairs of nodes, that are worth evaluating."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.options import Options
from netrel.planning.effort import Effort
from netrel.planning.links.choices import Choices, Links, Offer, Offers, built, canonical
from netrel.planning.links.islands import Islands, find_islands
from netrel.questions.question import Question
from netrel.structure.depth_first import depth_first_forest

_FEWEST_ANCHORS = 6
# Under a limit on length or cost, a good link need not start at one of the most exposed nodes.
_MORE_IF_LIMITED = 5


@dataclass(frozen=True, eq=False)
class Parts:
    """The components of a network, and which of them still have to be joined up."""

    label: Integers
    is_main: Flags
    """For each node, whether it is in the component with most at stake, or in one with a source."""
    stranded: Integers
    """Labels of the other components that have something at stake, most first."""

    def are_joined_by(self, link: Offer) -> bool:
        one, other = self.label[link.source], self.label[link.target]
        return bool(one != other and (one in self.stranded or other in self.stranded))


class Shortlist:
    """Reads the cut structure of the network as it would be with some links built."""

    def __init__(self, question: Question, choices: Choices, effort: Effort, options: Options) -> None:
        self.question, self._problem = question, question.problem
        self._choices, self._effort, self._options = choices, effort, options
        remember = lru_cache(maxsize=4 if effort.size > 20_000 else 32)
        self._islands = remember(
            lambda links: find_islands(built(question, links).cut_stakes(), effort.growth_steps)
        )
        self._parts = remember(lambda links: _parts(built(question, links)))
        self._wanted = remember(lambda links: built(question, links).wanted_pairs())
        self._gains = remember(lambda links, node: self._islands(links).gains_from(node))
        # The search comes back to the same plan with one link left out, again and again.
        self._shortlists = lru_cache(maxsize=64)(self._shortlist)
        self.spent = 0.0
        """Modelled seconds."""

    def islands(self, chosen: Links) -> Islands:
        return self._islands(canonical(chosen))

    def parts(self, chosen: Links) -> Parts:
        at_first = self._parts(())
        return at_first if at_first.is_main.all() else self._parts(canonical(chosen))

    def promise(self, chosen: Links, link: Offer) -> float:
        """The gain that the islands lead one to expect."""
        return float(self._gains(canonical(chosen), link.source)[link.target]) * (1 - link.down)

    def price(self, cost: Floats, is_thrifty: bool) -> Floats:
        """What gains are divided by. A link also uses up one of a limited number, so none is free."""
        budget = self._options.budget
        return cost / budget + 0.1 / self._options.link_limit if is_thrifty and budget else np.ones(len(cost))

    def links(self, chosen: Links, width: int, *, is_thrifty: bool = False) -> list[Offer]:
        """About `width` links, the most promising first; if thrifty, the most promising for their price.

        While the network is in parts, only links that join them, if any may.
        """
        self.spent += self._effort.per_shortlist
        return list(self._shortlists(canonical(chosen), width, is_thrifty))

    def _shortlist(self, chosen: Links, width: int, is_thrifty: bool) -> list[Offer]:
        parts = self.parts(chosen)
        if len(parts.stranded) and (joins := self._joins(chosen, parts)):
            return joins[: 1 if is_thrifty else width]
        islands = self.islands(chosen)
        scores: dict[Offer, float] = {}
        among = None if parts.is_main.all() else np.flatnonzero(parts.is_main)
        each = 2 + math.isqrt(width)
        for offers in self._from_anchors(self._anchors(chosen, parts), chosen, among):
            score = islands.gains_from(offers.node)[offers.partners] * (1 - offers.down)
            score = _rounded(score / self.price(offers.cost, is_thrifty) if is_thrifty else score)
            leading = _leading(score, offers.length_km, each)
            leading = leading[score[leading] > 0]
            scores.update(zip(offers.at(leading), score[leading].tolist(), strict=True))
        # Without a cap on each node's turns, the list would be variations on one link.
        turns: Counter[int] = Counter()
        varied: list[Offer] = []
        spare = []
        for link in sorted(scores, key=lambda link: (-scores[link], _known_or_last(link.length_km))):
            if len(varied) == width:
                break
            if max(turns[link.source], turns[link.target]) < each:
                varied.append(link)
                turns.update(link.ends)
            else:
                spare.append(link)
        return list(dict.fromkeys((varied + spare)[:width] + self._direct(chosen, width)))

    def _direct(self, chosen: Links, width: int) -> list[Offer]:
        links = [
            offers[0]
            for source, target in self._wanted(canonical(chosen))
            if len(offers := self._choices.offers(source, chosen, np.array([target])))
        ]
        return links[: (width + 1) // 2]

    def _anchors(self, chosen: Links, parts: Parts) -> Integers:
        """The nodes to try links from: by exposure, but those with no more exposed neighbour first."""
        exposure = self.islands(chosen).exposure[: self._problem.node_count]
        is_outdone = np.zeros(len(exposure), dtype=np.bool_)
        for near, far in (self._problem.link_ends.T, self._problem.link_ends.T[::-1]):
            is_outdone[near[exposure[far] > exposure[near]]] = True
        nodes = np.flatnonzero(parts.is_main & self._choices.may_end_at)
        return nodes[np.argsort(-(exposure * np.where(is_outdone, 0.5, 1))[nodes], kind="stable")]

    def _from_anchors(self, anchors: Integers, chosen: Links, among: Integers | None) -> Iterator[Offers]:
        """The offers of as many anchors as can be afforded. Those with none count for less."""
        seconds_each = 1.2e-4 + 4e-8 * self._problem.node_count + 3e-9 * len(self.islands(chosen).boundary)
        left = max(_FEWEST_ANCHORS, 0.05 * self._effort.per_link / seconds_each)
        if self._options.budget is not None or self._options.max_length_km is not None:
            left *= _MORE_IF_LIMITED
        for node in anchors:
            if left <= 0:
                return
            offers = self._choices.offers(int(node), chosen, among)
            left -= 1 if len(offers) else 0.2
            if len(offers):
                yield offers

    def _joins(self, chosen: Links, parts: Parts) -> list[Offer]:
        """Links from the first stranded part that may have any. The cheapest or shortest come first."""
        exposure = self.islands(chosen).exposure
        place = np.full(len(parts.label), len(parts.stranded))
        place[parts.stranded] = np.arange(len(parts.stranded))
        place = place[parts.label]
        nodes = np.flatnonzero((place < len(parts.stranded)) & self._choices.may_end_at)
        anchors = nodes[np.lexsort((exposure[nodes], place[nodes]))]
        # Where the main part is out of reach, another part may be a stepping stone.
        for among in (np.flatnonzero(parts.is_main), None):
            found: dict[Offer, float] = {}
            part = -1
            for offers in self._from_anchors(anchors, chosen, among):
                if found and parts.label[offers.node] != part:
                    break
                part = parts.label[offers.node]
                across = np.flatnonzero(parts.label[offers.partners] != part)
                risk = offers.down[across] + exposure[offers.partners[across]] + exposure[offers.node]
                outlay = np.where(np.isnan(offers.cost), offers.length_km, offers.cost)[across]
                # An exposed end is the best start for a ring, if other links follow.
                for merit in (-np.nan_to_num(outlay, nan=np.inf), -risk, risk):
                    found |= {offers[across[at]]: risk[at] for at in _leading(merit, risk, 1)}
            if found:
                return sorted(
                    found,
                    key=lambda link: (_known_or_last(link.cost), _known_or_last(link.length_km), found[link]),
                )
        return []


def _parts(question: Question) -> Parts:
    problem, worth, sources, *_ = question.stakes()
    label = depth_first_forest(problem.node_count, problem.link_ends[problem.can_work]).root
    at_stake = np.bincount(label, worth * (problem.node_down < 1), problem.node_count)
    is_main = ~question.needs_joining(label) & (at_stake > 0)
    is_main[np.argmax(at_stake) if sources is None else label[sources]] = True
    stranded = np.flatnonzero((at_stake > 0) & ~is_main)
    return Parts(label, is_main[label], stranded[np.argsort(-at_stake[stranded], kind="stable")])


def _rounded(values: Floats) -> Floats:
    """Without the last digits, so that equals tie and the shorter link wins."""
    return (values.view(np.int64) + 2**19 >> 20 << 20).view(np.float64)


def _leading(merit: Floats, tie_break: Floats, count: int) -> Integers:
    """Positions of the greatest merits. Among equals the lowest `tie_break` wins, and NaN comes last."""
    near = np.arange(len(merit))
    if len(merit) > 256:
        # No merit below the best of the `count`th best block can lead. To partition them all is far slower.
        bests = np.maximum.reduceat(merit, near[:: max(1, len(merit) // (256 * count))])
        near = np.flatnonzero(merit >= np.sort(bests)[-min(count, 256)])
    return near[np.lexsort((tie_break[near], -merit[near]))[:count]]


def _known_or_last(value: float | None) -> float:
    return math.inf if value is None else value
