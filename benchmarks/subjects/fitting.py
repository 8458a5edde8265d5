"""Failure data: giving each link that of its class, and learning rates from a log of faults."""

import tempfile
from copy import copy
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import fastest
from benchmarks.table import Row, Table, Target
from netrel import Network, Options, fit
from netrel.measures import origins
from netrel.measures.study import Study

MATERIALS = {"CI": 0.3, "DI": 0.06, "AC": 0.1, "PVC": 0.015}
SHAPE = 0.6


def write_files(folder: Path, count: int) -> tuple[Path, Path]:
    """As many faults as assets, over twenty years. Each has a day-first date, a time and a duration."""
    random = np.random.default_rng(0)
    materials = random.choice(list(MATERIALS), count).tolist()
    metres, installed = random.uniform(20, 800, count).round(1), random.integers(1920, 2000, count)
    proneness = metres * [MATERIALS[name] for name in materials] * random.gamma(SHAPE, size=count)
    failed = random.choice(count, count, p=proneness / proneness.sum())
    moments = np.datetime64("2001-01-01T00:00") + random.integers(7305 * 1440, size=count)
    minutes = random.integers(20, 900, count)
    assets, log = folder / "assets.csv", folder / "log.csv"
    with assets.open("w") as file:
        file.write("id,material,installed,lengthM\n")
        rows = enumerate(zip(materials, installed.tolist(), metres.tolist(), strict=True))
        file.writelines(f"P{asset},{material},{year},{length}\n" for asset, (material, year, length) in rows)
    with log.open("w") as file:
        file.write("assetId,date,duration\n")
        file.writelines(
            f"P{asset},{moment:%d/%m/%Y %H:%M},{span // 60}:{span % 60:02}\n"
            for asset, moment, span in zip(failed.tolist(), moments.tolist(), minutes.tolist(), strict=True)
        )
    return assets, log


def logs(quick: bool) -> Table:
    rows: list[Row] = []
    tenth = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for count in (200, 2_000) if quick else (10_000, 100_000):
            work = partial(fit, *write_files(Path(folder), count), by=["material"])
            seconds, rates = fastest(work, repeats=3, patience=30)
            assert len(rates) == rates.report.faults == count
            shape = rates.report.shape.value
            del rates
            rows.append((f"{count:,}", f"{shape:.2f}", f"{seconds:.2f}", *_against(tenth, seconds)))
            tenth = seconds
    return Table(("Assets, and faults", "Shape found", "Seconds", "Against a tenth", "Target"), rows)


def classes(quick: bool) -> Table:
    """Forty classes, by material and by range of diameter. The time includes each link's origin."""
    rules = [
        {
            "material": name,
            "diameter": f"{low}-{low + 99}",
            "outagesPerKmYear": rate * 100 / low,
            "repairHours": 8,
        }
        for name, rate in MATERIALS.items()
        for low in range(100, 1100, 100)
    ]
    options, random = Options.of(failure_classes=rules), np.random.default_rng(0)

    def apply(network: Network) -> int:
        found = origins.findings(Study.of(copy(network), options))
        return sum(one.count for one in found.figures["failure_classes"])

    rows: list[Row] = []
    tenth = 0.0
    for count in (1_000, 10_000) if quick else (100_000, 1_000_000):
        columns = {
            "kind": ["pipe"] * count,
            "material": random.choice(list(MATERIALS), count).tolist(),
            "diameter": random.integers(100, 1100, count).tolist(),
            "lengthKm": random.uniform(0.02, 0.8, count),
        }
        network = Network(range(count + 1), np.arange(count)[:, None] + [0, 1], link_properties=columns)
        seconds, matched = fastest(partial(apply, network), repeats=3, patience=30)
        assert matched == count
        rows.append((f"{count:,}", f"{seconds:.2f}", *_against(tenth, seconds)))
        tenth = seconds
    return Table(("Links", "Seconds", "Against a tenth", "Target"), rows)


def _against(tenth: float, seconds: float) -> tuple[str, Target | str]:
    if not tenth:
        return "", ""
    return f"{seconds / tenth:.1f}×", Target("5 s, and 12× a tenth", seconds < 5 and seconds <= 12 * tenth)


TABLES = (classes, logs)
PEERS = ()
