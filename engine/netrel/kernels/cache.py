"""Numba's cache on disk, tied to the sources of all kernels.

Numba checks only the file that a kernel is in, though the compiled code holds every subroutine that it calls
and every constant that it reads. So here each state of all those files has a folder of its own.

Processes that share the folder share the work: one compiles a kernel, and the others wait for it.
"""

import hashlib
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from netrel\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_CONSTANT = re.compile(r"\b[A-Z][A-Z_]+\b")
_FOLDER_PREFIX = "kernels-"
_PATIENCE_SECONDS = 30
"""The process that has claimed a kernel may have been suspended."""


class SourcesCache(FunctionCache):  # type: ignore[misc]
    """Raises `RuntimeError` if there is no folder to write to."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._folder = Path(self.cache_path) / f"{_FOLDER_PREFIX}{sources_digest()}"
        self._cache_file = IndexDataCacheFile(str(self._folder), self._impl.filename_base, sources_digest())
        self._claim: IO[bytes] | None = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel. Or None, and then this process has the claim to it until it is saved."""
        # Numba would load all of its compiler here. Code that is compiled already needs only the runtime.
        rtsys.initialize(context)
        found = None
        with suppress(OSError):
            if (found := self._load_overload(signature, context)) is None:
                self._make_folder()
                self._claim = (self._folder / f"{self._impl.filename_base}.lock").open("wb")
                _lock(self._claim)
                found = self._load_overload(signature, context)
        if found is not None:
            self._release()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # A process of another version may clear this folder at any moment. That costs only a compilation.
        with suppress(OSError):
            self._make_folder()
            super().save_overload(signature, compiled)
        self._release()

    def _make_folder(self) -> None:
        if not self._folder.exists():
            self._folder.mkdir(parents=True, exist_ok=True)
            _clear_beside(self._folder)

    def _release(self) -> None:
        if self._claim is not None:
            self._claim.close()
            self._claim = None


def _lock(file: IO[bytes]) -> None:
    """The system lets go when the file is closed or the process dies, and a fork does not inherit it."""
    if sys.platform != "win32":
        import fcntl

        deadline = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < deadline:
            try:
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.02)
            else:
                return


@cache
def sources_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(set(_kernel_sources())):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _kernel_sources() -> Iterator[Path]:
    """The files with compiled code, and those that they take constants or neighbours' tuples from."""
    for path in _PACKAGE.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        if "from netrel.kernels.compiling import" not in text:
            continue
        yield path
        for module, names in _IMPORT.findall(text):
            source = _PACKAGE.joinpath(*module.split("."))
            if source.parent in (path.parent, _PACKAGE / "kernels") or _CONSTANT.search(names):
                yield from source.glob("*.py") if source.is_dir() else [source.with_suffix(".py")]


def _clear_beside(folder: Path) -> None:
    """Remove what was compiled from other sources, with or without a folder of its own."""
    for other in folder.parent.glob(f"{_FOLDER_PREFIX}*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    for entry in folder.parent.glob("*.nb[ic]"):
        entry.unlink(missing_ok=True)
