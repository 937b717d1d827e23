"""A route spelled out: every waypoint, the stop made there, and when it is reached."""

import math
from collections import deque
from dataclasses import dataclass

from wsn_mission_planner.model import Drone, Plan, PlanError, Point, Route, Stop

_SAME_PLACE_M = 1e-6


@dataclass(frozen=True, slots=True)
class Waypoint:
    """A point at the flight level. Without a `stop` it is the start, a bend or the end."""

    position: Point
    stop: Stop | None
    arrive_s: float
    leave_s: float


@dataclass(frozen=True)
class NamedSortie:
    """A drone's flight `number`, from 1. The waypoints run from its start to above its pad."""

    drone: Drone
    number: int
    route: Route
    waypoints: tuple[Waypoint, ...]

    @property
    def name(self) -> str:
        """Such as `drone_1_sortie_2`."""
        return f"{self.drone.name}_sortie_{self.number}"

    @property
    def stops(self) -> list[Stop]:
        """The stops, in the order flown."""
        return [waypoint.stop for waypoint in self.waypoints if waypoint.stop]


def sorties_of(plan: Plan) -> list[NamedSortie]:
    """Return all sorties, drone by drone."""
    return [
        NamedSortie(drone, number, route, _waypoints(plan, drone, route))
        for drone in plan.drones
        for number, route in enumerate(plan.routes_of(drone.name), 1)
    ]


def _waypoints(plan: Plan, drone: Drone, route: Route) -> tuple[Waypoint, ...]:
    ahead = deque(plan.stops_by_id[stop] for stop in route.stops)
    time_s = route.start_s + (0.0 if route.airborne else drone.climb_time_s)
    waypoints = [Waypoint(route.path[0], None, time_s, time_s)]
    for point in route.path:
        last = waypoints[-1]
        leg_m = math.dist(last.position, point)
        time_s = last.leave_s + leg_m / drone.speed_m_s
        while ahead and math.dist((ahead[0].x, ahead[0].y), point) <= _SAME_PLACE_M:
            stop = ahead.popleft()
            leave_s = time_s + stop.hover_s + plan.settings.stop_time
            waypoints.append(Waypoint(point, stop, time_s, leave_s))
            time_s = leave_s
        if waypoints[-1] is last and leg_m > _SAME_PLACE_M:
            waypoints.append(Waypoint(point, None, time_s, time_s))
    if ahead:
        raise PlanError(f"the path of {drone.name} misses its stop {ahead[0].id!r}")
    return tuple(waypoints)
