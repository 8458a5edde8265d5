"""How the service follows edits: those made in plain Cypher, and one of a large network."""

import subprocess
import time
from functools import partial
from pathlib import Path

import netrel
from benchmarks.machine import NEO4J_SERVER
from benchmarks.measuring import timed
from benchmarks.networks import lattice
from benchmarks.release_stacks import WARM_UP, ReleaseStack, in_both_releases
from benchmarks.servers import warm_stack
from benchmarks.table import Table, Target
from tests.integration.stack import Stack, eventually

POLL_SECONDS = 5
ONE_LINK = "MATCH (:NetworkNode {network: $name})-[r:LINK]->() WITH r ORDER BY r.id LIMIT 1"
MOST_ANALYSES = 5
READER = Path(__file__).parents[1] / "stored_read.py"


def in_cypher(quick: bool) -> Table:
    deletions, edits = (1, 10) if quick else (POLL_SECONDS, 1000)
    with warm_stack(poll_seconds=POLL_SECONDS) as stack:
        wait, analyses = longest_wait(stack, deletions), analyses_of_a_burst(stack, edits)
    limit = POLL_SECONDS + 5
    rows = [
        (
            f"A link deleted, the worst of {deletions}",
            f"fresh results in {wait:.1f} s",
            Target(f"{limit} s", wait <= limit),
        ),
        (
            f"A burst of {edits:,} new availabilities",
            f"analyses: {analyses}",
            Target(str(MOST_ANALYSES), analyses <= MOST_ANALYSES),
        ),
    ]
    return Table((f"Edit, polled every {POLL_SECONDS} s", "Outcome", "Target"), rows)


def longest_wait(stack: Stack, deletions: int) -> float:
    stack.client.store("cut", netrel.read("topohub:sndlib/germany50"))
    waits = []
    for revision in range(1, deletions + 1):
        stack.current("cut", revision)
        time.sleep(revision - 1)  # A different moment of the polling cycle each time.
        stack.cypher(f"{ONE_LINK} DELETE r", name="cut")
        waits.append(timed(partial(stack.current, "cut", revision + 1))[0])
    return max(waits)


def analyses_of_a_burst(stack: Stack, edits: int) -> int:
    """How many it takes until the results are those of the network as the last edit left it."""
    stack.client.store("burst", netrel.read("topohub:sndlib/germany50"))
    before = stack.current("burst")["analysisCount"]
    for step in range(1, edits + 1):
        stack.cypher(f"{ONE_LINK} SET r.availability = $value", name="burst", value=0.5 * step / edits)
    expected = netrel.reliability(stack.client.load("burst")[0], node_availability=1).reliability
    eventually(lambda: abs(stack.settled("burst")["linkReliability"] - expected) < 1e-13)
    return stack.current("burst")["analysisCount"] - before


def large_network(quick: bool) -> Table:
    links = 100 if quick else 250_000
    (old_print, first), (new_print, now) = in_both_releases(
        partial(read_and_edit, links), quick, neo4j_heap="1g"
    )
    targets = {
        "Read it, with its fingerprint": Target("4×", first[0] >= 4 * now[0]),
        "`netrel edit` returns": Target("2 s", now[1] <= 2),
        "`netrel edit` until fresh results": Target("2×", first[2] >= 2 * now[2]),
    }
    rows = [
        (what, f"{then:.1f}", f"{today:.1f}", f"{then / today:.1f}×", target)
        for (what, target), then, today in zip(targets.items(), first, now, strict=True)
    ]
    assert old_print == new_print, "a network stored by the first release would look changed"
    return Table(
        (f"{lattice(links).link_count:,} links", "First release, s", "Now, s", "Ratio", "Target"), rows
    )


def read_and_edit(links: int, stack: ReleaseStack) -> tuple[str, list[float]]:
    """The network's fingerprint, and the seconds for each row."""
    stack.until_results(WARM_UP, "edit", WARM_UP, "--remove-link", 1)
    stack.import_grid("large", links)
    said = subprocess.check_output([stack.python, READER, "large"], env=stack.environment, text=True)
    reading, fingerprint = said.split()
    returned, fresh, _ = stack.until_results("large", "edit", "large", "--remove-link", links // 2)
    return fingerprint, [float(reading), returned, fresh]


TABLES = (in_cypher, large_network)
PEERS = (NEO4J_SERVER, "celery")
