"""Every node's chance of being cut off from all sources, and its derivatives, from one recording.

The demand not supplied is linear in each element's availability, so all supply importances are one gradient.
Every node's interruptions are one directional derivative: along each element's faults a year.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import TooLargeError
from netrel.exact.decomposition import Decomposition
from netrel.exact.joining import CUT_OFF
from netrel.exact.replay import STAND_IN, all_weights, with_both_states
from netrel.exact.solver import Solution, solve
from netrel.exact.supply_passes import Recording, backward, forward
from netrel.options.method import MethodOptions
from netrel.problem import Problem
from netrel.problem.supply import SupplyProblem
from netrel.results.elements import Causes, Supply
from netrel.results.estimate import Measure

_NOISE = 1e-13
"""A difference below this share of its terms is rounding."""


def supply(problem: SupplyProblem, options: MethodOptions, order: Decomposition | None = None) -> Supply:
    """Exact, or bounded with a guaranteed error."""
    return _solve(problem, problem, options, order).supply()


def supply_causes(
    problem: SupplyProblem,
    options: MethodOptions,
    wanted: Flags | None = None,
    order: Decomposition | None = None,
) -> Causes:
    """Likewise. Of the elements that are always up or down, only the `wanted` are sure to be right."""
    replay = _solve(problem, with_both_states(problem, wanted), options, order)
    is_as_good = not replay.solution.dropped or not replay.stand_in_count
    return replace(replay.causes(), supply=replay.supply() if is_as_good else None)


def _solve(
    problem: SupplyProblem, recorded: Problem, options: MethodOptions, order: Decomposition | None
) -> "_Replay":
    demand, total = problem.demand, float(problem.demand.sum())
    stand_in_count = int(np.count_nonzero(problem.down != recorded.down))

    @lru_cache(maxsize=1)
    def replayed(solution: Solution) -> _Replay:
        return _Replay(problem, solution, stand_in_count, options.memory_budget)

    return replayed(
        solve(
            replace(recorded, terminals=problem.sources),
            options,
            recording=True,
            for_supply=True,
            order=order,
            figure=lambda solution: float(replayed(solution).unsupplied() @ demand) / total if total else 1.0,
        )
    )


class _Replay:
    def __init__(
        self, problem: SupplyProblem, solution: Solution, stand_in_count: int, megabytes: int
    ) -> None:
        self.solution, self.stand_in_count = solution, stand_in_count
        self._problem, self._demand, self._megabytes = problem, problem.demand, megabytes
        # A state is at most this much likelier than it was with the stand-ins.
        self._dropped = solution.dropped and min(1, solution.dropped / (1 - STAND_IN) ** stand_in_count)
        decomposition, space = solution.decomposition, solution.space
        scopes, slots = decomposition.scopes, decomposition.slots
        entries = space.tables["size"] * (scopes.width + 1)
        self._entry_count = int(entries.sum())
        self._recording = Recording(
            space.tables,
            space.pairs,
            space.fates[: space.totals[0]["fates"]],
            decomposition.children,
            scopes,
            slots[scopes.nodes[: scopes.start[-1]]],
            slots[scopes.forgotten],
            np.cumsum(entries) - entries,
            np.full(CUT_OFF + 1, -1),
        )
        self._weights = all_weights(solution, 1 - problem.down, problem.down)
        self._nodes = slice(problem.node_count)
        self._cut_off: Floats | None = None

    def _rows(self, count: int) -> Floats:
        """So many arrays of rows, the first begun as `outside`. Each has a spare row at the end."""
        if 8 * count * self._entry_count > self._megabytes * 2**20:
            raise TooLargeError(
                f"That needs more than the memory budget of {self._megabytes} MB (--memory-budget). "
                "Use --method sampled, or raise the budget."
            )
        rows = np.zeros((count, self._entry_count + 2))
        rows[0, self._recording.offsets[-1]] = self._recording.tables[-1]["size"] > 0
        return rows

    def _leaf_rows(self) -> tuple[Integers, Integers]:
        """Where the rows of each element's states "up" and "down" start, or else the spare one."""
        states, recording = self.solution.element_states, self._recording
        leaves = self.solution.leaves
        places = (states - recording.tables["first_state"][leaves]) * (recording.scopes.width[leaves] + 1)
        up, down = np.where(states < 0, self._entry_count, recording.offsets[leaves] + places)
        return up, down

    def unsupplied(self) -> Floats:
        """As far as the states that were kept show."""
        if self._cut_off is None:
            (outside,), nothing = self._rows(1), np.zeros(0)
            backward(self._recording, self._weights, outside, nothing, nothing, nothing, nothing)
            self._cut_off = outside[self._leaf_rows()[0][self._nodes]]
        return np.minimum(self._problem.node_down + (1 - self._problem.node_down) * self._cut_off, 1.0)

    def supply(self) -> Supply:
        low = high = self.unsupplied()
        if self._dropped:
            rounding = self.solution.rounding
            low, high = low * (1 - rounding), np.minimum((low + self._dropped) * (1 + rounding), 1)
        middle = (low + high) / 2
        value, least, most = (float(chances @ self._demand) for chances in (middle, low, high))
        lost = Measure(value=value, low=least, high=most, method=self.solution.method)
        return Supply(middle, high - middle, lost)

    def causes(self) -> Causes:
        problem, nodes, down = self._problem, self._nodes, self._problem.down
        faults = np.zeros(len(down)) if problem.known_faults is None else problem.known_faults
        (up_states, down_states), (up_rows, down_rows) = self.solution.element_states, self._leaf_rows()
        outside, held, outside_rates = self._rows(3)
        # One spare entry, at −1, stands for the states that an element does not have.
        rates, elsewhere = np.zeros((2, len(self._weights) + 1))
        rates[up_states], rates[down_states] = -faults, faults
        held[up_rows[nodes]] = self._demand * (1 - problem.node_down)
        held[down_rows[nodes] + 1] = self._demand * problem.node_down
        forward(self._recording, self._weights, rates, held)
        wanted_rates = outside_rates if faults.any() else outside_rates[:0]
        backward(self._recording, self._weights, outside, rates, held, wanted_rates, elsewhere)

        self._cut_off = cut_off = outside[up_rows[nodes]]
        while_up, while_down = elsewhere[up_states], elsewhere[down_states]
        while_up[nodes] += self._demand * cut_off
        while_down[nodes] += self._demand * outside[down_rows[nodes] + 1]
        has_both = (up_states >= 0) & (down_states >= 0)
        importance = np.where(has_both & (while_up < (1 - _NOISE) * while_down), while_down - while_up, 0.0)
        interruptions = (1 - problem.node_down) * outside_rates[up_rows[nodes]] + faults[nodes] * (
            1 - cut_off
        )

        missing = np.zeros(len(down))
        if self._dropped:
            # What was dropped with an element held up or down is what its kept states fall short of 1.
            last = self._recording.scopes.width[self.solution.leaves] * has_both
            slopes = (outside[up_rows + last] - outside[down_rows + last]) * has_both
            missing = self._dropped + np.maximum((1 - down) * slopes, -down * slopes) + self.solution.rounding
        unknown = np.nan if problem.known_faults is None else 0.0
        return Causes(
            importance,
            np.minimum(missing, 1) * self._demand.sum(),
            np.where(interruptions > _NOISE * faults.sum() * cut_off, interruptions, 0) + unknown,
            np.full(problem.node_count, faults @ missing + unknown),
            self.solution.method,
        )
