"""From a plan to what each of its drones is told."""

import math
from collections.abc import Mapping

from wsn_mission_planner.model import Drone, Plan, Route, Settings, Stop
from wsn_mission_planner.planning.airspace.keep_outs import keep_out
from wsn_mission_planner.protocol.messages import (
    DroneRoute,
    RouteSensor,
    RouteStop,
    Sortie,
    Vehicle,
)


def drone_route(
    plan: Plan,
    drone: Drone,
    revision: int,
    *,
    released: bool = True,
    asked_revisions: Mapping[str, int] | None = None,
) -> DroneRoute:
    """Return one drone's part of a plan. An idle drone's route has no sorties."""
    barred = keep_out(plan.field.zones, plan.drones, drone, plan.settings.clearance)
    return DroneRoute(
        revision=revision,
        released=released,
        vehicle=vehicle_of(drone, plan.settings),
        sorties=tuple(
            _sortie(plan, drone, route, asked_revisions or {})
            for route in plan.routes_of(drone.name)
        ),
        keep_outs=tuple((zone.outline, *zone.holes) for zone in barred),
    )


def vehicle_of(drone: Drone, settings: Settings) -> Vehicle:
    """Return a drone as the protocol describes it."""
    return Vehicle(
        pad_x=drone.pad[0],
        pad_y=drone.pad[1],
        altitude_m=drone.altitude_m,
        speed_m_s=drone.speed_m_s,
        climb_speed_m_s=drone.climb_speed_m_s,
        descent_speed_m_s=drone.climb_speed_m_s,
        stop_time_s=settings.stop_time,
        swap_time_s=drone.swap_time_s,
        endurance_s=drone.endurance_s or 0.0,
        capacity_wh=drone.battery_wh or 0.0,
        reserve=drone.reserve,
        cruise_power_w=drone.power.cruise_w if drone.power else 0.0,
        hover_power_w=drone.power.hover_w if drone.power else 0.0,
        climb_power_w=drone.power.climb_w if drone.power else 0.0,
    )


def _sortie(plan: Plan, drone: Drone, route: Route, asked: Mapping[str, int]) -> Sortie:
    stops, behind = [], 0
    for stop in map(plan.stops_by_id.__getitem__, route.stops):
        at = route.path.index((stop.x, stop.y), behind)
        sensors = _sensors(plan, drone, stop, asked)
        stops.append(RouteStop(stop.id, stop.x, stop.y, sensors, route.path[behind + 1 : at]))
        behind = at
    return Sortie(tuple(stops), route.path[behind + 1 : -1])


def _sensors(
    plan: Plan, drone: Drone, stop: Stop, asked: Mapping[str, int]
) -> tuple[RouteSensor, ...]:
    """Share a stop's hover, extra included, among its sensors by their reading times."""
    sensors = [plan.sensors_by_id[name] for name in stop.sensors]
    read_s = sum(sensor.read_time_s or 0.0 for sensor in sensors)
    height_m = drone.altitude_m if plan.settings.slant_range else 0.0
    return tuple(
        RouteSensor(
            id=sensor.id,
            x=sensor.x,
            y=sensor.y,
            reach_m=math.sqrt(max(0.0, (sensor.range_m or 0.0) ** 2 - height_m**2))
            - (sensor.position_error_m or 0.0),
            hover_s=stop.hover_s * (sensor.read_time_s or 0.0) / read_s if read_s else 0.0,
            asked_revision=asked.get(sensor.id, 0),
        )
        for sensor in sensors
    )
