"""Every Topology Zoo network of topohub, imported and queued at once."""

import time

from benchmarks.machine import NEO4J_SERVER
from benchmarks.networks import topohub_networks
from benchmarks.servers import await_current, warm_stack
from benchmarks.table import Table, Target


def all_at_once(quick: bool) -> Table:
    networks = {
        name.removeprefix("topozoo/"): network
        for name, network in topohub_networks(("topozoo",), quick).items()
    }
    with warm_stack() as stack:
        start = time.perf_counter()
        for name, network in networks.items():
            stack.client.store(name, network)
        imported = time.perf_counter() - start
        for name in networks:
            await_current(stack, name)
        current = time.perf_counter() - start
    row = len(networks), f"{imported:.1f}", f"{current:.1f}", Target("120 s", current < 120)
    return Table(("Networks", "All imported, s", "All current, s", "Target"), [row])


TABLES = (all_at_once,)
PEERS = (NEO4J_SERVER, "celery", "topohub")
