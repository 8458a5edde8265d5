"""Each node's isolation as a sum over fans, however small it is.

Put the nodes in order, and call the first that is up the root. Every component but the root's has a first
node, which reaches no earlier one, so that its fan is broken. Hence

    P(v is isolated) = Σ over fans of (the fan's chance) × P(its node is first in an island that holds v).

Where that island is the largest component, the root's component counts in its place. Every state that
isolates v thus counts for exactly one fan, whatever the order. If sturdy nodes come first, then a node
lies only in the islands of fans that are about as rare as its own isolation, and few samples are enough.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from netrel.arrays import Floats, Integers, Words
from netrel.kernels.compiling import tight_kernel
from netrel.kernels.rows import WORDS
from netrel.kernels.union_find import root_of
from netrel.runner import Arrays, Piece, Runner
from netrel.sampling.fans import every_fan, groups_of_links
from netrel.sampling.intervals import NORMAL_QUANTILE, UNSEEN
from netrel.sampling.island_counts import count_islands
from netrel.sampling.layout import Layout
from netrel.sampling.local_states import LANES, Search

_ROUNDING = 1e-12
_UNSEEN_SHARE = 0.3
"""Of an error, what is left for events too rare to have been seen."""
_STAGE = "Sampling islands"
_WORK_BETWEEN_REPORTS = 2e7
_PIECES_A_THREAD, _PIECE_WORK = 4, (5e5, 5e6)
"""Between two reports; and the least and the most work in a piece."""


class Figures(NamedTuple):
    """Nodes are numbered as in the layout."""

    chances: Floats
    errors: Floats
    unseen: Floats
    """The part of the errors that is room for what has not been seen."""
    total_error: float
    """The error of the sum of the chances."""
    upsets: Floats
    """For each fan, about the most that its island's chance to be the largest component can be."""


class FanSamples:
    """The fans of one order of the nodes, and what their samples have shown so far."""

    def __init__(self, layout: Layout, negligible: float) -> None:
        nodes = layout.node_count
        fans, chances = every_fan(layout, negligible)
        real = fans.cases[:, 0] < nodes
        self.layout = layout
        self._fans = fans.cases[real], fans.spans[real], fans.elements, fans.chances
        self.sources, roots = fans.cases[real].T
        # A fan's node and its root are up in all its samples.
        up = 1 - layout.down[:nodes]
        self.chances = chances[real] * up[self.sources] * np.where(roots < 0, 1, up[roots])
        self.blocks = np.zeros(len(self.sources), dtype=np.int64)
        self.work = np.zeros(len(self.sources))
        self._counts = csr_array((len(self.sources), 2 * nodes + 1))
        self._parents = np.array(_enclosing_nodes(layout))
        self._wiring = (*layout.graph, layout.tails, *groups_of_links(layout), layout.down, layout.node_order)
        # A parent comes before its children, so the first ancestor has the lowest number.
        tops = -np.arange(nodes, dtype=np.float64)
        _pass_greatest(self._parents, tops, False)
        self._is_home = tops == 0

    def draw(self, blocks: Integers, key: np.uint64, allowance: float, runner: Runner) -> bool:
        """Add so many blocks of samples to each fan. Returns whether the allowance of work was enough."""
        fans = np.flatnonzero(blocks)
        if allowance < np.inf or not self.blocks.all():
            # Where the allowance runs out must not depend on the threads.
            queue = np.column_stack([fans, np.zeros_like(fans), blocks[fans]])
            limit = self.work.sum() + allowance
            while len(queue) and self.work.sum() < limit:
                runner.report(_STAGE)
                queue = queue[self._add(self._count(queue, key, _WORK_BETWEEN_REPORTS)) :]
            return not len(queue)

        def count(shared: Arrays, piece: Piece) -> Arrays:
            return self._count(queues[piece["queue"]], key, np.inf)

        queues = _even_queues(fans, blocks[fans], (self.work / self.blocks)[fans], runner.threads)
        for start in range(0, len(queues), step := _PIECES_A_THREAD * runner.threads):
            runner.report(_STAGE)
            pieces = [{"queue": at} for at in range(start, min(start + step, len(queues)))]
            for counted in runner.map(count, {}, pieces):
                self._add(counted)
        return True

    def _count(self, queue: Integers, key: np.uint64, allowance: float) -> Arrays:
        """Draw the runs of (fan, first block, end) until the allowance is spent. Changes nothing here."""
        layout, nodes = self.layout, self.layout.node_count
        state = _words(len(layout.down), WORDS), _words(len(layout.down)), _words(1)
        searches = _search(nodes), _search(nodes)
        parts = int(np.diff(self._fans[1]).max(initial=0)) + 1
        space = _words(parts, WORDS), np.empty(parts), _numbers(2 * parts)
        scratch = _words(4, WORDS), _words(layout.link_count, WORDS), _numbers(2, nodes), _numbers(2, LANES)
        tally = np.zeros(2 * nodes + 1, dtype=np.int64), _numbers(2 * nodes + 2)
        work, found, done = np.zeros_like(self.work), [], 0
        while done < len(queue) and work.sum() < allowance:
            rows = np.empty((16 * nodes + 1, 3), dtype=np.int64)
            runs, row_count = count_islands(
                self._wiring, self._fans, state, searches, space, scratch, tally,
                queue[done:], key, allowance - work.sum(), work, rows,
            )  # fmt: skip
            found.append(rows[:row_count])
            done += runs
        return {"runs": queue[:done], "work": work, "found": np.concatenate(found)}

    def _add(self, counted: Arrays) -> int:
        """Returns the number of runs. All sums are of whole numbers, so their order does not matter."""
        fan, column, count = counted["found"].T
        self._counts += coo_array((count, (fan, column)), self._counts.shape).tocsr()
        fan, first, end = counted["runs"].T
        np.add.at(self.blocks, fan, end - first)
        self.work += counted["work"]
        return len(fan)

    def figures(self) -> Figures:
        """Every fan must have samples. Errors are as in `mean_error`, summed over the fans."""
        nodes, samples = self.layout.node_count, LANES * self.blocks
        counts = self._counts.tocoo()
        fan, column, share = counts.row, counts.col, counts.data / samples[counts.row]
        step = self.chances / samples
        masses = np.bincount(column, self.chances[fan] * share, 2 * nodes + 1).astype(np.float64)
        variances = np.bincount(column, (self.chances * step)[fan] * share * (1 - share), nodes)[:nodes]

        # Any fan whose island may hold a node may do so too rarely to have been seen.
        coarsest = np.zeros(nodes)
        np.maximum.at(coarsest, self.sources, step)
        _pass_greatest(self._parents, coarsest, False)
        upsets = self._upsets(fan, column, share)
        upset = min(np.minimum(upsets, UNSEEN * step).sum(), UNSEEN * step.max(initial=0))
        room = (UNSEEN * coarsest + upset + _ROUNDING * masses[:nodes]) * (self.layout.down[:nodes] < 1)

        size = np.maximum(column - nodes, 0)
        mean, square = (np.bincount(fan, share * size**power, len(step)) for power in (1.0, 2.0))
        spread = np.sqrt(self.chances * step @ np.maximum(square - mean**2, 0))
        errors = NORMAL_QUANTILE * np.sqrt(variances) + room
        return Figures(masses[:nodes], errors, room, float(NORMAL_QUANTILE * spread + room.sum()), upsets)

    def work_needed(self, found: Figures, errors: Floats) -> float:
        return float(self.samples_needed(found, errors) / LANES @ (self.work / self.blocks))

    def samples_needed(self, found: Figures, errors: Floats) -> Floats:
        """For each fan, about how many samples would bring all nodes within these errors."""
        nodes = self.layout.node_count
        errors = np.where(found.errors > errors, errors, np.inf)
        slight = errors.min() / 20
        for_upsets = np.where(found.upsets > slight, UNSEEN * self.chances / slight, 0)
        needed = np.maximum(UNSEEN * self.chances / self._least_within(_UNSEEN_SHARE * errors), for_upsets)
        # The rest of a node's error is shared among its fans by Neyman's allocation.
        counts = self._counts[:, :nodes].tocoo()
        share = counts.data / (LANES * self.blocks[counts.row])
        deviation = self.chances[counts.row] * np.sqrt(share * (1 - share))
        total = np.bincount(counts.col, deviation, nodes)
        allowed = (0.97 * errors - np.minimum(found.unseen, _UNSEEN_SHARE * errors))[
            counts.col
        ] / NORMAL_QUANTILE
        np.maximum.at(needed, counts.row, deviation / allowed * total[counts.col] / allowed)
        return np.asarray(needed)

    def _least_within(self, values: Floats) -> Floats:
        """For each fan, the least value of the nodes that its island may hold."""
        negated = -values
        _pass_greatest(self._parents, negated, True)
        return np.asarray(-negated[self.sources])

    def _upsets(self, fan: Integers, column: Integers, share: Floats) -> Floats:
        """Short of a close call, an island is the largest only if other losses shrink the root's component.

        Taking those as independent, at the rates seen, Chernoff's bound limits the chance of enough of them.
        """
        nodes, home = self.layout.node_count, self._is_home
        at_home, sized = home[self.sources], column > nodes
        close = np.isin(np.arange(len(self.sources)), fan[column == nodes])
        fan, size, mass = fan[sized], column[sized] - nodes, (self.chances[fan] * share)[sized]
        rates = np.bincount(size, mass * at_home[fan], nodes + 2).astype(np.float64)
        rates[1] += self.layout.down[:nodes][home].sum()
        seen = np.flatnonzero(rates)
        needed = home.sum() - size * (1 + at_home[fan])
        # Few sizes occur, so each one's bound is found once.
        needed, which = np.unique(needed, return_inverse=True)
        tilts = np.geomspace(1 / nodes, 100, 60)[:, None]
        tilts = tilts[tilts[:, 0] * seen.max(initial=0) < 600]
        growth = (rates[seen] * np.expm1(tilts * seen)).sum(axis=1, keepdims=True)
        log_bound = (growth - tilts * needed).min(axis=0, initial=0)[which]
        return np.where(close, self.chances, np.bincount(fan, mass * np.exp(log_bound), len(close)))


def _even_queues(fans: Integers, blocks: Integers, costs: Floats, threads: int) -> list[Integers]:
    """The fans' blocks as queues of about equal work. A dear fan is cut into several runs."""
    each = np.clip((blocks * costs).sum() / (_PIECES_A_THREAD * threads), *_PIECE_WORK)
    longest = np.ceil(each / 4 / costs).astype(np.int64)
    counts = -(-blocks // longest)
    of = np.repeat(np.arange(len(fans)), counts)
    first = (np.arange(len(of)) - (np.cumsum(counts) - counts)[of]) * longest[of]
    end = np.minimum(first + longest[of], blocks[of])
    piece = np.cumsum((end - first) * costs[of]) // each
    runs = np.column_stack([fans[of], first, end])
    return np.split(runs, np.flatnonzero(np.diff(piece)) + 1) if len(runs) else []


@tight_kernel
def _pass_greatest(parents: Integers, values: Floats, upwards: bool) -> None:
    """Raise each node's value to the greatest of its ancestors', or upwards to that of its descendants'."""
    for step in range(len(parents)):
        node = len(parents) - 1 - step if upwards else step
        values[parents[node] if upwards else node] = max(values[node], values[parents[node]])


def _enclosing_nodes(layout: Layout) -> list[int]:
    """For each node, the last earlier one that reaches it through later nodes alone, or else itself.

    An island can hold a node only if its first node is that node or one of its ancestors in this forest.
    """
    ends = layout.tails.reshape(-1, 2)
    down = layout.down
    ends = ends[(down[layout.node_count :][: layout.link_count] < 1) & (down[ends] < 1).all(axis=1)]
    ends = np.sort(ends, axis=1)
    parents, sets = list(range(layout.node_count)), np.arange(layout.node_count)
    for earlier, later in ends[np.argsort(-ends[:, 0], kind="stable")].tolist():
        first = root_of(sets, later)
        if first != earlier:
            parents[first] = sets[first] = earlier
    return parents


def _words(*shape: int) -> Words:
    """Zeros that start on a cache line, so that no row straddles two."""
    words = np.zeros(math.prod(shape) + WORDS, dtype=np.uint64)
    start = -(words.ctypes.data // 8) % WORDS
    return words[start : start - WORDS].reshape(shape)


def _numbers(*shape: int) -> Integers:
    return np.zeros(shape, dtype=np.int32)


def _search(nodes: int) -> Search:
    queue = _numbers(1 << nodes.bit_length())
    return _words(nodes, WORDS), _words(nodes, WORDS), _numbers(nodes), _numbers(nodes), queue
