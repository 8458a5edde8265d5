"""A real stack in a folder of its own, driven through the `netrel` command and the official driver."""

import json
import os
import re
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import neo4j
import psutil

from netrel_schema.jobs.state import ACTIVE, unless_busy
from netrel_service.client import Client
from netrel_workers.settings import Settings
from tests.integration.forked import run_forked

POLL_SECONDS = 2
TRANSACTION_LIMIT = 400
SETTINGS = {
    "neo4j_heap": "512m",
    "neo4j_page_cache": "64m",
    "poll_seconds": POLL_SECONDS,
    "debounce_seconds": 0.3,
    "lease_seconds": 5,
    # Tests hold workers at a lock, and stop upkeep, for as long as they need.
    "lock_seconds": 300,
    "overdue_seconds": 900,
    "max_attempts": 3,
    "history_limit": 4,
    "transaction_limit": TRANSACTION_LIMIT,
    "worker_threads": 1,
}


def eventually(condition, seconds=300):
    """The first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


class Stack:
    """No NETREL_* variable of the caller's reaches it, so it never touches anyone's own database."""

    def __init__(self, home: Path, **settings):
        self.home, self.settings = home, settings | {"home": home}
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith("NETREL_")
        }
        self.environment |= {f"NETREL_{name.upper()}": str(value) for name, value in self.settings.items()}

    @contextmanager
    def running(self):
        try:
            self.up()
            yield self
        finally:
            self.down()

    def up(self):
        self.netrel("up", "--detach")
        self.connection = json.loads((self.home / "connection.json").read_text())
        self.client = Client(Settings.model_construct(**self.settings | self.connection))
        self.driver = neo4j.GraphDatabase.driver(
            self.connection["neo4j_uri"],
            auth=("neo4j", self.connection["neo4j_password"]),
            notifications_min_severity="OFF",
            max_transaction_retry_time=300,
            retry_delay_multiplier=1.1,
        )

    def down(self):
        try:
            if hasattr(self, "driver"):
                self.client.close()
                self.driver.close()
        finally:
            self.netrel("down")

    def netrel(self, *words, code=0, **environment):
        environment = self.environment | environment
        if words[0] in ("up", "down", "demo"):  # They start and end other processes.
            done = subprocess.run(
                command(*words), env=environment, capture_output=True, text=True, timeout=900
            )
        else:
            done = run_forked(list(map(str, words)), environment, seconds=900)
        assert done.returncode == code, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done

    def json(self, *words):
        return json.loads(self.netrel(*words, "--json").stdout)

    @contextmanager
    def background(self, *words, **environment):
        with (self.home / "logs" / f"test-{words[0]}.log").open("ab") as log:
            child = subprocess.Popen(
                command(*words), env=self.environment | environment, stdout=log, stderr=log
            )
        try:
            yield child
        finally:
            child.terminate()
            child.wait()

    def cypher(self, query, **parameters):
        return [record.data() for record in self.driver.execute_query(query, parameters).records]

    def value(self, query, **parameters):
        return self.driver.execute_query(query, parameters).records[0][0]

    def network(self, name):
        return _lasting(self.value("MATCH (n:Network {name: $name}) RETURN n", name=name))

    def settled(self, name, revision=1):
        """The Network's properties, once it has reached this revision and nothing is left to do."""

        def if_at_rest(network):
            return network["revision"] >= revision and network["status"] not in ACTIVE and network

        def whole():
            # Without the lock, Neo4j may show only some of the properties that a commit writes.
            return (seen := if_at_rest(self.network(name))) and unless_busy(
                self.client.database, seen["jobId"], lambda job: if_at_rest(_lasting(job.properties))
            )

        return eventually(whole)

    def current(self, name, revision=1):
        network = self.settled(name, revision)
        assert network["status"] == "current", network.get("error")
        assert network["analyzedRevision"] == network["revision"]
        return network

    def pid(self, name):
        return json.loads((self.home / "processes.json").read_text())["processes"][name]["pid"]

    def kill(self, name):
        """Kill one of this stack's processes and its children outright. The supervisor starts it again."""
        process = psutil.Process(self.pid(name))
        for victim in [process, *process.children(recursive=True)]:
            victim.kill()
        eventually(lambda: self.pid(name) != process.pid)

    @contextmanager
    def paused(self, *names):
        processes = [psutil.Process(self.pid(name)) for name in names]
        try:
            for process in processes:
                process.suspend()
            yield
        finally:
            for process in processes:
                process.resume()

    @contextmanager
    def blocking(self, name, node, write="SET n.locked = true"):
        """Lock a node, to hold whoever writes to it in mid-work.

        Yields a function that waits until this lock holds someone up, and returns the id of its transaction.
        """
        mark = {"blocking": uuid.uuid4().hex}

        def holder_in_the_way():
            rows = self.cypher("SHOW TRANSACTIONS YIELD transactionId, metaData, status")
            (holder,) = (row["transactionId"] for row in rows if row["metaData"] == mark)
            return any(re.search(rf"{holder}\b", row["status"]) for row in rows) and holder

        session = self.driver.session()
        try:
            session.begin_transaction(mark).run(
                f"MATCH (n:NetworkNode {{network: $name, id: $id}}) {write}", name=name, id=node
            ).consume()
            yield lambda: eventually(holder_in_the_way)
        finally:
            session.close()


def _lasting(network):
    """Its properties, but for those that every poll renews."""
    return {key: value for key, value in network.items() if key not in ("checkedAt", "checkDueAt")}


def command(*words):
    return [sys.executable, "-m", "netrel_service", *map(str, words)]
