"""The one way in which hot loops are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

logger = logging.getLogger("netrel")


def kernel(function: Function) -> Function:
    """Compile on first call and cache on disk.

    Kernels are serial and release the GIL: Numba's own thread pool does not survive a worker's fork.
    """
    return _compiled(function)


def tight_kernel(function: Function) -> Function:
    """A kernel that allocates no arrays, and so is spared reference counting on those it is passed."""
    return _compiled(function, _nrt=False)


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    resolve = dispatcher.get_call_template
    # Otherwise a kernel is compiled once more for each constant, such as 0, that another kernel passes it.
    dispatcher.get_call_template = lambda types, named: resolve(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A step of a kernel's innermost loop, compiled as part of it."""
    return cast(Function, numba.njit(inline="always")(function))


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause, once a process, when a kernel is not in the cache yet."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("netrel."):
            self.given = True
            logger.warning(
                "Compiling numerical kernels. They are cached, so only this first run waits for it."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
