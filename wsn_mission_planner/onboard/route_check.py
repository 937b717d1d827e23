"""Refuse a route that cannot be flown, whoever sent it."""

import math
from dataclasses import asdict

from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.values import as_number, as_point
from wsn_mission_planner.onboard.detours import Detours
from wsn_mission_planner.protocol.messages import DroneRoute, Sortie, Vehicle
from wsn_mission_planner.protocol.polyline import Polyline

_LEAST_SPEED_M_S = 0.01
_SPEEDS = ("speed_m_s", "climb_speed_m_s", "descent_speed_m_s")
_MOTION_RATES = ("vertical_acceleration_m_s2", "corner_change_m_s", "landing_speed_m_s")
_SAME_PLACE_M = 0.5


def check_route(route: DroneRoute) -> None:
    """Raise an InputError that names the first value that makes no sense."""
    check_vehicle(route.vehicle)
    for sortie in route.sorties:
        _check_timeline(sortie, over_hills=route.hills is not None)
        for bend in sortie.bends_home:
            as_point(bend, "a bend on the way home")
        for stop in sortie.stops:
            for point in (stop.position, *stop.bends):
                as_point(point, f"a point of stop {stop.id!r}")
    for sensor in route.sensors:
        as_point((sensor.x, sensor.y), f"the position of sensor {sensor.id!r}")
        as_number(sensor.reach_m, f"the reach of sensor {sensor.id!r}")
        as_number(sensor.hover_s, f"the hover of sensor {sensor.id!r}", 0)
        as_number(sensor.need_s, f"the reading time of sensor {sensor.id!r}", 0)
        as_number(sensor.until_m - sensor.from_m, f"the window of sensor {sensor.id!r}", 0)
        if not all(0 < rate <= 1 for rate in sensor.rates):
            raise InputError(f"the rates of sensor {sensor.id!r} must be over 0 and at most 1")
        # Otherwise no reading made on this route would count, and the drone would never leave.
        if sensor.asked_revision > route.revision:
            raise InputError(f"sensor {sensor.id!r} is asked for by a revision still to come")
    Detours(route.keep_outs)
    if route.hills and math.isnan(route.hills.surface.at(*route.vehicle.pad)):
        raise InputError("the terrain has no height at the pad")


def check_vehicle(vehicle: Vehicle) -> None:
    as_point(vehicle.pad, "the pad")
    for name, value in asdict(vehicle).items():
        least = -math.inf if name.startswith(("pad_", "wind_")) else 0.0
        if name in _SPEEDS or (name in _MOTION_RATES and vehicle.acceleration_m_s2):
            least = _LEAST_SPEED_M_S
        as_number(value, name, least, 0.99 if name == "reserve" else math.inf)
    if 0 < vehicle.max_airspeed_m_s <= math.hypot(vehicle.wind_east_m_s, vehicle.wind_north_m_s):
        raise InputError("the wind is at least as fast as max_airspeed_m_s")
    powers_w = (vehicle.cruise_power_w, vehicle.hover_power_w, vehicle.climb_power_w)
    if vehicle.capacity_wh and not all(powers_w):
        raise InputError("a battery's capacity needs all three powers")


def _check_timeline(sortie: Sortie, *, over_hills: bool) -> None:
    passed = [stop.fly_through for stop in sortie.stops]
    if not sortie.waypoints:
        if over_hills or any(passed):
            raise InputError("a sortie with heights, or with stops to fly through, needs waypoints")
        return
    if any(passed) and not all(s.fly_through and len(s.sensors) == 1 for s in sortie.stops):
        raise InputError("a sortie flies through all of its stops or none, with one sensor at each")
    for waypoint in sortie.waypoints:
        as_point(waypoint.position, "a waypoint")
        as_number(waypoint.z, "a waypoint's z")
        as_number(waypoint.speed_m_s, "a waypoint's speed", _LEAST_SPEED_M_S / 10)
        as_number(waypoint.hold_s, "a waypoint's hold", 0)
    line = Polyline(sortie.waypoints)
    for stop in sortie.stops:
        along_m = as_number(stop.along_m, f"along_m of stop {stop.id!r}", 0)
        if math.dist(line.at(along_m).position, stop.position) > _SAME_PLACE_M:
            raise InputError(f"stop {stop.id!r} is not at its along_m on the waypoints")
