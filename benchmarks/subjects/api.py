"""Fifty readers of the HTTP API at once."""

import asyncio
import re
import sys
import time
from urllib.parse import urlsplit

import numpy as np

import netrel
from benchmarks.machine import NEO4J_SERVER
from benchmarks.networks import square_grid
from benchmarks.servers import await_current, warm_stack
from benchmarks.table import Row, Table, Target
from tests.integration.stack import eventually

READERS = 50
NETWORKS = ("germany50", "cost266", "geant", "janos-us", "polska")


async def read_on(url: str, token: str, path: str, deadline: float) -> list[tuple[float, bool]]:
    """Ask again as soon as each answer is in. Bare sockets, since a client library would take the cores."""
    address = urlsplit(url)
    request = (
        f"GET /api/v1/{path} HTTP/1.1\r\nHost: {address.netloc}\r\nAuthorization: Bearer {token}\r\n\r\n"
    )
    incoming, outgoing = await asyncio.open_connection(address.hostname, address.port)
    answers = []
    while (start := time.perf_counter()) < deadline:
        outgoing.write(request.encode())
        head = await incoming.readuntil(b"\r\n\r\n")
        await incoming.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
        answers.append((time.perf_counter() - start, head.startswith(b"HTTP/1.1 200")))
    outgoing.close()
    return answers


async def read_together(url: str, token: str, paths: list[str], seconds: float) -> np.ndarray:
    """Rows of (seconds, success), one for each answer."""
    deadline = time.perf_counter() + seconds
    every = (read_on(url, token, paths[reader % len(paths)], deadline) for reader in range(READERS))
    return np.concatenate(await asyncio.gather(*every))


def readers(quick: bool) -> Table:
    seconds = 1 if quick else 15
    summaries = [f"networks/{name}/summary" for name in NETWORKS]
    with warm_stack() as stack:
        url, token = stack.json("status")["api"]["url"], stack.netrel("token").stdout.strip()

        def row(title: str, paths: list[str], seconds: float, has_target: bool = False) -> Row:
            times, successes = asyncio.run(read_together(url, token, paths, seconds)).T
            median, slow = 1000 * np.percentile(times, [50, 95])
            errors = int((successes == 0).sum())
            target = Target("100 ms, no errors", slow < 100 and not errors) if has_target else ""
            return title, f"{len(times) / seconds:,.0f}", f"{median:.0f}", f"{slow:.0f}", errors, target

        for name in NETWORKS:
            stack.client.store(name, netrel.read(f"topohub:sndlib/{name}"))
            await_current(stack, name)
        # The JVM compiles its hot paths under this load, and takes a core to do so.
        asyncio.run(read_together(url, token, summaries, 2 * seconds))
        rows = [
            row("Health, which reads nothing", ["health"], seconds / 3),
            row("Summaries, workers idle", summaries, seconds, has_target=True),
        ]
        stack.client.store("busy", square_grid(40), netrel.Options(method="sampled", samples=10**12))
        eventually(lambda: stack.client.state("busy").status == "running")
        rows.append(row("Summaries, an analysis on every core", summaries, seconds))
        if stack.client.state("busy").status != "running":
            sys.exit("The analysis ended before the readers did.")
        stack.client.cancel("busy")
    return Table(("Request", "Answers/s", "Median, ms", "95th percentile, ms", "Errors", "Target"), rows)


TABLES = (readers,)
PEERS = (NEO4J_SERVER, "fastapi", "uvicorn")
