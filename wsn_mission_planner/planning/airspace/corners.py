"""Make one waypoint of a corner that the shortest path rounds in several bends."""

import math
from collections.abc import Callable, Sequence

from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.model import Drone, Point, Waypoint

# Bends this close are one corner to an autopilot, which may miss one and wander.
_ONE_CORNER_M = 6.0
# A waypoint fewer is worth this much time.
_WAYPOINT_S = 0.3
# The single waypoint stays within this many times the bends' distance from them.
_MOST_SPREAD = 2.0


def with_single_corners(
    way: Sequence[Point], drone: Drone, is_clear: Callable[[Sequence[Point]], bool]
) -> list[Point]:
    """Replace pairs of bends by the point where their outer legs meet, wherever that pays."""
    points, kept = list(way), set[tuple[Point, Point]]()
    while pairs := [
        (math.dist(points[n], points[n + 1]), n)
        for n in range(1, len(points) - 2)
        if (points[n], points[n + 1]) not in kept
    ]:
        apart_m, n = min(pairs)
        before, first, second, after = old = points[n - 1 : n + 3]
        corner = _meeting(before, first, second, after)
        if (
            corner
            and (
                apart_m <= _ONE_CORNER_M
                or _time_s(drone, [before, corner, after]) <= _time_s(drone, old) + _WAYPOINT_S
            )
            and is_clear([first, corner, second])
        ):
            points[n : n + 2] = [corner]
        else:
            kept.add((first, second))
    return points


def _meeting(before: Point, first: Point, second: Point, after: Point) -> Point | None:
    """Return where the leg into `first` meets the leg out of `second`, if that is close ahead."""
    start, end = complex(*first), complex(*second)
    into, out = start - complex(*before), complex(*after) - end
    if not (turn := (into.conjugate() * out).imag):
        return None
    onward = ((end - start).conjugate() * out).imag / turn
    back = (into.conjugate() * (end - start)).imag / turn
    reach_m = max(abs(onward * into), abs(back * out))
    if min(onward, back) < 0 or reach_m > _MOST_SPREAD * abs(end - start):
        return None
    corner = start + onward * into
    return corner.real, corner.imag


def _time_s(drone: Drone, points: Sequence[Point]) -> float:
    waypoints = [Waypoint(x, y, 0.0, drone.speed_m_s) for x, y in points]
    return fly(drone, waypoints, takes_off=False, lands=False).duration_s
