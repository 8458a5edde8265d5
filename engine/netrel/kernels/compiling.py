"""The one way in which hot loops are compiled.

Python calls a `kernel` or a `tight_kernel`. What only kernels call is a `subroutine` or is `inlined`:
those need no wrapper for Python and no cache entry of their own, which makes the first run much shorter.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from netrel.kernels.cache import SourcesCache
from netrel.kernels.linking import SubroutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

logger = logging.getLogger("netrel")

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_SUBROUTINE_OPTIONS = _OPTIONS | {"_nrt": False, "pipeline_class": SubroutineCompiler}
_uncached: set[Callable[..., Any]] = set()
_at_first_compilation: list[Callable[[], object]] = []


def kernel(function: Function) -> Function:
    """Compile on first call and cache on disk.

    Kernels are serial and release the GIL: Numba's own thread pool does not survive a worker's fork.
    """
    return _compiled(function)


def tight_kernel(function: Function) -> Function:
    """A kernel that allocates no arrays, and so is spared reference counting on those it is passed."""
    return _compiled(function, _nrt=False)


def subroutine(function: Function) -> Function:
    """A function for kernels to call, which allocates no arrays. Called from Python, it is not compiled."""
    return cast(Function, register_jitable(**_SUBROUTINE_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A subroutine of an innermost loop, which always becomes part of its caller."""
    return cast(Function, register_jitable(forceinline=True, **_SUBROUTINE_OPTIONS)(function))


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    try:
        dispatcher._cache = SourcesCache(function)
    except RuntimeError:
        # Numba has tried NUMBA_CACHE_DIR, the package's folder and the user's cache folder.
        _uncached.add(function)
    resolve = dispatcher.get_call_template
    # Otherwise a kernel is compiled once more for each constant, such as 0, that another kernel passes it.
    dispatcher.get_call_template = lambda types, named: resolve(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, dispatcher)


@contextmanager
def at_first_compilation(action: Callable[[], object]) -> Iterator[None]:
    """Call `action` if this process has to begin compiling kernels, and has a cache to put them in."""
    _at_first_compilation.append(action)
    try:
        yield
    finally:
        _at_first_compilation.remove(action)


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause, once a process, when a kernel is not in the cache yet."""

    given = False

    def on_start(self, started: Any) -> None:
        function = started.data["dispatcher"].py_func
        if self.given or not function.__module__.startswith("netrel."):
            return
        self.given = True
        if function in _uncached:
            logger.warning(
                "Compiling numerical kernels. Every run waits for this, because there is nowhere to cache "
                "them. Set NUMBA_CACHE_DIR to a folder that you can write to."
            )
        else:
            logger.warning(
                "Compiling numerical kernels. They are cached, so only this first run waits for it."
            )
            for action in _at_first_compilation:
                action()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
