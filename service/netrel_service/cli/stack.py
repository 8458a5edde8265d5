"""`netrel up`, `down` and `status`."""

from typing import Annotated, Any

import typer

from netrel_service.cli.flags import JsonFlag
from netrel_service.cli.terminal import console, print_json, print_table, say


def up(
    detach: Annotated[bool, typer.Option("--detach", "-d", help="Keep running in the background.")] = False,
    supervise: Annotated[bool, typer.Option("--supervise", hidden=True)] = False,
) -> None:
    """Start Neo4j, Redis, the workers, the scheduler and the web page on this machine.

    With NETREL_NEO4J_URI or NETREL_REDIS_URL set, that server is used instead of a local one.
    """
    from netrel_service.stack import lifecycle
    from netrel_workers.settings import Settings

    settings = Settings.from_environment()

    def announce(how_to_stop: str) -> None:
        if not supervise:
            console.print("netrel is up.")
            print_connection(lifecycle.status(settings))
            console.print(f"Try `netrel demo`, or `netrel import FILE --name NAME --wait`. {how_to_stop}")

    if detach or (lifecycle.is_running(settings) and not supervise):
        lifecycle.start_detached(settings, say)
        announce("`netrel down` stops it.")
    else:
        lifecycle.run(settings, say, lambda: announce("Ctrl-C stops it."))


def down() -> None:
    """Stop what `netrel up` started. The data stays."""
    from netrel_service.stack import lifecycle
    from netrel_workers.settings import Settings

    settings = Settings.from_environment()
    console.print(
        f"Stopped. The data stays in {settings.home}." if lifecycle.stop(settings) else "Nothing was running."
    )


def status(
    check: Annotated[
        bool, typer.Option("--check", help="Exit with 1 if a part is down, or a network failed or overdue.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """What is running, and how to connect."""
    from netrel_service.stack import lifecycle
    from netrel_workers.settings import Settings

    report = lifecycle.status(Settings.from_environment())
    if as_json:
        print_json(report)
    else:
        _print_status(report)
    if check and report["problems"]:
        raise typer.Exit(1)


def _print_status(report: dict[str, Any]) -> None:
    console.print("\n".join(report["problems"]) or "netrel is up.")
    if report["neo4j"]["isUp"]:
        print_connection(report)
        counts = ", ".join(f"{count} {state}" for state, count in sorted(report["networks"].items()))
        console.print(
            f"  Workers    {', '.join(report['workers']) or 'none'}\n  Networks   {counts or 'none'}"
        )
    if report["processes"]:
        rows = [
            (p["name"], p["pid"], "running" if p["isRunning"] else "stopped") for p in report["processes"]
        ]
        print_table("Processes", ("Name", "Pid", "State"), rows)


def print_connection(report: dict[str, Any]) -> None:
    url = report["api"]["url"]
    lines = {
        "Web page": url and f"{url} (`netrel dashboard` signs you in; `netrel token` is for the API)",
        "Neo4j": f"{report['neo4j']['uri']}, user {report['neo4j']['user']}",
        "Browser": (browser := report["neo4j"]["browserUrl"])
        and f"{browser} (`netrel token --neo4j` is its password)",
        "Redis": report["redis"]["url"],
        "Passwords": report["connectionFile"],
        "Logs": report["processes"] and f"{report['home']}/logs",
    }
    for name, text in lines.items():
        if text:
            console.print(f"  {name:<10} {text}", soft_wrap=True)
