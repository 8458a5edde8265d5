"""Starting and stopping the local stack, and saying how it is."""

import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from typing import Any
from urllib.parse import urlsplit

from netrel.errors import NetrelError
from netrel.warming import compiling_ahead
from netrel_schema.database.migrate import migrate, stored_version
from netrel_schema.networks import catalog
from netrel_service.stack import api_server
from netrel_service.stack.home import Home
from netrel_service.stack.processes import neo4j_is_up, server_processes, service_processes
from netrel_service.stack.supervisor import NETREL, Supervisor, end, identity, is_alive
from netrel_workers.broker import LANES
from netrel_workers.home_files import CONNECTION_FILE
from netrel_workers.servers import Servers
from netrel_workers.settings import Settings

Say = Callable[[str], None]
_STATE_FILE = "processes.json"
_SUPERVISOR_GRACE_SECONDS = 90


def is_running(settings: Settings) -> bool:
    return is_alive(Home(settings.home).read(_STATE_FILE).get("supervisor"))


def is_ready(settings: Settings) -> bool:
    return is_running(settings) and bool(Home(settings.home).read(_STATE_FILE).get("isReady"))


def run(settings: Settings, say: Say, on_ready: Callable[[], None]) -> None:
    """Run the stack until Ctrl-C or `stop`."""
    if os.name != "posix":
        raise NetrelError("The local stack needs Linux or macOS. On Windows, use WSL or Docker Compose.")
    home = Home(settings.home)
    os.environ["NETREL_HOME"] = str(home.path)
    state: dict[str, Any] = {
        "supervisor": identity(os.getpid()) | {"graceSeconds": _SUPERVISOR_GRACE_SECONDS}
    }

    def record() -> None:
        home.write(_STATE_FILE, state | {"processes": supervisor.identities})

    with home.exclusively(), compiling_ahead():
        _end_leftovers(home)
        supervisor = Supervisor(say, record)
        record()
        try:
            local, servers = server_processes(home, settings, say)
            with closing(servers), supervisor:
                _check_own_servers(settings, servers)
                if local:
                    say(f"Starting {' and '.join(process.name.capitalize() for process in local)}")
                supervisor.start(local)
                if supervisor.is_stopping:
                    return
                if applied := migrate(servers.database):
                    say(f"Brought the database to format version {applied[-1]}")
                say("Starting the workers, the scheduler and the web page")
                supervisor.start(service_processes(home, servers))
                if not supervisor.is_stopping:
                    on_ready()
                    state["isReady"] = True
                    record()
                supervisor.watch()
        finally:
            (home.path / _STATE_FILE).unlink(missing_ok=True)


def _check_own_servers(given: Settings, servers: Servers) -> None:
    if given.neo4j_uri:
        servers.database.check()
    if given.redis_url and not servers.broker.is_up():
        raise NetrelError(
            f"Redis does not answer at {_without_password(given.redis_url)}. Check NETREL_REDIS_URL."
        )


def start_detached(settings: Settings, say: Say) -> None:
    """Start the stack in the background, passing on its progress, and return once it is ready."""
    while is_running(settings):
        if is_ready(settings):
            _require_same_servers(settings)
            return
        time.sleep(0.2)
    path = Home(settings.home).log("stack")
    with path.open("wb") as log, path.open(errors="replace") as progress:
        child = subprocess.Popen(
            [*NETREL, "up", "--supervise"],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=os.environ | {"NETREL_HOME": str(settings.home), "PYTHONUNBUFFERED": "1"},
            start_new_session=True,
        )
        try:
            while not is_ready(settings):
                time.sleep(0.1)
                said, has_error, error = progress.read().partition("Error: ")
                for line in said.splitlines():
                    say(line)
                if has_error or child.poll() is not None:
                    child.wait()
                    reason = (error + progress.read()).strip().removeprefix("Error: ")
                    raise NetrelError(reason or f"The stack stopped while starting. See {path}.")
        except KeyboardInterrupt:
            end([identity(child.pid) | {"graceSeconds": _SUPERVISOR_GRACE_SECONDS}])
            sys.exit(130)


def _require_same_servers(given: Settings) -> None:
    """Otherwise jobs would wait for ever in a database that the running workers do not look at."""
    in_use = Home(given.home).read(CONNECTION_FILE)
    names = ("neo4j_uri", "neo4j_database", "redis_url") if given.neo4j_uri else ("redis_url",)
    for name in names:
        if getattr(given, name) not in (None, in_use.get(name)):
            raise NetrelError(
                f"The stack in {given.home} was started with another NETREL_{name.upper()}. "
                "Stop it with `netrel down` first, or set another NETREL_HOME."
            )


def stop(settings: Settings) -> bool:
    """Whether anything was running."""
    home = Home(settings.home)
    state = home.read(_STATE_FILE)
    was_running = any(map(is_alive, [state.get("supervisor"), *state.get("processes", {}).values()]))
    if is_alive(supervisor := state.get("supervisor", {})):
        end([supervisor], with_children=False)
    _end_leftovers(home)
    return was_running


def _end_leftovers(home: Home) -> None:
    """What a supervisor that was killed has left running."""
    if state := home.read(_STATE_FILE):
        end(list(state["processes"].values()))
        (home.path / _STATE_FILE).unlink(missing_ok=True)


def status(given: Settings) -> dict[str, Any]:
    """The JSON of `netrel status`. It holds no password."""
    settings, home = given.with_local_servers(), Home(given.home)
    processes = home.read(_STATE_FILE).get("processes", {})
    neo4j: dict[str, Any] = {"uri": settings.neo4j_uri, "user": settings.neo4j_user, "isUp": False}
    neo4j["browserUrl"] = settings.neo4j_browser_url
    redis: dict[str, Any] = {
        "url": settings.redis_url and _without_password(settings.redis_url),
        "isUp": False,
    }
    workers: list[str] = []
    networks: list[dict[str, Any]] = []
    if settings.neo4j_uri:
        with closing(Servers(settings)) as servers:
            if neo4j_is_up(servers):
                neo4j |= {"isUp": True, "formatVersion": stored_version(servers.database)}
                networks = catalog.all_networks(servers.database.read)
            if servers.broker.is_up():
                redis["isUp"], workers = True, servers.broker.workers()
    connection_file = home.path / CONNECTION_FILE
    return {
        "isUp": bool(neo4j["isUp"] and redis["isUp"] and workers),
        "home": str(home.path),
        "connectionFile": str(connection_file) if connection_file.exists() else None,
        "neo4j": neo4j,
        "redis": redis,
        "workers": workers,
        "api": {"url": api_server.url(home)},
        "processes": [
            {"name": name, "pid": process["pid"], "isRunning": is_alive(process)}
            for name, process in processes.items()
        ],
        "networks": dict(Counter(map(catalog.status_of, networks))),
        "problems": _problems(neo4j["isUp"], redis["isUp"], workers, networks),
    }


def _problems(
    has_neo4j: bool, has_redis: bool, workers: list[str], networks: list[dict[str, Any]]
) -> list[str]:
    lanes = {worker.partition("@")[0] for worker in workers}
    parts = {"Neo4j": has_neo4j, "Redis": has_redis, "workers": bool(workers)}
    parts |= {f"the {lane} worker": lane in lanes for lane in LANES if workers}
    missing = ", ".join(name for name, is_up in parts.items() if not is_up)
    problems = [f"Not running: {missing}. `netrel up` starts them."] if missing else []
    if overdue := [repr(network["name"]) for network in networks if network.get("isOverdue")]:
        problems.append(
            f"Overdue for a check for changes: {', '.join(overdue)}. Are beat and the upkeep worker running?"
        )
    failed = (network for network in networks if network["status"] == "failed")
    return problems + [f"The analysis of {one['name']!r} failed. {one.get('error')}" for one in failed]


def _without_password(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
