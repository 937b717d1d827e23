"""The way from where a drone is to a stop or home: the planned one, or else one of its own."""

import math

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.detours import Detours
from wsn_mission_planner.onboard.level import Level
from wsn_mission_planner.protocol.messages import XY, DroneRoute, RouteStop, Sortie
from wsn_mission_planner.protocol.polyline import Polyline

# A drone that is this near its planned path joins it.
_ON_PLAN_M = 3.0

Way = list[Waypoint]


class Ways:
    """Each way starts at the given place. None means that there is none.

    `level` is the one that the drone flies on. It takes a route's new level only above its pad.
    """

    def __init__(self, route: DroneRoute, level: Level | None = None) -> None:
        self.detours, self.route_level = Detours(route.keep_outs), Level(route)
        self.level = level or self.route_level
        self._route = route
        self._lines: dict[int, Polyline] = {}

    @property
    def is_on_route_level(self) -> bool:
        return self.level is self.route_level

    def own(self, start: XY, end: XY, bends: tuple[XY, ...] = ()) -> Way | None:
        """Return the shortest way round the keep-outs and over the ground."""
        way = self.detours.between(start, end, bends)
        return self.level.waypoints(way) if way else None

    def own_way_home(self, start: XY, bends: tuple[XY, ...] = ()) -> Way | None:
        pad = self._route.vehicle.pad
        way = self.detours.between(start, pad, bends)
        return self.level.waypoints(way if way[-1] == pad else (*way, pad)) if way else None

    def to_stop(self, start: XY, sortie: Sortie, number: int) -> Way | None:
        """Return the way to the stop with this number."""
        stop, before = sortie.stops[number], sortie.stops[number - 1] if number else None
        if not sortie.waypoints:
            return self.own(start, stop.position, self._bends(start, stop.bends, before))
        from_m = self.join(start, sortie, before, stop.along_m)
        if from_m is None:
            return self.own(start, stop.position)
        return self.planned(start, sortie, from_m, stop.along_m)

    def home(self, start: XY, sortie: Sortie) -> Way | None:
        """Return the way home from the last stop of a sortie."""
        before = sortie.stops[-1] if sortie.stops else None
        if not sortie.waypoints:
            return self.own_way_home(start, self._bends(start, sortie.bends_home, before))
        end_m = self.line(sortie).length_m
        if (from_m := self.join(start, sortie, before, end_m)) is None:
            return self.own_way_home(start)
        return self.planned(start, sortie, from_m, end_m)

    def line(self, sortie: Sortie) -> Polyline:
        """Return the waypoints of one of the route's sorties."""
        if id(sortie) not in self._lines:
            self._lines[id(sortie)] = Polyline(sortie.waypoints)
        return self._lines[id(sortie)]

    def join(self, start: XY, sortie: Sortie, after: RouteStop | None, to_m: float) -> float | None:
        """Return how far along the planned path a drone can join it, after a stop's reading."""
        line, from_m = self.line(sortie), 0.0
        if after:
            from_m = after.sensors[0].from_m if after.fly_through else after.along_m
        along_m = line.locate(start, min(from_m, to_m), to_m)
        off_m = math.dist(start, line.at(along_m).position)
        if off_m > _ON_PLAN_M or not self.is_on_route_level:
            return None
        ahead = line.between(along_m, to_m)[1].position
        return along_m if off_m < 1e-6 or self.detours.is_clear(start, ahead) else None

    def planned(self, start: XY, sortie: Sortie, from_m: float, to_m: float) -> Way:
        first, *rest = self.line(sortie).between(from_m, to_m)
        return [first._replace(x=start[0], y=start[1]), *rest]

    def _bends(self, start: XY, bends: tuple[XY, ...], before: RouteStop | None) -> tuple[XY, ...]:
        """Return the corners of a route without waypoints, if they serve a drone from here."""
        on_plan = before is not None and math.dist(start, before.position) <= _ON_PLAN_M
        return bends if on_plan or not self._route.keep_outs else ()
