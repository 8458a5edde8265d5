"""Real servers and workers for the subjects that measure the service."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.networks import square_grid
from netrel import Options
from tests.integration.stack import Stack

NO_POLLING = 86_400
"""As `poll_seconds`, where the poll's reads would disturb what is timed."""


@contextmanager
def warm_stack(**settings: object) -> Iterator[Stack]:
    """A stack of its own, whose workers have loaded their kernels and whose JVM has seen each query."""
    with TemporaryDirectory() as home, Stack(Path(home), **settings).running() as stack:
        # Several at once, to reach each process of the small jobs' lane. The time budget makes a job large.
        jobs = [Options()] * 4 + [Options(method="sampled", time_budget=11)]
        names = [f"warm-up-{number}" for number in range(len(jobs))]
        for name, options in zip(names, jobs, strict=True):
            stack.client.store(name, square_grid(4), options)
        for name in names:
            await_current(stack, name)
            stack.client.delete(name)
        yield stack


def await_current(stack: Stack, name: str) -> None:
    state = stack.client.wait(name)
    if state.status != "current":
        sys.exit(f"{name} is {state.status}: {state.error}")
