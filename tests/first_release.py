"""The first release, installed from the project's history into an environment of its own."""

import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

COMMIT = "194d81d"
PROJECT = Path(__file__).resolve().parents[1]


def first_release() -> Path:
    """The folder with its `python` and `netrel`. Run them without PYTHONPATH."""
    environment = Path(sys.prefix) / "first-release"
    programs, finished = environment / "bin", environment / "installed"
    if not finished.exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=PROJECT, stdout=subprocess.PIPE, check=True)
        with TemporaryDirectory() as source, tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(source, filter="data")
            subprocess.run([sys.executable, "-m", "venv", environment], check=True)
            install = [programs / "python", "-I", "-m", "pip", "install", "--quiet"]
            subprocess.run([*install, "--constraint", "constraints.txt", "."], cwd=source, check=True)
        finished.touch()
    return programs
