"""A line through the air, the speed at which each part of it can be flown, and progress on it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.protocol.messages import XY, XYZ
from wsn_mission_planner.protocol.polyline import Polyline

# The share of the braking that a run of corners may use to turn.
_TURNING_SHARE = 0.7
# A lagging drone cuts corners, and the inside of a corner is what it must keep out of.
_CORNER_BERTH_M = 0.4
# Turns, as the change of a unit heading. A slighter one is judged over this much of the way.
_SHARP_TURN, _FULL_BERTH_TURN, _CURVE_M = 0.5, 0.1, 4.0
_SAME_PLACE_M = 1e-3


class Limits(NamedTuple):
    """How hard a drone may be flown. The defaults serve until a route gives the drone's own."""

    braking_m_s2: float
    cruise_m_s: float = 2.0
    climb_m_s: float = 2.0
    descent_m_s: float = 2.0
    corner_change_m_s: float = 1.5  # of the velocity at a corner; bounds how far a drone strays


class Track:
    """Straight legs that end in a standstill.

    `off_m` is how far the point that is steered was last from the furthest place it had reached.
    """

    def __init__(self, waypoints: Sequence[Waypoint], limits: Limits) -> None:
        waypoints = _distinct(waypoints)
        self.points: list[XYZ] = [each[:3] for each in waypoints]
        self.end = self.points[-1]
        self.off_m = 0.0
        self._limits = limits
        self._asked_m_s = [each.speed_m_s for each in waypoints[1:]]
        self._lengths = [math.dist(a, b) for a, b in pairwise(self.points)]
        self._headings = _headings(self.points)
        self._top_speeds = list(map(self._top_speed, self._headings, self._asked_m_s))
        self._exit_speeds = self._corner_speeds()
        self._leg = 0
        self._along_m = self._furthest_m = 0.0

    @property
    def left_on_last_leg_m(self) -> float:
        """The distance to the end; infinite before the last leg."""
        if self._leg < len(self._lengths) - 1:
            return math.inf
        return self._lengths[-1] - self._along_m if self._lengths else 0.0

    def velocity(self, at: XYZ, step_s: float, settle_s: float, limit_m_s: float) -> XYZ:
        """Return the velocity that takes a point along, and closes its offset in `settle_s`."""
        (x, y, z), (east, north, up) = self.end, STILL
        self.off_m = math.dist(at, self.end)
        if self._lengths:
            self._project(at)
            leg = self._leg
            left_m = self._lengths[leg] - self._along_m
            speed = braking_speed(left_m, self._limits.braking_m_s2, step_s, self._exit_speeds[leg])
            speed = min(speed, self.left_on_last_leg_m / settle_s, self._top_speeds[leg], limit_m_s)
            x, y, z = here = self._point(leg, self._along_m)
            self.off_m = math.hypot(math.dist(at, here), self._furthest_m - self._along_m)
            to_leg, to_m = self._after(speed * step_s)
            to_x, to_y, to_z = self._point(to_leg, to_m)
            if to_leg > leg + 1 and math.dist(self._headings[leg], self._headings[to_leg]) > 1:
                # The step turns back beyond a very short leg, whose end it might never pass.
                self._leg, self._along_m, self._furthest_m = to_leg, 0.0, 0.0
            east, north, up = (to_x - x) / step_s, (to_y - y) / step_s, (to_z - z) / step_s
        return (
            east + (x - at[0]) / settle_s,
            north + (y - at[1]) / settle_s,
            up + (z - at[2]) / settle_s,
        )

    def ahead(self, distance_m: float) -> list[Waypoint]:
        """Return the next stretch of the track, or all that is left of it."""
        if not self._lengths:
            return [Waypoint(*self.end, self._limits.cruise_m_s)]
        first, (last, along_m) = self._leg, self._after(distance_m)
        return [
            Waypoint(*self._point(first, self._along_m), self._asked_m_s[first]),
            *(Waypoint(*self.points[leg + 1], self._asked_m_s[leg]) for leg in range(first, last)),
            Waypoint(*self._point(last, along_m), self._asked_m_s[last]),
        ]

    def _after(self, distance_m: float) -> tuple[int, float]:
        leg, along_m = self._leg, self._along_m + distance_m
        while along_m > self._lengths[leg] and leg + 1 < len(self._lengths):
            along_m -= self._lengths[leg]
            leg += 1
        return leg, min(along_m, self._lengths[leg])

    def _point(self, leg: int, along_m: float) -> XYZ:
        (x, y, z), (east, north, up) = self.points[leg], self._headings[leg]
        return x + east * along_m, y + north * along_m, z + up * along_m

    def _project(self, at: XYZ) -> None:
        while True:
            (x, y, z), (east, north, up) = self.points[self._leg], self._headings[self._leg]
            along_m = (at[0] - x) * east + (at[1] - y) * north + (at[2] - z) * up
            length_m = self._lengths[self._leg]
            if self._leg == len(self._lengths) - 1 or along_m < length_m - self._corner_reach_m():
                self._along_m = min(max(along_m, 0.0), length_m)
                self._furthest_m = max(self._furthest_m, self._along_m)
                return
            self._leg, self._furthest_m = self._leg + 1, 0.0

    def _corner_reach_m(self) -> float:
        # A step may carry the point round a sharp corner, and so back along the leg before.
        is_sharp = math.dist(self._headings[self._leg], self._headings[self._leg + 1]) > 1
        return _CORNER_BERTH_M if is_sharp else 0.0

    def _top_speed(self, heading: XYZ, asked_m_s: float) -> float:
        (east, north, up), limits = heading, self._limits
        level = math.hypot(east, north) / min(asked_m_s, limits.cruise_m_s)
        return 1 / max(level, up / limits.climb_m_s, -up / limits.descent_m_s)

    def _corner_speeds(self) -> list[float]:
        speeds, braking_m_s2 = [0.0] * len(self._lengths), self._limits.braking_m_s2
        for leg in reversed(range(len(speeds) - 1)):
            turn = max(math.dist(self._headings[leg], self._headings[leg + 1]), 1e-9)
            radius_m = (self._lengths[leg] + self._lengths[leg + 1]) / 2 / turn
            speeds[leg] = min(
                self._top_speeds[leg + 1],
                self._limits.corner_change_m_s / turn,
                math.sqrt(_TURNING_SHARE * braking_m_s2 * radius_m),
                braking_speed(self._lengths[leg + 1], braking_m_s2, 0.0, speeds[leg + 1]),
            )
        return speeds


def braking_speed(left_m: float, braking_m_s2: float, step_s: float, end_m_s: float = 0.0) -> float:
    """Return the highest speed that, held for a step, can fall to `end_m_s` within `left_m`."""
    late_m_s = braking_m_s2 * step_s / 2
    return max(end_m_s, math.sqrt(end_m_s**2 + 2 * braking_m_s2 * left_m + late_m_s**2) - late_m_s)


def with_berth(waypoints: Sequence[Waypoint]) -> list[Waypoint]:
    """Return a way with each corner moved a little outwards, away from what it goes round."""
    way = _distinct(waypoints)
    line, headings = Polyline(way), _headings([each[:3] for each in way])
    for number, (before, after) in enumerate(pairwise(headings), start=1):
        corner, along_m = way[number], line.along_m[number]
        first, last = line.waypoints[number - 1], line.waypoints[number + 1]
        if math.dist(before, after) < _SHARP_TURN:
            # Neighbours must move alike, or the short legs between them would zigzag.
            first, last = line.at(along_m - _CURVE_M), line.at(along_m + _CURVE_M)
        (a_east, a_north), (b_east, b_north) = _away(first, corner), _away(last, corner)
        east, north = a_east + b_east, a_north + b_north
        scale = _CORNER_BERTH_M / max(math.hypot(east, north), _FULL_BERTH_TURN)
        way[number] = corner._replace(x=corner.x + east * scale, y=corner.y + north * scale)
    return way


def _away(start: Waypoint, end: Waypoint) -> XY:
    """Return the direction over the ground from one waypoint to another."""
    size_m = math.dist(start[:2], end[:2]) or math.inf
    return (end.x - start.x) / size_m, (end.y - start.y) / size_m


def length_m(points: Sequence[XY]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(points))


def _distinct(waypoints: Sequence[Waypoint]) -> list[Waypoint]:
    kept = [waypoints[0]]
    for waypoint in waypoints[1:]:
        if math.dist(waypoint[:3], kept[-1][:3]) > _SAME_PLACE_M:
            kept.append(waypoint)
    return kept


def _headings(points: Sequence[XYZ]) -> list[XYZ]:
    return [
        ((b[0] - a[0]) / size, (b[1] - a[1]) / size, (b[2] - a[2]) / size)
        for a, b in pairwise(points)
        for size in [math.dist(a, b)]
    ]
