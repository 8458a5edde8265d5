"""The availability of every pair of nodes."""

from functools import partial
from itertools import combinations

import numpy as np

import netrel
from benchmarks.measuring import fastest, peak_megabytes
from benchmarks.networks import KDL, shared_file
from benchmarks.processes import in_new_process
from benchmarks.table import Row, Table, Target

ALL_PAIRS = {"services": "all-pairs", "add_links": 0, "curves": False}


def beside_one_run_each(quick: bool) -> Table:
    network = netrel.read("topohub:sndlib/polska" if quick else "topohub:sndlib/germany50")
    pairs = list(combinations(network.node_ids, 2))

    def one_by_one() -> list[float]:
        return [netrel.reliability(network, terminals=pair).unreliability for pair in pairs]

    singly, expected = fastest(one_by_one, repeats=2)
    together, found = fastest(partial(netrel.analyze, network, **ALL_PAIRS))
    assert np.allclose(found.services.columns["unavailability"], expected, rtol=1e-9, atol=0)
    times = f"{singly:.2f}", f"{together:.2f}", f"{singly / together:.1f}×"
    row = network.name, f"{len(pairs):,}", *times, Target("10×", singly >= 10 * together)
    return Table(("Network", "Pairs", "One run each, s", "One analysis, s", "Speed-up", "Target"), [row])


def all_pairs(quick: bool) -> Table:
    row = in_new_process(cost, "topohub:sndlib/polska" if quick else str(shared_file(KDL)))
    return Table(("Network", "Pairs", "Method", "Seconds", "Peak MB", "Target"), [row])


def cost(file: str) -> Row:
    network = netrel.read(file)
    seconds, found = fastest(partial(netrel.analyze, network, **ALL_PAIRS), repeats=1)
    method, megabytes = found.traffic_not_served.method, peak_megabytes()
    target = Target("exact, 60 s, 2 GB", method == "exact" and seconds < 60 and megabytes < 2000)
    return network.name, f"{len(found.services):,}", method, f"{seconds:.1f}", f"{megabytes:,.0f}", target


TABLES = (beside_one_run_each, all_pairs)
PEERS = ("topohub",)
