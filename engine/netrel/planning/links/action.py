"""Adding links, as an action."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.measures.study import Findings
from netrel.network.naming import pair_name
from netrel.options.changes import Changes
from netrel.planning.action import Action, Choice
from netrel.planning.links.choices import Choices, Links, Offer, built
from netrel.planning.links.planner import Planner
from netrel.planning.links.reasons import Reasons
from netrel.problem.availability import complement
from netrel.questions.loss import Loss
from netrel.questions.question import Question
from netrel.results.estimate import MINUTES_PER_YEAR, weakest
from netrel.results.notices import Notice, notice
from netrel.results.plan import Recommendation, Step, link_changes
from netrel.wording import counted, in_words

# The greatest logarithm whose power still fits in a float.
_LARGEST_LOG = 700


class LinkAction(Action[Offer]):
    kind = "link"

    @property
    def limit(self) -> int:
        return self.options.link_limit

    @cached_property
    def _planner(self) -> Planner:
        choices = Choices(self.network, self.asked.study.problem, self.options)
        return Planner(self.question, choices, self.options, self.runner)

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.network, self.objective, self._planner.shortlist)

    def candidates(self, chosen: Links) -> Sequence[Offer]:
        return self._planner.shortlist.links(chosen, self.tried)

    def estimates(self, chosen: Links, candidates: Sequence[Offer]) -> Floats:
        return np.array([self._planner.shortlist.promise(chosen, link) for link in candidates])

    def cost(self, candidate: Offer) -> float | None:
        return candidate.cost

    def changes(self, candidate: Offer) -> Changes:
        return link_changes(self._row(candidate), self.options)

    def description(self, candidate: Offer) -> str:
        return f"A link between {pair_name(self.network, candidate.ends, ' and ')}"

    def reason(self, chosen: Links, candidate: Offer, estimate: float = math.nan) -> str:
        return self._reasons.for_last((*chosen, candidate)).text

    def built(self, chosen: Links) -> Question:
        return built(self.question, chosen)

    def choose(self) -> list[Choice[Offer]]:
        self.runner.report("Choosing new links")
        links = self._planner.links
        return [
            Choice(link, outcome.gain, self.reason(links[:at], link))
            for at, (link, outcome) in enumerate(zip(links, self._planner.outcomes, strict=True))
        ]

    def report(self, chosen: Links, steps: Sequence[Step]) -> Findings:
        found = Findings(notices=tuple(self._notices(chosen)) if self.limit else ())
        if not chosen:
            return found
        links = tuple(self._recommendations(chosen, steps))
        return found | Findings({"recommendations": links, "plan": self._planner.summary(self.objective)})

    def _row(self, link: Offer) -> dict[str, Any]:
        """What is built, as fields of a `Recommendation`."""
        source, target = (str(self.network.node_ids[end]) for end in link.ends)
        row = {"source": source, "target": target, "lengthKm": link.length_km}
        if fitted := self.asked.study.new_link_devices:
            breaker, switch, is_open = (bool(flags.any()) for flags in fitted[:3])
            row |= {"device": "breaker" if breaker else "switch" if switch else None, "normallyOpen": is_open}
        return row | {"availability": float(complement(link.own_down))}

    def _recommendations(self, links: Links, steps: Sequence[Step]) -> Iterator[Recommendation]:
        planner, last = self._planner, self._planner.before
        for count, (link, step, (gain, after, _)) in enumerate(
            zip(links, steps, planner.outcomes, strict=True), 1
        ):
            reason = self._reasons.for_last(links[:count])
            yield Recommendation.of(
                **step.model_dump(exclude={"kind", "description", "changes", "method"}),
                **self._row(link),
                **self._factor(links[:count], last, after, gain),
                source_name=self.network.node_name(link.source),
                target_name=self.network.node_name(link.target),
                unreliability_after=after.value,
                unreliability_after_low=after.low,
                unreliability_after_high=after.high,
                method=weakest([gain.method, after.method]),
                minutes_saved_per_year=gain.value * MINUTES_PER_YEAR,
                bridges_removed=reason.bridges_removed,
                cut_nodes_removed=reason.cut_nodes_removed,
            )
            last = after

    def _factor(self, links: Links, last: Loss, after: Loss, gain: Loss) -> dict[str, Any]:
        """The fields that say what the last link multiplies the reliability by, if that is known."""
        if self.question.stakes().is_by_share or self._planner.unheeded:
            return {}
        method: str = gain.method
        logarithm, shortlist = last.score - after.score, self._planner.shortlist
        if method == "sampled":
            if len(shortlist.parts(links[:-1]).stranded):
                return {}
            method, logarithm = "approximation", shortlist.promise(links[:-1], links[-1])
        if not abs(logarithm) < _LARGEST_LOG:
            return {}
        return {"reliability_factor": math.exp(max(logarithm, 0.0)), "reliability_factor_method": method}

    def _notices(self, links: Links) -> Iterator[Notice]:
        options, planner = self.options, self._planner
        yield from planner.choices.notices(links)
        if planner.unheeded and links:
            words = (
                f"The choice of new links cannot honour {in_words(planner.unheeded)}, and goes by "
                "plain connectivity. The figures given for them do honour it."
            )
            yield notice("plan-by-connectivity", "possible", words)
        if stranded := len(planner.shortlist.parts(links).stranded):
            words = (
                f"The plan leaves {counted(stranded, 'part')} of the network cut off. Joining up takes "
                f"{counted(stranded, 'more link')} within the constraints."
            )
            yield notice("plan-leaves-parts", "possible", words)
        elif options.budget is not None and options.add_links is None and len(links) == options.link_limit:
            remedy = "Give {addLinks} to spend more of the budget."
            yield notice("plan-at-limit", "possible", f"The plan stops at {len(links)} links.", remedy)
        elif len(links) < (options.add_links or 0) or not links:
            found = f"Only {counted(len(links), 'new link')}" if links else "No new link"
            words = f"{found} could be found that the constraints allow and that would gain anything."
            yield notice("fewer-links", "possible", words)
