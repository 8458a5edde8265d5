"""The service of today and of the first release, each driven through its own `netrel` command."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np
import psutil

from benchmarks.networks import lattice
from benchmarks.servers import NO_POLLING
from tests.first_release import first_release
from tests.integration.stack import Stack

Result = TypeVar("Result")

WARM_UP = "warm-up"
"""The network that each stack has analysed before the work begins."""
_WARM_UP_LINKS = 14_000
"""Enough for the lane of large jobs, and for the kernels that they use."""


class ReleaseStack(Stack):
    def __init__(self, home: Path, is_first: bool, **settings: object) -> None:
        super().__init__(home, poll_seconds=NO_POLLING, **settings)
        self.python = first_release() / "python" if is_first else Path(sys.executable)
        # The first release was compiled as it was installed.
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)
        if is_first:
            self.environment.pop("PYTHONPATH", None)

    def start(self, *words: object) -> psutil.Popen:
        line = [self.python, "-m", "netrel_service", *map(str, words)]
        return psutil.Popen(line, env=self.environment, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)

    def netrel(self, *words: object) -> None:
        if self.start(*words).wait():
            sys.exit(f"netrel {words[0]} failed.")

    def until_results(self, name: str, *words: object) -> tuple[float, float, float]:
        """Seconds until the command returns and until the results are current, and the peak megabytes.

        Those are of the command and the large jobs' worker together.
        """
        worker = psutil.Process(self.pid("worker-large"))
        start, command, peak = time.perf_counter(), self.start(*words), 0

        def measure() -> None:
            nonlocal peak
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in processes))

        processes = [command, *worker.children()]
        while command.poll() is None:
            measure()
            time.sleep(0.05)
        returned = time.perf_counter() - start
        processes.remove(command)
        while not command.returncode and self.network(name)["status"] in ("queued", "running"):
            for _ in range(5):
                measure()
                time.sleep(0.05)
        if command.returncode or self.network(name)["status"] != "current":
            sys.exit(f"netrel {words[0]} gave no results for {name}.")
        return returned, time.perf_counter() - start, peak / 2**20

    def import_grid(self, name: str, links: int) -> tuple[float, float, float]:
        return self.until_results(name, "import", grid_file(self.home, links), "--name", name)


def grid_file(folder: Path, links: int) -> Path:
    path = folder / f"grid-{links}.csv"
    np.savetxt(path, lattice(links).link_ends, "%d", ",", header="source,target", comments="")
    return path


def in_both_releases(work: Callable[[ReleaseStack], Result], quick: bool, **settings: object) -> list[Result]:
    """The first release's outcome, and then today's."""
    outcomes = []
    for is_first in (True, False):
        with _warm(is_first, 12 if quick else _WARM_UP_LINKS, settings) as stack:
            outcomes.append(work(stack))
    return outcomes


@contextmanager
def _warm(is_first: bool, links: int, settings: dict[str, object]) -> Iterator[ReleaseStack]:
    with TemporaryDirectory() as home, ReleaseStack(Path(home), is_first, **settings).running() as stack:
        stack.import_grid(WARM_UP, links)
        yield stack
