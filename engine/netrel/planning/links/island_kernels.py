"""The loops behind `islands`, which describes the arrays.

Arrays are made in Python, which is quicker to compile. Only `grow` makes its own, as it runs faster on those.
"""

import numpy as np

from netrel.arrays import Flags, Floats, Integers, Words
from netrel.kernels.compiling import kernel, subroutine, tight_kernel
from netrel.kernels.splitmix import scramble

# An island is kept if it is at least this likely, next to the likeliest grown from the same node.
_WORTH_KEEPING = 0.02
# Growth ends after this many nodes without an island worth keeping.
_PATIENCE = 6
# A node with more neighbours than this is never added to an island.
_HUB = 40


@tight_kernel
def first_in_block(order: Integers, parent: Integers, hangs_on_parent: Flags, block: Integers) -> None:
    for node in order:
        block[node] = node if parent[node] < 0 or hangs_on_parent[node] else block[parent[node]]


@kernel
def grow(
    starts: Integers,
    others: Integers,
    links_down: Floats,
    node_down: Floats,
    gate: Integers,
    block: Integers,
    carried: Floats,
    most: float,
    steps: int,
) -> tuple[Integers, Integers, Integers, Floats, Floats, Floats, Words]:
    """Every single node as an island; then, for about `steps` steps, those that grow along each link.

    The graph is in compressed rows, with parallel links merged. An island may carry at most `most`.
    Returns members, spans, boundary and node_share, then each island's probability, stake and fingerprint.
    """
    count = len(node_down)
    room = count + steps // 8
    members, spans = np.empty(room, dtype=np.int32), np.empty((room, 4), dtype=np.int32)
    boundary = np.empty(len(others) + steps // 2, dtype=np.int32)
    node_share = np.empty(len(boundary))
    chances, carries, marks = np.empty(room), np.empty(room), np.empty(room, dtype=np.uint64)
    # For the island being grown: its neighbours, and the chance that all links to each are down.
    border, through = np.empty(count, dtype=np.int32), np.empty(count)
    # The last turn in which each node was a neighbour, and a member.
    seen_in, taken_in = np.empty(count, dtype=np.int32), np.empty(count, dtype=np.int32)
    for node in range(count):
        seen_in[node] = taken_in[node] = -1
    member_count = boundary_count = found = spent = 0
    # Where not every link can have its turn, a few hundred long growths say more than the first few.
    allowance = max(steps // 300, 5_000)

    for turn in range(count + len(others)):
        seed, second = turn, -1
        if turn >= count:
            if spent > steps:
                break
            # A prime stride spreads the turns over the whole network.
            entry = (turn - count) * 2_147_483_647 % len(others)
            seed, second = others[entry], _row_of(starts, entry)
            if block[second] != block[seed] or starts[second + 1] - starts[second] > _HUB:
                continue
            if starts[seed + 1] - starts[seed] > _HUB:
                continue
        first_member = kept_members = member_count
        node, border_size, idle, best, stake, mark = seed, 0, 0, 0.0, 0.0, np.uint64(0)
        stop_at = spent + allowance
        while node >= 0 and member_count < room and stake + carried[node] <= most:
            members[member_count] = node
            member_count += 1
            taken_in[node] = turn
            stake += carried[node]
            mark += scramble(np.uint64(node + 1))
            for entry in range(starts[node], starts[node + 1]):
                other = others[entry]
                if taken_in[other] != turn and (block[other] == block[seed] or other == gate[seed]):
                    if seen_in[other] != turn:
                        seen_in[other], through[other], border[border_size] = turn, 1.0, other
                        border_size += 1
                    through[other] *= links_down[entry]

            chance, size = 1.0, 0
            for index in range(border_size):
                other = border[index]
                if other != node:
                    border[size] = other
                    size += 1
                    chance *= node_down[other] + (1 - node_down[other]) * through[other]
            border_size = size
            best = max(best, chance) if size > 1 else best
            idle += 1
            # An island whose one neighbour is its gate is a whole block, which is listed apart.
            is_new = size > 1 and node != seed if second >= 0 else size > (gate[seed] >= 0)
            if is_new and chance > _WORTH_KEEPING * best and boundary_count + size <= len(boundary):
                spans[found, 0], spans[found, 1] = first_member, member_count
                spans[found, 2], spans[found, 3] = boundary_count, boundary_count + size
                chances[found], carries[found], marks[found] = chance, stake, mark
                for index in range(size):
                    other = border[index]
                    lost = node_down[other] + (1 - node_down[other]) * through[other]
                    boundary[boundary_count], node_share[boundary_count] = other, node_down[other] / lost
                    boundary_count += 1
                found, idle, kept_members = found + 1, 0, member_count
            if second < 0 or idle > _PATIENCE or spent > stop_at:
                break
            spent += size + 1
            if node == seed:
                node = second
                continue

            # Next comes the neighbour that leaves the island likeliest. Of equals the newest wins, so that
            # growth runs along a chain and meets each of its stretches.
            node, best_ratio = -1, 0.0
            for index in range(size - 1, -1, -1):
                near = border[index]
                if near == gate[seed] or starts[near + 1] - starts[near] > _HUB:
                    continue
                ratio = 1 / (node_down[near] + (1 - node_down[near]) * through[near])
                spent += starts[near + 1] - starts[near]
                for entry in range(starts[near], starts[near + 1]):
                    far = others[entry]
                    if taken_in[far] != turn and (block[far] == block[seed] or far == gate[seed]):
                        down, before = node_down[far], through[far] if seen_in[far] == turn else 1.0
                        ratio *= (down + (1 - down) * before * links_down[entry]) / (
                            down + (1 - down) * before
                        )
                if ratio > best_ratio * (1 + 1e-9):
                    node, best_ratio = near, ratio
        member_count = kept_members
    return (
        members[:member_count],
        spans[:found],
        boundary[:boundary_count],
        node_share[:boundary_count],
        chances[:found],
        carries[:found],
        marks[:found],
    )


@subroutine
def _row_of(starts: Integers, entry: int) -> int:
    low, high = 0, len(starts) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if starts[middle] <= entry else (low, middle)
    return low


def holding(node: int, gate: Integers, members: Integers, spans: Integers) -> Flags:
    """Which islands the node is in, by itself or by hanging on a member."""
    holds = np.empty(len(spans), np.bool_)
    _hold(
        node, gate, members, spans, np.zeros(len(gate), np.bool_), np.zeros(len(members) + 1, np.int32), holds
    )
    return holds


@tight_kernel
def _hold(
    node: int,
    gate: Integers,
    members: Integers,
    spans: Integers,
    leads_to_node: Flags,
    before: Integers,
    holds: Flags,
) -> None:
    while node >= 0:
        leads_to_node[node] = True
        node = gate[node]
    for index in range(len(members)):
        before[index + 1] = before[index] + leads_to_node[members[index]]
    for island in range(len(spans)):
        holds[island] = before[spans[island, 1]] > before[spans[island, 0]]


def reach(
    node: int,
    order: Integers,
    gate: Integers,
    members: Integers,
    spans: Integers,
    boundary: Integers,
    node_share: Floats,
    weight: Floats,
) -> Floats:
    """For each other node, the weight of the islands that hold just one of it and `node` (-1 for none)."""
    holds, gains = holding(node, gate, members, spans), np.zeros(len(gate))
    scratch = np.zeros(len(gate)), np.zeros(len(members)), np.zeros(len(members), np.bool_)
    _reach(node, order, gate, members, spans, boundary, node_share, weight, holds, gains, *scratch)
    return gains


@tight_kernel
def _reach(
    node: int,
    order: Integers,
    gate: Integers,
    members: Integers,
    spans: Integers,
    boundary: Integers,
    node_share: Floats,
    weight: Floats,
    holds: Flags,
    gains: Floats,
    in_vain: Floats,
    ending: Floats,
    run_start: Flags,
) -> None:
    """The islands of one growth are prefixes of one run of members, so each is noted at its last member."""
    held = 0.0
    for island in range(len(spans)):
        value = weight[island]
        # A link to one of the island's own neighbours is of no use when that neighbour is down.
        for entry in range(spans[island, 2], spans[island, 3]):
            if holds[island]:
                in_vain[boundary[entry]] += value * node_share[entry]
            elif boundary[entry] == node:
                value *= 1 - node_share[entry]
        held += value if holds[island] else 0.0
        ending[spans[island, 1] - 1] += -value if holds[island] else value
        run_start[spans[island, 0]] = True
    running = 0.0
    for index in range(len(members) - 1, -1, -1):
        running += ending[index]
        gains[members[index]] += running
        if run_start[index]:
            running = 0.0
    for other in order:
        if gate[other] >= 0:
            gains[other] += gains[gate[other]]
    for other in range(len(gate)):
        gains[other] = max(held + gains[other] - in_vain[other], 0.0)
