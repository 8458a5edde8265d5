"""The library's two entry points: one figure, or everything."""

from dataclasses import replace
from typing import Any

import numpy as np

from netrel import methods, planning, sampling
from netrel.arrays import Flags, Floats
from netrel.availability import length_warnings
from netrel.curves.description import describe
from netrel.element_tables import element_tables
from netrel.errors import TooLargeError
from netrel.headline import model_estimates, network_facts
from netrel.network import as_network
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.analysis import Analysis, LargestComponent
from netrel.results.elements import Importance, Supply
from netrel.results.estimate import MINUTES_PER_YEAR, Estimate, Measure
from netrel.risk_groups import group_warnings
from netrel.runner import Runner
from netrel.structure import WeakPoints, weak_points


def reliability(network: Any, *, runner: Runner | None = None, **options: Any) -> Estimate:
    """The probability that the nodes that are up (or the terminals) are connected.

    `network` is a `Network` or a networkx graph, and `options` are the fields of `Options`.
    Both nodes and links fail; `node_availability=1` gives the classical all-terminal reliability.

    >>> import networkx as nx
    >>> round(reliability(nx.cycle_graph(3), link_availability=0.9, node_availability=1).reliability, 6)
    0.972
    """
    chosen = Options.of(**options)
    return methods.estimate(Problem.of(as_network(network), chosen), chosen, runner or Runner())


def analyze(network: Any, *, runner: Runner | None = None, **options: Any) -> Analysis:
    """Reliability in the three models, results for every node and link, curves, and links to add.

    Takes the same arguments as `reliability`.
    """
    network, chosen, runner = as_network(network), Options.of(**options), runner or Runner()
    problem = Problem.of(network, chosen)
    runner.report("Finding bridges and cut nodes")
    weak = weak_points(problem)
    estimates = model_estimates(problem, chosen, runner)
    warnings: list[str] = []

    # A disconnected network fails whatever any one element does, so importance is judged in its main part.
    judged, inside, judged_estimate, largest = (
        problem,
        np.ones(problem.node_count, np.bool_),
        estimates["combined"],
        None,
    )
    if weak.component_count > 1:
        warnings.append(_disconnection(weak, problem))
        if problem.terminals is None:
            inside = weak.component == 0
            judged = problem.part(inside)
            largest = LargestComponent(
                node_count=judged.node_count,
                link_count=judged.link_count,
                **model_estimates(judged, chosen, runner),
            )
            judged_estimate = largest.combined

    runner.report("Importance of each node and link")
    importance = None
    try:
        importance = _spread(methods.importance(judged, chosen, runner), problem, inside)
    except TooLargeError as error:
        warnings.append(f"Importance and criticality are left out. {error}")
    supply = None
    if problem.sources is not None:
        runner.report("Supply to each node")
        try:
            supply = methods.supply(problem, chosen, runner)
        except TooLargeError as error:
            warnings.append(f"Supply availability is left out. {error}")
    runner.report("Isolation of each node")
    isolation = sampling.isolation(problem, chosen, runner)
    runner.report("Reliability curves")
    described, curve_warnings = describe(problem, chosen, runner)
    runner.report("Links to add")
    recommendations, plan, plan_warnings = planning.recommend(network, problem, chosen, runner)

    nodes, links = element_tables(network, problem, weak, importance, judged_estimate, isolation, supply)
    return Analysis(
        network=network_facts(network, problem, chosen, weak),
        **estimates,
        downtime_minutes_per_year=estimates["combined"].unreliability * MINUTES_PER_YEAR,
        largest_component=largest,
        connected_share=isolation.connected_share,
        demand_not_supplied=supply.demand_not_supplied if supply else None,
        supplied_share=_supplied_share(supply, problem),
        importance_method=importance.method if importance else None,
        curves=described,
        recommendations=recommendations,
        plan=plan,
        seed=chosen.seed,
        warnings=(
            *warnings,
            *network.notices,
            *length_warnings(network, chosen),
            *group_warnings(network, chosen),
            *curve_warnings,
            *plan_warnings,
        ),
        nodes=nodes,
        links=links,
    )


def _disconnection(weak: WeakPoints, problem: Problem) -> str:
    size = int((weak.component == 0).sum())
    opening = (
        f"The network is disconnected: it has {weak.component_count:,} components, "
        f"and the largest holds {size:,} of its {problem.node_count:,} nodes."
    )
    if problem.terminals is None:
        return f"{opening} Importance and criticality are those of the largest component."
    if len(np.unique(weak.component[problem.terminals])) > 1:
        return f"{opening} The terminals are in different components, so they are never connected."
    return f"{opening} The terminals are all in one component."


def _spread(importance: Importance, problem: Problem, inside: Flags) -> Importance:
    """A part's importances at their places in the whole network, with 0 elsewhere."""

    def placed(values: Floats, where: Flags) -> Floats:
        whole = np.zeros(len(where))
        whole[where] = values
        return whole

    links = inside[problem.link_ends[:, 0]]
    return replace(
        importance,
        nodes=placed(importance.nodes, inside),
        node_errors=placed(importance.node_errors, inside),
        links=placed(importance.links, links),
        link_errors=placed(importance.link_errors, links),
    )


def _supplied_share(supply: Supply | None, problem: Problem) -> Measure | None:
    if supply is None or problem.demand is None or not problem.demand.any():
        return None
    lost, total = supply.demand_not_supplied, float(problem.demand.sum())
    value, low, high = (max(0.0, 1 - amount / total) for amount in (lost.value, lost.high, lost.low))
    return Measure(value=value, low=low, high=high, method=lost.method)
