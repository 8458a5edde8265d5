"""One sampling job on one single-threaded worker, then on two."""

from functools import partial

from benchmarks.machine import NEO4J_SERVER
from benchmarks.measuring import timed
from benchmarks.networks import square_grid
from benchmarks.servers import NO_POLLING, await_current, warm_stack
from benchmarks.table import Table, Target
from netrel import Options
from tests.integration.stack import eventually

WARMING_SAMPLES = 200_000
NO_RESULTS = ("name", "analyzedAt", "checkedAt")


def speed_up(quick: bool) -> Table:
    side, samples = (6, WARMING_SAMPLES) if quick else (20, 3_000_000)
    with warm_stack(worker_threads=1, poll_seconds=NO_POLLING) as stack:
        client = stack.client

        def analyze(name: str, samples: int) -> float:
            options = Options(
                method="sampled", samples=samples, link_availability=0.95, time_budget=3600, add_links=0
            )
            client.store(name, square_grid(side), options)
            return timed(partial(await_current, stack, name))[0]

        analyze("warm-one", WARMING_SAMPLES)
        one = analyze("one", samples)
        with stack.background("worker", "--lane", "large"):
            eventually(lambda: sum(name.startswith("large@") for name in client.broker.workers()) == 2)
            analyze("warm-two", WARMING_SAMPLES)
            two = analyze("two", samples)
        first, second = (
            {key: value for key, value in client.analysis(name).items() if key not in NO_RESULTS}
            for name in ("one", "two")
        )
    row = (
        f"{samples:,}",
        f"{one:.1f}",
        f"{two:.1f}",
        f"{one / two:.2f}×",
        Target("1.7×", one / two >= 1.7),
        Target("identical", first == second, must_hold=True),
    )
    return Table(("Samples", "One worker, s", "Two workers, s", "Speed-up", "Target", "Results"), [row])


TABLES = (speed_up,)
PEERS = (NEO4J_SERVER, "celery")
