"""What netrel sends to servers that are not like the local ones."""

import select
import socket
import ssl
import subprocess
import threading
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import pytest
from kombu.exceptions import OperationalError

from netrel import NetrelError
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import Job
from netrel_service.cli import waiting
from netrel_service.client import Client
from netrel_service.stack import redis_server
from netrel_service.stack.home import Home
from netrel_workers.broker import Broker
from netrel_workers.settings import Settings
from tests.integration.rings import QUICK, ring
from tests.integration.stack import eventually
from tests.integration.web.service import free_port


@pytest.fixture
def tls_redis(stack, tmp_path):
    """The stack's Redis behind TLS, as an address that names localhost; and the self-signed certificate."""
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    words = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    )
    subprocess.run([*words.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    login, _, place = stack.connection["redis_url"].removeprefix("redis://").partition("@")

    def relay(connection):
        with (
            suppress(OSError),
            context.wrap_socket(connection, server_side=True) as outer,
            socket.create_connection(("127.0.0.1", urlsplit(f"//{place}").port)) as inner,
        ):
            while True:
                for side in select.select([outer, inner], [], [])[0]:
                    if not (data := side.recv(1 << 16)):
                        return
                    (inner if side is outer else outer).sendall(data)

    def serve():
        with suppress(OSError):
            while True:
                threading.Thread(target=relay, args=[server.accept()[0]], daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield f"rediss://{login}@localhost:{server.getsockname()[1]}/5", certificate
        server.shutdown(socket.SHUT_RDWR)


def reach(url):
    """Whether redis-py gets through, and whether Celery does."""
    with closing(Broker(Settings.model_construct(redis_url=url))) as broker:
        try:
            with broker.app.connection() as connection:
                connection.ensure_connection(max_retries=0)
        except OperationalError:
            return broker.is_up(), False
        return broker.is_up(), True


def test_the_certificate_of_redis_is_checked(tls_redis):
    url, certificate = tls_redis
    assert reach(url) == (False, False)
    assert reach(f"{url}?ssl_ca_certs={certificate}") == (True, True)
    assert reach(f"{url}?ssl_ca_certs={certificate}&ssl_cert_reqs=CERT_REQUIRED") == (True, True)
    assert reach(f"{url.replace('localhost', '127.0.0.1')}?ssl_ca_certs={certificate}") == (False, False)
    assert reach(f"{url}?ssl_cert_reqs=none") == (True, True)


def test_redis_on_a_unix_socket():
    with TemporaryDirectory() as folder:
        words = redis_server.prepare(Home(Path(folder)), free_port(), "secret")
        with subprocess.Popen([*words, "--unixsocket", f"{folder}/s"], stdout=subprocess.DEVNULL) as server:
            try:
                eventually(Path(folder, "s").exists)
                assert reach(f"unix://:secret@{folder}/s?db=2") == (True, True)
            finally:
                server.terminate()


def test_reads_go_to_the_leader_with_a_time_limit(stack, name, caplog):
    """A cluster routes by the mode in BEGIN, and only the leader is sure to have what was written."""
    stack.client.store(name, ring(4), QUICK)
    stack.current(name)
    with Client(stack.client.settings) as client, caplog.at_level("DEBUG", "neo4j"):
        client.load(name), client.analysis(name)
        begun = [line for line in caplog.messages if "C: BEGIN" in line]
        client.database.last_commit()
    assert begun
    assert "'mode': 'r'" not in caplog.text
    assert all("tx_timeout" in line for line in begun)


def test_waiting_for_a_job_that_is_being_deleted_is_no_deadlock(stack, caplog):
    database = stack.client.database
    stack.cypher("CREATE (:NetrelJob {jobId: 'doomed', jobKind: 'what-if', status: 'done', lease: 'ours'})")
    waiters = [
        threading.Thread(target=database.transaction, args=[lambda run: Job.lock(run, "doomed")])
        for _ in range(3)
    ]
    blocked = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN count(*)"

    def delete(job):
        for waiter in waiters:
            if waiter.ident is None:
                waiter.start()
        eventually(lambda: "eadlock" in caplog.text or stack.value(blocked) >= len(waiters))
        job.run("MATCH (j:NetrelJob {jobId: 'doomed'}) DELETE j")

    with caplog.at_level("DEBUG", "neo4j"):
        Lease(database, "doomed", "ours", 60).write(delete)
        for waiter in waiters:
            waiter.join()
    assert "eadlock" not in caplog.text


def test_a_wide_table_fits_a_small_heap(stack, name):
    """Few enough links for one transaction by the usual limit, and too many values for this heap."""
    size = 12_000
    network = ring(size, **{f"c{column}": [f"v{row}" for row in range(size)] for column in range(60)})
    settings = stack.client.settings.model_copy(update={"transaction_limit": 50_000, "lease_seconds": 60})
    with Client(settings, retry_seconds=1) as client, stack.paused("worker-large"):
        client.store(name, network, QUICK)
        client.cancel(name)
        count = "MATCH (:NetworkNode {network: $name})-[r:LINK]->() RETURN count(r.c59)"
        assert stack.value(count, name=name) == size
        client.delete(name, can_undo=False)


def test_waiting_ends_when_no_worker_answers(stack, name, monkeypatch):
    monkeypatch.setattr("netrel_service.client._PATIENCE_SECONDS", 0)
    unheard = stack.client.settings.model_copy(update={"redis_url": None, "lease_seconds": 0.01})
    with stack.paused("worker-small"), Client(unheard) as client:
        stack.client.store(name, ring(4), QUICK)
        with pytest.raises(NetrelError, match="No worker has answered"):
            waiting.wait_for(client, name)


def test_migrate_brings_later_additions(stack):
    stack.cypher("DROP INDEX netrel_undo_network IF EXISTS")
    assert "already" in stack.netrel("migrate").stdout
    assert stack.cypher("SHOW INDEXES WHERE name = 'netrel_undo_network'")
