"""How the service follows edits made in plain Cypher."""

import time
from functools import partial

import netrel
from benchmarks.machine import NEO4J_SERVER
from benchmarks.measuring import timed
from benchmarks.servers import warm_stack
from benchmarks.table import Table, Target
from tests.integration.stack import Stack, eventually

POLL_SECONDS = 5
ONE_LINK = "MATCH (:NetworkNode {network: $name})-[r:LINK]->() WITH r ORDER BY r.id LIMIT 1"
MOST_ANALYSES = 5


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


TABLES = (in_cypher,)
PEERS = (NEO4J_SERVER, "celery")
