"""How the kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.core.types import unliteral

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
    compiled = numba.njit(**_OPTIONS)(function)
    if _cache_folder():
        compiled._cache = _Cache(function)
    return cast(_Function, compiled)


def _inner(function: _Function, *, forceinline: bool) -> _Function:
    compiled = numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=forceinline)(function)
    # Numba would otherwise compile the function again for each constant that it is called with.
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda types, named: template_for(
        tuple(map(unliteral, types)), named
    )
    return cast(_Function, compiled)


@cache
def _cache_folder() -> Path | None:
    """Return a folder named after all the kernels' sources, or None if none can be written."""
    build = (numba.__version__, bool(numba.config.BOUNDSCHECK))
    digest = hashlib.sha256(repr(build).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    users_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for root in (
        Path(os.environ.get("WSN_MISSION_CACHE") or Path(users_cache, "wsn_mission_planner")),
        Path(tempfile.gettempdir(), f"wsn_mission_planner-{os.getuid()}"),
    ):
        folder = root / digest.hexdigest()[:16]
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code, so it must not be another user's.
            if root.stat().st_uid == os.getuid():
                folder.mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        except OSError:
            continue
    return None


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    """Files the machine code by `_cache_folder` alone, so that every install shares it.

    Numba's own locators go by the path and date of the entry's file, and so would miss an edit
    to a kernel in another file.
    """

    def __init__(self, path: str) -> None:
        self._py_file = path

    @classmethod
    def from_function(cls, _function: object, path: str) -> "_Locator":
        return cls(path)

    def get_cache_path(self) -> str:
        return str(_cache_folder())

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


class _Filing(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Filing

    def load_overload(self, signature: object, context: object) -> Any:
        """Load without first setting up the compiler, which takes 0.4 s and is not needed."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)
