"""How much each element matters to the combined reliability."""

from dataclasses import replace

import numpy as np

from netrel import methods
from netrel.arrays import Flags, Floats
from netrel.errors import TooLargeError
from netrel.measures.study import Findings, Study
from netrel.network.properties import Column
from netrel.results.analysis import LargestComponent


def measure(study: Study) -> Findings:
    """A disconnected network fails whatever any one element does, so it is judged by its largest part."""
    problem, judged, found = study.problem, study, Findings()
    nodes = np.ones(problem.node_count, np.bool_)
    if study.weak.component_count > 1 and problem.terminals is None:
        nodes = study.weak.component == 0
        judged = replace(study, problem=problem.part(nodes))
        largest = LargestComponent(
            node_count=judged.problem.node_count, link_count=judged.problem.link_count, **judged.estimates
        )
        found = Findings({"largest_component": largest})
    links, unreliability = nodes[problem.link_ends[:, 0]], judged.estimates["combined"].unreliability

    study.runner.report("Importance of each node and link")
    try:
        importance = methods.importance(judged.problem, study.options, study.runner)
    except TooLargeError as error:
        return found | Findings(notices=(f"Importance and criticality are left out. {error}",))

    def columns(down: Floats, judged: Flags, values: Floats, errors: Floats) -> dict[str, Column]:
        whole, whole_errors = np.zeros((2, len(down)))
        whole[judged], whole_errors[judged] = values, errors
        criticality = share(down * whole, unreliability)
        return {"importance": whole, "importanceError": whole_errors, "criticality": criticality}

    return found | Findings(
        {"importance_method": importance.method},
        nodes=columns(problem.node_down, nodes, importance.nodes, importance.node_errors),
        links=columns(problem.link_down, links, importance.links, importance.link_errors),
    )


def share(parts: Floats, whole: float) -> Floats:
    # Sampling noise can push a share past the whole. Adding 0.0 turns −0.0 into 0.0.
    return np.minimum(parts / whole if whole else 0 * parts, 1.0) + 0.0
