"""What was analysed: the elements, their availabilities, what each alone cuts off, and what was assumed."""

import numpy as np

from netrel.measures.study import Findings, Study, by_element
from netrel.problem.availability import complement
from netrel.results.notices import read_notices


def findings(study: Study) -> Findings:
    network, problem, weak = study.network, study.problem, study.weak
    facts = {
        "node_count": network.node_count,
        "link_count": network.link_count,
        "component_count": weak.component_count,
        "bridge_count": int(weak.is_bridge.sum()),
        "cut_node_count": int(weak.is_cut_node.sum()),
        "source_count": 0 if study.sources is None else int(study.sources.sum()),
        "default_node_count": problem.assumed.default_node_count,
        "default_link_count": problem.assumed.default_link_count,
        "default_node_availability": study.options.node_availability,
        "default_link_availability": study.options.link_availability,
        "segment_count": None if study.segments is None else int(study.segments.max()) + 1,
    }
    ids = np.array(list(map(str, network.node_ids)), dtype=object)
    names = list(map(network.node_name, range(network.node_count)))
    source, target = ids[problem.link_ends.T]
    named = Findings(
        nodes={"id": ids, "name": names, "isCutNode": weak.is_cut_node, "nodesCutOff": weak.node_cut_off},
        links={"id": network.link_ids, "source": source, "target": target}
        | {"isBridge": weak.is_bridge, "nodesCutOff": weak.link_cut_off},
        groups={"name": problem.group_names, "linkCount": np.bincount(problem.group_links[:, 1])},
        facts=facts,
        notices=(*read_notices(network.notices), *problem.assumed.notices),
    )
    return named | by_element(problem, {"availability": complement(problem.down)})
