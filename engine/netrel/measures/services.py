"""With services: how often each is down, which miss their target, and because of what."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

import numpy as np

from netrel.arrays import Flags
from netrel.measures.importance import share
from netrel.measures.study import Findings, Study, by_element
from netrel.network.naming import MOST_NAMED, distinct_name, link_name
from netrel.network.properties import Column
from netrel.problem.availability import complement
from netrel.problem.services import PROTECTIONS
from netrel.results.estimate import METHODS, MINUTES_PER_YEAR, share_left
from netrel.results.services import ServiceTotals
from netrel.services.availability import service_figures
from netrel.services.figures import ServiceFigures
from netrel.services.single_points import single_groups, single_nodes, single_points
from netrel.wording import amount, counted, listing

_ROUNDING = 1 + 1e-12


def measure(study: Study) -> Findings:
    problem, services = study.problem, study.problem.services
    if services is None:
        return Findings()
    figures = service_figures(problem, study.options, study.runner, with_causes=True)
    down, lost, traffic = figures.unavailability, figures.traffic_not_served, float(services.traffic.sum())
    low, high = np.maximum(down - figures.errors, 0), np.minimum(down + figures.errors, 1)
    allowed = complement(services.promised) * _ROUNDING
    meets, misses, has_target = high <= allowed, low > allowed, ~np.isnan(allowed)
    links, nodes, groups = (find(problem, figures) for find in (single_points, single_nodes, single_groups))
    node_ids = np.array([*map(str, study.network.node_ids), ""], dtype=object)
    columns: dict[str, Column] = {
        "id": problem.service_ids,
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
        "dependsOn": _ids(links, study.network.link_ids),
        "dependsOnNodes": _ids(nodes, node_ids.tolist()),
        "dependsOnRiskGroups": _ids(groups, problem.group_names),
        **_routes(study, figures),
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
    criticality, errors = (share(row, lost.value) for row in figures.blame)
    return Findings(
        {"traffic_not_served": lost, "served_share": share_left(lost, traffic), "service_totals": totals},
        services=columns,
        notices=tuple(_notices(study, figures, has_target & ~meets & ~misses)),
    ) | by_element(problem, {"serviceCriticality": criticality, "serviceCriticalityError": errors})


def _ids(points: list[tuple[int, ...]], ids: Sequence[str]) -> list[list[str] | None]:
    """Services with the same points share one list, since there may be millions of them."""
    return list(map(cache(lambda own: [ids[point] for point in own] or None), points))


def _routes(study: Study, figures: ServiceFigures) -> dict[str, Column]:
    network, services = study.network, study.problem.services
    assert services is not None
    if not figures.routes:
        return {}
    names = "route", "backupRoute", "routeLinks", "backupRouteLinks", "shared"
    columns: dict[str, list[list[str] | None]] = {name: [None] * len(figures.traffic) for name in names}
    for service, routes in figures.routes.items():
        for name, route in zip(names, routes, strict=False):
            if route:
                nodes = [int(services.pairs[service, 0])]
                for ends in network.link_ends[route].tolist():
                    nodes.append(sum(ends) - nodes[-1])
                columns[name][service] = [str(network.node_ids[node]) for node in nodes]
                columns[f"{name}Links"][service] = [network.link_ids[link] for link in route]
    named = cache(partial(_element_name, study))
    minutes = np.full(len(figures.traffic), np.nan)
    for service, (elements, cost) in figures.shared.items():
        columns["shared"][service] = list(map(named, elements))
        minutes[service] = cost * MINUTES_PER_YEAR
    return {**columns, "sharedDowntimeMinutesPerYear": minutes}


def _element_name(study: Study, element: int) -> str:
    node = element - study.problem.link_count
    if node < 0:
        return f"link {link_name(study.network, element)}"
    if node < study.problem.node_count:
        return f"node {distinct_name(study.network, node)}"
    return f"risk group {study.problem.group_names[node - study.problem.node_count]}"


def _notices(study: Study, figures: ServiceFigures, is_undecided: Flags) -> Iterator[str]:
    ids = study.problem.service_ids

    def some(chosen: Flags) -> str:
        return listing([ids[at] for at in np.flatnonzero(chosen)[:MOST_NAMED]], int(chosen.sum()))

    if (is_down := figures.unavailability == 1).any():
        yield f"These services have no route that ever works: {some(is_down)}."
    if figures.shared:
        worst = max(figures.shared, key=lambda service: figures.shared[service][1])
        elements, cost = figures.shared[worst]
        names = listing([_element_name(study, element) for element in elements[:MOST_NAMED]], len(elements))
        yield (
            f"Route and backup share a link, a node or a risk group in "
            f"{counted(len(figures.shared), 'service')}. "
            f"That costs {ids[worst]} most: {amount(cost * MINUTES_PER_YEAR)} of its "
            f"{amount(figures.unavailability[worst] * MINUTES_PER_YEAR)} minutes a year, through {names}."
        )
    if is_undecided.any():
        yield (
            f"The target lies within the error for {some(is_undecided)}, so meetsTarget is left open. "
            "Raise --time-budget or lower --relative-error."
        )
