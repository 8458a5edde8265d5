"""How often each service is down, and because of what."""

from collections.abc import Callable

import numpy as np

from netrel.arrays import Floats
from netrel.options import Options
from netrel.problem.services import REROUTED, ServiceProblem
from netrel.runner import Runner
from netrel.services.figures import ServiceFigures
from netrel.services.rerouted import add_rerouted
from netrel.services.routing import Router, routes_of


def service_figures(
    problem: ServiceProblem, options: Options, runner: Runner, with_causes: bool
) -> ServiceFigures:
    figures = fixed_figures(problem)
    add_rerouted(figures, problem, options, runner, with_causes)
    return figures


def fixed_figures(problem: ServiceProblem, widened: Callable[[set[int]], set[int]] = set) -> ServiceFigures:
    """Exact, of the services on fixed routes. The others are left as down.

    A service is down if anything that its routes share is, or else something of each route's own.
    `widened` adds to some elements all others whose faults take them out.
    """
    figures = ServiceFigures.all_down(problem.services.traffic, len(problem.down))
    if (problem.services.protection == REROUTED).all():
        return figures
    router, down = Router(problem), problem.down
    figures.routes.update(routes_of(problem, router))
    for service, routes in figures.routes.items():
        if not (needs := [widened(router.elements(route)) for route in routes if route]):
            continue
        common = needs[0] & needs[-1]
        parts = [sorted(part) for part in (common, needs[0] - common, needs[-1] - common)]
        together, one, other = (_any_down(down[part]) for part in parts)
        figures.unavailability[service] = together + (1 - together) * one * other
        decisive = 1 - one * other, (1 - together) * other, (1 - together) * one
        for part, chance in zip(parts, decisive, strict=True):
            figures.blame[0, part] += figures.traffic[service] * chance * down[part] * _others_up(down[part])
        ends = sorted(widened(set(problem.services.pairs[service].tolist())))
        if len(needs) == 2 and (between := sorted(common - set(ends))):
            cost = (1 - _any_down(down[ends])) * _any_down(down[between]) * decisive[0]
            links_first = sorted(
                between, key=lambda element: not problem.node_count <= element < problem.first_group
            )
            figures.shared[service] = links_first, cost
    return figures


def _any_down(down: Floats) -> float:
    with np.errstate(divide="ignore"):
        return 0.0 - float(np.expm1(np.log1p(-down).sum()))


def _others_up(down: Floats) -> Floats:
    before, after = (np.cumprod(np.append(1, 1 - each))[:-1] for each in (down, down[::-1]))
    return np.asarray(before * after[::-1])
