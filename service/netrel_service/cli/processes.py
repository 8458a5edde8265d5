"""`netrel migrate`, `worker` and `beat`: the single processes, as Compose or systemd runs them."""

from contextlib import closing
from typing import Annotated, Literal

import typer

from netrel.errors import InputError
from netrel_service.cli.terminal import console, say


def migrate() -> None:
    """Bring the database up to this release's format. Running it again does no harm."""
    from netrel_schema.database import migrate as schema
    from netrel_workers.servers import Servers

    with closing(Servers()) as servers:
        servers.database.check()
        verb = "now at" if schema.migrate(servers.database) else "already at"
        console.print(f"The database is {verb} format version {schema.stored_version(servers.database)}.")


def worker(
    lane: Annotated[
        Literal["upkeep", "small", "large"] | None,
        typer.Option(
            help="Serve only this kind of job. By default all three are served, each by its own processes."
        ),
    ] = None,
    concurrency: Annotated[
        int | None, typer.Option(metavar="NUMBER", min=1, help="Jobs that the lane runs at once.")
    ] = None,
) -> None:
    """Run one Celery worker."""
    from netrel_service.client import Client
    from netrel_service.stack.supervisor import NETREL, Process, Supervisor, end_with_supervisor
    from netrel_workers.broker import LANES
    from netrel_workers.tasks import run_worker

    if concurrency and not lane:
        raise InputError("--concurrency applies to one lane. Name it with --lane.")
    end_with_supervisor()
    with Client() as client:
        client.settings.required("redis_url")
    if lane:
        run_worker(client.settings, lane, concurrency)
        return
    with Supervisor(say) as supervisor:
        supervisor.start([Process(f"worker-{name}", [*NETREL, "worker", "--lane", name]) for name in LANES])
        supervisor.watch()


def beat() -> None:
    """Run the scheduler that notices changes, starts scheduled analyses and recovers lost jobs."""
    from netrel_service.stack.supervisor import end_with_supervisor
    from netrel_workers.settings import Settings
    from netrel_workers.tasks import run_beat

    end_with_supervisor()
    run_beat(Settings.from_environment().with_local_servers())
