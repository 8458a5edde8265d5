"""What was analysed: the elements, their availabilities, and all that was assumed about them."""

import numpy as np

from netrel.measures.study import Findings, Study, by_element
from netrel.problem.availability import complement
from netrel.results.analysis import NetworkFacts


def measure(study: Study) -> Findings:
    network, problem, weak = study.network, study.problem, study.weak
    points = [None, None] if problem.sources is None else [int(kind.sum()) for kind in study.supply_points]
    facts = NetworkFacts(
        node_count=network.node_count,
        link_count=network.link_count,
        component_count=weak.component_count,
        bridge_count=int(weak.is_bridge.sum()),
        cut_node_count=int(weak.is_cut_node.sum()),
        source_count=0 if problem.sources is None else int(problem.sources.sum()),
        default_node_count=problem.assumed.default_node_count,
        default_link_count=problem.assumed.default_link_count,
        default_node_availability=study.options.node_availability,
        default_link_availability=study.options.link_availability,
        supply_bridge_count=points[0],
        supply_cut_node_count=points[1],
        segment_count=None if study.segments is None else int(study.segments.max()) + 1,
    )
    ids = np.array(list(map(str, network.node_ids)), dtype=object)
    members = np.zeros(0, np.int32) if problem.group_links is None else problem.group_links[:, 1]
    question = problem.question(study.options)
    notice = problem.assumed.lone_terminal if question == "connectivity" else None
    named = Findings(
        {"network": facts, "question": question, "headline_notice": notice},
        nodes={"id": ids, "name": list(map(network.node_name, range(network.node_count)))},
        links={
            "id": network.link_ids,
            "source": ids[problem.link_ends[:, 0]],
            "target": ids[problem.link_ends[:, 1]],
        },
        groups={"name": problem.group_names, "linkCount": np.bincount(members)},
        notices=(*network.notices, *problem.assumed.notices),
    )
    return named | by_element(problem, {"availability": complement(problem.down)})
