"""The hardware and the versions that a figure was measured with."""

import platform
import re
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

import psutil

from netrel.runner import Runner
from netrel_service.stack import neo4j_server

NEO4J_SERVER = "Neo4j"
"""Stands among a subject's peers for the server, which is no Python package."""


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.+)", details.read_text()) if details.exists() else []
    processor = models[0].strip() if models else platform.machine()
    memory = psutil.virtual_memory().total / 2**30
    return f"{Runner().threads} cores of {processor}, {memory:.0f} GB, {platform.system()}"


def versions(peers: Iterable[str]) -> str:
    found = {"Python": platform.python_version()}
    for name in ("netrel", "numba", *peers):
        found[name] = neo4j_server.VERSION if name == NEO4J_SERVER else version(name)
    return ", ".join(f"{name} {number}" for name, number in found.items())
