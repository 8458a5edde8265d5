"""A million links from a file to results in Neo4j, then the reading and writing beside the bare driver's."""

import time

import numpy as np

import netrel
from benchmarks.machine import NEO4J_SERVER
from benchmarks.measuring import timed
from benchmarks.networks import lattice
from benchmarks.servers import NO_POLLING, await_current, warm_stack
from benchmarks.table import Table, Target
from netrel import Analysis, Network, Options
from netrel.results.elements import IDENTITY_FIELDS, ResultTable
from netrel_schema.database import blobs
from netrel_schema.database.connection import BATCH_SIZE
from netrel_schema.jobs.lease import Lease
from netrel_schema.networks import catalog
from netrel_schema.networks.snapshot import read_snapshot
from netrel_schema.results.publishing import Outcome, publish
from tests.integration.stack import Stack


def file_to_results(quick: bool) -> Table:
    with warm_stack(poll_seconds=NO_POLLING) as stack:
        path, ends = stack.home / "grid.csv", lattice(100 if quick else 1_000_000).link_ends
        np.savetxt(path, ends, "%d", ",", header="source,target", comments="")
        start = time.perf_counter()
        stack.netrel("import", path, "--name", "whole")
        await_current(stack, "whole")
        whole = time.perf_counter() - start
        network, analysis = netrel.read(path), stored_analysis(stack, "whole")
        ours, bare = our_transfers(stack, network, analysis), bare_transfers(stack, network, analysis)

    def compared(mine: float, theirs: float) -> tuple[str, ...]:
        return f"{mine:.1f}", f"{theirs:.1f}", f"{mine / theirs:.2f}×"

    steps = zip(("Import", "Read back", "Write results"), ours, bare, strict=True)
    rows = [
        *((step, *compared(mine, theirs), "") for step, mine, theirs in steps),
        ("All three", *compared(sum(ours), sum(bare)), Target("1.5×", sum(ours) <= 1.5 * sum(bare))),
        ("From file to results, with the analysis", f"{whole:.1f}", "", "", Target("600 s", whole < 600)),
    ]
    return Table((f"{network.link_count:,} links", "netrel, s", "Bare driver, s", "Ratio", "Target"), rows)


def stored_analysis(stack: Stack, name: str) -> Analysis:
    document = blobs.load(stack.client.database.read, stack.network(name)["resultBlob"])
    tables = {table: ResultTable(document[table]) for table in ("nodes", "links")}
    return Analysis.model_validate(document["summary"] | tables)


def our_transfers(stack: Stack, network: Network, analysis: Analysis) -> list[float]:
    client, settings = stack.client, stack.client.settings
    importing, _ = timed(lambda: client.store("ours", network))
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
        writing, _ = timed(lambda: publish(lease, outcome, debounce=0, **limits))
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

    return [timed(step)[0] for step in (create, read, write)]


TABLES = (file_to_results,)
PEERS = (NEO4J_SERVER, "neo4j-rust-ext", "celery")
