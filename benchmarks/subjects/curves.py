"""One pass of a deletion process, which gives a whole curve, beside one rustworkx sample."""

from functools import partial

from benchmarks import rustworkx_loop
from benchmarks.measuring import fastest
from benchmarks.networks import scale_free
from benchmarks.table import Table, Target
from netrel.curves.selection import deletion_curve
from netrel.runner import Runner


def one_pass(quick: bool) -> Table:
    samples, passes = (10, 10) if quick else (2000, 20_000)
    network = scale_free(3000)
    theirs = rustworkx_loop.seconds_per_sample(network, samples)
    rows = [("rustworkx, one sample at one availability", f"{theirs * 1e6:.1f}", "", "")]
    for model in ("link", "node"):
        work = partial(deletion_curve, network, model, runner=Runner(1), curve_passes=passes)
        ours = fastest(work)[0] / passes
        target = Target("4×", theirs / ours >= 4)
        rows.append(
            (f"netrel, one pass of the {model} curve", f"{ours * 1e6:.1f}", f"{theirs / ours:.1f}×", target)
        )
    return Table(("Work", "µs", "Faster by", "Target"), rows)


TABLES = (one_pass,)
PEERS = ("rustworkx",)
