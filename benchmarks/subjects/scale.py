"""A default analysis of very large networks, and how it grows from a tenth of the size."""

from collections.abc import Callable
from functools import partial

import netrel
from benchmarks.measuring import fastest, peak_megabytes
from benchmarks.networks import lattice, radial, scale_free
from benchmarks.processes import in_new_process
from benchmarks.table import Row, Table, Target
from benchmarks.warming import warm_kernels


def default_analysis(quick: bool) -> Table:
    links = 200 if quick else 1_000_000
    rows = [in_new_process(cost, shape, links) for shape in (lattice, scale_free, radial)]
    return Table(
        ("Shape", "Links", "Method", "Seconds", "Peak MB", "At a tenth, s", "Growth", "Target"), rows
    )


def cost(shape: Callable[[int], netrel.Network], links: int) -> Row:
    warm_kernels()
    tenth = fastest(partial(netrel.analyze, shape(links // 10)), repeats=1)[0]
    network = shape(links)
    seconds, analysis = fastest(partial(netrel.analyze, network), repeats=1)
    megabytes = peak_megabytes()
    return (
        shape.__name__.replace("_", "-"),
        f"{network.link_count:,}",
        analysis.combined.method,
        f"{seconds:.1f}",
        f"{megabytes:,.0f}",
        f"{tenth:.1f}",
        f"{seconds / tenth:.1f}×",
        Target("120 s, 4 GB, 15×", seconds < 120 and megabytes < 4000 and seconds <= 15 * tenth),
    )


TABLES = (default_analysis,)
PEERS = ()
