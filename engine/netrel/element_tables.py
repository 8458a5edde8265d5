"""What the methods found about each node and link, as the columns that users see."""

import numpy as np

from netrel.arrays import Floats
from netrel.availability import complement
from netrel.network import Network
from netrel.problem import Problem
from netrel.properties import Column
from netrel.results.elements import Importance, Isolation, ResultTable, Supply
from netrel.results.estimate import Estimate
from netrel.structure import WeakPoints


def element_tables(
    network: Network,
    problem: Problem,
    weak: WeakPoints,
    importance: Importance | None,
    judged: Estimate,
    isolation: Isolation,
    supply: Supply | None,
) -> tuple[ResultTable, ResultTable]:
    """The tables of nodes and of links. `judged` is the reliability that the importances are about."""
    no_nodes, no_links = np.full(problem.node_count, np.nan), np.full(problem.link_count, np.nan)
    importance = importance or Importance(no_nodes, no_nodes, no_links, no_links, judged.method)
    ids = np.array(list(map(str, network.node_ids)), dtype=object)
    nodes: dict[str, Column] = {
        "id": ids,
        "name": list(map(network.node_name, range(network.node_count))),
        **_influence(problem.node_down, importance.nodes, importance.node_errors, judged.unreliability),
        "isCutNode": weak.is_cut_node,
        "nodesCutOff": weak.node_cut_off,
        "isolationProbability": isolation.probability,
        "isolationProbabilityError": isolation.errors,
        "supplyAvailability": 1 - supply.unsupplied if supply else no_nodes,
        "supplyAvailabilityError": supply.errors if supply else no_nodes,
    }
    links: dict[str, Column] = {
        "id": network.link_ids,
        "source": ids[problem.link_ends[:, 0]],
        "target": ids[problem.link_ends[:, 1]],
        **_influence(problem.link_down, importance.links, importance.link_errors, judged.unreliability),
        "isBridge": weak.is_bridge,
        "nodesCutOff": weak.link_cut_off,
    }
    return ResultTable(nodes), ResultTable(links)


def _influence(down: Floats, importance: Floats, errors: Floats, unreliability: float) -> dict[str, Column]:
    criticality = down * importance / unreliability if unreliability else 0 * importance
    return {
        "availability": complement(down),
        "importance": importance,
        "importanceError": errors,
        # Sampling noise can push a share past the whole. Adding 0.0 turns −0.0 into 0.0.
        "criticality": np.minimum(criticality, 1.0) + 0.0,
    }
