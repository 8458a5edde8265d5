"""Work done in other processes."""

import multiprocessing
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from netrel.runner import Runner

Case = TypeVar("Case")
Result = TypeVar("Result")


def in_new_process(work: Callable[..., Result], *arguments: object) -> Result:
    """For a peak memory that is this work's alone."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def on_every_core(work: Callable[[Case], Result], cases: Iterable[Case]) -> list[Result]:
    """For many cases that are judged but not timed."""
    with ProcessPoolExecutor(Runner().threads, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(work, cases))
