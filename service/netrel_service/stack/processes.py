"""The table of the stack's processes."""

from collections.abc import Callable
from functools import partial

from netrel_schema.database.connection import UnavailableError
from netrel_service.stack import api_server, neo4j_server, redis_server
from netrel_service.stack.home import LOOPBACK, Home
from netrel_service.stack.supervisor import NETREL, Process
from netrel_workers.broker import LANES
from netrel_workers.home_files import CONNECTION_FILE
from netrel_workers.servers import Servers
from netrel_workers.settings import Settings

_CONNECTION = {
    "neo4j_uri",
    "neo4j_user",
    "neo4j_password",
    "neo4j_database",
    "neo4j_browser_url",
    "redis_url",
}


def server_processes(
    home: Home, given: Settings, say: Callable[[str], None]
) -> tuple[list[Process], Servers]:
    """The servers that the environment does not supply. Records how to reach both, for later commands."""
    connection = given.model_dump(include=_CONNECTION)
    processes = []
    if given.neo4j_uri is None:
        port, password = home.port("neo4j"), home.secret("neo4j")
        command, browser_url = neo4j_server.prepare(home, given, port, password, say)
        processes.append(Process("neo4j", command, lambda: neo4j_is_up(servers), 60, home.log("neo4j")))
        connection |= {"neo4j_uri": f"bolt://{LOOPBACK}:{port}", "neo4j_password": password}
        connection |= {"neo4j_user": "neo4j", "neo4j_database": "neo4j", "neo4j_browser_url": browser_url}
    if given.redis_url is None:
        port, password = home.port("redis"), home.secret("redis")
        command = redis_server.prepare(home, port, password)
        processes.append(Process("redis", command, lambda: servers.broker.is_up(), 5, home.log("redis")))
        connection["redis_url"] = f"redis://:{password}@{LOOPBACK}:{port}/0"
    home.write(CONNECTION_FILE, connection)
    servers = Servers(given.model_copy(update=connection))
    return processes, servers


def service_processes(home: Home, servers: Servers) -> list[Process]:
    """netrel's own processes, which start once the schema is current."""

    def serves(lane: str) -> bool:
        return any(worker.startswith(f"{lane}@") for worker in servers.broker.workers(0.3))

    table: dict[str, tuple[list[str], Callable[[], bool]]] = {
        **{f"worker-{lane}": (["worker", "--lane", lane], partial(serves, lane)) for lane in LANES},
        "beat": (["beat"], lambda: True),
    }
    return [
        Process(name, [*NETREL, *words], ready, log=home.log(name)) for name, (words, ready) in table.items()
    ] + [api_server.process(home)]


def neo4j_is_up(servers: Servers) -> bool:
    try:
        servers.database.check()
    except UnavailableError:
        return False
    return True
