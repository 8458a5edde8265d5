"""Drawing samples in rounds until the error is small enough or the time is up.

The clock decides how work is cut into pieces, and when to give up. It never decides where the error is
looked at, and pieces return whole numbers, whose sum is exact. So a run that reaches its target gives
the same result on any machine and with any number of workers.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from netrel.arrays import Floats
from netrel.options import Options
from netrel.runner import Arrays, Piece, Runner, Work

Totals = dict[str, Floats]
Shortfall = Callable[[Totals, int], float]
"""From the totals of so many samples, the error as a multiple of the one wanted."""

_PIECE_SECONDS = 0.4
_ROUND_SECONDS = 2.0
_LEAST_PIECE_SECONDS = 0.005


def as_counts(totals: Totals) -> Arrays:
    """Sums of whole numbers in the narrowest type, since they may have to travel."""
    return {name: sums.astype(np.min_scalar_type(int(sums.max(initial=0)))) for name, sums in totals.items()}


@dataclass(frozen=True)
class Session:
    """The sampling for one figure. Its time budget runs from its creation."""

    stage: str
    options: Options
    runner: Runner
    started: float = field(default_factory=time.monotonic)

    def draw(
        self, work: Work, shared: Arrays, batch: int, shortfall: Shortfall, stream: int = 0, share: float = 1
    ) -> tuple[Totals, int]:
        """The sums of what `work` returns, and the number of samples, within this share of the budget."""
        fixed = self.options.samples
        totals: Totals = {}

        def piece(start: int, stop: int) -> Piece:
            return {"seed": self.options.seed, "stream": stream, "batch": batch, "start": start, "stop": stop}

        def add(result: Arrays) -> None:
            for name, counts in result.items():
                totals[name] = totals.get(name, 0.0) + counts.astype(np.float64)

        # The first batch may have to compile kernels, so the second tells what a batch costs.
        self.runner.report(self.stage, 0)
        budget = self.options.time_budget * share
        budget = max(min(budget, self.started + self.options.time_budget - time.monotonic()), budget / 2)
        goal = fixed or 2 * batch
        drawn, began = 0, 0.0
        while drawn < min(goal, 2 * batch):
            began = time.monotonic()
            add(work(shared, piece(drawn, min(drawn + batch, goal))))
            drawn = min(drawn + batch, goal)
        batch_seconds = max(time.monotonic() - began, 1e-5)
        deadline = math.inf if fixed else began + budget
        batches_a_second = self.runner.threads / batch_seconds

        needed, progress = float(goal), 0.0
        while True:
            if drawn == goal:
                excess = 0 if fixed else shortfall(totals, drawn)
                if excess <= 1:
                    break
                needed = drawn * 1.05 * min(excess, 1e9) ** 2
                goal = batch * math.ceil(min(max(needed, 1.1 * drawn), 8 * drawn) / batch)
            now = time.monotonic()
            if now >= deadline:
                break
            progress = max(progress, drawn / max(needed, goal), 0 if fixed else 1 - (deadline - now) / budget)
            self.runner.report(self.stage, progress)

            # Slow dispatch must not shrink the rounds, which would make it weigh still more.
            batches = max(batches_a_second * _ROUND_SECONDS, self.runner.threads / batch_seconds)
            batches = max(min(batches, batches_a_second * (deadline - now)), self.runner.threads)
            stop = min(goal, drawn + batch * math.ceil(batches))
            size = batch * _batches_a_piece((stop - drawn) / batch, batch_seconds, self.runner.threads)
            pieces = [piece(start, min(start + size, stop)) for start in range(drawn, stop, size)]
            for result in self.runner.map(work, shared, pieces):
                add(result)
            batches_a_second = (stop - drawn) / batch / max(time.monotonic() - now, 1e-6)
            drawn = stop
        self.runner.report(self.stage, 1)
        return totals, drawn


def _batches_a_piece(batches: float, batch_seconds: float, threads: int) -> int:
    """Equal pieces, the same number for every thread, unless that makes them too short to hand out."""
    each = math.ceil(batches * batch_seconds / _PIECE_SECONDS / threads)
    return math.ceil(max(batches / (each * threads), _LEAST_PIECE_SECONDS / batch_seconds))
