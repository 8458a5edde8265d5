"""Compiling the kernels in another process, before this one comes to need them.

Numba compiles one kernel at a time in a process. The two share their work through the cache on disk.
"""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Run the other process until it is done or the block ends. If it fails, only time is lost."""
    process, nowhere = None, subprocess.DEVNULL
    with suppress(OSError):
        command = [sys.executable, "-P", "-m", "netrel.warming"]
        process = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
        threading.Thread(target=process.wait, daemon=True).start()
    try:
        yield
    finally:
        if process is not None:
            process.kill()
            process.wait()


@contextmanager
def sharing_compilation(threads: int) -> Iterator[None]:
    """Start the other process only if a kernel turns out to be missing, and there is a core to spare."""
    from netrel.kernels.compiling import at_first_compilation

    with ExitStack() as helpers:
        if threads > 1:
            helpers.enter_context(at_first_compilation(lambda: helpers.enter_context(compiling_ahead())))
        yield


def compile_kernels() -> None:
    """Those of a default analysis. It starts with the exact method's, so here they come last."""
    import numpy as np

    import netrel
    from netrel import sampling
    from netrel.connectivity.cuts import CutFinder
    from netrel.planning.links.islands import find_islands
    from netrel.problem import Problem
    from netrel.questions.question import Stakes

    nodes = np.arange(16).reshape(4, 4)
    ends = np.concatenate(
        [np.column_stack([side[:-1].ravel(), side[1:].ravel()]) for side in (nodes, nodes.T)]
    )
    network = netrel.Network(list(map(str, range(nodes.size))), ends)
    options, runner = netrel.Options(), netrel.Runner(1)
    problem = Problem.of(network, options)
    sampling.isolation(problem, options, runner)
    find_islands(Stakes(problem, np.ones(nodes.size)), 1000).gains_from(0)
    CutFinder(problem).cuts("link")
    netrel.analyze(network, runner=runner)
    netrel.analyze(network, runner=runner, sources=["0"], method="sampled", samples=1000, curve_passes=2)
    netrel.analyze(network, runner=runner, sources=["0"])


if __name__ == "__main__":
    import gc

    gc.set_threshold(100_000)
    compile_kernels()
