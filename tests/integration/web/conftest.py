import json

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.integration.web.service import AWKWARD, KITE, Api, awkward_kite, program

_OFFLINE = "gpu", "quic", "background-networking", "component-update", "sync"


@pytest.fixture(scope="module")
def api(stack):
    """The service that `netrel up` started, with the token for writing."""
    url = stack.json("status")["api"]["url"]
    with Api(url, stack.netrel("token", "--write").stdout.strip()) as client:
        yield client


@pytest.fixture(scope="module")
def reader(stack, api):
    with Api(api.url, stack.netrel("token").stdout.strip()) as client:
        yield client


@pytest.fixture(scope="module")
def awkward(stack, api):
    """The path of a kite whose name, and one of whose nodes' names, are full of markup and quotes."""
    yield api.stored(AWKWARD, json.dumps(awkward_kite()), "kite.json")
    stack.client.delete(AWKWARD)


@pytest.fixture(scope="module")
def supplied(stack, api):
    """The name of a kite that is fed at a, whose two links there share a duct."""
    options = {"sources": ["a"], "repairHours": 8, "riskGroups": {"duct": 0.9999}, "nodeAvailability": 1}
    rows = zip(KITE.split(), ["riskGroups", "duct", "", "duct", "", ""], strict=True)
    api.stored("supplied", "".join(f"{row},{group}\n" for row, group in rows), options=json.dumps(options))
    yield "supplied"
    stack.client.delete("supplied")


@pytest.fixture(scope="module")
def served(stack, api):
    """The name of a kite with two services, of which the one along its tail misses its target."""
    services = [{"source": "a", "target": "b", "protection": "1+1"}, {"source": "a", "target": "d"}]
    options = {"services": services, "targetAvailability": 0.9999, "nodeAvailability": 1}
    api.stored("served", KITE, options=json.dumps(options))
    yield "served"
    stack.client.delete("served")


@pytest.fixture(scope="module")
def browser():
    executable = program("chromium")
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in _OFFLINE)]
        launched = playwright.chromium.launch(executable_path=executable, args=flags)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """Fails the test if a script throws, a name runs as a script, or anything is fetched from elsewhere."""
    opened, faults = browser.new_page(viewport={"width": 1440, "height": 900}), []
    local = ("file:", "data:", "http://127.0.0.1:")
    opened.set_default_timeout(120_000)
    opened.on("pageerror", faults.append)
    opened.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    opened.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield opened
    has_run = opened.evaluate("window.ran")
    opened.close()
    assert not has_run
    assert not faults
