"""Where kernels are cached when the package's own folder cannot be written to."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import netrel

ONE_KERNEL = """
import numpy as np
from netrel.structure.depth_first import subtree_sizes

print(subtree_sizes(np.arange(3), np.arange(3) - 1))
"""


def notice_when_read_only(folder):
    """A file in place of each `__pycache__` stops even root from writing there."""
    package, home = folder / "netrel", folder / "home"
    shutil.copytree(Path(netrel.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for module in list(package.rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    settings = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    settings |= {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}
    command = [sys.executable, "-c", ONE_KERNEL]
    result = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True, check=True)
    assert result.stdout == "[3 2 1]\n"
    return result.stderr


def test_a_read_only_installation_caches_in_the_home_folder(tmp_path):
    assert "only this first run" in notice_when_read_only(tmp_path)
    assert list((tmp_path / "home").rglob("*sum_upwards*.nbc"))


def test_with_nowhere_to_cache_it_still_runs_and_gives_the_remedy(tmp_path):
    (tmp_path / "home").touch()
    assert "Set NUMBA_CACHE_DIR" in notice_when_read_only(tmp_path)
