"""Talking to a running `netrel serve` as its users do."""

import os
import shutil
import socket
from contextlib import contextmanager, suppress
from urllib.parse import quote

import httpx
import pytest

from tests.integration.stack import eventually

AWKWARD = '<script>window.ran=1</script><img src=x onerror="window.ran=1"> \'a\' "b" \\u0041 50%2F/é'
"""Printable, so it can name a network too."""
AWKWARD_NODE = f"{AWKWARD}\nsecond line"

# A triangle with a tail: a–b–c–a, c–d, d–e.
KITE = "id,source,target\nab,a,b\nbc,b,c\nca,c,a\ncd,c,d\nde,d,e\n"


def kite_link_reliability(p=0.999):
    return pytest.approx((p**3 + 3 * p**2 * (1 - p)) * p**2, rel=1e-12)


def awkward_kite():
    """As node-link JSON, with its cut node d awkwardly named."""
    nodes = [{"id": node, "name": AWKWARD_NODE if node == "d" else node} for node in "abcde"]
    links = [dict(zip(("id", "source", "target"), row.split(","), strict=True)) for row in KITE.split()[1:]]
    return {"nodes": nodes, "edges": links}


def program(name):
    if (path := shutil.which(name)) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def path_of(name):
    return f"networks/{quote(name, safe='')}"


class Api(httpx.Client):
    def __init__(self, url, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        super().__init__(base_url=f"{url}/api/v1/", headers=headers, timeout=120, trust_env=False)
        self.url, self.token = url, token

    def json(self, path, **parameters):
        response = self.get(path, params=parameters or None)
        assert response.status_code == 200, response.text
        return response.json()

    def ended(self, response):
        """The job that this response started, once it has ended."""
        assert response.status_code == 202, response.text
        location = self.url + response.headers["Location"]
        return eventually(
            lambda: (job := self.json(location))["status"] not in ("queued", "running") and job, 600
        )

    def result(self, response):
        job = self.ended(response)
        assert job["status"] == "done", job["error"]
        return job["result"]

    def upload(self, name, content=KITE, file_name="links.csv", **fields):
        return self.post("networks", files={"files": (file_name, content)}, data={"name": name, **fields})

    def current(self, name):
        # The first analysis may have to compile the kernels.
        state = eventually(
            lambda: (now := self.json(path_of(name)))["status"] not in ("queued", "running") and now, 600
        )
        assert state["status"] == "current", state["error"]
        return state

    def stored(self, name, *file, **fields):
        """The path of a network that has been uploaded and analysed."""
        self.result(self.upload(name, *file, **fields))
        self.current(name)
        return path_of(name)

    def answers(self):
        with suppress(httpx.TransportError):
            return self.get("health").is_success
        return False


@contextmanager
def serving(stack, token, words=("serve",), **environment):
    """Another service on the same servers, with settings of its own."""
    port = free_port()
    with (
        stack.background(*words, "--port", port, **environment),
        Api(f"http://127.0.0.1:{port}", token) as api,
    ):
        eventually(api.answers)
        yield api


def assert_error(response, status, words=""):
    assert response.status_code == status, response.text
    error = response.json()
    assert (set(error) - {"fields"}, error["status"]) == ({"status", "title", "detail"}, status)
    assert words in error["detail"]
