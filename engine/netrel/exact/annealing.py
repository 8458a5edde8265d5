"""Making a join tree cheaper, by simulated annealing over rotations.

A rotation turns ((A, B), C) into ((A, C), B) and changes the cost of those two joins only. The idea is
from tensor-network contraction (Kalachev, Panteleev and Yung, "Multi-tensor contraction", 2021).
"""

import math
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.exact.tree import MAX_WIDTH, Scopes
from netrel.kernels.compiling import kernel, subroutine
from netrel.kernels.splitmix import random_bits

HOTTEST, COLDEST = 2.0, 14.0
"""Inverse temperatures, applied to the logarithm of the ratio of costs."""


class CostModel(NamedTuple):
    """A join costs one unit for each pair of states that agree on which shared nodes are down."""

    states_by_width: Floats
    states_by_links: Floats
    """A table has no more states than either of these allows."""
    agreeing_share: Floats
    """By the number of shared nodes."""


@subroutine
def _states(model: CostModel, width: int, groups: int, links: int) -> float:
    plain = min(model.states_by_width[width - groups], model.states_by_links[min(links, MAX_WIDTH)])
    return float(plain * (1 << groups))


@subroutine
def _agreeing(model: CostModel, shared: int, groups: int) -> float:
    return float(model.agreeing_share[shared - groups] / (1 << groups))


@kernel
def anneal(
    children: Integers, scopes: Scopes, model: CostModel, first_group: int, sweeps: int, seed: int
) -> tuple[float, int]:
    """Improve a tree in place, spoiling `scopes`. Returns its predicted cost and its width.

    The nodes from `first_group` on are risk groups, each of which only doubles the states.
    """
    table_count, node_count = len(children), len(scopes.forgotten)
    link_count = (table_count + 1) // 2
    width, room = scopes.width, 0
    for table in range(table_count):
        room = max(room, min(width[table] + 2, MAX_WIDTH))
    scope = np.empty((table_count, room), np.int32)
    links, states, cost = np.full(table_count, 1), np.empty(table_count), np.empty(table_count)
    groups = np.full(table_count, 0)
    for table in scopes.steps:
        for index in range(width[table]):
            scope[table, index] = scopes.nodes[scopes.start[table] + index]
            groups[table] += scope[table, index] >= first_group
        if table >= link_count:
            left, right = children[table, 0], children[table, 1]
            shared = width[left] + width[right] - width[table] - scopes.forgotten_count[table]
            shared_groups = groups[left] + groups[right] - groups[table]
            for index in range(scopes.forgotten_count[table]):
                shared_groups -= scopes.forgotten[scopes.forgotten_start[table] + index] >= first_group
            links[table] = links[left] + links[right]
            cost[table] = states[left] * states[right] * _agreeing(model, shared, shared_groups)
        states[table] = _states(model, width[table], groups[table], links[table])

    in_moved, in_parent, in_kept = np.full(node_count, -1), np.full(node_count, -1), np.full(node_count, -1)
    proposed = np.empty(2 * room, np.int32)
    stamp = seed << 40
    for sweep in range(sweeps):
        coldness = HOTTEST + (COLDEST - HOTTEST) * sweep / sweeps if sweep < sweeps - 3 else 1e3
        for parent in range(link_count, table_count):
            stamp += 1
            chance = random_bits(stamp)
            side = chance & 1 if children[parent, chance & 1] >= link_count else 1 - (chance & 1)
            inner, sibling = children[parent, side], children[parent, 1 - side]
            if inner < link_count:
                continue
            moved_side = chance >> 1 & 1
            kept, moved = children[inner, 1 - moved_side], children[inner, moved_side]

            # The new inner table keeps the nodes that the moved table or the rest of the network needs.
            for index in range(width[moved]):
                in_moved[scope[moved, index]] = stamp
            for index in range(width[parent]):
                in_parent[scope[parent, index]] = stamp
            new_width = inner_shared = outer_shared = 0
            for index in range(width[kept] + width[sibling]):
                node = scope[kept, index] if index < width[kept] else scope[sibling, index - width[kept]]
                repeated, is_moved = in_kept[node] == stamp, in_moved[node] == stamp
                in_kept[node], proposed[new_width] = stamp, node
                inner_shared += repeated
                outer_shared += is_moved & (not repeated)
                new_width += (is_moved | (in_parent[node] == stamp)) & (not repeated)
            new_groups = inner_groups = outer_groups = 0
            if groups[kept] + groups[sibling]:
                for index in range(new_width):
                    new_groups += proposed[index] >= first_group
                    outer_groups += proposed[index] >= first_group and in_moved[proposed[index]] == stamp
                for index in range(width[sibling]):
                    for other in range(width[kept] if scope[sibling, index] >= first_group else 0):
                        inner_groups += scope[kept, other] == scope[sibling, index]
            involved = max(
                width[kept] + width[sibling] - inner_shared, new_width + width[moved] - outer_shared
            )
            if new_width > room or involved > MAX_WIDTH:
                continue

            new_states = _states(model, new_width, new_groups, links[kept] + links[sibling])
            inner_cost = states[kept] * states[sibling] * _agreeing(model, inner_shared, inner_groups)
            outer_cost = new_states * states[moved] * _agreeing(model, outer_shared, outer_groups)
            ratio = (inner_cost + outer_cost) / (cost[inner] + cost[parent])
            if ratio > 1 and (ratio > 20 or (chance >> 2) / 2**29 > math.exp(-coldness * math.log(ratio))):
                continue
            children[inner, moved_side], children[parent, 1 - side] = sibling, moved
            width[inner], links[inner], states[inner] = new_width, links[kept] + links[sibling], new_states
            cost[inner], cost[parent], groups[inner] = inner_cost, outer_cost, new_groups
            for index in range(new_width):
                scope[inner, index] = proposed[index]

    total, widest = 0.0, 0
    for table in range(link_count, table_count):
        total, widest = total + cost[table], max(widest, width[table])
    return total, widest
