"""The decorators that compile the kernels.

This file, `code_cache` and `reference` use parts of Numba that are not public, which is why
requirements/library.txt gives it an upper bound.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types import unliteral

from wsn_mission_planner.search.kernels.code_cache import keep_on_disk
from wsn_mission_planner.search.kernels.interpreted import interpreted

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without the runtime there is no reference counting, which would cost more than the search does.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call."""
    return _inner(function, forceinline=False)


def inlined(function: _Function) -> _Function:
    """Compile a small function into each of its callers."""
    return _inner(function, forceinline=True)


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep it, with all that it calls, on disk."""
    if numba.config.DISABLE_JIT:
        return cast(_Function, interpreted(function))
    compiled = numba.njit(**_OPTIONS)(function)
    keep_on_disk(compiled)
    return cast(_Function, compiled)


def _inner(function: _Function, *, forceinline: bool) -> _Function:
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(
        **_OPTIONS, no_cpython_wrapper=True, forceinline=forceinline, pipeline_class=_LinkOnly
    )(function)
    # Numba would otherwise compile the function again for each constant that it is called with.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda types, named: template_for(
        tuple(map(unliteral, types)), named
    )
    return cast(_Function, compiled)


class _LinkOnly(Compiler):  # type: ignore[misc]
    """Compiles a kernel as far as LLVM code, which the entry then optimises with all the rest.

    Numba would optimise each kernel and emit machine code for it, with everything that it calls,
    and again for each caller. That is half of the compile time, and only the entry's code runs.
    """

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    # Without machine code there is no address at which to store the function's environment.
    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
