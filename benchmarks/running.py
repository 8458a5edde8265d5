"""One subject, from warm kernels to written pages."""

import sys
import time
from datetime import date
from importlib import import_module
from pathlib import Path
from types import ModuleType

from benchmarks import machine
from benchmarks.pages import write_blocks
from benchmarks.warming import warm_kernels

SUBJECTS = (
    *(
        "start",
        "exact",
        "outages",
        "services",
        "sampling",
        "curves",
        "approximations",
        "planning",
        "reading",
        "fitting",
        "scale",
    ),
    *("edits", "zoo", "workers", "api", "million"),
)


def load(name: str) -> ModuleType:
    return import_module(f"benchmarks.subjects.{name}")


def block_names(name: str) -> list[str]:
    """A subject's places in the pages: one for each table, and the last for where and when it ran."""
    return [f"{name}.{table.__name__}" for table in load(name).TABLES] + [f"{name}.run"]


def run_subject(name: str, docs: Path, quick: bool) -> None:
    """Nothing is written unless every table was measured, so that a subject's tables are of one run."""
    print(f"\n## {name}", flush=True)
    subject = load(name)
    warm_kernels()
    start, tables = time.monotonic(), []
    for measure in subject.TABLES:
        tables.append(measure(quick))
        print(f"\n{tables[-1].markdown()}", flush=True)
    minutes = (time.monotonic() - start) / 60
    run = f"*{date.today()}, {minutes:.1f} min. {machine.hardware()}. {machine.versions(subject.PEERS)}.*"
    print(f"\n{run}", flush=True)

    texts = [*(table.markdown(with_targets=False) for table in tables), run]
    write_blocks(docs, dict(zip(block_names(name), texts, strict=True)))
    for table in tables:
        for file, image in table.images.items():
            (docs / "images" / file).write_bytes(image)
    if any(table.fails_the_run for table in tables):
        sys.exit(f"{name} missed a target that must hold.")
