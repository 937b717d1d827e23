"""Compare a stated figure with the one that verification works out."""

import math

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import PlanError

Floats = NDArray[np.float64]

TOLERANCE = 1e-6


def compare(what: str, stated: float, actual: float) -> None:
    """Raise `PlanError` unless the stated figure is the actual one, but for rounding."""
    close = math.isclose(stated, actual, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    if not (close and math.isfinite(actual) and stated >= 0):
        raise PlanError(f"{what} is stated as {stated:.6f}, but is {actual:.6f}")
