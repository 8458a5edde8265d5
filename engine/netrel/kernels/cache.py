"""Numba's cache on disk, tied to the sources of all kernels.

Numba checks only the file that a kernel is in, though the compiled code holds every subroutine that it calls
and every constant that it reads. So here each state of all those files has a folder of its own.
"""

import hashlib
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from netrel\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_CONSTANT = re.compile(r"\b[A-Z][A-Z_]+\b")
_FOLDER_PREFIX = "kernels-"


class SourcesCache(FunctionCache):  # type: ignore[misc]
    """Raises `RuntimeError` if there is no folder to write to."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._folder = Path(self.cache_path) / f"{_FOLDER_PREFIX}{sources_digest()}"
        self._cache_file = IndexDataCacheFile(str(self._folder), self._impl.filename_base, sources_digest())

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # A process of another version may clear this folder at any moment. That costs only a compilation.
        with suppress(OSError):
            if not self._folder.exists():
                self._folder.mkdir(parents=True, exist_ok=True)
                _clear_beside(self._folder)
            super().save_overload(signature, compiled)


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
