"""The forward pass: make a table for each node and link, and join them up the tree."""

import math

import numpy as np

from netrel.arrays import Integers
from netrel.exact.joining import join_tables
from netrel.exact.states import ALL_NODES, DOWN, FAILED, LIVE, MARK, SUPPLY, TERMINALS, add_byte, byte_at
from netrel.exact.tree import Scopes
from netrel.exact.workspace import OUT_OF_MEMORY, SOLVED, Task, Workspace
from netrel.kernels.compiling import subroutine, tight_kernel


def fill_tables(
    space: Workspace, task: Task, children: Integers, scopes: Scopes, slots: Integers
) -> tuple[int, Integers]:
    """Leaves the root's table at the bottom of the stack, unless the status says that a limit was reached.

    Also returns, for each leaf, the recorded numbers of its states "up" and "down", or −1. A leaf's
    other states have weight 1.
    """
    node_count = len(slots)
    leaf_states = np.full((len(task.link_down) + node_count + 1, 2), -1)
    rank, forgotten_slots = np.empty(node_count, np.int64), slots[scopes.forgotten]
    rank[scopes.forgotten] = np.arange(node_count)
    return _climb(space, task, children, scopes, slots, rank, forgotten_slots, leaf_states), leaf_states


@tight_kernel
def _climb(
    space: Workspace,
    task: Task,
    children: Integers,
    scopes: Scopes,
    slots: Integers,
    rank: Integers,
    forgotten_slots: Integers,
    leaf_states: Integers,
) -> int:
    """`rank` is each node's place in the order of forgetting, and `forgotten_slots` is in that order."""
    tables, totals, top = space.tables, space.totals[0], 0
    space.rank[0] = len(slots)
    for table in scopes.steps:
        result = tables[table]
        result.start, result.first_state, result.first_pair = top, totals.states, totals.pairs
        result.size = result.exponent = result.weighted = result.pair_count = 0
        if table < len(leaf_states):
            if top + (1 << scopes.width[table]) + 1 > len(space.weights):
                return OUT_OF_MEMORY
            _fill_leaf(space, task, table, scopes, slots, rank, leaf_states)
        else:
            outer, inner = children[table, 0], children[table, 1]
            bottom = tables[outer].start
            if tables[outer].size < tables[inner].size:
                outer, inner = inner, outer
            outer_slots = inner_slots = group_slots = 0
            for index in range(scopes.width[outer] + scopes.width[inner]):
                if index < scopes.width[outer]:
                    node = scopes.nodes[scopes.start[outer] + index]
                    outer_slots |= 1 << slots[node]
                else:
                    node = scopes.nodes[scopes.start[inner] + index - scopes.width[outer]]
                    inner_slots |= 1 << slots[node]
                group_slots |= (node >= len(task.required)) << slots[node]
                space.rank[slots[node]], space.slot_down[slots[node]] = rank[node], task.node_down[node]
            first = scopes.forgotten_start[table]
            forgotten = forgotten_slots[first : first + scopes.forgotten_count[table]]
            status, likeliest = join_tables(
                space, task, outer, inner, table, outer_slots, inner_slots, group_slots, forgotten
            )
            if status != SOLVED:
                return status
            _lower(space, table, bottom, likeliest)
        top = result.start + result.size
        totals.states += result.size
    return SOLVED


@subroutine
def _lower(space: Workspace, table: int, bottom: int, likeliest: float) -> None:
    """Move a new table down over its children, and rescale it so that reliability cannot underflow."""
    result, words = space.tables[table], len(space.blank)
    shift = 0 if likeliest == 0 or 1 / 16 < likeliest < 16 else max(-1000, math.frexp(likeliest)[1])
    factor, start = math.ldexp(1.0, -shift), result.start
    for word in range(result.size * words):
        space.keys[bottom * words + word] = space.keys[start * words + word]
    for state in range(result.size):
        has_failed = byte_at(space.keys, (bottom + state) * words, 0) == FAILED
        space.weights[bottom + state] = space.weights[start + state] * (1.0 if has_failed else factor)
    result.start = bottom
    result.exponent += shift


@subroutine
def _fill_leaf(
    space: Workspace,
    task: Task,
    table: int,
    scopes: Scopes,
    slots: Integers,
    rank: Integers,
    leaf_states: Integers,
) -> None:
    leaf, words, width = space.tables[table], len(space.blank), scopes.width[table]
    start, node_count = scopes.start[table], len(task.required)
    mark = MARK if task.goal == ALL_NODES else 0
    one = scopes.nodes[start] if width else 0
    down = task.link_down[table] if width > 1 else task.node_down[one] if width else 0.0
    if width == 1:
        leaf.weighted = 1 << slots[one]

    # State 0 is the element up and state 1 is it down. The rest are a link's, with some of its scope down.
    for state in range((1 << width) + 1 if width > 1 else 2):
        weight = 1 - down if state == 0 else down if state == 1 else 1.0
        lost = state if width == 1 else max(state - 1, 0)
        key = (leaf.start + leaf.size) * words
        for word in range(words):
            space.keys[key + word] = 0
        for index in range(width):
            node = label = scopes.nodes[start + index]
            is_required = width == 1 and node < node_count and task.required[node]
            if state == 0 and width > 1:
                label = one if rank[one] > rank[scopes.nodes[start + 1]] else scopes.nodes[start + 1]
            value = slots[label] | mark if node < node_count else 0
            if lost >> index & 1:
                value, weight = DOWN, weight if task.node_down[node] > 0 else 0.0
                add_byte(space.keys, key, 0, FAILED if is_required and task.goal == TERMINALS else LIVE)
            elif is_required:
                value = MARK if task.goal == SUPPLY else value | MARK
            add_byte(space.keys, key, slots[node], value)
        if weight == 0:
            continue
        space.weights[leaf.start + leaf.size] = weight
        if state < 2:
            leaf_states[table, state] = leaf.first_state + leaf.size
        leaf.size += 1
