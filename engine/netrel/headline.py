"""The figures that an analysis and a what-if both begin with."""

from typing import Any

import numpy as np

from netrel import methods
from netrel.availability import own_link_unavailability, own_node_unavailability
from netrel.network import Network
from netrel.options import Options
from netrel.problem import MODELS, Problem
from netrel.results.analysis import NetworkFacts
from netrel.results.estimate import Estimate
from netrel.runner import Runner
from netrel.structure import WeakPoints


def network_facts(network: Network, problem: Problem, options: Options, weak: WeakPoints) -> NetworkFacts:
    return NetworkFacts(
        node_count=network.node_count,
        link_count=network.link_count,
        component_count=weak.component_count,
        bridge_count=int(weak.is_bridge.sum()),
        cut_node_count=int(weak.is_cut_node.sum()),
        source_count=0 if problem.sources is None else int(problem.sources.sum()),
        default_node_count=int(np.isnan(own_node_unavailability(network, options)).sum()),
        default_link_count=int(np.isnan(own_link_unavailability(network, options)).sum()),
        default_node_availability=options.node_availability,
        default_link_availability=options.link_availability,
    )


def model_estimates(problem: Problem, options: Options, runner: Runner) -> dict[str, Any]:
    """The `Estimate` of each model, by its name."""
    found: dict[str, Estimate] = {}
    for model in MODELS:
        runner.report(f"{model.capitalize()} reliability")
        if model == "combined" and not problem.node_down.any():
            found[model] = found["link"]
        else:
            found[model] = methods.estimate(problem.in_model(model), options, runner)
    return found
