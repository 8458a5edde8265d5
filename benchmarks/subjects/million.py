"""A million links from a file to results in Neo4j, then the reading and writing beside the bare driver's."""

import time

import numpy as np

import netrel
from benchmarks.bare_driver import BareDriver
from benchmarks.machine import NEO4J_SERVER
from benchmarks.measuring import timed
from benchmarks.networks import lattice
from benchmarks.release_stacks import grid_file, in_both_releases
from benchmarks.servers import NO_POLLING, warm_stack
from benchmarks.table import Table, Target
from netrel import Analysis, Network, Options
from netrel_schema.jobs.lease import Lease
from netrel_schema.networks import catalog
from netrel_schema.results.publishing import Outcome, publish
from tests.integration.stack import Stack

SPEED_UP = 1.7


def file_to_results(quick: bool) -> Table:
    links = 100 if quick else 1_000_000
    first, now = in_both_releases(lambda stack: stack.import_grid("whole", links), quick)
    targets = {
        "`netrel import` returns, s": "",
        "From file to results, s": Target(f"{SPEED_UP}×", first[1] >= SPEED_UP * now[1]),
        "Peak memory, MB": Target("1×", first[2] >= now[2]),
    }
    rows = [
        (what, f"{then:,.0f}", f"{today:,.0f}", f"{then / today:.2f}×", target)
        for (what, target), then, today in zip(targets.items(), first, now, strict=True)
    ]
    return Table((f"{lattice(links).link_count:,} links", "First release", "Now", "Ratio", "Target"), rows)


def beside_the_driver(quick: bool) -> Table:
    with warm_stack(poll_seconds=NO_POLLING) as stack:
        network = netrel.read(grid_file(stack.home, 100 if quick else 250_000))
        analysis = netrel.analyze(network, add_links=0, curves=False)
        turns = (our_transfers, bare_transfers, bare_transfers, our_transfers)
        with stack.paused("worker-small", "worker-large"):
            times = [turn(stack, f"copy-{at}", network, analysis) for at, turn in enumerate(turns)]
    ours, bare = np.minimum(times[0], times[3]), np.minimum(times[1], times[2])

    def compared(mine: float, theirs: float) -> tuple[str, ...]:
        return f"{mine:.1f}", f"{theirs:.1f}", f"{mine / theirs:.2f}×"

    steps = zip(("Import", "Read back", "Write results"), ours, bare, strict=True)
    rows = [
        *((step, *compared(mine, theirs), "") for step, mine, theirs in steps),
        ("All three", *compared(sum(ours), sum(bare)), Target("1.5×", sum(ours) <= 1.5 * sum(bare))),
    ]
    return Table((f"{network.link_count:,} links", "netrel, s", "Bare driver, s", "Ratio", "Target"), rows)


def our_transfers(stack: Stack, name: str, network: Network, analysis: Analysis) -> list[float]:
    client, settings = stack.client, stack.client.settings
    importing, _ = timed(lambda: client.store(name, network))
    # Take the job from the workers, to do its reading and writing here.
    token = client.database.transaction(lambda run: catalog.lock(run, name).start(settings.lease_seconds))
    stored = stack.network(name)
    with Lease(client.database, stored["jobId"], token, settings.lease_seconds) as lease:
        start = time.perf_counter()
        snapshot = catalog.snapshot_of(client.database.read, stored)
        snapshot.network(name)
        outcome = Outcome(analysis, Options(), stored["revision"], snapshot.fingerprint, False, 0)
        reading = time.perf_counter() - start
        del snapshot
        limits = settings.model_dump(include={"transaction_limit", "history_limit"})
        writing, _ = timed(lambda: publish(lease, outcome, debounce=0, **limits))
    return [importing, reading, writing]


def bare_transfers(stack: Stack, name: str, network: Network, analysis: Analysis) -> list[float]:
    bare = BareDriver(stack.driver, name, network, analysis)
    return [timed(step)[0] for step in (bare.create, bare.read, bare.write)]


TABLES = (file_to_results, beside_the_driver)
PEERS = (NEO4J_SERVER, "neo4j-rust-ext", "celery")
