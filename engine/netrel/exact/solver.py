"""Running the joins within a time and memory budget, exactly or with improbable states dropped."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from netrel.arrays import Integers
from netrel.errors import TooLargeError
from netrel.exact.decomposition import LEAST_PACKED_PAIRS, Decomposition, decompose
from netrel.exact.packed import LAST_PACKED_SLOT, fill_packed
from netrel.exact.states import ALL_NODES, DONE, FAILED, SUPPLY, TERMINALS
from netrel.exact.tables import fill_tables
from netrel.exact.workspace import OUT_OF_MEMORY, SOLVED, Task, Workspace, workspace
from netrel.options import Options
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.results.estimate import Estimate

PAIRS_PER_SECOND = 20e6
"""Time budgets become counts of work, so that a busy machine picks the same method as an idle one."""

TOLERANCE = 1e-7
"""The bounded method stops once the dropped probability is this share of the figure sought."""
FIRST_THRESHOLD, LOWEST_THRESHOLD = 1e-7, 1e-290
SHORTEST_STEP, STEP, LEAP = 0.1, 1e-2, 1e-6
"""Factors from one pass's threshold to the next: at least, at most, and at most after a cheap pass."""
FIRST_PASS_SHARE, CHEAP_PASS_SHARE = 1 / 8, 1e-3
"""Of the pairs left: what the first pass may take, and what counts as cheap."""
THRESHOLD_POWER = 1.25
"""The dropped probability shrinks more slowly than the threshold, so that must fall by this power of it."""
DROPPED_PER_ELEMENT = 10
"""In thresholds, with room to spare: real networks drop 2 to 4."""

EXACT_SHARE = 0.5
"""Of the budget, with `auto`. The rest stays in hand in case the prediction was too hopeful."""
FORCED_LEEWAY, GROUP_LEEWAY = 4, 16
"""The exact method is still tried if predicted to cost this many budgets: when it is asked for, and with risk
groups, whose failures leave far fewer states than the prediction allows for."""
SEARCH_SHARE = 0.1
"""Of the budget, for finding an order of joins."""
GUIDED_SEARCH_SHARE = 0.02
"""The same, where one bounded pass will do. That costs less than a search that aims at the exact method."""


class Guided(Options):
    """For a problem that is much like one solved before. The bounded method then mostly needs one pass."""

    likely_figure: float = 0.0
    """About what the figure sought will be, or 0."""


@dataclass(frozen=True, eq=False)
class Solution:
    """One finished forward pass."""

    decomposition: Decomposition
    space: Workspace
    leaf_states: Integers
    node_count: int
    link_count: int

    @cached_property
    def leaves(self) -> Integers:
        """Each element's leaf in the tree of joins, which starts with those of the links."""
        links, nodes, groups = np.split(
            np.arange(len(self.leaf_states) - 1), np.cumsum([self.link_count, self.node_count])
        )
        return np.concatenate([nodes, links, groups])

    @cached_property
    def element_states(self) -> Integers:
        """Two rows: the number of each element's state "up", and of its state "down", or else −1."""
        return self.leaf_states[self.leaves].T

    @property
    def dropped(self) -> float:
        """No less than the probability of all the states that were dropped."""
        return float(self.space.totals[0]["dropped"])

    @property
    def method(self) -> Literal["exact", "bounded"]:
        return "bounded" if self.dropped else "exact"

    @property
    def pairs(self) -> Integers:
        return self.space.pairs[: self.space.totals[0]["pairs"]]

    @property
    def state_count(self) -> int:
        return int(self.space.totals[0]["states"])

    @property
    def root_kinds(self) -> list[int]:
        """The root's states are the last ones recorded. DONE is success, and the others failure."""
        words = len(self.space.blank)
        return list(self.space.keys[: self.space.tables[-1]["size"] * words : words].tolist())

    @property
    def rounding(self) -> float:
        """Relative allowance for floating-point error."""
        return len(self.space.tables) * 2.0**-50

    def estimate(self) -> Estimate:
        weights = dict(zip(self.root_kinds, self.space.weights[:3].tolist(), strict=False))
        exponent = int(self.space.tables[-1]["exponent"])
        scaled_success, failure = weights.pop(DONE, 0.0), weights.pop(FAILED, 0.0)
        failure += math.ldexp(sum(weights.values()), exponent)
        success = math.ldexp(scaled_success, exponent)
        kept = success + failure
        unreliability = failure / kept if kept else 0.5
        log_reliability = None
        if unreliability < 0.5:
            log_reliability = math.log1p(-unreliability)
        elif scaled_success and kept:
            log_reliability = math.log(scaled_success / kept) + exponent * math.log(2)
        low = high = unreliability
        if self.dropped:
            low, high = (
                failure * (1 - self.rounding),
                min(1.0, (failure + self.dropped) * (1 + self.rounding)),
            )
        return Estimate(
            reliability=success / kept if kept else 0.5,
            unreliability=unreliability,
            unreliability_low=low,
            unreliability_high=high,
            method=self.method,
            log_reliability=log_reliability,
        )


def estimate(problem: Problem, options: MethodOptions) -> Estimate:
    """Reliability by `options.method`; `auto` means exact if that fits, and otherwise bounded."""
    return solve(problem, options).estimate()


def solve(
    problem: Problem,
    options: MethodOptions,
    *,
    recording: bool = False,
    for_supply: bool = False,
    order: Decomposition | None = None,
    figure: Callable[[Solution], float] = lambda solution: solution.estimate().unreliability_low,
) -> Solution:
    """`figure` is the quantity against which the dropped probability must be small.

    `order` is from `order_of_joins`, for this problem or one that differs only in which nodes are required.
    With `for_supply`, the terminals are the sources.
    """
    pairs, memory, exact_pairs = _budgets(options, recording)
    decomposition = order or order_of_joins(problem, options, recording)
    goal, required = ALL_NODES, np.zeros(problem.node_count, np.bool_)
    if problem.terminals is not None:
        goal, required = SUPPLY if for_supply else TERMINALS, problem.terminals
    may_pack = (
        goal == ALL_NODES
        and _is_classical(problem, recording)
        and decomposition.predicted_pairs >= LEAST_PACKED_PAIRS
        and decomposition.slots.max() <= LAST_PACKED_SLOT
    )

    def run(threshold: float, pair_limit: float, size_bytes: float) -> tuple[int, Solution]:
        slots = decomposition.slots
        space = workspace(len(decomposition.children), int(slots.max()), size_bytes, recording)
        task = Task(
            goal,
            np.concatenate([problem.node_down, problem.group_down]),
            problem.link_down,
            required,
            threshold,
            int(pair_limit),
            recording,
        )
        tree = decomposition.children, decomposition.scopes, slots
        counts = problem.node_count, problem.link_count
        if may_pack and threshold == 0:
            return fill_packed(space, task, *tree), Solution(decomposition, space, slots[:0], *counts)
        status, leaf_states = fill_tables(space, task, *tree)
        return status, Solution(decomposition, space, leaf_states, *counts)

    status = None
    leeway = FORCED_LEEWAY if options.method == "exact" else 1
    leeway *= GROUP_LEEWAY if len(problem.group_down) else 1
    if decomposition.predicted_pairs <= leeway * exact_pairs:
        # A small workspace is quicker to set up, and nearly always enough.
        likely_bytes = 2**16 + 128 * decomposition.predicted_pairs
        status, solution = run(0.0, exact_pairs, min(memory, likely_bytes))
        if status == OUT_OF_MEMORY and likely_bytes < memory:
            status, solution = run(0.0, exact_pairs, memory)
        if status == SOLVED:
            return solution
        pairs -= solution.space.totals[0]["pairs"]
        del solution
    if options.method == "exact":
        raise _refusal(decomposition, options, status == OUT_OF_MEMORY or exact_pairs < pairs / 2)
    # Half the memory each for the best pass so far and the one under way. Dropping states makes pairs dearer.
    guess = TOLERANCE * _likely_figure(options) / (DROPPED_PER_ELEMENT * len(problem.down))
    return _tighten(lambda threshold, limit: run(threshold, limit, memory / 2), 0.4 * pairs, figure, guess)


def order_of_joins(problem: Problem, options: MethodOptions, recording: bool) -> Decomposition:
    pairs, _, exact_pairs = _budgets(options, recording)
    may_pack = exact_pairs > 0 and _is_classical(problem, recording)
    share = GUIDED_SEARCH_SHARE if _likely_figure(options) else SEARCH_SHARE
    return decompose(problem, exact_pairs, share * pairs, may_pack)


def _likely_figure(options: MethodOptions) -> float:
    return options.likely_figure if isinstance(options, Guided) else 0.0


def _is_classical(problem: Problem, recording: bool) -> bool:
    """Whether all nodes must be connected, only links fail, and the figure alone is wanted."""
    is_plain = problem.terminals is None and not len(problem.group_down)
    return is_plain and not recording and not problem.node_down.any()


def _budgets(options: MethodOptions, recording: bool) -> tuple[float, float, float]:
    """Pairs of states, bytes, and the pairs that the exact method may take."""
    pairs, memory = options.time_budget * PAIRS_PER_SECOND, options.memory_budget * 2.0**20
    exact_pairs = {"exact": pairs, "auto": EXACT_SHARE * pairs}.get(options.method, 0)
    return pairs, memory, min(exact_pairs, memory / 32) if recording else exact_pairs


def _tighten(
    run: Callable[[float, float], tuple[int, Solution]],
    pairs: float,
    figure: Callable[[Solution], float],
    guess: float,
) -> Solution:
    """Lower the threshold until the interval is narrow enough, or the next pass would not fit.

    `run` makes one pass with a threshold and a limit of pairs, and `pairs` is the budget of all passes. What
    a threshold costs is not known beforehand, so the first pass is a cheap one, coarsened until it fits. Each
    later one aims at the tolerance, and is made only if the growth in cost so far says that it will fit.
    A `guess` at the last threshold, unless it is 0, is tried before all that.
    """
    best, threshold, last_cost = None, FIRST_THRESHOLD, math.inf
    if LOWEST_THRESHOLD < guess < FIRST_THRESHOLD:
        status, solution = run(guess, pairs)
        if status == SOLVED:
            best, threshold = solution, guess
    while best is None:
        status, solution = run(threshold, FIRST_PASS_SHARE * pairs)
        if status == SOLVED:
            best = solution
        elif (threshold := threshold / STEP) > 0.5:
            raise TooLargeError("Even the bounded method does not fit the budgets. Use --method sampled.")
    while best.dropped > (wanted := TOLERANCE * figure(best)) and threshold > LOWEST_THRESHOLD:
        cost = int(best.space.totals[0]["pairs"])
        pairs -= cost
        growth = max(1.0, cost / last_cost)
        if cost * growth > pairs:
            break
        may_leap = cost < CHEAP_PASS_SHARE * pairs
        aimed = (wanted / best.dropped) ** THRESHOLD_POWER / 2
        threshold *= min(SHORTEST_STEP, max(LEAP if may_leap else STEP, aimed))
        status, solution = run(threshold, pairs)
        if status != SOLVED:
            break
        # A leap says nothing about the growth of an ordinary step.
        best, last_cost = solution, math.inf if may_leap else cost
    return best


def _refusal(decomposition: Decomposition, options: MethodOptions, for_memory: bool) -> TooLargeError:
    seconds = decomposition.predicted_pairs / PAIRS_PER_SECOND
    if for_memory:
        reason = f"need more than the memory budget of {options.memory_budget} MB (--memory-budget)"
    else:
        predicted = f"about {seconds:.2g} s, " if seconds > options.time_budget else ""
        reason = f"take {predicted}more than the time budget of {options.time_budget:g} s (--time-budget)"
    return TooLargeError(
        f"An exact answer would {reason}: the best way found to split the network still cuts through "
        f"{decomposition.width} nodes. Use --method bounded for a guaranteed interval, or raise the budget."
    )
