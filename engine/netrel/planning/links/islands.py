"""The groups of nodes that are likeliest to be cut off, and which new links would reach them.

An island is cut off when each neighbour is down or has lost its links to the island. While failures are
rare, the sum of these probabilities is close to −log(reliability), and a new link removes the terms of the
islands that it leaves. That ranks all pairs of nodes at once, for the price of about one evaluation.

Each island lies in one block, and takes with it all that hangs on its nodes. The blocks themselves are the
islands that one failure cuts off. The others are grown from single nodes, a neighbour at a time.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array

from netrel.arrays import Floats, Integers
from netrel.planning.links import island_kernels
from netrel.planning.links.group_pieces import group_pieces
from netrel.problem import Problem
from netrel.questions.question import Stakes
from netrel.structure.depth_first import Forest, depth_first_forest

# Stands in for "never fails", so that products of probabilities can be divided again.
NEVER = 1e-100


@dataclass(frozen=True, eq=False)
class Islands:
    order: Integers
    """The nodes, each after its gate."""
    gate: Integers
    """For each node, the cut node on which its block hangs, or -1."""
    members: Integers
    spans: Integers
    """Shape (islands, 4): the island's slice of `members`, then its slice of `boundary`."""
    boundary: Integers
    """The islands' neighbours."""
    node_share: Floats
    """For each entry of `boundary`, how much of losing that neighbour is due to the node, not its links."""
    weight: Floats
    """Probability of being cut off; where that costs a share, times the island's share of the worth."""
    groups: tuple[int, ...] = ()
    """The last islands have no boundary: each is cut off by one of these risk groups."""
    place: Integers | None = None
    """As in `Stakes`."""

    def group_of(self, island: int) -> int | None:
        place = island - len(self.spans) + len(self.groups)
        return self.groups[place] if place >= 0 else None

    @cached_property
    def exposure(self) -> Floats:
        """For each node, the weight of the islands that it is in."""
        return self._reach(-1)

    def gains_from(self, node: int) -> Floats:
        """For each node, the weight that a perfect link between it and `node` would remove."""
        return self._reach(node)

    def _reach(self, node: int) -> Floats:
        arrays = self.order, self.gate, self.members, self.spans, self.boundary, self.node_share, self.weight
        reach = island_kernels.reach(self._vertex(node), *arrays)
        return reach if self.place is None else reach[self.place]

    def _vertex(self, node: int) -> int:
        return node if self.place is None or node < 0 else int(self.place[node])

    def left_by(self, source: int, target: int, most: int) -> tuple[Integers, Floats]:
        """The islands that this link helps most, best first, and the weight that it takes off each."""
        source, target = self._vertex(source), self._vertex(target)
        holds = [island_kernels.holding(end, self.gate, self.members, self.spans) for end in (source, target)]
        helped = self.weight * (holds[0] != holds[1])
        for entry in np.flatnonzero((self.boundary == source) | (self.boundary == target)):
            island = np.searchsorted(self.spans[:, 2], entry, "right") - 1
            if island >= 0 and entry < self.spans[island, 3]:
                helped[island] *= 1 - self.node_share[entry]
        found = np.flatnonzero(helped > 0)
        found = found[np.argsort(-helped[found], kind="stable")[:most]]
        return found, helped[found]

    def own_nodes(self, island: int) -> Integers:
        """The island's nodes, without those that hang on them."""
        return self.members[slice(*self.spans[island, :2])]

    def neighbours(self, island: int) -> Integers:
        return self.boundary[slice(*self.spans[island, 2:])]


def find_islands(stakes: Stakes, steps: int) -> Islands:
    """With sources, the islands that have demand and no source. `steps` limits the work of growing them."""
    count, has_sources = stakes.problem.node_count, stakes.sources is not None
    whole, stake = _tied_to_sources(stakes)
    forest = _rooted_forest(whole, stake, has_sources)
    gate, block = _blocks(forest, stake, has_sources)
    # The stake of a node together with all that hangs on it.
    tops = np.flatnonzero(forest.hangs_on_parent & (gate >= 0))
    below = forest.subtree_sums(stake)
    carried = stake + np.bincount(gate[tops], below[tops], len(stake))
    most = np.inf if has_sources else below[forest.root].max() / 2

    ends, link_down = whole.link_ends, np.maximum(whole.link_down, NEVER)
    logs = coo_array(
        (np.tile(np.log(link_down), 2), (ends.T.ravel(), ends[:, ::-1].T.ravel())), (len(stake),) * 2
    ).tocsr()
    starts, others = logs.indptr.astype(np.int32), logs.indices.astype(np.int32)
    members, spans, boundary, node_share, chance, carries, marks = island_kernels.grow(
        starts,
        others,
        np.maximum(np.exp(logs.data), NEVER),
        whole.node_down,
        gate,
        block,
        carried,
        most,
        steps,
    )
    is_first = np.zeros(len(marks), dtype=np.bool_)
    is_first[np.unique(marks, return_index=True)[1]] = True
    grown = np.flatnonzero(is_first & (carries > 0) & (chance > 10 * NEVER))

    tops = tops[(below[tops] > 0) & (gate[tops] < count)]
    by_block = np.argsort(block, kind="stable").astype(np.int32)
    first, last = (len(members) + np.searchsorted(block[by_block], tops, side) for side in ("left", "right"))
    at_gate = len(boundary) + np.arange(len(tops))
    gate_down = whole.node_down[gate[tops]]
    if not has_sources:
        # The failure of a node counts once, however many pieces hang on it.
        gate_down = gate_down / np.bincount(gate[tops], minlength=len(stake))[gate[tops]]
    lost = gate_down + (1 - gate_down) * _all_links_down(whole, gate, block)[tops]

    weight = np.concatenate([chance[grown], lost])
    if stakes.is_by_share:
        weight *= np.concatenate([carries[grown], below[tops]]) / (stake.sum() or 1)
    islands = Islands(
        forest.order,
        gate,
        np.concatenate([members, by_block]),
        np.concatenate([spans[grown], np.column_stack([first, last, at_gate, at_gate + 1])], dtype=np.int32),
        np.concatenate([boundary, gate[tops]]),
        np.concatenate([node_share, gate_down / np.maximum(lost, NEVER)]),
        weight,
        place=stakes.place,
    )
    return _with_group_pieces(islands, stakes)


def _with_group_pieces(islands: Islands, stakes: Stakes) -> Islands:
    """Growing takes links to fail one by one, and so misses what a risk group cuts off at one blow."""
    problem, stake = stakes.problem, stakes.worth
    pieces = [piece for piece in group_pieces(stakes) if piece.link_count > 1]
    if not pieces:
        return islands
    # An island takes with it what hangs on its members, so those must not be members themselves.
    members = [piece.nodes[~np.isin(islands.gate[piece.nodes], piece.nodes)] for piece in pieces]
    bounds = len(islands.members) + np.cumsum([0, *map(len, members)])
    no_boundary = np.full(len(pieces), len(islands.boundary))
    weight = problem.group_down[[piece.group for piece in pieces]]
    if stakes.is_by_share:
        weight *= [stake[piece.nodes].sum() / (stake.sum() or 1) for piece in pieces]
    spans = np.column_stack([bounds[:-1], bounds[1:], no_boundary, no_boundary])
    return replace(
        islands,
        members=np.concatenate([islands.members, *members], dtype=np.int32),
        spans=np.concatenate([islands.spans, spans], dtype=np.int32),
        weight=np.append(islands.weight, weight),
        groups=tuple(piece.group for piece in pieces),
    )


def _tied_to_sources(stakes: Stakes) -> tuple[Problem, Floats]:
    """The links that can work. Sources are tied to one more node, the last, by links that never fail."""
    problem = stakes.problem
    usable, down, (links, groups) = problem.can_work, problem.link_down.copy(), problem.group_links.T
    np.add.at(down, links, problem.group_down[groups])
    plain = Problem(problem.link_ends[usable], np.minimum(down, 1)[usable], problem.node_down)
    if stakes.sources is None:
        return plain, stakes.worth
    sources = np.flatnonzero(stakes.sources)
    ties = np.column_stack([sources, np.full(len(sources), problem.node_count)])
    tied = replace(plain, node_down=np.append(plain.node_down, 0.0)).with_links(ties, np.zeros(len(sources)))
    return tied, np.append(stakes.worth, 0.0)


def _rooted_forest(problem: Problem, stake: Floats, has_sources: bool) -> Forest:
    """Rooted at the sources' tie, or else at a centroid, so that what hangs on a node is the smaller side."""
    root = problem.node_count - 1
    if not has_sources:
        below = (forest := depth_first_forest(problem.node_count, problem.link_ends)).subtree_sums(stake)
        root = int(forest.order[np.flatnonzero(2 * below[forest.order] >= below.max())[-1]])
    return depth_first_forest(problem.node_count, problem.link_ends, root)


def _blocks(forest: Forest, stake: Floats, has_sources: bool) -> tuple[Integers, Integers]:
    """Each node's gate, and its block, which goes by the first node below that gate."""
    block = np.empty(len(stake), np.int32)
    island_kernels.first_in_block(forest.order, forest.parent, forest.hangs_on_parent, block)
    gate = forest.parent[block]
    root = forest.order[0]
    children = np.flatnonzero(forest.parent == root)
    below = forest.subtree_sums(stake)
    if not has_sources and len(children):
        # The root's main block is the mainland, which hangs on nothing and has the root as a member.
        main = children[np.argmax(below[children])]
        if 2 * below[main] >= below[root]:
            gate[block == main] = -1
            block[root] = main
    return gate, block


def _all_links_down(problem: Problem, gate: Integers, block: Integers) -> Floats:
    """For each block, the probability that all its links to its gate are down."""
    chance = np.ones(problem.node_count)
    for near, far in (problem.link_ends.T, problem.link_ends.T[::-1]):
        at_gate = gate[near] == far
        np.multiply.at(chance, block[near[at_gate]], problem.link_down[at_gate])
    return chance
