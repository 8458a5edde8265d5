"""The loops behind `common_samples`. Elements are numbered nodes first, then links, then groups."""

from typing import NamedTuple

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.kernels.compiling import kernel, subroutine
from netrel.kernels.splitmix import uniform
from netrel.kernels.union_find import root_of


class Forcing(NamedTuple):
    """Islands to cut off on purpose."""

    pick: Floats
    """How often each island is picked."""
    first_neighbour: Integers
    neighbour: Integers
    node_turns: Floats
    """For each neighbour, how often it is put down itself. Otherwise its links to the island are."""
    all_down: Floats
    """For each neighbour, the true probability that all those links are down."""
    first_crossing: Integers
    crossing: Integers
    """Those links, as elements."""


class Additions(NamedTuple):
    """Sets of new links, end to end."""

    first_link: Integers
    new_ends: Integers
    new_down: Floats
    new_number: Integers
    """The same for the same link in any set, which then has the same luck in all."""


@subroutine
def _cut_off_one(is_up: Flags, forcing: Forcing, stream: np.uint64) -> None:
    island, rest = 0, uniform(stream, -1) - forcing.pick[0]
    while rest > 0 and island + 1 < len(forcing.pick):
        island += 1
        rest -= forcing.pick[island]
    for entry in range(forcing.first_neighbour[island], forcing.first_neighbour[island + 1]):
        node = forcing.neighbour[entry]
        is_up[node] = uniform(stream, node) >= forcing.node_turns[entry]
        if is_up[node] and forcing.all_down[entry] > 0:
            for index in range(forcing.first_crossing[entry], forcing.first_crossing[entry + 1]):
                is_up[forcing.crossing[index]] = False


@subroutine
def _forced_density(is_up: Flags, down: Floats, forcing: Forcing) -> float:
    """How much likelier this state is among the forced samples than among the plain ones."""
    density = 0.0 if len(forcing.pick) else 1.0
    for island in range(len(forcing.pick)):
        term = forcing.pick[island]
        for entry in range(forcing.first_neighbour[island], forcing.first_neighbour[island + 1]):
            node, turns = forcing.neighbour[entry], forcing.node_turns[entry]
            if not is_up[node]:
                term *= turns / down[node]
            elif turns == 1:
                term = 0.0
            elif forcing.all_down[entry] > 0:
                term *= (1 - turns) / ((1 - down[node]) * forcing.all_down[entry])
                for index in range(forcing.first_crossing[entry], forcing.first_crossing[entry + 1]):
                    if is_up[forcing.crossing[index]]:
                        term = 0.0
            if term == 0:
                break
        density += term
    return density


@kernel
def gain_moments(
    ends: Integers,
    down: Floats,
    members: Integers,
    stake: Floats,
    sources: Flags,
    has_terminals: bool,
    forcing: Forcing,
    additions: Additions,
    seed: int,
    start: int,
    stop: int,
) -> Floats:
    """Sums over pairs of samples of each addition's gain, its square, and its product with the first's.

    `sources` is empty unless the gain is in demand supplied. `members` has rows of (link, group).
    """
    count, plans, for_supply = len(stake), len(additions.first_link) - 1, len(sources) > 0
    sums, gains, is_up = np.zeros((3, plans)), np.zeros(plans), np.empty(len(down), dtype=np.bool_)
    parent, held, is_fed = np.empty(count, dtype=np.int32), np.empty(count), np.empty(count, dtype=np.bool_)
    # The components at the new links' ends are merged on a small copy, which leaves the rest as it is.
    end_count, slot_of = 2 * len(additions.new_down), np.empty(count, dtype=np.int32)
    near_parent = np.empty(end_count, dtype=np.int32)
    near_held, near_fed = np.empty(end_count), np.empty(end_count, dtype=np.bool_)

    for sample in range(2 * start, 2 * stop):
        stream = np.uint64(uniform(np.uint64(seed), sample) * 2.0**63)
        for element in range(len(down)):
            is_up[element] = uniform(stream, element) >= down[element]
        if sample % 2 and len(forcing.pick):
            _cut_off_one(is_up, forcing, stream)
        weight = 1 / (1 + _forced_density(is_up, down, forcing))
        for row in range(len(members)):
            is_up[count + members[row, 0]] &= is_up[count + len(ends) + members[row, 1]]

        for node in range(count):
            parent[node], held[node], is_fed[node] = node, 0.0, False
        for link in range(len(ends)):
            if is_up[count + link] and is_up[ends[link, 0]] and is_up[ends[link, 1]]:
                one, other = root_of(parent, ends[link, 0]), root_of(parent, ends[link, 1])
                parent[max(one, other)] = min(one, other)
        pieces, is_doomed = 0, False
        for node in range(count):
            root = parent[node] = parent[parent[node]]
            if is_up[node]:
                pieces += held[root] == 0 and stake[node] > 0
                held[root] += stake[node]
                is_fed[root] |= for_supply and sources[node]
            elif has_terminals and stake[node] > 0:
                is_doomed = True

        for plan in range(plans if for_supply or (pieces > 1 and not is_doomed) else 0):
            first, last = additions.first_link[plan], additions.first_link[plan + 1]
            for slot in range(2 * first, 2 * last):
                root = parent[additions.new_ends[slot // 2, slot % 2]]
                slot_of[root] = near_parent[slot] = slot
                near_held[slot], near_fed[slot] = held[root], is_fed[root]
            left, supplied = pieces, 0.0
            for link in range(first, last):
                source, target = additions.new_ends[link, 0], additions.new_ends[link, 1]
                works = uniform(stream, len(down) + additions.new_number[link]) >= additions.new_down[link]
                one = root_of(near_parent, slot_of[parent[source]])
                other = root_of(near_parent, slot_of[parent[target]])
                if works and is_up[source] and is_up[target] and one != other:
                    left -= near_held[one] > 0 and near_held[other] > 0
                    if near_fed[one] != near_fed[other]:
                        supplied += near_held[other] if near_fed[one] else near_held[one]
                    near_parent[other] = one
                    near_held[one] += near_held[other]
                    near_fed[one] |= near_fed[other]
            gains[plan] += weight * (supplied if for_supply else left == 1)

        if sample % 2:
            for plan in range(plans - 1, -1, -1):
                sums[0, plan] += gains[plan]
                sums[1, plan] += gains[plan] ** 2
                sums[2, plan] += gains[plan] * gains[0]
                gains[plan] = 0.0
    return sums
