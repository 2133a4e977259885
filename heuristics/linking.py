"""Two changes to how Numba compiles. They reach into it, so they are only made in releases that were tried.

Numba optimises each function and makes machine code of it, and then does both again in every caller.
Routines only run as parts of a kernel, so here they are compiled for linking only, in half the time.

On x86, LLVM turns conditional moves in loops into branches. The kernels' loops take the later of two
times, which no processor can predict, so they run about a quarter faster without that.
"""

import platform
from copy import copy
from typing import Any

import llvmlite.binding
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

IS_TRIED = (0, 61) <= numba.version_info.short <= (0, 68)

if IS_TRIED and platform.machine().lower() in ("x86_64", "amd64"):
    llvmlite.binding.set_option("", "--x86-cmov-converter=false")


class _LinkedLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        """Without machine code, there is no global to hold the function's Python environment."""
        codegen = copy(self._codegen)
        codegen.set_env = lambda _name, _environment: None
        return codegen


class RoutineCompiler(Compiler):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        if IS_TRIED:
            self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), "routine")
