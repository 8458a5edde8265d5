"""Tokens, caps, and what happens without the servers."""

import re
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest

from tests.integration.stack import eventually
from tests.integration.web.service import KITE, Api, assert_error, serving

PUBLIC = {"/api/v1/health", "/api/v1/ready"}


def routes(api):
    paths = api.json("openapi.json")["paths"]
    return [
        (method.upper(), api.url + re.sub(r"\{\w+\}", "x", path), path, operation)
        for path, operations in paths.items()
        for method, operation in operations.items()
    ]


@pytest.mark.parametrize("token", [None, "0" * 32])
def test_every_data_route_needs_a_token(api, token):
    with Api(api.url, token) as stranger:
        assert len(routes(stranger)) > 20
        for method, url, path, operation in routes(stranger):
            response = stranger.request(method, url)
            assert ("security" in operation) == (path not in PUBLIC)
            if path in PUBLIC:
                assert response.json() == {"status": "ok"}
            else:
                assert_error(response, 401)
        assert_error(stranger.get("networks", params={"token": api.token}), 401)


def test_only_the_write_token_writes(api, reader):
    for method, url, *_ in routes(api):
        if method == "GET":
            assert reader.get(url).status_code in (200, 404)
        else:
            assert_error(reader.request(method, url), 403, "only reads")
            assert api.request(method, url).status_code in (404, 422)


def test_another_site_is_granted_nothing(api):
    origin = {"Origin": "https://example.org", "Access-Control-Request-Method": "POST"}
    with Api(api.url) as stranger:
        responses = [stranger.options("networks", headers=origin), api.get("networks", headers=origin)]
        responses.append(stranger.get(api.url + "/"))
    for response in responses:
        assert not [name for name in response.headers if name.startswith(("access-control", "set-cookie"))]
        assert "frame-ancestors 'none'" in response.headers["Content-Security-Policy"]


def test_tokens_reach_no_log_and_no_status(stack, api, reader):
    api.get("networks", params={"token": api.token})
    logs = [log.read_text(errors="replace") for log in (stack.home / "logs").glob("*.log")]
    text = "".join([*logs, stack.netrel("status").stdout, stack.netrel("status", "--json").stdout])
    assert api.url in text
    assert api.token not in text
    assert reader.token not in text


@pytest.mark.parametrize("tokens", [("short", "w" * 16), ("w" * 16, "w" * 16)])
def test_weak_tokens_are_refused(stack, tokens):
    refusal = stack.netrel("token", code=2, NETREL_READ_TOKEN=tokens[0], NETREL_WRITE_TOKEN=tokens[1])
    assert "NETREL_READ_TOKEN" in refusal.stderr
    assert tokens[0] not in refusal.stderr


def test_caps(stack, api, name):
    path = api.stored(name)
    with serving(stack, api.token, NETREL_MAX_UPLOAD_MB="0.01", NETREL_MAX_QUEUED_JOBS="1") as capped:
        assert_error(capped.upload("large", KITE * 1000), 413, "NETREL_MAX_UPLOAD_MB")
        part = b'--x\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\n'
        unannounced = iter([part, KITE.encode() * 1000, b"\r\n--x--\r\n"])
        form = {"Content-Type": "multipart/form-data; boundary=x"}
        assert_error(capped.post("networks", content=unannounced, headers=form), 413)

        with stack.blocking(name, "a") as wait_until_held:
            api.post(f"{path}/run")
            wait_until_held()
            assert_error(capped.post(f"{path}/what-if", json={"changes": {"removeNode": ["e"]}}), 429)
            assert_error(capped.upload("another"), 429)
        api.current(name)
        capped.result(capped.post(f"{path}/what-if", json={"changes": {"removeNode": ["e"]}}))


class Relay:
    """Stands between a service and one of the stack's servers, so that only this service loses it."""

    def __init__(self, url):
        self.port, self.connections, self.is_cut = urlsplit(url).port, [], False
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = url.replace(f"127.0.0.1:{self.port}", f"127.0.0.1:{self.listener.getsockname()[1]}")
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                if self.is_cut:
                    near.close()
                    continue
                ends = [near, socket.create_connection(("127.0.0.1", self.port))]
                self.connections += ends
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self._copy, args=pair, daemon=True).start()

    def _copy(self, source, target):
        with suppress(OSError), source:
            while data := source.recv(65536):
                target.sendall(data)

    @contextmanager
    def cut(self):
        self.is_cut = True
        for connection in self.connections:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        yield
        self.is_cut = False


def test_a_lost_server_gives_503_until_it_is_back(stack, api):
    relays = {"Neo4j": Relay(stack.connection["neo4j_uri"]), "Redis": Relay(stack.connection["redis_url"])}
    environment = {
        "NETREL_NEO4J_URI": relays["Neo4j"].url,
        "NETREL_NEO4J_PASSWORD": stack.connection["neo4j_password"],
        "NETREL_REDIS_URL": relays["Redis"].url,
    }
    with serving(stack, api.token, **environment) as service:
        # Workers retry for a minute. A request that did so too would run into this.
        service.timeout = 20
        for server, relay in relays.items():
            eventually(lambda: service.get("ready").is_success)
            with relay.cut():
                eventually(lambda: service.get("networks").status_code == 503)
                eventually(lambda: service.get("ready").status_code == 503)
                assert_error(service.upload("lost"), 503, server)
                assert service.get("health").is_success
                metrics = service.get(f"{service.url}/metrics").text
                assert f'netrel_server_up{{server="{server.lower()}"}} 0.0' in metrics
        eventually(lambda: service.get("networks").is_success)


def test_schemathesis_finds_no_server_error(stack, api, name, tmp_path):
    """Most requests name a real network, so that they get past the 404."""
    before = {state.name for state in stack.client.networks()}
    api.stored(name)
    (tmp_path / "schemathesis.toml").write_text(
        f'headers = {{ Authorization = "Bearer {api.token}" }}\n[parameters]\n"path.name" = "{name}"\n'
        f'"path.other" = "{name}"\n'
    )
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    words = f"run {api.url}/api/v1/openapi.json --checks {checks} --phases fuzzing --max-examples 12 --seed 1"
    words += " --exclude-method DELETE --suppress-health-check all --request-timeout 120"
    try:
        done = subprocess.run(
            [sys.executable, "-m", "schemathesis.cli", *words.split()],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert re.search(r"Tested: 3\d", done.stdout), done.stdout
    finally:
        active = "MATCH (j:NetrelJob&!Network) WHERE j.status IN ['queued', 'running'] RETURN j.jobId AS id"
        for job in stack.cypher(active):
            stack.client.cancel_job(job["id"])
        for state in sorted(stack.client.networks(), key=lambda state: state.kind):
            if state.name not in before:
                stack.client.delete(state.name)
