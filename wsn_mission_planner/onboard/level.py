"""A drone's flight level, over flat ground or over hills."""

import math
from collections.abc import Sequence
from itertools import pairwise

from wsn_mission_planner.flight_model.following import follow
from wsn_mission_planner.flight_model.wind import top_ground_speed_m_s
from wsn_mission_planner.model import InputError, Waypoint
from wsn_mission_planner.protocol.messages import XY, DroneRoute
from wsn_mission_planner.protocol.vehicles import drone_of

_SAME_LEVEL_M = 0.5


class Level:
    """The level of one route."""

    def __init__(self, route: DroneRoute) -> None:
        self._drone, self._hills = drone_of(route.vehicle), route.hills

    def z_at(self, place: XY) -> float:
        """Return the level's z; NaN where the ground is not known."""
        return self._drone.level_m + (self._hills.surface.at(*place) if self._hills else 0.0)

    def ground_z_at(self, place: XY) -> float:
        """Return the ground's z; NaN where it is not known."""
        return self._hills.ground.at(*place) if self._hills else self._drone.pad_z_m

    def meets(self, other: "Level", place: XY) -> bool:
        """Whether a drone at a place can change from one to the other without a climb."""
        return abs(self.z_at(place) - other.z_at(place)) <= _SAME_LEVEL_M

    def waypoints(self, way: Sequence[XY]) -> list[Waypoint] | None:
        """Return a way with its heights and speeds, or None if it crosses unknown ground."""
        drone, hills = self._drone, self._hills
        waypoints = [
            Waypoint(*b, drone.level_m, top_ground_speed_m_s(drone, b[0] - a[0], b[1] - a[1]))
            for a, b in pairwise((way[0], *way))
        ]
        if hills is None:
            return waypoints
        if all(math.dist(place, way[0]) < 1e-6 for place in way):
            z_m = self.z_at(way[0])
            return None if math.isnan(z_m) else [waypoints[-1]._replace(z=z_m)]
        try:
            return follow(hills.surface, drone.level_m, hills.tolerance_m, waypoints)
        except InputError:
            return None
