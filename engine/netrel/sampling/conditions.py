"""The success conditions other than being connected, tested lane by lane."""

import numpy as np

from netrel.arrays import Flags, Floats, Integers, Words
from netrel.kernels.bits import is_set
from netrel.kernels.compiling import subroutine, tight_kernel
from netrel.options import Options
from netrel.problem import Problem
from netrel.runner import Arrays
from netrel.sampling.batches import Batch
from netrel.sampling.layout import Layout
from netrel.sampling.reach import label_components
from netrel.structure.flows import FlowNetwork, Workspace, clear_flow, max_flow, workspace


def condition_arrays(problem: Problem, layout: Layout, options: Options) -> Arrays:
    """What `failing_lanes` needs. Each demand on routes is a least flow under its own capacities."""
    unit = np.ones(layout.link_count)
    routes: list[tuple[float, bool, Floats]] = []
    if options.min_link_connectivity:
        routes.append((options.min_link_connectivity, False, unit))
    if options.min_node_connectivity:
        routes.append((options.min_node_connectivity, True, unit))
    if options.min_flow:
        assert problem.link_capacity is not None
        routes.append((options.min_flow, False, problem.link_capacity[layout.link_order]))
    least_survivors = options.min_survivors or 1
    if problem.terminals is None and (options.min_link_connectivity or options.min_node_connectivity):
        # By the usual definition, a lone node is not 2-connected.
        least_survivors = max(least_survivors, 2)
    # Only a component size, given alone, tolerates a split: every other condition asks for connection.
    must_join = problem.terminals is not None or options.further_conditions != ("min_component_size",)
    return {
        "least_sizes": np.array([options.min_component_size or 1, least_survivors], dtype=np.int64),
        "must_join": np.array([must_join]),
        "least_flows": np.array([least for least, _, _ in routes], dtype=np.float64),
        "nodes_limit": np.array([limit for _, limit, _ in routes], dtype=np.bool_),
        "capacities": np.reshape([capacity for _, _, capacity in routes], (len(routes), len(unit))),
    }


def failing_lanes(shared: Arrays, layout: Layout, batch: Batch) -> Flags:
    """Where the conditions are not met. Terminals must be perfect."""
    nodes = layout.node_count
    failing = np.zeros(len(batch.weight), dtype=np.bool_)
    lanes = failing[: batch.lanes]
    _test_sizes(
        layout.tails, batch.up, batch.usable, layout.required, shared["least_sizes"], shared["must_join"][0],
        np.empty(nodes, dtype=np.int32), np.empty(nodes, dtype=np.int32), lanes,
    )  # fmt: skip
    demands = zip(shared["least_flows"], shared["nodes_limit"], shared["capacities"], strict=True)
    for least, nodes_limit, capacity in demands:
        network = (*layout.graph, layout.tails, np.empty(nodes + len(capacity)), np.empty(nodes, np.bool_))
        space, state = workspace(nodes, layout.link_count), (batch.up, batch.usable)
        _test_flows(network, space, *state, layout.required, capacity, least, nodes_limit, lanes)
    return failing


@tight_kernel
def _test_sizes(
    tails: Integers,
    up: Words,
    usable: Words,
    required: Flags,
    least_sizes: Integers,
    must_join: bool,
    label: Integers,
    size: Integers,
    failing: Flags,
) -> None:
    for lane in range(len(failing)):
        label_components(tails, up, usable, lane, label, size)
        survivors, largest, home, split = 0, 0, -1, False
        for node in range(len(label)):
            survivors += size[node]
            if required[node] and size[label[node]]:
                largest = max(largest, size[label[node]])
                split = split or (home >= 0 and label[node] != home)
                home = label[node]
        failing[lane] = (split and must_join) or largest < least_sizes[0] or survivors < least_sizes[1]


@subroutine
def _carries(network: FlowNetwork, space: Workspace, source: int, low: int, high: int, least: float) -> bool:
    enough = least * (1 - 1e-12)
    flow = max_flow(network, space, source, low, high, enough)[0]
    clear_flow(space)
    return flow >= enough


@tight_kernel
def _test_flows(
    network: FlowNetwork,
    space: Workspace,
    up: Words,
    usable: Words,
    required: Flags,
    link_capacity: Floats,
    least: float,
    nodes_limit: bool,
    failing: Flags,
) -> None:
    """Every pair has the flow if each node has it to all earlier ones together.

    Where a node carries only one route, the first `least` nodes must be tested in pairs (Even's method).
    """
    capacity, is_target = network[4], network[5]
    nodes = len(required)
    for lane in range(len(failing)):
        if failing[lane]:
            continue
        for node in range(nodes):
            is_up = is_set(up, node, lane)
            is_target[node] = is_up and required[node]
            capacity[node] = (1.0 if nodes_limit else np.inf) if is_up else 0.0
        for link in range(len(link_capacity)):
            capacity[nodes + link] = link_capacity[link] if is_set(usable, link, lane) else 0.0
        earlier, first_target = 0, nodes
        for node in range(nodes):
            if not is_target[node]:
                continue
            if nodes_limit and earlier < least:
                for other in range(node):
                    if is_target[other] and not failing[lane]:
                        capacity[other] = np.inf
                        failing[lane] = not _carries(network, space, node, other, other + 1, least)
                        capacity[other] = 1
            elif earlier:
                failing[lane] = not _carries(network, space, node, first_target, node, least)
            if failing[lane]:
                break
            earlier, first_target = earlier + 1, min(first_target, node)
