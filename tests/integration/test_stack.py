"""The local stack, the schema and the Compose file."""

import json
import re
import signal
import stat
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import yaml

from netrel import NetrelError
from netrel_schema.database.format_version import FORMAT_VERSION
from netrel_service.api.settings import ApiSettings
from netrel_service.client import Client
from netrel_service.stack import lifecycle
from netrel_service.stack.home import Home
from netrel_service.stack.neo4j_server import fetch
from tests.integration.rings import QUICK, ring, ring_reliability
from tests.integration.stack import SETTINGS, Stack, eventually

COMPOSE = Path(__file__).parents[2] / "docker-compose.yml"


def processes_of(stack):
    supervisor = psutil.Process(json.loads((stack.home / "processes.json").read_text())["supervisor"]["pid"])
    return [supervisor, *supervisor.children(recursive=True)]


def are_gone(processes):
    def is_gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(is_gone, processes))


def test_private_and_on_loopback(stack):
    for secret in ("connection.json", "secrets.json", "redis/valkey.conf"):
        assert stat.S_IMODE((stack.home / secret).stat().st_mode) == 0o600
    processes = processes_of(stack)
    listening = [
        link for process in processes for link in process.net_connections() if link.status == "LISTEN"
    ]
    assert {link.laddr.ip.removeprefix("::ffff:") for link in listening} == {"127.0.0.1"}
    status = stack.json("status")
    assert status["isUp"]
    public = json.dumps([status, *(process.cmdline() for process in processes)])
    assert not any(
        secret in public for secret in json.loads((stack.home / "secrets.json").read_text()).values()
    )


def test_newer_schema_is_refused(stack):
    assert "already" in stack.netrel("migrate").stdout
    stack.cypher("MATCH (s:NetrelSchema) SET s.version = s.version + 1")
    try:
        for command in ("migrate", "list", "worker"):
            assert "newer" in stack.netrel(command, code=1).stderr
    finally:
        stack.cypher("MATCH (s:NetrelSchema) SET s.version = s.version - 1")


def test_newer_blob_is_refused(stack, name):
    stack.client.store(name, ring(4), QUICK)
    stack.cypher(
        "MATCH (b:NetrelBlob {key: $key}) SET b.formatVersion = 999", key=stack.current(name)["resultBlob"]
    )
    with pytest.raises(NetrelError, match="format version 999, which is newer"):
        stack.client.analysis(name)


def test_newer_or_damaged_home_is_refused(tmp_path):
    home = Home(tmp_path)
    home.secret("neo4j")
    assert home.read("format.json") == {"formatVersion": FORMAT_VERSION}
    (tmp_path / "secrets.json").write_text("{")
    with pytest.raises(NetrelError, match=r"secrets\.json is damaged"):
        home.secret("neo4j")
    (tmp_path / "format.json").write_text('{"formatVersion": 999}')
    assert "format version 999, which is newer" in Stack(tmp_path).netrel("up", code=1).stderr
    assert not (tmp_path / "neo4j").exists()


def test_without_a_stack(tmp_path):
    absent = Stack(tmp_path)
    assert "netrel up" in absent.netrel("list", code=1).stderr
    assert not absent.json("status")["isUp"]
    assert "NETREL_POLL_SECONDS" in absent.netrel("status", code=2, NETREL_POLL_SECONDS="soon").stderr
    assert "Install Java" in absent.netrel("up", "--detach", code=1, PATH="", JAVA_HOME="").stderr


def test_missing_maven(tmp_path, monkeypatch):
    for name in ("HOME", "XDG_CACHE_HOME", "PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    with pytest.raises(NetrelError, match="apt install maven"):
        fetch(print)


def test_wrong_connection_settings(stack):
    def connect(**wrong):
        with Client(stack.client.settings.model_copy(update=wrong)):
            pass

    with pytest.raises(NetrelError, match="Bolt address"):
        connect(neo4j_uri=stack.connection["neo4j_uri"].replace("bolt", "http"))
    with pytest.raises(NetrelError, match="no database 'grid'"):
        connect(neo4j_database="grid")
    elsewhere = {"neo4j_uri": stack.connection["neo4j_uri"], "neo4j_database": "grid"}
    with pytest.raises(NetrelError, match="started with another NETREL_NEO4J_DATABASE"):
        lifecycle.start_detached(stack.client.settings.model_copy(update=elsewhere), print)


def test_job_queued_without_redis_is_found(stack, name):
    with Client(stack.client.settings.model_copy(update={"redis_url": None})) as client:
        client.store(name, ring(4), QUICK)
        assert client.broker.workers() == []
    assert stack.current(name)["linkReliability"] == ring_reliability(4)


def test_own_servers_and_ctrl_c(stack, tmp_path):
    own = {name: stack.connection[name] for name in ("neo4j_uri", "neo4j_password", "redis_url")}
    other = Stack(tmp_path, **SETTINGS, **own)
    assert "refused the login" in other.netrel("up", code=1, NETREL_NEO4J_PASSWORD="not-the-one").stderr
    (tmp_path / "logs").mkdir(exist_ok=True)
    with other.background("up") as foreground:
        eventually(lambda: "Ctrl-C" in (tmp_path / "logs/test-up.log").read_text())
        processes = processes_of(other)
        assert "java" not in [process.name() for process in processes]
        foreground.send_signal(signal.SIGINT)
        assert foreground.wait() == 0
    eventually(lambda: are_gone(processes), seconds=10)


def test_compose_file_is_valid():
    subprocess.run(
        [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE],
        check=True,
    )


def test_compose_passes_on_every_setting():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    settings = {f"NETREL_{name.upper()}" for name in ApiSettings.model_fields}
    fixed = {f"NETREL_{name}" for name in ("HOME", "API_PORT", "NEO4J_URI", "NEO4J_USER", "NEO4J_DATABASE")}
    passed = set(re.findall(r"\$\{(\w+)", str([services[name]["environment"] for name in ("api", "neo4j")])))
    assert settings - passed == fixed | {"NETREL_REDIS_URL", "NETREL_NEO4J_BROWSER_URL"}
    assert services["api"]["environment"].keys() - services["worker"]["environment"].keys() == {
        "NETREL_READ_TOKEN",
        "NETREL_WRITE_TOKEN",
    }


def test_compose_commands(stack):
    """Containers cannot be run here, so their command lines run against the test's servers."""
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    assert all(services[name]["command"][0] == "netrel" for name in ("migrate", "worker", "beat"))
    migrate, worker, beat = (services[name]["command"][1:] for name in ("migrate", "worker", "beat"))
    environment = {
        name: stack.connection.get(name[7:].lower(), "") for name in services["worker"]["environment"]
    }
    environment["NETREL_HOME"] = str(stack.home / "unused")
    stack.netrel(*migrate, **environment)
    with (
        stack.background(*worker, **environment) as lanes,
        stack.background(*beat, **environment) as scheduler,
    ):

        def answering():
            pids = {int(name.rpartition(":")[2]) for name in stack.client.broker.workers(0.3)}
            return [child for child in psutil.Process(lanes.pid).children() if child.pid in pids]

        eventually(lambda: len(answering()) == 3)
        check = services["worker"]["healthcheck"]["test"][1].replace("$$", "$")
        path = {"PATH": f"{Path(sys.executable).parent}:{stack.environment['PATH']}"}
        subprocess.run(check, shell=True, check=True, env=stack.environment | environment | path)
        assert scheduler.poll() is None
        children = psutil.Process(lanes.pid).children(recursive=True)
        lanes.kill()
        eventually(lambda: are_gone(children), seconds=30)


def test_down_leaves_nothing_and_data_survives(stack, name):
    stack.client.store(name, ring(5), QUICK)
    before, processes, connection = stack.current(name), processes_of(stack), stack.connection
    stack.down()
    try:
        eventually(lambda: are_gone(processes), seconds=10)
        assert "netrel up" in stack.netrel("list", code=1).stderr
    finally:
        stack.up()
    assert stack.connection["neo4j_password"] == connection["neo4j_password"]
    assert stack.network(name) == before
    assert before["linkReliability"] == ring_reliability(5)
