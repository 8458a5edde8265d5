"""Fifty readers of the HTTP API at once: python -m benchmarks.api [--quick]"""

import argparse
import asyncio
import re
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import numpy as np

import netrel
from benchmarks.measuring import print_table
from benchmarks.service import await_current, grid
from tests.integration.stack import Stack, eventually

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


async def measure(url: str, token: str, paths: list[str], seconds: float) -> list[str]:
    deadline = time.perf_counter() + seconds
    readers = (read_on(url, token, paths[reader % len(paths)], deadline) for reader in range(READERS))
    times, successes = np.concatenate(await asyncio.gather(*readers)).T
    percentiles = (f"{1000 * value:.0f} ms" for value in np.percentile(times, [50, 95]))
    return [f"{len(times) / seconds:,.0f}", *percentiles, str(int((successes == 0).sum()))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a second each, to see that it runs")
    seconds = 1 if parser.parse_args().quick else 20
    summaries = [f"networks/{name}/summary" for name in NETWORKS]
    with TemporaryDirectory() as home, Stack(Path(home)).running() as stack:
        url, token = stack.json("status")["api"]["url"], stack.netrel("token").stdout.strip()

        def row(title: str, paths: list[str]) -> list[str]:
            return [title, *asyncio.run(measure(url, token, paths, seconds))]

        for name in NETWORKS:
            stack.client.store(name, netrel.read(f"topohub:sndlib/{name}"))
            await_current(stack, name)
        row("Warming up the JVM", summaries)
        rows = [
            row("Health, which reads nothing: the floor", ["health"]),
            row("One network's summary, workers idle", summaries[:1]),
            row("Five networks' summaries, workers idle", summaries),
        ]
        stack.client.store("busy", grid(40), netrel.Options(method="sampled", samples=10**12))
        eventually(lambda: stack.client.state("busy").status == "running")
        rows.append(row("Five networks' summaries, an analysis on every core", summaries))
        if stack.client.state("busy").status != "running":
            raise SystemExit("The analysis ended before the readers did.")
        stack.client.cancel("busy")
    print_table(
        f"{READERS} readers (target with idle workers: no errors, and 100 ms at the 95th percentile)",
        ("Request", "Answers a second", "Median", "95th percentile", "Errors"),
        rows,
    )


if __name__ == "__main__":
    main()
