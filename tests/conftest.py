import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# Hundreds of commands are run, and each would compile the source anew. Tables keep their usual width.
for name in ("PYTHONDONTWRITEBYTECODE", "COLUMNS"):
    os.environ.pop(name, None)
# These servers live for minutes, in which Java's optimising compiler costs more than it saves.
os.environ.setdefault(
    "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=160m -XX:+UseSerialGC"
)

# No deadline: the first example pays for compiling kernels.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real networks and reference values, which is not part of the repository."""
    if not SHARED_DATA.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("../shared/data is not there")
    return SHARED_DATA
