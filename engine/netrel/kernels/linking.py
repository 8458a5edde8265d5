"""Subroutines are compiled only as far as a kernel needs in order to link them in.

Numba would optimise each one and make machine code of it, and do both again in every caller up the chain.
Only the kernel's copy ever runs.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class SubroutineCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), "subroutine")
        return super().define_pipelines()


class _LinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Never handed to the execution engine, so it has no addresses."""

    _finalized = False

    @property
    def codegen(self) -> Any:
        # Numba's last step writes to an address in the finished library, which only Python's calls read.
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
