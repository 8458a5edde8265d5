"""The library's two entry points: one figure, or everything."""

import warnings
from typing import Any

from netrel.errors import InputError
from netrel.measures import (
    curves,
    devices,
    importance,
    inputs,
    isolation,
    models,
    plan,
    services,
    single_failures,
    supply,
)
from netrel.measures.frequency import with_frequency
from netrel.measures.side_by_side import take_side_by_side
from netrel.measures.study import Study
from netrel.network import as_network
from netrel.options import Options
from netrel.problem import Problem
from netrel.results.analysis import Analysis
from netrel.results.elements import LinkResult, NodeResult, ResultTable, RiskGroupResult, table_of
from netrel.results.estimate import Estimate
from netrel.results.services import ServiceResult
from netrel.runner import Runner
from netrel.services.table import with_table_read

# A group's measures share work, and are taken in turn. Groups may be taken side by side.
MEASURES = (
    # First, since no notice matters more than that the network is disconnected.
    (single_failures.measure, inputs.measure),
    (models.measure, importance.measure),
    (supply.measure, devices.measure, services.measure),
    (isolation.measure,),
    (curves.measure,),
    (plan.measure,),
)


def reliability(network: Any, *, runner: Runner | None = None, **options: Any) -> Estimate:
    """The probability that the nodes that are up (or the terminals) are connected.

    `network` is a `Network` or a networkx graph, and `options` are the fields of `Options`.
    Both nodes and links fail; `node_availability=1` gives the classical all-terminal reliability.
    What had to be assumed, which `analyze` lists in its result, comes as a `UserWarning`.

    >>> import networkx as nx
    >>> round(reliability(nx.cycle_graph(3), link_availability=0.9, node_availability=1).reliability, 6)
    0.972
    """
    converted, chosen = as_network(network), Options.of(**with_table_read(options))
    if chosen.services:
        raise InputError("Services have a figure each, and reliability gives only one. Use analyze.")
    problem = Problem.of(converted, chosen)
    # Whoever holds a Network has its notices already.
    for notice in (*(() if converted is network else converted.notices), *problem.assumed.notices):
        warnings.warn(notice, stacklevel=2)
    return with_frequency(problem, chosen, runner or Runner())


def analyze(network: Any, *, runner: Runner | None = None, **options: Any) -> Analysis:
    """Reliability in the three models, results for every node and link, curves, and links to add.

    Takes the same arguments as `reliability`.
    """
    network, chosen = as_network(network), Options.of(**with_table_read(options))
    study = Study(network, Problem.of(network, chosen), chosen, runner or Runner())
    found = take_side_by_side(study, MEASURES)
    return Analysis(
        **found.figures,
        risk_groups=tuple(map(RiskGroupResult.model_validate, ResultTable(found.groups))),
        seed=chosen.seed,
        warnings=found.notices,
        nodes=table_of(NodeResult, found.nodes),
        links=table_of(LinkResult, found.links),
        services=table_of(ServiceResult, found.services or {"id": ()}),
    )
