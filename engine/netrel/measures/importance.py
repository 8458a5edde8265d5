"""How much each element matters to the combined reliability."""

from dataclasses import replace

import numpy as np

from netrel import methods
from netrel.arrays import Floats
from netrel.errors import TooLargeError
from netrel.measures.study import Findings, Study, by_element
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
    unreliability = judged.estimates["combined"].unreliability

    study.runner.report("Importance of each node and link")
    try:
        importance = methods.importance(judged.problem, study.options, study.runner)
    except TooLargeError as error:
        return found | Findings(notices=(f"Importance and criticality are left out. {error}",))

    values, errors = np.zeros((2, len(problem.down)))
    inside = problem.elements_of(nodes)
    values[inside], errors[inside] = importance.values, importance.errors
    criticality = share(problem.down * values, unreliability)
    columns = {"importance": values, "importanceError": errors, "criticality": criticality}
    return found | Findings({"importance_method": importance.method}) | by_element(problem, columns)


def share(parts: Floats, whole: float) -> Floats:
    # Sampling noise can push a share past the whole. Adding 0.0 turns −0.0 into 0.0.
    return np.minimum(parts / whole if whole else 0 * parts, 1.0) + 0.0
