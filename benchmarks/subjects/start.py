"""How long the command line takes to answer, beside Python importing what it cannot do without."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import fastest
from benchmarks.table import Row, Table, Target

NETREL = Path(sys.executable).with_name("netrel")
ANALYZE = "analyze topohub:sndlib/germany50"


def commands(quick: bool) -> Table:
    repeats = 1 if quick else 7
    with TemporaryDirectory() as kernel_cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": kernel_cache}

        def seconds(*command: str | Path, repeats: int = repeats) -> float:
            run = partial(subprocess.run, command, env=environment, stdout=subprocess.DEVNULL, check=True)
            return fastest(run, repeats, patience=10)[0]

        imports = {name: seconds(sys.executable, "-c", f"import {name}") for name in ("typer", "numba")}

        def row(words: str, peer: str, note: str = "", repeats: int = repeats) -> Row:
            ours = seconds(NETREL, *words.split(), repeats=repeats)
            target = Target("0.5 s", ours < 0.5) if words.endswith("--help") else ""
            return (
                f"`netrel {words}`{note}",
                f"{ours:.2f}",
                f"`import {peer}`",
                f"{imports[peer]:.2f}",
                target,
            )

        rows = [
            row("--help", "typer"),
            row("analyze --help", "typer"),
            row(ANALYZE, "numba", ", empty kernel cache", repeats=1),
            row(ANALYZE, "numba", ", again"),
        ]
    return Table(("Command", "Seconds", "Bare Python", "Seconds", "Target"), rows)


TABLES = (commands,)
PEERS = ("typer",)
