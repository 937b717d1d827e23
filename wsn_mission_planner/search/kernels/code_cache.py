"""Where the kernels' machine code is kept between runs."""

import hashlib
import inspect
import os
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache


def keep_on_disk(compiled: Any) -> None:
    """Have Numba save a function's machine code and load it again, if a folder can be written."""
    if not _cache_folder(Path(inspect.getfile(compiled.py_func)).parent):
        return
    users_locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        compiled._cache = _QuickCache(compiled.py_func)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = users_locators


@cache
def _cache_folder(entry_folder: Path) -> Path | None:
    """Return a folder named after the sources, or None if none can be written.

    An entry may call any of the search's kernels, and those in its own folder.
    """
    build = (numba.__version__, bool(numba.config.BOUNDSCHECK))
    digest = hashlib.sha256(repr(build).encode())
    shared = set(Path(__file__).parent.rglob("*.py"))
    for source in [*sorted(shared), *sorted(set(entry_folder.rglob("*.py")) - shared)]:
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


class Locator:
    """Files the machine code by `_cache_folder` alone, so that every install shares it.

    Numba's own locators go by the path and date of the entry's file, and so would miss an edit
    to a kernel in another file.
    """

    def __init__(self, entry_folder: Path) -> None:
        self._folder = str(_cache_folder(entry_folder))

    @classmethod
    def from_function(cls, _function: object, path: str) -> "Locator":
        return cls(Path(path).parent)

    def get_cache_path(self) -> str:
        return self._folder

    def ensure_cache_path(self) -> None:
        Path(self._folder).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return "0"


class _QuickCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: object, context: object) -> Any:
        """Load without first setting up the compiler, which takes 0.4 s and is not needed."""
        try:
            return self._load_overload(signature, context)
        except OSError:
            return None
