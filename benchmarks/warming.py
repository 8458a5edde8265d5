"""Getting compilation out of the way before anything is timed."""

import netrel
from benchmarks.networks import square_grid


def warm_kernels() -> None:
    """Load the kernels into this process. Those not yet in the disk cache go there, for workers to find."""
    for method in ("auto", "bounded", "sampled"):
        netrel.analyze(square_grid(4), method=method, add_links=1, curve_passes=2, samples=1000)
    # Too wide to be solved, and unreliable enough to be planned for by supply, like the largest networks.
    netrel.analyze(square_grid(20), link_availability=0.8, time_budget=0.05, add_links=1, curve_passes=2)
