"""Values that many nodes or links share, such as degrees, so that a formula visits each only once."""

from dataclasses import dataclass

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.problem import Problem
from netrel.problem.topology import degrees, neighbour_counts


@dataclass(frozen=True, eq=False)
class Distribution:
    values: Integers
    counts: Integers

    @classmethod
    def of(cls, values: Integers) -> "Distribution":
        return cls(*np.unique(values, return_counts=True))

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def powers(self, z: Floats) -> Floats:
        """z^d, with a row for each z and a column for each distinct value d."""
        return np.asarray(z[:, None] ** self.values)

    def total(self, terms: Floats) -> Floats:
        """The sum over all nodes or links, of terms laid out as in `powers`."""
        return np.asarray((terms * self.counts).sum(axis=1))

    def generating_function(self, z: Floats) -> Floats:
        """φ(z) = (1/n) Σ z^d."""
        return self.total(self.powers(z)) / max(1, self.size)


def link_degrees(problem: Problem) -> Distribution:
    """Parallel links count. Empty for a single node, which has nothing to be isolated from."""
    return _unless_alone(degrees(problem.link_ends, problem.node_count))


def node_degrees(problem: Problem) -> Distribution:
    """Parallel links count once. Empty for a single node."""
    return _unless_alone(neighbour_counts(problem))


def _unless_alone(values: Integers) -> Distribution:
    return Distribution.of(values if len(values) > 1 else values[:0])
