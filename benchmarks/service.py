"""The service against real servers: python -m benchmarks.service [PART ...] [--quick]"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import netrel
from benchmarks.measuring import print_table
from netrel import Analysis, Network, Options
from netrel.results.elements import IDENTITY_FIELDS, ResultTable
from netrel_schema import blobs, catalog
from netrel_schema.database import BATCH_SIZE
from netrel_schema.lease import Lease
from netrel_schema.publishing import Outcome, publish
from netrel_schema.snapshot import read_snapshot
from tests.integration.stack import Stack, eventually


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def grid_ends(side: int) -> np.ndarray:
    nodes = np.arange(side * side).reshape(side, side)
    across = np.c_[nodes[:, :-1].ravel(), nodes[:, 1:].ravel()]
    return np.concatenate([across, np.c_[nodes[:-1].ravel(), nodes[1:].ravel()]])


def grid(side: int) -> Network:
    return Network(list(map(str, range(side * side))), grid_ends(side))


def await_current(stack: Stack, name: str) -> None:
    state = stack.client.wait(name)
    if state.status != "current":
        raise SystemExit(f"{name} is {state.status}: {state.error}")


def warm_up(stack: Stack) -> None:
    """Compile the kernels and let the JVM see each query once."""
    for method in ("auto", "sampled"):
        stack.client.store("warm-up", grid(6), Options(method=method, time_budget=11))
        await_current(stack, "warm-up")
    stack.client.delete("warm-up")


def million(home: Path, quick: bool) -> None:
    """A square grid from file to results, then its reading and writing alone beside the bare driver's."""
    path = home / "grid.csv"
    np.savetxt(path, grid_ends(12 if quick else 708), "%d", ",", header="source,target", comments="")
    network = netrel.read(path)
    # Polling is off, so that its reads disturb neither side.
    with Stack(home, poll_seconds=86_400).running() as stack:
        warm_up(stack)
        whole = seconds(
            lambda: (stack.netrel("import", path, "--name", "whole"), await_current(stack, "whole"))
        )
        document = blobs.load(stack.client.database.read, stack.network("whole")["resultBlob"])
        tables = {table: ResultTable(document[table]) for table in ("nodes", "links")}
        analysis = Analysis.model_validate(document["summary"] | tables)
        ours, bare = our_transfers(stack, network, analysis), bare_transfers(stack, network, analysis)
    title = f"{network.link_count:,} links"
    print_table(title, ("From file to results in Neo4j", "Target"), [(f"{whole:.1f} s", "600 s")])
    steps = zip(
        ("Import", "Read", "Write results", "All"), [*ours, sum(ours)], [*bare, sum(bare)], strict=True
    )
    rows = [
        (step, f"{mine:.2f} s", f"{theirs:.2f} s", f"{mine / theirs:.2f}") for step, mine, theirs in steps
    ]
    print_table(
        f"{title}: reading and writing", ("Step", "netrel", "Bare driver", "Ratio (target 1.5)"), rows
    )


def our_transfers(stack: Stack, network: Network, analysis: Analysis) -> list[float]:
    client, settings = stack.client, stack.client.settings
    importing = seconds(lambda: client.store("ours", network))
    # Take the job from the workers, to do its reading and writing here.
    token = client.database.transaction(lambda run: catalog.lock(run, "ours").start(settings.lease_seconds))
    stored = stack.network("ours")
    with Lease(client.database, stored["jobId"], token, settings.lease_seconds) as lease:
        start = time.perf_counter()
        snapshot = read_snapshot(client.database.read, catalog.scope_of(stored))
        snapshot.network("ours")
        outcome = Outcome(analysis, Options(), stored["revision"], snapshot.fingerprint, False, 0)
        reading = time.perf_counter() - start
        del snapshot
        limits = settings.model_dump(include={"transaction_limit", "history_limit"})
        writing = seconds(lambda: publish(lease, outcome, debounce=0, **limits))
    return [importing, reading, writing]


def bare_transfers(stack: Stack, network: Network, analysis: Analysis) -> list[float]:
    """The same nodes, links and result properties in UNWIND batches, with no diff, check or history."""
    keys: dict[str, dict[str, str]] = {}

    def batches(query: str, rows: list) -> None:
        for start in range(0, len(rows), BATCH_SIZE):
            stack.driver.execute_query(f"UNWIND $rows AS row {query}", rows=rows[start : start + BATCH_SIZE])

    def create() -> None:
        ids = network.node_ids
        batches("CREATE (:NetworkNode {network: 'bare', id: row})", list(ids))
        batches(
            "MATCH (a:NetworkNode {network: 'bare', id: row[0]}) "
            "MATCH (b:NetworkNode {network: 'bare', id: row[1]}) "
            "CREATE (a)-[:LINK {id: row[2]}]->(b)",
            [
                [ids[a], ids[b], link]
                for (a, b), link in zip(network.link_ends.tolist(), network.link_ids, strict=True)
            ],
        )

    def read() -> None:
        nodes = "MATCH (a:NetworkNode {network: 'bare'})"
        with stack.driver.session(fetch_size=-1) as session:
            for table, query in (
                ("nodes", f"{nodes} RETURN a.id, elementId(a), a.availability"),
                ("links", f"{nodes}-[r:LINK]->(b) RETURN r.id, elementId(r), r.availability, a.id, b.id"),
            ):
                keys[table] = {record[0]: record[1] for record in session.run(query)}

    def write() -> None:
        for table, pattern in (("nodes", "(e)"), ("links", "()-[e]->()")):
            rows = [
                [
                    keys[table][row["id"]],
                    {f"netrel{name}": row[name] for name in row.keys() - IDENTITY_FIELDS},
                ]
                for row in getattr(analysis, table)
            ]
            batches(f"MATCH {pattern} WHERE elementId(e) = row[0] SET e += row[1]", rows)

    return list(map(seconds, (create, read, write)))


def workers(home: Path, quick: bool) -> None:
    """One sampling job on one single-threaded worker, then on two."""
    samples = 200_000 if quick else 3_000_000
    options = Options(
        method="sampled", samples=samples, link_availability=0.95, time_budget=3600, add_links=0
    )
    with Stack(home, worker_threads=1, poll_seconds=86_400).running() as stack:
        client = stack.client

        def analyze(name: str, chosen: Options) -> float:
            client.store(name, grid(6 if quick else 20), chosen)
            return seconds(lambda: await_current(stack, name))

        warming = options.model_copy(update={"samples": 200_000})
        analyze("warm-one", warming)
        one = analyze("one", options)
        with stack.background("worker", "--lane", "large"):
            eventually(lambda: sum(name.startswith("large@") for name in client.broker.workers()) == 2)
            analyze("warm-two", warming)
            two = analyze("two", options)
        results = [
            {key: value for key, value in client.analysis(name).items() if key not in ("name", "analyzedAt")}
            for name in ("one", "two")
        ]
    print_table(
        f"{samples:,} samples",
        ("One worker", "Two workers", "Speed-up (target 1.7)", "Same result"),
        [(f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}", results[0] == results[1])],
    )


def zoo(home: Path, quick: bool) -> None:
    """Every Topology Zoo network of topohub, imported and queued at once."""
    names = sorted(
        entry.name.removesuffix(".json") for entry in (files("topohub") / "data/topozoo").iterdir()
    )
    networks = {name: netrel.read(f"topohub:topozoo/{name}") for name in names[: 5 if quick else None]}
    with Stack(home).running() as stack:
        warm_up(stack)
        importing = sum(seconds(partial(stack.client.store, *item)) for item in networks.items())
        waiting = sum(seconds(partial(await_current, stack, name)) for name in networks)
    print_table(
        f"{len(networks)} Zoo networks",
        ("All imported", "All current", "Target"),
        [(f"{importing:.1f} s", f"{importing + waiting:.1f} s", "120 s")],
    )


def edits(home: Path, quick: bool) -> None:
    """From deleting a link in plain Cypher to fresh results."""
    poll_seconds, waits = 5, []
    with Stack(home, poll_seconds=poll_seconds).running() as stack:
        warm_up(stack)
        stack.client.store("edited", netrel.read("topohub:sndlib/germany50"))
        for revision in range(1, 2 if quick else 7):
            stack.current("edited", revision)
            time.sleep(revision - 1)  # A different moment of the polling cycle each time.
            stack.cypher("MATCH (:NetworkNode {network: 'edited'})-[r:LINK]->() WITH r LIMIT 1 DELETE r")
            waits.append(seconds(partial(stack.current, "edited", revision + 1)))
    print_table(
        f"A link deleted in Cypher, polled every {poll_seconds} s",
        ("Deletions", "Longest wait for fresh results", "Target"),
        [(len(waits), f"{max(waits):.1f} s", f"{poll_seconds + 5} s")],
    )


def main() -> None:
    parts = {part.__name__: part for part in (million, workers, zoo, edits)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts), help="by default, all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    for name in arguments.parts or parts:
        with TemporaryDirectory() as home:
            parts[name](Path(home), arguments.quick)


if __name__ == "__main__":
    main()
