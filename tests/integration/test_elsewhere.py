"""A stack of its own, whose workers are spawned as on macOS, and which has little patience."""

import os
from pathlib import Path

import psutil
import pytest

from netrel import Options
from netrel_service.client import Scope
from tests.integration.graphs import LINKS
from tests.integration.rings import QUICK, path_reliability, ring, ring_reliability
from tests.integration.stack import SETTINGS, Stack, eventually
from tests.integration.test_main_job import test_dfn, test_upload_job  # noqa: F401
from tests.integration.web.service import Api, assert_error


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    impatient = {"lock_seconds": 2, "overdue_seconds": 4, "poll_seconds": 1, "max_attempts": 2}
    own = Stack(tmp_path_factory.mktemp("spawned"), **SETTINGS | impatient)
    paths = [str(Path(__file__).with_name("spawning")), own.environment.get("PYTHONPATH")]
    own.environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    own.environment["CELERY_BROKER_URL"] = "memory://"
    with own.running():
        yield own


def test_the_workers_are_spawned(stack):
    children = psutil.Process(stack.pid("worker-small")).children()
    assert sum("spawn_main" in " ".join(child.cmdline()) for child in children) == 2


def test_an_open_transaction_holds_up_only_its_own_network(stack, name):
    client, held, free = stack.client, f"{name}-held", f"{name}-free"
    for each in (name, free):
        client.store(each, ring(5), QUICK)
    client.attach(held, Scope(within=name), QUICK)
    stack.current(name), stack.current(held), stack.current(free)
    with stack.blocking(name, "0") as until_blocked:
        client.queue(held, Options(link_availability=0.9))
        until_blocked()
        stack.netrel("cancel", held)
        assert "holds a lock" in stack.netrel("edit", name, "--set-node", "0=0.5", code=1).stderr
        client.queue(held)
        eventually(lambda: "holds a lock" in stack.network(held).get("error", ""))
        stack.cypher(f"{LINKS} WHERE r.id = '0' DELETE r", name=free)
        assert stack.current(free, 2)["linkReliability"] == path_reliability(4)
        eventually(lambda: stack.network(held)["status"] == "failed" or stack.network(held)["attempts"] == 1)
    eventually(lambda: stack.network(held)["status"] == "current")
    assert stack.network(held)["linkReliability"] == ring_reliability(5, 0.9)


def test_a_locked_network_node_stops_no_upkeep(stack, name):
    held, free = f"{name}-held", f"{name}-free"
    for each in (held, free):
        stack.client.store(each, ring(5), QUICK)
        stack.current(each)
    with stack.driver.session() as session:
        session.begin_transaction().run("MATCH (n:Network {name: $name}) SET n.note = 1", name=held).consume()
        stack.cypher(f"{LINKS} WHERE r.id = '0' DELETE r", name=held)
        eventually(lambda: stack.client.state(held).status == "stale", 60)
        stack.cypher(f"{LINKS} WHERE r.id = '0' DELETE r", name=free)
        assert stack.current(free, 2)["linkReliability"] == path_reliability(4)
    assert stack.current(held, 2)["linkReliability"] == path_reliability(4)


@pytest.mark.parametrize("part", ["beat", "worker-upkeep"])
def test_without_checks_nothing_stays_current(stack, name, part):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    url, token = stack.json("status")["api"]["url"], stack.netrel("token").stdout.strip()
    with Api(url, token) as api:
        with stack.paused(part):
            eventually(lambda: api.json(f"networks/{name}")["status"] == "stale", 60)
            stack.cypher(f"{LINKS} WHERE r.id IN ['0', '2'] DELETE r", name=name)
            assert name in stack.netrel("status", "--check", code=1).stdout
            assert stack.json("cypher", "reliability", "--network", name)[0]["status"] == "stale"
            eventually(lambda: not api.get("ready").is_success)
            assert_error(api.get("ready"), 503, "beat")
            metrics = api.get(f"{url}/metrics").text
            for metric in ("stale", "check_overdue"):
                assert f'netrel_network_{metric}{{network="{name}"}} 1.0' in metrics
        assert stack.current(name, 2)["linkReliability"] == 0
        eventually(lambda: api.get("ready").is_success)
    eventually(lambda: not stack.json("status")["problems"])
