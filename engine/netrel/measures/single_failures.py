"""Bridges, cut nodes and components."""

import numpy as np

from netrel.measures.study import Findings, Study
from netrel.wording import counted


def measure(study: Study) -> Findings:
    weak = study.weak
    return Findings(
        nodes={"isCutNode": weak.is_cut_node, "nodesCutOff": weak.node_cut_off},
        links={"isBridge": weak.is_bridge, "nodesCutOff": weak.link_cut_off},
        notices=(_disconnection(study),) if weak.component_count > 1 else (),
    )


def _disconnection(study: Study) -> str:
    weak, problem = study.weak, study.problem
    size = int((weak.component == 0).sum())
    opening = (
        f"The network is disconnected: it has {weak.component_count:,} components, "
        f"and the largest holds {size:,} of its {problem.node_count:,} nodes."
    )
    if problem.services is not None:
        return f"{opening} Services within one are not affected."
    if problem.question(study.options) == "supply":
        dry = int(np.count_nonzero(~np.isin(weak.component, weak.component[problem.sources])))
        supply = f"No source reaches {counted(dry, 'node')}" if dry else "Each has a source"
        return f"{opening} {supply}. The supply figures cover them all."
    if problem.terminals is None:
        return f"{opening} Importance and criticality are those of the largest component."
    if len(np.unique(weak.component[problem.terminals])) > 1:
        return f"{opening} The terminals are in different components, so they are never connected."
    return f"{opening} The terminals are all in one component."
