"""Run the kernels as plain Python, for a debugger or for coverage: NUMBA_DISABLE_JIT=1."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return an entry that gives the kernels their tables and their arithmetic as Numba would."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):  # the random numbers rely on integers that wrap round
            return function(*map(_with_attributes, arguments))

    return call


def _with_attributes(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.void)) and value.dtype.names:
        return _Records(value)
    if hasattr(value, "_fields"):
        return value._make(map(_with_attributes, value))
    return value


class _Records:
    """A record, or a table of them, whose fields are attributes."""

    _records: Any

    def __init__(self, records: Any) -> None:
        self.__dict__["_records"] = records

    def __getitem__(self, key: Any) -> Any:
        return _with_attributes(self._records[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        self._records[key] = value._records if isinstance(value, _Records) else value

    def __len__(self) -> int:
        return len(self._records)

    __getattr__ = __getitem__
    __setattr__ = __setitem__
