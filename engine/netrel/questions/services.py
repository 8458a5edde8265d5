"""How often is each service down, which miss their target, and because of what?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations
from typing import Self

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.measures.study import Findings, Study, by_element, share_of
from netrel.network import Network
from netrel.network.naming import MOST_NAMED, distinct_name, link_name
from netrel.network.properties import Column
from netrel.options import Options
from netrel.options.services import Service
from netrel.problem.availability import complement
from netrel.problem.services import PROTECTIONS, ServiceProblem, node_labels, services_of
from netrel.questions.answer import answer_to
from netrel.questions.loss import Loss
from netrel.questions.question import Question, Side, Stakes, Verdict
from netrel.results.estimate import (
    METHODS,
    MINUTES_PER_YEAR,
    difference,
    scaled,
    share_left,
    without_rounding,
)
from netrel.results.notices import Notice, notice
from netrel.results.services import ServiceTotals
from netrel.runner import Runner
from netrel.services.availability import fixed_figures, service_figures
from netrel.services.figures import ServiceFigures
from netrel.services.rerouted import starts_of
from netrel.services.single_points import single_groups, single_nodes, single_points
from netrel.wording import amount, counted, listing

Points = list[tuple[int, ...]]
"""For each service, the elements of one kind whose loss alone takes it down."""

_ROUNDING = 1 + 1e-12
_MOST_WANTED_PAIRS = 200


@dataclass(frozen=True, eq=False)
class ServicesQuestion(Question):
    name = "services"
    needs = "services. Give them with --services."
    problem_type = ServiceProblem

    problem: ServiceProblem
    ids: Sequence[str] = ()
    assumed: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, study: Study) -> "ServicesQuestion | None":
        options, original = study.options, study.original
        if (
            options.services == "all-pairs"
            and original
            and list(original.node_ids) != list(study.network.node_ids)
        ):
            # Like for like: the pairs are those that there were.
            pairs = combinations(node_labels(original).values(), 2)
            options = options.model_copy(
                update={"services": tuple(Service(source=a, target=b) for a, b in pairs)}
            )
        services, ids, assumed = services_of(study.network, options, is_lenient=original is not None)
        return services and cls(ServiceProblem(**study.problem.failures, services=services), ids, assumed)

    @classmethod
    def unused(cls, study: Study) -> tuple[Notice, ...]:
        if study.options.protection == "rerouted" and study.options.target_availability is None:
            return ()
        return (
            notice(
                "no-services",
                "possible",
                "There are no services, so their protection and target are not used.",
            ),
        )

    def fixed_figures(self) -> ServiceFigures:
        return fixed_figures(self.problem)

    def figures(self, options: Options, runner: Runner, with_causes: bool) -> ServiceFigures:
        return service_figures(self.problem, options, runner, with_causes)

    def single_points(self, figures: ServiceFigures) -> tuple[Points, Points, Points]:
        """The links, the nodes and the risk groups."""
        problem = self.problem
        return (
            single_points(problem, figures),
            single_nodes(problem, figures),
            single_groups(problem, figures),
        )

    def findings(self, study: Study) -> Findings:
        problem, services, network = self.problem, self.problem.services, study.network
        figures = self.figures(study.options, study.runner, with_causes=True)
        down, lost, traffic = (
            figures.unavailability,
            figures.traffic_not_served,
            float(services.traffic.sum()),
        )
        low, high = np.maximum(down - figures.errors, 0), np.minimum(down + figures.errors, 1)
        allowed = complement(services.promised) * _ROUNDING
        meets, misses, has_target = high <= allowed, low > allowed, ~np.isnan(allowed)
        links, nodes, groups = self.single_points(figures)
        node_ids = np.array([*map(str, network.node_ids), ""], dtype=object)
        columns: dict[str, Column] = {
            "id": self.ids,
            "source": node_ids[services.pairs[:, 0]],
            "target": node_ids[services.pairs[:, 1]],
            "traffic": services.traffic,
            "protection": np.array(PROTECTIONS, dtype=object)[services.protection],
            "targetAvailability": services.promised,
            "unavailability": down,
            "unavailabilityLow": low,
            "unavailabilityHigh": high,
            "method": np.array(METHODS, dtype=object)[figures.methods],
            "downtimeMinutesPerYear": down * MINUTES_PER_YEAR,
            "meetsTarget": np.array([None, True, False], dtype=object)[meets + 2 * misses],
            "dependsOn": _ids(links, network.link_ids),
            "dependsOnNodes": _ids(nodes, node_ids.tolist()),
            "dependsOnRiskGroups": _ids(groups, problem.group_names),
            **self._routes(network, figures),
        }
        totals = ServiceTotals(
            count=len(down),
            traffic=traffic,
            with_target_count=int(has_target.sum()),
            missed_count=int(misses.sum()),
            single_point_count=len(set().union(*set(links))),
            single_point_node_count=len(set().union(*set(nodes))),
            single_point_risk_group_count=len(set().union(*set(groups))),
        )
        criticality, errors = (share_of(row, lost.value) for row in figures.blame)
        shares = {"lost_share": Loss.share(lost, traffic).measure, "served_share": share_left(lost, traffic)}
        return Findings(
            shares | {"traffic_not_served": lost, "service_totals": totals},
            services=columns,
            notices=(*self.assumed, *self._notices(network, figures, has_target & ~meets & ~misses)),
        ) | by_element(problem, {"serviceCriticality": criticality, "serviceCriticalityError": errors})

    def _routes(self, network: Network, figures: ServiceFigures) -> dict[str, Column]:
        if not figures.routes:
            return {}
        names = "route", "backupRoute", "routeLinks", "backupRouteLinks", "shared"
        columns: dict[str, list[list[str] | None]] = {name: [None] * len(figures.traffic) for name in names}
        for service, routes in figures.routes.items():
            for name, route in zip(names, routes, strict=False):
                if route:
                    nodes = [int(self.problem.services.pairs[service, 0])]
                    for ends in network.link_ends[route].tolist():
                        nodes.append(sum(ends) - nodes[-1])
                    columns[name][service] = [str(network.node_ids[node]) for node in nodes]
                    columns[f"{name}Links"][service] = [network.link_ids[link] for link in route]
        named, minutes = cache(partial(self._element_name, network)), np.full(len(figures.traffic), np.nan)
        for service, (elements, cost) in figures.shared.items():
            columns["shared"][service] = list(map(named, elements))
            minutes[service] = cost * MINUTES_PER_YEAR
        return {**columns, "sharedDowntimeMinutesPerYear": minutes}

    def _element_name(self, network: Network, element: int) -> str:
        if element < network.node_count:
            return f"node {distinct_name(network, element)}"
        if element < self.problem.first_group:
            return f"link {link_name(network, element - network.node_count)}"
        return f"risk group {self.problem.group_names[element - self.problem.first_group]}"

    def _some(self, chosen: Sequence[int] | Integers) -> str:
        return listing([self.ids[at] for at in chosen[:MOST_NAMED]], len(chosen))

    def _notices(self, network: Network, figures: ServiceFigures, is_undecided: Flags) -> Iterator[Notice]:
        if len(dead := np.flatnonzero(figures.unavailability == 1)):
            yield notice(
                "no-route", "decisive", f"These services have no route that ever works: {self._some(dead)}."
            )
        if figures.shared:
            worst = max(figures.shared, key=lambda service: figures.shared[service][1])
            elements, cost = figures.shared[worst]
            names = listing(
                [self._element_name(network, one) for one in elements[:MOST_NAMED]], len(elements)
            )
            words = (
                f"Route and backup share a link, a node or a risk group in "
                f"{counted(len(figures.shared), 'service')}. "
                f"That costs {self.ids[worst]} most: {amount(cost * MINUTES_PER_YEAR)} of its "
                f"{amount(figures.unavailability[worst] * MINUTES_PER_YEAR)} minutes a year, through {names}."
            )
            yield notice("shared-routes", "possible", words)
        if len(undecided := np.flatnonzero(is_undecided)):
            words = (
                f"The target lies within the error for {self._some(undecided)}, so meetsTarget is left open."
            )
            yield notice(
                "target-undecided", "possible", words, "Raise {timeBudget} or lower {relativeError}."
            )

    def when_disconnected(self, study: Study) -> str:
        return "Services within one are not affected."

    def verdict(self, later: Self, before: Side, after: Side) -> Verdict:
        was, now = (side.found.figures["traffic_not_served"] for side in (before, after))
        gain, minutes = (
            difference(was, now),
            MINUTES_PER_YEAR / (float(self.problem.services.traffic.sum()) or 1),
        )
        sentences = [
            f"The change {answer_to(self.name).effect(scaled(without_rounding(gain, was), minutes))}."
        ]
        rows = list(
            zip(later.ids, *(side.found.services["meetsTarget"] for side in (before, after)), strict=True)
        )
        missing = tuple(key for key, met, meets in rows if meets is False and met is not False)
        meeting = tuple(key for key, met, meets in rows if meets and not met)
        for verb, ids in (("miss", missing), ("meet", meeting)):
            if ids:
                sentences.append(f"These now {verb} their target: {listing(ids[:MOST_NAMED], len(ids))}.")
        fields = {"service_gain": gain, "newly_missing": missing, "newly_meeting": meeting}
        return Verdict(" ".join(sentences), gain, Findings(fields))

    def solve(self, options: Options, runner: Runner) -> Loss:
        lost = self.figures(options, runner, with_causes=False).traffic_not_served
        return Loss.share(lost, float(self.problem.services.traffic.sum()))

    def stakes(self) -> Stakes:
        services = self.problem.services
        traffic = np.bincount(services.pairs.ravel(), np.repeat(services.traffic, 2), self.problem.node_count)
        return Stakes(self.problem, traffic.astype(np.float64))

    def pass_count(self) -> int:
        starts = starts_of(self.problem)
        return len(np.unique(starts[starts >= 0])) + int(self.problem.services.protection.sum()) // 10 + 1

    def needs_joining(self, component: Integers) -> Flags:
        """A part that only serves itself does not."""
        sides = component[self.problem.services.pairs]
        return np.isin(np.arange(len(component)), sides[sides[:, 0] != sides[:, 1]])

    def wanted_pairs(self) -> list[list[int]]:
        """The ends of the services that lose most traffic on fixed routes which are free to move."""
        services = self.problem.services
        lost = services.traffic * self.fixed_figures().unavailability
        lost *= services.is_given.sum(axis=1) < services.protection
        worst = np.argsort(-lost, kind="stable")[:_MOST_WANTED_PAIRS]
        return list(services.pairs[worst[lost[worst] > 0]].tolist())

    def why_link_helps(self, later: Self, network: Network) -> str:
        """The services that move onto the link, and those that it rids of a single point of failure."""
        figures, link = later.fixed_figures(), self.problem.link_count
        moved = [
            at for at, routes in figures.routes.items() if any(link in (route or ()) for route in routes)
        ]
        was, now = self.single_points(self.fixed_figures())[0], later.single_points(figures)[0]
        freed = [at for at, (old, new) in enumerate(zip(was, now, strict=True)) if len(new) < len(old)]
        return " ".join(
            f"{opening} {self._some(sorted(chosen, key=lambda at: -figures.traffic[at]))}."
            for opening, chosen in (
                ("Carries the route or backup of", moved),
                ("Fewer single links can take down", freed),
            )
            if chosen
        )


def _ids(points: Points, ids: Sequence[str]) -> list[list[str] | None]:
    """Services with the same points share one list, since there may be millions of them."""
    return list(map(cache(lambda own: [ids[point] for point in own] or None), points))
