"""Random states of all elements, as rows of bits that are set where the element is up.

Each kernel takes a key, which alone decides its random numbers (SplitMix64).
"""

import math
from typing import NamedTuple

import numpy as np

from netrel.arrays import Floats, Integers, Words
from netrel.kernels.bits import ALL_LANES, NO_LANES, is_set, lane_bit
from netrel.kernels.compiling import tight_kernel
from netrel.kernels.splitmix import STEP, uniform


class Forcing(NamedTuple):
    """Islands to cut off on purpose. Each neighbour of one is put down, or else its links to the island."""

    pick: Floats
    """How often each island is picked."""
    first_neighbour: Integers
    neighbour: Integers
    """As elements. A risk group that cuts an island off counts as a neighbour with no links."""
    node_turns: Floats
    """For each neighbour, how often it is put down itself."""
    all_down: Floats
    """For each neighbour, the true probability that all its links to the island are down."""
    first_crossing: Integers
    crossing: Integers
    """Those links, as elements."""


@tight_kernel
def draw_independent(up: Words, hazard: Floats, free_from: Integers, key: np.uint64) -> None:
    """Each element fails with probability 1 − exp(−hazard), except before a lane's `free_from`.

    Failures are the arrivals of one Poisson process that runs through all rows, so the cost goes with
    their number, not with that of the samples.
    """
    lanes = len(free_from)
    wait = -math.log(uniform(key, 0))
    for element in range(len(hazard)):
        rate = hazard[element]
        start = NO_LANES if rate == np.inf else ALL_LANES
        for word in range(up.shape[1]):
            up[element, word] = start
        if rate == np.inf:
            continue
        spacing = 1 / rate
        lane = 0
        while wait < rate * (lanes - lane):
            lane = min(lane + int(wait * spacing), lanes - 1)
            if element >= free_from[lane]:
                up[element, lane >> 6] &= ~lane_bit(lane)
            lane += 1
            key += STEP
            wait = -math.log(uniform(key, 0))
        wait -= rate * (lanes - lane)


@tight_kernel
def draw_first_failures(chosen: Integers, tails: Floats, key: np.uint64) -> None:
    """Fill each row with a state's first failures, given that it has as many as the row is long.

    tails[j, e] is the probability of more than j failures, none of them before element e.
    """
    depth = chosen.shape[1]
    for lane in range(len(chosen)):
        low = 0
        for rank in range(depth):
            key += STEP
            row = depth - 1 - rank
            level = uniform(key, 0) * tails[row, low]
            high = tails.shape[1] - 1
            while high - low > 1:
                middle = (low + high) >> 1
                if tails[row, middle] > level:
                    low = middle
                else:
                    high = middle
            chosen[lane, rank] = low
            low += 1


@tight_kernel
def force_down(up: Words, chosen: Integers) -> None:
    """In each lane, the elements of its row fail."""
    for lane in range(len(chosen)):
        for rank in range(chosen.shape[1]):
            up[chosen[lane, rank], lane >> 6] &= ~lane_bit(lane)


@tight_kernel
def break_fans(
    up: Words,
    chosen: Integers,
    cumulative: Floats,
    spans: Integers,
    elements: Integers,
    chances: Floats,
    key: np.uint64,
) -> None:
    """Choose a fan for each lane, and redraw its elements given that all its paths are broken.

    The arrays are those of `Fans`. An element is down only if all its parts are.
    """
    for lane in range(len(chosen)):
        key += STEP
        level = uniform(key, 0) * cumulative[len(cumulative) - 1]
        fan, last = 0, len(cumulative) - 1
        while fan < last:
            middle = (fan + last) >> 1
            if cumulative[middle] > level:
                last = middle
            else:
                fan = middle + 1
        chosen[lane] = fan
        word, bit = lane >> 6, lane_bit(lane)
        for part in range(spans[fan, 0], spans[fan, 1]):
            up[max(elements[part], ~elements[part]), word] &= ~bit
        broken = 0
        for part in range(spans[fan, 0], spans[fan, 1]):
            key += STEP
            if uniform(key, 0) < chances[part, broken]:
                broken = 1
            else:
                up[max(elements[part], ~elements[part]), word] |= bit
            if elements[part] < 0:
                broken = 0


@tight_kernel
def cut_off_islands(up: Words, lanes: int, forcing: Forcing, key: np.uint64) -> None:
    """In every second lane, pick an island and cut it off."""
    for lane in range(1, lanes if len(forcing.pick) else 0, 2):
        key += STEP
        word, bit = lane >> 6, lane_bit(lane)
        island, rest = 0, uniform(key, 0) - forcing.pick[0]
        while rest > 0 and island + 1 < len(forcing.pick):
            island += 1
            rest -= forcing.pick[island]
        for entry in range(forcing.first_neighbour[island], forcing.first_neighbour[island + 1]):
            key += STEP
            if uniform(key, 0) < forcing.node_turns[entry]:
                up[forcing.neighbour[entry], word] &= ~bit
                continue
            up[forcing.neighbour[entry], word] |= bit
            if forcing.all_down[entry] > 0:
                for index in range(forcing.first_crossing[entry], forcing.first_crossing[entry + 1]):
                    up[forcing.crossing[index], word] &= ~bit


@tight_kernel
def weigh_mixture(up: Words, down: Floats, forcing: Forcing, weight: Floats) -> None:
    """Weigh the lanes after `cut_off_islands`, so that the sum over each two is unbiased for one state."""
    for lane in range(len(weight)):
        density = 0.0 if len(forcing.pick) else 1.0
        for island in range(len(forcing.pick)):
            term = forcing.pick[island]
            for entry in range(forcing.first_neighbour[island], forcing.first_neighbour[island + 1]):
                node, turns = forcing.neighbour[entry], forcing.node_turns[entry]
                if not is_set(up, node, lane):
                    term *= turns / down[node]
                elif turns == 1:
                    term = 0.0
                elif forcing.all_down[entry] > 0:
                    term *= (1 - turns) / ((1 - down[node]) * forcing.all_down[entry])
                    for index in range(forcing.first_crossing[entry], forcing.first_crossing[entry + 1]):
                        if is_set(up, forcing.crossing[index], lane):
                            term = 0.0
                if term == 0:
                    break
            density += term
        weight[lane] = 1 / (1 + density)
