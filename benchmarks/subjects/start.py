"""How long the command line takes to answer, beside bare Python and beside the first release."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import netrel
from benchmarks.measuring import fastest, timed
from benchmarks.networks import KDL, NET6, PEGASE, shared_file
from benchmarks.table import Row, Table, Target
from netrel import Options, Runner
from netrel.measures.study import Study
from netrel.planning.links.choices import Offer, built
from netrel.questions.asking import Asked
from tests.first_release import first_release

NETREL = Path(sys.executable).with_name("netrel")
GERMANY = "topohub:sndlib/germany50"
PLAN_TOLERANCE = 1e-6
"""Bounded figures for one plan differ by less than this share."""


def output(*command: str | Path, **settings: str) -> bytes:
    # An installed release has its bytecode, and a checkout must be allowed to keep its own.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | settings
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout


def commands(quick: bool) -> Table:
    def seconds(*command: str | Path) -> float:
        return fastest(partial(output, *command), 1 if quick else 7)[0]

    bare, rows = seconds(sys.executable, "-c", "import typer"), []
    for words in ("--help", "analyze --help"):
        ours = seconds(NETREL, *words.split())
        target = Target("0.5 s", ours < 0.5)
        rows.append((f"`netrel {words}`", f"{ours:.2f}", "`import typer`", f"{bare:.2f}", target))
    return Table(("Command", "Seconds", "Bare Python", "Seconds", "Target"), rows)


def analyses(quick: bool) -> Table:
    with TemporaryDirectory() as old_cache, TemporaryDirectory() as new_cache:
        releases = (
            partial(output, first_release() / "netrel", "analyze", NUMBA_CACHE_DIR=old_cache, PYTHONPATH=""),
            partial(output, NETREL, "analyze", NUMBA_CACHE_DIR=new_cache),
        )

        def row(title: str, least: float, repeats: int, *words: str | Path) -> Row:
            runs: tuple[list[tuple[float, bytes]], ...] = [], []
            for repeat in range(1 if quick else repeats):
                for side in (1, 0) if repeat % 2 else (0, 1):
                    runs[side].append(timed(partial(releases[side], *words)))
            (old, old_text), (new, new_text) = map(min, runs)
            left = left_by_plans(words[0], old_text, new_text) if "--json" in words else None
            target = Target(f"{least:g}×, no worse", old / new >= least and (left or 0) <= 1 + PLAN_TOLERANCE)
            return (
                title,
                f"{old:.2f}",
                f"{new:.2f}",
                f"{old / new:.1f}×",
                target,
                "" if left is None else f"{left:.3f}×",
            )

        rows = [row("germany50, empty kernel cache", 1.5, 1, GERMANY), row("germany50, again", 2, 6, GERMANY)]
        for path in map(shared_file, (KDL, NET6, PEGASE)[: 1 if quick else None]):
            rows.append(row(path.stem, 2, 2, path, "--json"))
    return Table(
        ("`netrel analyze`", "First release, s", "Now, s", "Speed-up", "Target", "The plan leaves"), rows
    )


def left_by_plans(path: str | Path, *texts: bytes) -> float:
    """Both plans are judged by today's default objective, which for a network with sources is supply."""
    network, options = netrel.read(path), Options(time_budget=1)
    asked = Asked.of(Study.of(network, options))
    question = asked.aimed_at(asked.objective)

    def left_by(text: bytes) -> float:
        links = [
            Offer(
                network.find_node(link["source"]), network.find_node(link["target"]), 1 - link["availability"]
            )
            for link in json.loads(text)["recommendations"]
        ]
        return built(question, links).loss(options, Runner()).value

    old, new = map(left_by, texts)
    return new / old


TABLES = (commands, analyses)
PEERS = ("typer",)
