"""Refuse a route that cannot be flown, whoever sent it."""

import math
from dataclasses import asdict

from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.values import as_number, as_point
from wsn_mission_planner.onboard.detours import Detours
from wsn_mission_planner.protocol.messages import DroneRoute, Vehicle

_LEAST_SPEED_M_S = 0.01


def check_route(route: DroneRoute) -> None:
    """Raise an InputError that names the first value that makes no sense."""
    check_vehicle(route.vehicle)
    for sortie in route.sorties:
        for bend in sortie.bends_home:
            as_point(bend, "a bend on the way home")
        for stop in sortie.stops:
            for point in (stop.position, *stop.bends):
                as_point(point, f"a point of stop {stop.id!r}")
    for sensor in route.sensors:
        as_point((sensor.x, sensor.y), f"the position of sensor {sensor.id!r}")
        as_number(sensor.reach_m, f"the reach of sensor {sensor.id!r}")
        as_number(sensor.hover_s, f"the hover of sensor {sensor.id!r}", 0)
        # Otherwise no reading made on this route would count, and the drone would never leave.
        if sensor.asked_revision > route.revision:
            raise InputError(f"sensor {sensor.id!r} is asked for by a revision still to come")
    Detours(route.keep_outs)


def check_vehicle(vehicle: Vehicle) -> None:
    as_point(vehicle.pad, "the pad")
    for name, value in asdict(vehicle).items():
        if not name.startswith("pad_"):
            least = _LEAST_SPEED_M_S if name.endswith("speed_m_s") else 0
            as_number(value, name, least, 0.99 if name == "reserve" else math.inf)
    powers_w = (vehicle.cruise_power_w, vehicle.hover_power_w, vehicle.climb_power_w)
    if vehicle.capacity_wh and not all(powers_w):
        raise InputError("a battery's capacity needs all three powers")
