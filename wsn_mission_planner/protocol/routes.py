"""From a plan's timelines to what each of its drones is told."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from wsn_mission_planner.flight_model.routes import with_timelines
from wsn_mission_planner.model import Drone, Plan, ReadingWindow, Route
from wsn_mission_planner.model.quality import link_limit, link_rate
from wsn_mission_planner.planning.airspace.keep_outs import keep_out
from wsn_mission_planner.protocol.messages import DroneRoute, Hills, RouteSensor, RouteStop, Sortie
from wsn_mission_planner.protocol.polyline import Polyline
from wsn_mission_planner.protocol.vehicles import vehicle_of

if TYPE_CHECKING:
    from wsn_mission_planner.model.terrain import Surface

_RATE_STEPS = 16
_Asked = Mapping[str, int]  # the revision in which each sensor was asked for


def drone_route(
    plan: Plan,
    drone: Drone,
    revision: int,
    *,
    released: bool = True,
    asked_revisions: Mapping[str, int] | None = None,
) -> DroneRoute:
    """Return one drone's part of a plan. An idle drone's route has no sorties."""
    barred = keep_out(plan.field, plan.settings, plan.drones, drone)
    return DroneRoute(
        revision=revision,
        released=released,
        vehicle=vehicle_of(drone, plan.settings),
        sorties=tuple(
            _sortie(plan, route, asked_revisions or {})
            for route in with_timelines(plan).routes_of(drone.name)
        ),
        keep_outs=tuple((zone.outline, *zone.holes) for zone in barred),
        hills=_hills(plan.surface) if plan.surface else None,
    )


@lru_cache(maxsize=2)
def _hills(surface: "Surface") -> Hills:
    return Hills(surface.terrain.ground, surface.grid, surface.tolerance_m)


def _sortie(plan: Plan, route: Route, asked: _Asked) -> Sortie:
    line = Polyline(route.waypoints)
    find = _passed_stops if route.reads_in_flight else _hover_stops
    stops, behind_m = [], 0.0
    for stop in find(plan, route, line, asked):
        bends = tuple(each.position for each in line.inside(behind_m, stop.along_m))
        stops.append(replace(stop, bends=bends) if bends else stop)
        behind_m = stop.along_m
    bends_home = tuple(each.position for each in line.inside(behind_m, line.length_m))
    return Sortie(tuple(stops), bends_home, route.waypoints)


def _hover_stops(plan: Plan, route: Route, line: Polyline, asked: _Asked) -> Iterator[RouteStop]:
    windows = {window.sensor: window for window in route.readings}
    for waypoint, along_m in zip(route.waypoints, line.along_m, strict=False):
        if waypoint.stop is not None:
            stop = plan.stops_by_id[waypoint.stop]
            sensors = tuple(
                _sensor(plan, windows[name], waypoint.z, asked) for name in stop.sensors
            )
            yield RouteStop(stop.id, stop.x, stop.y, sensors, along_m=along_m)


def _passed_stops(plan: Plan, route: Route, line: Polyline, asked: _Asked) -> Iterator[RouteStop]:
    track = np.array(route.track)
    flown_m = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(track[:, 1:3], axis=0).T))])
    spans_m = np.interp([window[1:] for window in route.readings], track[:, 0], flown_m).tolist()
    for name, window, (start_m, end_m) in zip(route.stops, route.readings, spans_m, strict=True):
        stop = plan.stops_by_id[name]
        along_m = line.locate((stop.x, stop.y), start_m, end_m)
        sensor = _sensor(plan, window, line.at(along_m).z, asked)
        furthest_m = max(math.dist(at[:2], sensor.position) for at in line.between(start_m, end_m))
        sensor = _in_passing(plan, sensor, furthest_m)
        # Only the plan knows where a ridge or an obstacle hides the sensor.
        if not (plan.surface or any(zone.height_m is not None for zone in plan.field.zones)):
            from_m, until_m = line.within(sensor.position, sensor.reach_m, along_m)
            start_m, end_m = min(start_m, from_m), max(end_m, until_m)
        sensors = (replace(sensor, from_m=start_m, until_m=end_m),)
        yield RouteStop(stop.id, stop.x, stop.y, sensors, along_m=along_m, fly_through=True)


def _sensor(plan: Plan, window: ReadingWindow, z_m: float, asked: _Asked) -> RouteSensor:
    sensor, settings = plan.sensors_by_id[window.sensor], plan.settings
    ground_m = plan.surface.terrain.ground.at(sensor.x, sensor.y) if plan.surface else 0.0
    height_m = z_m - ground_m if settings.slant_range else 0.0
    reach_m = math.sqrt(max(0.0, (sensor.range_m or 0.0) ** 2 - height_m**2))
    reach_m -= (sensor.position_error_m or 0.0) + settings.drone_position_error
    hover_s = window.end_s - window.start_s
    return RouteSensor(sensor.id, sensor.x, sensor.y, reach_m, hover_s, asked.get(sensor.id, 0))


def _in_passing(plan: Plan, told: RouteSensor, furthest_m: float) -> RouteSensor:
    """Add the link. It reaches as far as it has `min_quality`, or as far as the plan uses it."""
    sensor, settings = plan.sensors_by_id[told.id], plan.settings
    range_m = sensor.range_m or 0.0
    reach_m = max(furthest_m, min(told.reach_m, link_limit(settings) * range_m))
    furthest = min(1.0, reach_m / range_m) if range_m else 0.0
    return replace(
        told,
        reach_m=reach_m,
        need_s=(sensor.read_time_s or 0.0) + settings.connect_time,
        rates=tuple(
            link_rate(furthest * step / _RATE_STEPS, settings, any_quality=True)
            for step in range(_RATE_STEPS + 1)
        ),
    )
