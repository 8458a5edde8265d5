"""States by their number of failures: those with few are listed, and only the rest are sampled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netrel.arrays import Floats, Integers

_MOST_LISTED_FAILURES = 3
_MOST_LISTED_STATES = 100_000


@dataclass(frozen=True, eq=False)
class Strata:
    """An element that is always down does not count as a failure."""

    odds: Floats
    """Each element's odds of failing."""
    none_fails: float
    tails: Floats
    """A row for each number of failures that is listed, from 0, as `draw_first_failures` takes it."""

    @classmethod
    def of(cls, down: Floats, affordable: float) -> "Strata":
        """List as many failures as about `affordable` states allow."""
        uncertain = np.where(down < 1, down, 0)
        odds = uncertain / (1 - uncertain)
        tail = np.exp(np.concatenate([[0], np.cumsum(np.log1p(-uncertain))]))
        none_fails = float(tail[-1])
        tails = []
        for failures in range(_MOST_LISTED_FAILURES + 1):
            states = math.comb(int(np.count_nonzero(odds)), failures)
            if failures and states > min(affordable, _MOST_LISTED_STATES):
                break
            tail = np.append(np.cumsum((odds * tail[1:])[::-1])[::-1], 0)
            tails.append(tail)
        if tails[-1][0] > 0.9:
            tails = []
        return cls(odds, none_fails, np.reshape(tails, (-1, len(down) + 1)))

    @property
    def unlisted(self) -> float:
        """The probability of the states that are left to sample."""
        return float(self.tails[-1, 0]) if len(self.tails) else 1.0

    def listed(self) -> Iterator[tuple[Integers, Floats]]:
        """For each number of failures, the states as rows of failed elements, and their probabilities."""
        fallible = np.flatnonzero(self.odds).astype(np.int32)
        picks = np.empty((1, 0), dtype=np.int64)
        for failures in range(len(self.tails)):
            if failures:
                lowest = picks[:, -1] + 1 if failures > 1 else np.zeros(1, dtype=np.int64)
                choices = len(fallible) - lowest
                added = np.arange(choices.sum()) + np.repeat(len(fallible) - np.cumsum(choices), choices)
                picks = np.column_stack([np.repeat(picks, choices, axis=0), added])
            yield fallible[picks], self.none_fails * self.odds[fallible[picks]].prod(axis=1)
