import os

import pytest

from tests.integration.stack import SETTINGS, Stack


@pytest.fixture(scope="session")
def stack(tmp_path_factory):
    """Neo4j, Redis, workers and beat, shared by all tests."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NETREL_")]:
            patch.delenv(name)
        with Stack(tmp_path_factory.mktemp("stack"), **SETTINGS).running() as running:
            yield running


@pytest.fixture
def name(request, stack):
    """A network name of this test's own. Networks whose names start with it are deleted afterwards."""
    chosen = request.node.name.removeprefix("test_")
    yield chosen
    for state in sorted(stack.client.networks(), key=lambda state: state.kind):
        if state.name.startswith(chosen):
            stack.client.delete(state.name, can_undo=False)
