"""Plane geometry."""

import math

from wsn_mission_planner.search.kernels.jit import inlined

TINY = 1e-12


@inlined
def norm(x: float, y: float) -> float:
    """Return a vector's length, sooner than `hypot` would."""
    return math.sqrt(x * x + y * y)


@inlined
def nearest_on_segment(
    x: float, y: float, ax: float, ay: float, bx: float, by: float
) -> tuple[float, float]:
    """Return the point between a and b that is nearest to x, y."""
    dx, dy = bx - ax, by - ay
    share = min(1.0, max(0.0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy + TINY)))
    return ax + share * dx, ay + share * dy
