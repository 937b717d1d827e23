"""Phase 2 and the joint search: one annealer for every method and objective."""

import importlib
import os
import sys


def _import_numba() -> None:
    """Import Numba without `coverage`, which it only needs for NUMBA_JIT_COVERAGE.

    Numba fails to import beside coverage 7.4.4, which Ubuntu 24.04 installs with colcon
    (numba issue 10239).
    """
    if "numba" in sys.modules or os.environ.get("NUMBA_JIT_COVERAGE"):
        return
    loaded = sys.modules.get("coverage")
    sys.modules["coverage"] = None  # type: ignore[assignment]  # importing it now fails
    try:
        importlib.import_module("numba")
    finally:
        del sys.modules["coverage"]
        if loaded:
            sys.modules["coverage"] = loaded


_import_numba()
