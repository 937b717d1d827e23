"""A line over the ground, and the speed at which each part of it can be flown."""

import math
from collections.abc import Sequence
from itertools import pairwise

from wsn_mission_planner.protocol.messages import XY

# The change of velocity allowed at a corner, which bounds how far a drone strays there.
_CORNER_CHANGE_M_S = 1.5
# The share of the braking that a run of corners may use to turn.
_TURNING_SHARE = 0.7
# A lagging drone cuts corners, and the inside of a corner is what it must keep out of.
_CORNER_BERTH_M = 0.4
_SAME_PLACE_M = 1e-3


class Track:
    """A polyline that ends in a standstill, and a drone's progress along it."""

    def __init__(self, points: Sequence[XY], speed_m_s: float, braking_m_s2: float) -> None:
        self.points = _distinct(points)
        self.end = self.points[-1]
        self._cruise_m_s = speed_m_s
        self._braking_m_s2 = braking_m_s2
        self._lengths = [math.dist(a, b) for a, b in pairwise(self.points)]
        self._headings = _headings(self.points)
        self._exit_speeds = self._corner_speeds()
        self._leg = 0
        self._along_m = 0.0

    @property
    def on_last_leg(self) -> bool:
        return self._leg >= len(self._lengths) - 1

    @property
    def left_m(self) -> float:
        return sum(self._lengths[self._leg :]) - self._along_m

    def velocity(self, at: XY, step_s: float, settle_s: float) -> XY:
        """Return the velocity that takes a point along, and closes its offset in `settle_s`."""
        if not self._lengths:
            return (self.end[0] - at[0]) / settle_s, (self.end[1] - at[1]) / settle_s
        self._project(at)
        left_m = self._lengths[self._leg] - self._along_m
        speed = braking_speed(left_m, self._braking_m_s2, step_s, self._exit_speeds[self._leg])
        if self.on_last_leg:
            speed = min(speed, left_m / settle_s)
        ahead = self.ahead(min(speed, self._cruise_m_s) * step_s)
        (x, y), (next_x, next_y) = ahead[0], ahead[-1]
        return (
            (next_x - x) / step_s + (x - at[0]) / settle_s,
            (next_y - y) / step_s + (y - at[1]) / settle_s,
        )

    def ahead(self, distance_m: float) -> list[XY]:
        """Return the next stretch of the track, or all that is left of it."""
        if not self._lengths:
            return [self.end]
        leg, along_m = self._leg, self._along_m + distance_m
        stretch = [self._point(leg, self._along_m)]
        while along_m > self._lengths[leg] and leg + 1 < len(self._lengths):
            along_m -= self._lengths[leg]
            leg += 1
            stretch.append(self.points[leg])
        return [*stretch, self._point(leg, min(along_m, self._lengths[leg]))]

    def _point(self, leg: int, along_m: float) -> XY:
        (x, y), (east, north) = self.points[leg], self._headings[leg]
        return x + east * along_m, y + north * along_m

    def _project(self, at: XY) -> None:
        while True:
            along_m = self._along(self._leg, at)
            length_m = self._lengths[self._leg]
            # A step may carry the point round a sharp corner, and so back along the leg before.
            if self.on_last_leg or along_m < length_m - self._corner_reach_m():
                self._along_m = min(max(along_m, 0.0), length_m)
                return
            self._leg += 1

    def _corner_reach_m(self) -> float:
        (east, north), (next_east, next_north) = self._headings[self._leg : self._leg + 2]
        return _CORNER_BERTH_M if east * next_east + north * next_north < 0.5 else 0.0

    def _along(self, leg: int, at: XY) -> float:
        (x, y), (east, north) = self.points[leg], self._headings[leg]
        return (at[0] - x) * east + (at[1] - y) * north

    def _corner_speeds(self) -> list[float]:
        speeds = [0.0] * len(self._lengths)
        for leg in reversed(range(len(speeds) - 1)):
            turn = max(math.dist(self._headings[leg], self._headings[leg + 1]), 1e-9)
            radius_m = (self._lengths[leg] + self._lengths[leg + 1]) / 2 / turn
            speeds[leg] = min(
                _CORNER_CHANGE_M_S / turn,
                math.sqrt(_TURNING_SHARE * self._braking_m_s2 * radius_m),
                braking_speed(self._lengths[leg + 1], self._braking_m_s2, 0.0, speeds[leg + 1]),
            )
        return speeds


def braking_speed(left_m: float, braking_m_s2: float, step_s: float, end_m_s: float = 0.0) -> float:
    """Return the highest speed that, held for a step, can fall to `end_m_s` within `left_m`."""
    late_m_s = braking_m_s2 * step_s / 2
    return max(end_m_s, math.sqrt(end_m_s**2 + 2 * braking_m_s2 * left_m + late_m_s**2) - late_m_s)


def with_berth(points: Sequence[XY]) -> list[XY]:
    """Return a way with each corner moved a little outwards, away from what it goes round."""
    way = _distinct(points)
    for corner, (before, after) in enumerate(pairwise(_headings(way)), start=1):
        if (turn := math.dist(before, after)) > 1e-6:
            x, y = way[corner]
            scale = _CORNER_BERTH_M / turn
            way[corner] = (x + (before[0] - after[0]) * scale, y + (before[1] - after[1]) * scale)
    return way


def length_m(points: Sequence[XY]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(points))


def _distinct(points: Sequence[XY]) -> list[XY]:
    kept = [points[0]]
    for point in points[1:]:
        if math.dist(point, kept[-1]) > _SAME_PLACE_M:
            kept.append(point)
    return kept


def _headings(points: Sequence[XY]) -> list[XY]:
    return [
        ((b[0] - a[0]) / math.dist(a, b), (b[1] - a[1]) / math.dist(a, b))
        for a, b in pairwise(points)
    ]
