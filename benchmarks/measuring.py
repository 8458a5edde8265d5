"""Time and memory."""

import resource
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from numba.core import event

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    """The seconds and the result of one run, for work that cannot be repeated."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def fastest(work: Callable[[], Result], repeats: int = 5, patience: float = 5.0) -> tuple[float, Result]:
    """The best of several runs. It stops repeating once `patience` seconds have gone.

    A run during which a kernel was compiled does not count.
    """
    times: list[float] = []
    while len(times) < repeats and sum(times) < patience:
        result = None  # Or the last result would weigh on this run's memory and garbage collector.
        with event.install_recorder("numba:compile") as compilations:
            seconds, result = timed(work)
        if not compilations.buffer:
            times.append(seconds)
    return min(times), result


def peak_megabytes() -> float:
    """This process's own. On Linux, getrusage would count its parent's as well."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
