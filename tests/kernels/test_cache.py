"""Where kernels are cached, and when they are compiled again."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import netrel

ONE_KERNEL = """
import numpy as np
from netrel.structure.depth_first import subtree_sizes

print(subtree_sizes(np.arange(3), np.arange(3) - 1))
"""
KERNEL_WITH_SUBROUTINE = """
import numpy as np
from netrel.sampling.draws import force_down

up = np.full((1, 1), 15, np.uint64)
force_down(up, np.zeros((2, 1), np.int32))
print(up)
"""


def copy_of_package(folder):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(netrel.__file__).parent, folder / "netrel", ignore=ignored)


def run_in(folder, script):
    settings = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    settings |= {"HOME": str(folder / "home"), "XDG_CACHE_HOME": str(folder / "home/.cache")}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True, check=True)


def notice_when_read_only(folder):
    """A file in place of each `__pycache__` stops even root from writing there."""
    for module in list(copy_of_package(folder).rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    result = run_in(folder, ONE_KERNEL)
    assert result.stdout == "[3 2 1]\n"
    return result.stderr


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_an_upgrade_of_a_called_file_reaches_the_kernel(tmp_path):
    package = copy_of_package(tmp_path)
    of_first_release = package / "sampling/__pycache__/draws.force_down-71.py311.1.nbc"
    of_first_release.parent.mkdir()
    of_first_release.touch()
    assert run_in(tmp_path, KERNEL_WITH_SUBROUTINE).stdout == "[[12]]\n"
    (entry,) = package.rglob("*force_down*.nbc")
    assert entry != of_first_release

    replace_in(package / "wording.py", "and lists", "and other lists")
    again = run_in(tmp_path, KERNEL_WITH_SUBROUTINE)
    assert (again.stdout, again.stderr) == ("[[12]]\n", ""), "no kernel changed, so none is compiled"

    replace_in(package / "kernels/bits.py", "ONE << np.uint64(lane & 63)", "ONE << np.uint64(lane + 2 & 63)")
    assert run_in(tmp_path, KERNEL_WITH_SUBROUTINE).stdout == "[[3]]\n"
    assert len(list(package.rglob("*force_down*.nbc"))) == 1
    assert not entry.parent.exists()


def test_the_digest_covers_a_file_of_constants_alone(tmp_path):
    package, script = (
        copy_of_package(tmp_path),
        "from netrel.kernels import cache; print(cache.sources_digest())",
    )
    before = run_in(tmp_path, script).stdout
    replace_in(package / "exact/workspace.py", "OUT_OF_MEMORY = 0, 1, 2", "OUT_OF_MEMORY = 0, 2, 1")
    assert run_in(tmp_path, script).stdout != before


def test_a_read_only_installation_caches_in_the_home_folder(tmp_path):
    assert "only this first run" in notice_when_read_only(tmp_path)
    assert list((tmp_path / "home").rglob("*sum_upwards*.nbc"))


def test_with_nowhere_to_cache_it_still_runs_and_gives_the_remedy(tmp_path):
    (tmp_path / "home").touch()
    assert "Set NUMBA_CACHE_DIR" in notice_when_read_only(tmp_path)


def test_processes_that_share_a_cache_compile_a_kernel_once(tmp_path):
    copy_of_package(tmp_path)
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda _: run_in(tmp_path, ONE_KERNEL), range(3)))
    assert [result.stdout for result in results] == ["[3 2 1]\n"] * 3
    assert sum("Compiling" in result.stderr for result in results) == 1


def test_the_other_process_starts_only_if_a_kernel_is_missing_and_ends_with_the_block(tmp_path):
    copy_of_package(tmp_path)
    script = f"""
import psutil
from netrel.warming import sharing_compilation

with sharing_compilation(2):
    exec({ONE_KERNEL!r})
    print(len(psutil.Process().children()))
print(len(psutil.Process().children()))
"""
    assert run_in(tmp_path, script).stdout == "[3 2 1]\n1\n0\n"
    assert run_in(tmp_path, script).stdout == "[3 2 1]\n0\n0\n"


def test_warming_leaves_nothing_for_a_default_analysis_to_compile():
    script = """
import netrel
from netrel.warming import compile_kernels
from numba.core import event

compile_kernels()
with event.install_recorder("numba:compile") as compilations:
    netrel.analyze(netrel.read("topohub:sndlib/germany50"))
assert not compilations.buffer
"""
    subprocess.run([sys.executable, "-c", script], check=True)
