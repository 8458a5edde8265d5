"""How long computations report progress and share out their work, without knowing who listens."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from netrel.arrays import Array

Arrays = Mapping[str, Array]
Piece = Mapping[str, Any]
"""What tells one piece of work from the others, such as a range of samples. Plain JSON."""
Work = Callable[[Arrays, Piece], Arrays]
DivisibleWork = TypeVar("DivisibleWork", bound=Work)

DIVISIBLE: dict[str, Work] = {}
"""The functions that another process may be asked to run, by name."""


def work_name(work: Work) -> str:
    return f"{work.__module__}.{work.__name__}"


def divisible(work: DivisibleWork) -> DivisibleWork:
    """Mark a pure function of (shared arrays, piece) as one that `Runner.map` may run anywhere."""
    DIVISIBLE[work_name(work)] = work
    return work


class Runner:
    """Runs pieces on this machine's cores. The command line and the workers subclass it."""

    def __init__(self, threads: int | None = None) -> None:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.threads = threads or usable or 1

    def report(self, stage: str, fraction: float | None = None) -> None:
        """Called between steps, from the calling thread. May raise, to cancel the computation."""

    def map(self, work: Work, shared: Arrays, pieces: Sequence[Piece]) -> list[Arrays]:
        """The result of every piece, in the order of `pieces`. Several threads may call it at once."""
        if self.threads == 1 or len(pieces) <= 1:
            return [work(shared, piece) for piece in pieces]
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(lambda piece: work(shared, piece), pieces))
