"""Places along a sortie's waypoints, by their distance over the ground from its start."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.protocol.messages import XY


class Polyline:
    """`along_m` holds the distance of each waypoint."""

    def __init__(self, waypoints: Sequence[Waypoint]) -> None:
        self.waypoints = list(waypoints) if len(waypoints) > 1 else [*waypoints, *waypoints]
        lengths_m = (math.dist(a[:2], b[:2]) for a, b in pairwise(self.waypoints))
        self.along_m = [0.0, *accumulate(lengths_m)]
        self.length_m = self.along_m[-1]

    def at(self, along_m: float) -> Waypoint:
        """Return a place, with the speed of the leg that leads to it and no hold."""
        leg = self._leg_to(along_m)
        start, end = self.waypoints[leg : leg + 2]
        length_m = self.along_m[leg + 1] - self.along_m[leg]
        share = min(1.0, max(0.0, (along_m - self.along_m[leg]) / length_m)) if length_m else 1.0
        x, y, z = (a * (1 - share) + b * share for a, b in zip(start[:3], end[:3], strict=True))
        return Waypoint(x, y, z, end.speed_m_s)

    def inside(self, from_m: float, to_m: float) -> list[Waypoint]:
        """Return the waypoints strictly between two distances."""
        first, last = bisect_right(self.along_m, from_m), bisect_left(self.along_m, to_m)
        return self.waypoints[first:last]

    def between(self, from_m: float, to_m: float) -> list[Waypoint]:
        """Return a stretch with both of its ends, and without holds."""
        corners = [Waypoint(*each[:4]) for each in self.inside(from_m, to_m)]
        return [self.at(from_m), *corners, self.at(to_m)]

    def locate(self, place: XY, from_m: float, to_m: float, doubt: float = 0.0) -> float:
        """Return the distance of the nearest place within a stretch.

        Each metre along counts as `doubt` metres away, which suits a line that doubles back.
        """
        best_m, least_m = from_m, math.inf
        for leg in range(self._leg_to(from_m), self._leg_to(to_m) + 1):
            ahead_m, aside_m = self._relative(leg, place)
            start_m = self.along_m[leg]
            along_m = max(from_m, start_m, min(start_m + ahead_m, to_m, self.along_m[leg + 1]))
            off_m = math.hypot(start_m + ahead_m - along_m, aside_m) + doubt * (along_m - from_m)
            if off_m < least_m:
                best_m, least_m = along_m, off_m
        return best_m

    def within(self, centre: XY, radius_m: float, along_m: float) -> tuple[float, float]:
        """Return the unbroken stretch round a distance that lies within a circle."""
        from_m = to_m = along_m
        for leg in range(self._leg_to(along_m), len(self.along_m) - 1):
            to_m = max(to_m, min(self.along_m[leg + 1], self._chord(leg, centre, radius_m)[1]))
            if to_m < self.along_m[leg + 1]:
                break
        for leg in range(self._leg_to(along_m), -1, -1):
            from_m = min(from_m, max(self.along_m[leg], self._chord(leg, centre, radius_m)[0]))
            if from_m > self.along_m[leg]:
                break
        return from_m, to_m

    def _chord(self, leg: int, centre: XY, radius_m: float) -> tuple[float, float]:
        ahead_m, aside_m = self._relative(leg, centre)
        half_m = math.sqrt(max(0.0, radius_m**2 - aside_m**2))
        return self.along_m[leg] + ahead_m - half_m, self.along_m[leg] + ahead_m + half_m

    def _relative(self, leg: int, place: XY) -> tuple[float, float]:
        """Return how far a place is ahead of a leg's start, and how far to its side."""
        start, end = self.waypoints[leg], self.waypoints[leg + 1]
        x, y, length_m = (
            place[0] - start.x,
            place[1] - start.y,
            self.along_m[leg + 1] - self.along_m[leg],
        )
        if not length_m:
            return 0.0, math.hypot(x, y)
        east, north = (end.x - start.x) / length_m, (end.y - start.y) / length_m
        return x * east + y * north, abs(x * north - y * east)

    def _leg_to(self, along_m: float) -> int:
        return min(max(0, bisect_left(self.along_m, along_m) - 1), len(self.along_m) - 2)
